//! Every kind of value is written, read back, patched, sorted and filtered alike in all three stores.

use std::collections::{BTreeMap, BTreeSet};
use std::net::IpAddr;
use std::path::PathBuf;

use bigdecimal::BigDecimal;
use resourceful::sql::Dialect;
use resourceful::sql::sea_query1::Connection;
use resourceful::{FromDocument, Inputs, Query, Resource};
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};
use sqlx::FromRow;
use uuid::Uuid;

use super::{attributes, faults, input, walk, walk_in_memory};
use crate::sql::database::{Database, block_on, on_both};
use crate::sql::driver::Driver;

on_both!(each_kind_works_as_an_attribute, each_kind_works_as_an_option);

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Mood {
    Sad,
    #[serde(rename = "it's ok")]
    Okay,
    Happy,
}

#[derive(Serialize, Deserialize)]
enum Payment {
    Cash,
    Card { last_digits: u16 },
    Voucher(String),
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Loose {
    Number(u8),
    Text(String),
}

#[derive(Serialize, Deserialize)]
struct Price(Decimal);

/// Declares the struct twice, once with each field in an `Option`.
macro_rules! rows {
    ($($alias:literal [$($option:tt)*] $name:ident: $ty:ty,)*) => {
        #[derive(Resource, FromRow)]
        #[resource(type = "rows", rename_all = "snake_case", create = NewPlain, patch = PlainPatch)]
        struct Plain {
            id: i64,
            #[resource(sql_type = "bytea", sort, filter)]
            bytes: Vec<u8>,
            #[resource(filter)]
            #[sqlx(try_from = "Vec<u8>")]
            buffer: serde_bytes::ByteBuf,
            $(#[resource(select_json = $alias, $($option)*)] #[sqlx(json, rename = $alias)] $name: $ty,)*
        }

        #[derive(Resource, FromRow)]
        #[resource(type = "rows", rename_all = "snake_case", create = NewOptional, patch = OptionalPatch)]
        struct Optional {
            id: i64,
            #[resource(sql_type = "bytea", sort, filter)]
            bytes: Option<Vec<u8>>,
            #[resource(filter)]
            #[serde(with = "serde_bytes", default)]
            buffer: Option<Vec<u8>>,
            $(#[resource(select_json = $alias, $($option)*)] #[sqlx(json(nullable), rename = $alias)] $name: Option<$ty>,)*
        }
    };
}

rows! {
    "_0" [sort, filter] decimal: Decimal,
    "_1" [sort, filter] big: BigDecimal,
    "_2" [sort, filter] price: Price,
    "_3" [sort, filter] mood: Mood,
    "_4" [sort, filter] mood_text: Mood,
    "_5" [sort, filter] single: f32,
    "_6" [sort, filter] url: url::Url,
    "_7" [sort, filter] path: PathBuf,
    "_8" [filter] address: IpAddr,
    "_9" [filter, sql_type = "inet"] inet: IpAddr,
    "_10" [sort, filter, sql_type = "text"] socket: std::net::SocketAddr,
    "_11" [sort, filter] instant: jiff::Timestamp,
    "_12" [sort, filter, sql_type = "text"] uuid_text: Uuid,
    "_13" [sort, filter, sql_type = "text"] decimal_text: Decimal,
    "_14" [sort, filter, sql_type = "jsonb"] decimal_json: Decimal,
    "_15" [sort, filter, sql_type = "json"] path_json: PathBuf,
    "_16" [sort, filter] uuid: Uuid,
    "_17" [] list: Vec<String>,
    "_18" [sql_type = "text[]"] texts: Vec<Option<String>>,
    "_19" [sql_type = "int4[]"] numbers: BTreeSet<i32>,
    "_20" [sql_type = "numeric[]"] decimals: Vec<Decimal>,
    "_21" [sql_type = "public.mood[]"] moods: Vec<Mood>,
    "_22" [sql_type = "uuid[]"] uuids: Vec<Uuid>,
    "_23" [sql_type = "real[]"] point: [f32; 2],
    "_24" [sql_type = "date[]"] dates: Vec<chrono::NaiveDate>,
    "_25" [] payment: Payment,
    "_26" [] loose: Loose,
    "_27" [] anything: Value,
    "_28" [sql_type = "json"] map: BTreeMap<String, u8>,
    "_29" [] numbers_json: Vec<u8>,
}

/// How a kind can be queried.
#[derive(Clone, Copy, PartialEq)]
enum Queries {
    Order,
    Equality,
    None,
}

/// Each field, the type of its column in PostgreSQL, and three values in ascending order.
fn cases() -> Vec<(&'static str, &'static str, Queries, Value)> {
    use Queries::{Equality, None, Order};
    let decimals = json!(["9.00", "123456789012345678.91", "123456789012345678.92"]);
    let moods = json!(["happy", "it's ok", "sad"]);
    let paths = json!(["/a \"b\"", "/b", "null"]);
    let addresses = json!(["10.0.0.1", "9.0.0.1", "::1"]);
    let uuids = json!([Uuid::nil(), Uuid::from_u128(0xabc << 100), Uuid::max()]);
    let bytes = json!([[], [0, 255], [1]]);
    let long = |last| format!("-1{}.{}{last}", "0".repeat(40), "0".repeat(40));
    vec![
        ("bytes", "bytea", Order, bytes.clone()),
        ("buffer", "bytea", Equality, bytes.clone()),
        ("decimal", "numeric", Order, decimals.clone()),
        ("big", "numeric", Order, json!([long(2), long(1), "1E-20"])),
        ("price", "numeric", Order, json!(["-1.5", "9.00", "10.00"])),
        ("mood", "mood", Order, moods.clone()),
        ("mood_text", "text", Order, moods.clone()),
        ("single", "real", Order, json!([-0.3, 0.1, 1.5])),
        ("url", "text", Order, json!(["file:///a", "file:///b", "mailto:c"])),
        ("path", "text", Order, paths.clone()),
        ("address", "text", Equality, addresses.clone()),
        ("inet", "inet", Equality, addresses),
        ("socket", "text", Order, json!(["10.0.0.1:1", "9.0.0.1:1", "[::1]:1"])),
        (
            "instant",
            "timestamptz",
            Order,
            json!([
                "1999-01-01T00:00:00Z",
                "2024-05-17T09:30:00Z",
                "2024-05-17T09:30:00.25Z"
            ]),
        ),
        ("uuid_text", "text", Order, uuids.clone()),
        ("decimal_text", "text", Order, decimals.clone()),
        ("decimal_json", "jsonb", Order, decimals.clone()),
        ("path_json", "json", Order, paths),
        ("uuid", "uuid", Order, uuids.clone()),
        ("list", "jsonb", None, json!([[], ["a"], ["b", "a"]])),
        (
            "texts",
            "text[]",
            None,
            json!([[], ["NULL", null, ""], ["a,b", "{\"\\", " é "]]),
        ),
        ("numbers", "integer[]", None, json!([[], [-1], [1, 2]])),
        ("decimals", "numeric[]", None, json!([[], ["0.10"], decimals])),
        ("moods", "mood[]", None, json!([[], ["sad"], moods])),
        ("uuids", "uuid[]", None, json!([[], [Uuid::max()], uuids])),
        ("point", "real[]", None, json!([[0.1, 0.2], [-1.5, 2.5], [0.5, 0.25]])),
        (
            "dates",
            "date[]",
            None,
            json!([[], ["2024-02-29"], ["0001-01-01", "9999-12-31"]]),
        ),
        (
            "payment",
            "jsonb",
            None,
            json!(["Cash", {"Card": {"last_digits": 7}}, {"Voucher": "x"}]),
        ),
        ("loose", "jsonb", None, json!([7, "7", "null"])),
        ("anything", "jsonb", None, json!([null, "text", 1.5])),
        ("map", "json", None, json!([{}, {"a": 1}, {"a": 1, "b": 2}])),
        ("numbers_json", "jsonb", None, bytes),
    ]
}

async fn open(database: &Database, constraint: &str) -> Driver {
    let driver = Driver::open(database, "").await;
    let columns = cases()
        .into_iter()
        .map(|(name, postgres, ..)| match (driver.dialect, postgres) {
            (Dialect::Postgres, _) | (_, "real") => format!(", {name} {postgres} {constraint}"),
            (_, "bytea" | "uuid") => format!(", {name} BLOB {constraint}"),
            _ => format!(", {name} TEXT {constraint}"),
        });
    let columns: String = columns.collect();
    let start = match driver.dialect {
        Dialect::Sqlite => "CREATE TABLE rows (id INTEGER",
        _ => "CREATE TYPE mood AS ENUM ('sad', 'it''s ok', 'happy'); CREATE TABLE rows (id bigserial",
    };
    driver.run(&format!("{start} PRIMARY KEY {columns})")).await;
    driver
}

/// The attributes that have each field's value of this rank. Past the last, all are null.
fn ranked(rank: usize) -> Value {
    let members = cases()
        .into_iter()
        .map(|(name, .., values)| (name.to_owned(), values[rank].clone()));
    Map::from_iter(members).into()
}

fn in_a_filter(value: &Value) -> String {
    let text = match value {
        Value::String(text) => text.clone(),
        Value::Array(bytes) => bytes
            .iter()
            .map(|byte| format!("{:02x}", byte.as_u64().unwrap()))
            .collect(),
        other => other.to_string(),
    };
    url::form_urlencoded::byte_serialize(text.as_bytes()).collect()
}

/// Stores a row for each of `ranks`, in that order, and runs each query that each field has.
async fn exercise<T>(driver: &Driver, ranks: &[usize])
where
    T: Resource<Target = T, Id = i64> + Inputs<Create: FromDocument, Patch: FromDocument>,
    Driver: Connection<T>,
{
    let (sql, mut rows) = (driver.sql(), Vec::<T>::new());
    for (id, &rank) in (1..).zip(ranks) {
        let other = ranked((rank + 1) % ranks.len());
        let new: T::Create = input(json!({"type": "rows", "attributes": other}));
        assert_eq!(attributes(&sql.insert(driver, &new).await.unwrap()), other);

        let patch: T::Patch = input(json!({"type": "rows", "id": id.to_string(), "attributes": ranked(rank)}));
        rows.push(sql.update(driver, &id, &patch).await.unwrap());
        assert_eq!(attributes(rows.last().unwrap()), ranked(rank));
    }

    let ids = |wanted: &mut dyn Iterator<Item = usize>| {
        let ids = wanted.map(|rank| (ranks.iter().position(|it| *it == rank).unwrap() + 1).to_string());
        ids.collect::<Vec<_>>().join(" ")
    };
    for (name, _, queries, values) in cases().into_iter().filter(|case| case.2 != Queries::None) {
        let mut expected = Vec::new();
        for rank in 0..3 {
            let value = in_a_filter(&values[rank]);
            expected.push((format!("filter[{name}][eq]={value}"), ids(&mut (rank..=rank))));
            if queries == Queries::Order {
                expected.push((
                    format!("filter[{name}][gt]={value}&sort={name}"),
                    ids(&mut (rank + 1..3)),
                ));
            }
        }
        expected.push((format!("filter[{name}][null]=true"), ids(&mut (3..ranks.len()))));
        if queries == Queries::Order {
            expected.push((format!("sort={name}"), ids(&mut (0..ranks.len()))));
            expected.push((format!("sort=-{name}"), ids(&mut (0..ranks.len()).rev())));
        }

        for (target, expected) in expected {
            assert_eq!(walk::<T>(driver, &target).await, expected, "{target}");
            assert_eq!(walk_in_memory(&rows, &target), expected, "{target} in memory");
        }
    }
}

fn each_kind_works_as_an_attribute(database: &Database) {
    block_on(async { exercise::<Plain>(&open(database, "NOT NULL").await, &[2, 0, 1]).await });
}

fn each_kind_works_as_an_option(database: &Database) {
    block_on(async {
        let driver = &open(database, "").await;
        exercise::<Optional>(driver, &[3, 1, 2, 0]).await;

        // Every `None` is SQL's NULL, and not a JSON document.
        let nulls: String = cases().iter().map(|case| format!(" AND {} IS NULL", case.0)).collect();
        let count = format!("SELECT count(*) FROM rows WHERE id = 1 {nulls}");
        let found: Vec<(i64,)> = driver.fetch(count, sea_query::Values(Vec::new())).await.unwrap();
        assert_eq!(found, [(1,)]);
    });
}

#[test]
fn a_filter_that_is_no_value_of_the_type_is_refused() {
    let target = "filter[decimal]=0.00000000000000000000000000001&filter[big]=1e999999999&filter[bytes]=0g\
        &filter[inet]=localhost&filter[address][gt]=10.0.0.1";
    assert_eq!(
        faults(&Query::<Plain>::parse(target).unwrap_err()),
        [
            r#"400 filter[decimal]: "0.00000000000000000000000000001" is not valid here. Expected a decimal number that this field can hold, such as 12.50."#,
            r#"400 filter[big]: "1e999999999" is not valid here. Expected a decimal number that this field can hold, such as 12.50."#,
            r#"400 filter[bytes]: "0g" is not valid here. Expected bytes in hexadecimal, such as 00ff."#,
            r#"400 filter[inet]: "localhost" is not valid here. Expected a value that this field can hold."#,
            r#"400 filter[address][gt]: "address" has no order, so it does not take the operator gt."#,
        ]
    );
}
