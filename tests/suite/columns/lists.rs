//! `has`, `hasAny` and `hasAll` find the same rows in all three stores, for each kind of list.

use std::collections::BTreeSet;
use std::net::IpAddr;

use resourceful::sql::Dialect;
use resourceful::sql::sea_query1::Connection;
use resourceful::{Api, Query, Resource};
use rust_decimal::Decimal;
use sea_query::{Expr, ExprTrait};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};
use sqlx::FromRow;
use time::{OffsetDateTime, PrimitiveDateTime};
use uuid::Uuid;

use super::{assert_indexed, input};
use crate::sql::database::{Database, block_on, on_both};
use crate::sql::driver::Driver;

on_both!(
    each_kind_of_list_agrees_with_memory,
    a_masked_list_holds_nothing,
    the_most_values_run_and_postgres_uses_a_gin_index
);

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Mood {
    Sad,
    #[serde(rename = "it's ok")]
    Okay,
    Happy,
}

// What the time crate writes with its feature `serde-human-readable`.
time::serde::format_description!(
    with_offset,
    OffsetDateTime,
    "[year]-[month]-[day] [hour]:[minute]:[second].[subsecond] [offset_hour sign:mandatory]:[offset_minute]:[offset_second]"
);
time::serde::format_description!(
    without_offset,
    PrimitiveDateTime,
    "[year]-[month]-[day] [hour]:[minute]:[second].[subsecond]"
);

#[derive(Serialize, Deserialize)]
struct Moment(#[serde(with = "with_offset")] OffsetDateTime);

#[derive(Serialize, Deserialize)]
struct LocalMoment(#[serde(with = "without_offset")] PrimitiveDateTime);

/// One list attribute.
struct Case {
    name: &'static str,
    postgres_type: &'static str,
    /// Three elements that differ, as JSON.
    elements: Value,
    /// The same three as a filter spells them, and then any that no row holds.
    spellings: &'static [&'static str],
}

macro_rules! cases {
    ($($alias:literal $name:ident: $ty:ty $(as $sql_type:literal)?, $elements:tt $spellings:tt;)*) => {
        #[derive(Resource, FromRow)]
        #[resource(type = "rows", rename_all = "snake_case", create = NewRow, client_ids)]
        struct Row {
            id: i64,
            $(
                #[resource(filter, select_json = $alias $(, sql_type = $sql_type)?)]
                #[sqlx(json(nullable), rename = $alias)]
                $name: Option<$ty>,
            )*
        }

        fn cases() -> Vec<Case> {
            vec![$(Case {
                name: stringify!($name),
                postgres_type: [$($sql_type,)? "jsonb"][0],
                elements: json!($elements),
                spellings: &$spellings,
            }),*]
        }
    };
}

cases! {
    "_0" texts: Vec<String>, ["a,\"b\\", "null", "É"] ["a,\"b\\", "null", "É", "é", "a", ""];
    "_1" text_array: Vec<String> as "text[]", ["a,\"b\\", "NULL", "{}"] ["a,\"b\\", "NULL", "{}", "null", ""];
    "_2" text_json: Vec<String> as "json", ["1", "true", "[]"] ["1", "true", "[]", "1.0"];
    "_3" short: Vec<String> as "varchar(2)[]", ["ab", "a", "b"] ["ab", "a", "b", "abc"];
    "_4" codes: Vec<String> as "code[]", ["ab", "cd", "ef"] ["ab", "cd", "ef", "refused by the domain"];
    "_5" numbers: BTreeSet<u64>, [0, 7, u64::MAX] ["0", "7", "18446744073709551615", "18446744073709551614"];
    "_6" small: Vec<i64> as "smallint[]", [0, -7, 32767] ["0", "-7", "32767", "32768"];
    "_7" floats: Vec<f64>, [0.1, 1e300, 0.0] ["0.1", "1e300", "-0", "0.10000000000000002"];
    "_8" singles: Vec<f32>, [0.1, 3, 1e30] ["0.1", "3.0", "1e30", "0.2"];
    "_9" reals: Vec<f32> as "real[]", [0.1, 3, 1e30] ["0.1", "3.0", "1e30", "0.2"];
    "_10" prices: Vec<Decimal>, ["1.50", "-2", "0.1"] ["1.5", "-2.00", "0.1", "0.1000000000000000000000000001"];
    "_11" price_array: Vec<Decimal> as "numeric[]", ["1.50", "-2", "0.1"] ["1.5", "-2.00", "0.1", "0.11"];
    "_12" moods: Vec<Mood>, ["sad", "it's ok", "happy"] ["sad", "it's ok", "happy"];
    "_13" mood_array: Vec<Mood> as "mood[]", ["sad", "it's ok", "happy"] ["sad", "it's ok", "happy"];
    "_14" addresses: Vec<IpAddr>, ["::1", "10.0.0.1", "10.0.0.2"] ["0::1", "10.0.0.1", "10.0.0.2", "10.0.0.3"];
    "_15" uuids: Vec<Uuid>, [A, B, C] [A, B, "0000000000000000000000000000000C"];
    "_16" uuid_array: Vec<Uuid> as "uuid[]", [A, B, C] [A, B, "0000000000000000000000000000000C"];
    "_17" days: Vec<chrono::NaiveDate>, ["2024-05-17", "0001-01-01", "2024-05-10"] ["2024-05-17", "0001-01-01", "2024-05-10"];
    "_18" bells: Vec<chrono::NaiveTime>, ["09:30:00", "09:30:00.100", "09:30:10"] ["09:30", "09:30:00.1", "09:30:10", "09:31"];
    "_19" instants: Vec<chrono::DateTime<chrono::FixedOffset>>,
        ["2024-05-17T01:30:00+02:00", "2024-05-17T09:30:00.000000001Z", "2024-05-17T00:00:00Z"]
        ["2024-05-16T23:30:00Z", "2024-05-17T10:30:00.000000001+01:00", "2024-05-17", "2024-05-17T09:30:00Z"];
    "_20" instant_array: Vec<jiff::Timestamp> as "timestamptz[]",
        ["2024-05-16T23:30:00Z", "2024-05-17T09:30:00.000001Z", "2024-05-17T00:00:00Z"]
        ["2024-05-17T01:30:00+02:00", "2024-05-17T09:30:00.000001Z", "2024-05-17", "2024-05-17T09:30:00.0000011Z"];
    "_21" moments: Vec<Moment>,
        ["2024-05-17 01:30:00.0 +02:00:00", "2024-05-17 09:30:00.5 -01:00:00", "2024-05-17 00:00:00.0 +00:00:00"]
        ["2024-05-16T23:30:00Z", "2024-05-17T10:30:00.5Z", "2024-05-17", "2024-05-17T01:30:00Z"];
    "_22" local: Vec<LocalMoment>,
        ["2024-05-17 01:30:00.0", "2024-05-17 09:30:00.5", "2024-05-17 09:30:10.0"]
        ["2024-05-17T01:30:00", "2024-05-17T09:30:00.5", "2024-05-17T09:30:10", "2024-05-17T09:30:00"];
}

const A: &str = "00000000-0000-0000-0000-00000000000a";
const B: &str = "00000000-0000-0000-0000-00000000000b";
const C: &str = "00000000-0000-0000-0000-00000000000c";

/// Which of its case's elements each list of a row has. The row after these has nulls.
const HELD: [&[usize]; 5] = [&[], &[0], &[1, 1], &[2, 0], &[0, 1, 2]];

async fn open(database: &Database) -> (Driver, Vec<Row>) {
    let driver = Driver::open(database, "SELECT 1").await;
    let is_postgres = driver.dialect == Dialect::Postgres;
    if is_postgres {
        let types = "CREATE TYPE mood AS ENUM ('sad', 'it''s ok', 'happy');
                     CREATE DOMAIN code AS text CHECK (length(VALUE) = 2)";
        driver.run(types).await;
    }
    let column = |case: &Case| {
        format!(
            ", {} {}",
            case.name,
            if is_postgres { case.postgres_type } else { "TEXT" }
        )
    };
    let columns: String = cases().iter().map(column).collect();
    driver
        .run(&format!("CREATE TABLE rows (id BIGINT PRIMARY KEY{columns})"))
        .await;

    let mut rows = Vec::new();
    for id in 0..=HELD.len() {
        let list = |case: &Case| {
            HELD.get(id)
                .map(|held| Vec::from_iter(held.iter().map(|nth| case.elements[nth].clone())))
        };
        let attributes: Map<_, _> = cases()
            .iter()
            .map(|case| (case.name.into(), json!(list(case))))
            .collect();
        let new: NewRow = input(json!({"type": "rows", "id": id.to_string(), "attributes": attributes}));
        rows.push(driver.sql().insert(&driver, &new).await.unwrap());
    }
    (driver, rows)
}

fn parse(target: &str) -> Query<Row> {
    let query = Api::new().extended_queries(true).query(target);
    query.unwrap_or_else(|error| panic!("{target}: {error:?}"))
}

fn encoded(text: &str) -> String {
    text.bytes().map(|byte| format!("%{byte:02X}")).collect()
}

fn each_kind_of_list_agrees_with_memory(database: &Database) {
    block_on(async {
        let (driver, rows) = open(database).await;
        for Case { name, spellings, .. } in cases() {
            let each = (0..spellings.len()).map(|nth| ("has", vec![nth]));
            let lists = [vec![0, 2], vec![1, 2, 1], vec![0, spellings.len() - 1]];
            let lists = lists
                .into_iter()
                .flat_map(|list| [("hasAny", list.clone()), ("hasAll", list)]);

            for (operator, asked) in each.chain(lists) {
                let quoted = |nth: &usize| json!(spellings[*nth]).to_string();
                let value = match operator {
                    "has" => spellings[asked[0]].to_owned(),
                    _ => asked.iter().map(quoted).collect::<Vec<_>>().join(","),
                };
                let holds = |id: &usize| {
                    let mut found = asked
                        .iter()
                        .map(|nth| HELD.get(*id).is_some_and(|held| held.contains(nth)));
                    if operator == "hasAll" {
                        found.all(|it| it)
                    } else {
                        found.any(|it| it)
                    }
                };

                for (start, wanted) in [("filter", true), ("filter[not]", false)] {
                    let query = parse(&format!("{start}[{name}][{operator}]={}", encoded(&value)));
                    let expected = (0..rows.len()).filter(|id| holds(id) == wanted).map(|id| id as i64);
                    let expected: Vec<_> = expected.collect();
                    let place = format!("{start}[{name}][{operator}]={value}");

                    let in_memory = query.select(&rows).page().unwrap();
                    assert_eq!(Vec::from_iter(in_memory.iter().map(|row| row.id)), expected, "{place}");
                    let stored = driver.sql().page(&driver, &query, None).await;
                    let stored = stored.unwrap_or_else(|error| panic!("{place}: {error:?}"));
                    assert_eq!(Vec::from_iter(stored.iter().map(|row| row.id)), expected, "{place}");
                }
            }
        }
    });
}

fn a_masked_list_holds_nothing(database: &Database) {
    block_on(async {
        let (driver, _) = open(database).await;
        for Case { name, spellings, .. } in cases() {
            let sql = driver
                .sql()
                .mask::<Row>(name, |rows| Expr::col((rows, "id")).ne(4))
                .unwrap();
            let both = encoded(&format!("{},{}", json!(spellings[0]), json!(spellings[2])));

            for (filter, expected) in [
                (format!("filter[{name}][hasAll]={both}"), &[3][..]),
                (format!("filter[not][{name}][hasAny]={both}"), &[0, 2, 4, 5]),
            ] {
                let page = sql.page(&driver, &parse(&filter), None).await.unwrap();
                assert_eq!(Vec::from_iter(page.iter().map(|row| row.id)), expected, "{filter}");
            }
        }
    });
}

fn the_most_values_run_and_postgres_uses_a_gin_index(database: &Database) {
    block_on(async {
        let (driver, _) = open(database).await;
        let sql = driver.sql();
        let many: String = (2..1000).map(|number| format!("{number}.25,")).collect();
        for (name, last) in [("texts", "null"), ("prices", "-2"), ("price_array", "-2")] {
            let query = parse(&format!("filter[{name}][hasAny]={many}{last}"));
            assert_eq!(sql.page(&driver, &query, None).await.unwrap().len(), 2, "{name}");
        }
        if driver.dialect != Dialect::Postgres {
            return;
        }

        driver.run("SET enable_seqscan = off").await;
        for (name, values) in [
            ("texts", "a,b"),
            ("text_array", "a,b"),
            ("numbers", "1,2"),
            ("mood_array", "sad,happy"),
        ] {
            driver.run(&format!("CREATE INDEX ON rows USING gin ({name})")).await;
            for operator in ["hasAny", "hasAll"] {
                let mut select = sql
                    .select(&parse(&format!("filter[{name}][{operator}]={values}")))
                    .unwrap();
                let (text, values) = sql.build(select.clear_order_by());
                let lines: Vec<(String,)> = driver.fetch(format!("EXPLAIN {text}"), values).await.unwrap();
                assert_indexed(&lines.into_iter().map(|(line,)| line + "\n").collect::<String>(), name);
            }
        }
    });
}

#[test]
fn a_list_takes_only_its_own_operators_and_null() {
    let fault = |api: Api, target| super::faults(&api.query::<Row>(target).unwrap_err()).join("\n");
    let on = || Api::new().extended_queries(true);
    for (api, target, expected) in [
        (
            on(),
            "filter[texts]=a",
            r#"400 filter[texts]: "texts" is a list. Valid operators are: has, hasAny, hasAll, null."#,
        ),
        (
            on(),
            "filter[texts][gt]=a",
            r#"400 filter[texts][gt]: "texts" is a list. Valid operators are: has, hasAny, hasAll, null."#,
        ),
        (
            Api::new(),
            "filter[texts][in]=a",
            r#"400 filter[texts][in]: "texts" is a list. Valid operators are: null."#,
        ),
        (
            on(),
            "filter[id][hasAll]=1",
            r#"400 filter[id][hasAll]: The operator hasAll is for lists, and "id" is not a list."#,
        ),
        (
            on(),
            "filter[moods][has]=glad",
            r#"400 filter[moods][has]: "glad" is not valid here. Expected one of: sad, it's ok, happy."#,
        ),
    ] {
        assert_eq!(fault(api, target), expected);
    }
    assert!(fault(Api::new(), "filter[texts][has]=a").contains("is not a filter operator"));

    let repeated = parse("filter[texts][hasAny][]=a&filter[texts][hasAny][]=b&filter[texts][null]=false");
    assert_eq!(
        repeated.filters(),
        parse("filter[texts][hasAny]=a,b&filter[texts][null]=false").filters()
    );
}
