//! Columns whose field names their type, their collation or their default.

use std::net::IpAddr;

use resourceful::Resource;
use resourceful::sql::sea_query1::Connection;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use serde_json::json;
use sqlx::FromRow;

use super::{assert_indexed, attributes, faults, input, plan, walk};
use crate::sql::database::{Database, block_on, on_both};
use crate::sql::driver::Driver;

on_both!(
    a_value_that_its_named_type_would_change_is_refused,
    a_create_leaves_what_was_not_sent_to_the_database,
    text_is_ordered_by_its_columns_collation,
    a_string_that_a_function_writes_has_no_quotes,
);

fn a_value_that_its_named_type_would_change_is_refused(database: &Database) {
    #[derive(Debug, Resource, FromRow)]
    #[resource(type = "rows", create = NewRow)]
    struct Row {
        id: i64,
        #[resource(sql_type = "character varying(3)")]
        code: String,
        #[resource(sql_type = "numeric(4, 2)")]
        #[sqlx(skip)]
        large: Decimal,
        #[resource(sql_type = "numeric(4, 2)")]
        #[sqlx(skip)]
        fine: Decimal,
        #[resource(sql_type = "smallint")]
        #[sqlx(skip)]
        count: u32,
        #[resource(sql_type = "cidr")]
        #[sqlx(skip)]
        network: String,
        #[resource(sql_type = "varchar(2)[]")]
        #[sqlx(skip)]
        tags: Vec<String>,
        weight: f32,
    }
    block_on(async {
        let schema = "CREATE TABLE rows (id BIGSERIAL PRIMARY KEY, code varchar(3), large numeric(4, 2), fine numeric(4, 2), \
            count smallint, network cidr, tags varchar(2) ARRAY, weight real)";
        let array = if database.url.starts_with("sqlite:") { "" } else { "[]" };
        let driver = &Driver::open(database, &schema.replace(" ARRAY", array)).await;
        let new = |attributes| input::<NewRow>(json!({"type": "rows", "attributes": attributes}));

        let mut bad = new(json!({
            "code": "abcd", "large": "100", "fine": "1.005", "count": 32768, "network": "10.0.0.1/8", "tags": ["abc"], "weight": 0,
        }));
        bad.weight = f32::INFINITY;
        assert_eq!(
            faults(&driver.sql().insert(driver, &bad).await.unwrap_err()),
            [
                r#"422 /data/attributes/code: "code" must have at most 3 characters."#,
                r#"422 /data/attributes/large: "large" must have at most 2 digits before the point, and 2 after it."#,
                r#"422 /data/attributes/fine: "fine" must have at most 2 digits before the point, and 2 after it."#,
                r#"422 /data/attributes/count: "count" must be from -32768 to 32767."#,
                r#"422 /data/attributes/network: "network" must be a valid cidr."#,
                r#"422 /data/attributes/tags: "tags" has an element that must have at most 2 characters."#,
                r#"422 /data/attributes/weight: "weight" must fit a floating-point number of 32 bits."#,
            ]
        );
        assert_eq!(walk::<Row>(driver, "").await, "");

        let good = new(json!({
            "code": "äöü", "large": "-99.99", "fine": "1.5000", "count": 32767, "network": "10.0.0.0/8", "tags": ["ab"], "weight": 0,
        }));
        assert_eq!(driver.sql().insert(driver, &good).await.unwrap().code, "äöü");
    });
}

fn a_create_leaves_what_was_not_sent_to_the_database(database: &Database) {
    #[derive(Resource, FromRow)]
    #[resource(type = "rows", create = NewRow)]
    struct Row {
        id: i64,
        #[resource(default)]
        ours: i64,
        #[resource(db_default)]
        theirs: i64,
        #[resource(db_default)]
        note: Option<String>,
        #[resource(relationship = Row, rename = "parent", db_default)]
        parent_id: Option<i64>,
    }
    block_on(async {
        let schema = "CREATE TABLE rows (id BIGSERIAL PRIMARY KEY, ours bigint DEFAULT 100, theirs bigint DEFAULT 100, \
            note text DEFAULT 'none', parent_id bigint DEFAULT 1)";
        let driver = &Driver::open(database, schema).await;
        let (sql, blank) = (driver.sql(), input::<NewRow>(json!({"type": "rows"})));
        let row = sql.insert(driver, &blank).await.unwrap();
        assert_eq!(
            (attributes(&row), row.parent_id),
            (json!({"ours": 0, "theirs": 100, "note": "none"}), Some(1))
        );

        let given = json!({"ours": 0, "theirs": 5, "note": null});
        let new: NewRow =
            input(json!({"type": "rows", "attributes": given, "relationships": {"parent": {"data": null}}}));
        let row = sql.insert(driver, &new).await.unwrap();
        assert_eq!((attributes(&row), row.parent_id), (given.clone(), None));

        // A replacement keeps what it leaves out.
        assert_eq!(attributes(&sql.update(driver, &row.id, &blank).await.unwrap()), given);
    });
}

fn text_is_ordered_by_its_columns_collation(database: &Database) {
    #[derive(Resource, FromRow)]
    #[resource(type = "rows")]
    struct Row {
        id: i64,
        #[resource(sort, filter, column_collation)]
        name: String,
    }
    block_on(async {
        let is_sqlite = database.url.starts_with("sqlite:");
        let collation = if is_sqlite { "NOCASE" } else { "\"und-x-icu\"" };
        let schema = format!(
            "CREATE TABLE rows (id bigint PRIMARY KEY, name text COLLATE {collation} NOT NULL); CREATE INDEX names ON rows (name, id);
             INSERT INTO rows VALUES (1, 'cherry'), (2, 'Banana'), (3, 'apple'), (4, 'Banana'), (5, 'Date')"
        );
        let driver = &Driver::open(database, &schema).await;
        for (target, ids) in [
            ("sort=name", "3 2 4 1 5"),
            ("sort=-name", "5 1 2 4 3"),
            ("filter[name][gt]=b", "1 2 4 5"),
            ("filter[name][startsWith]=b", ""),
        ] {
            assert_eq!(walk::<Row>(driver, target).await, ids, "{target}");
        }

        if !is_sqlite {
            let plan = plan::<Row>(driver, "sort=name&filter[name][gt]=b").await;
            assert_indexed(&plan, "name");
            assert!(!plan.contains("Sort"), "{plan}");
        }
    });
}

fn a_string_that_a_function_writes_has_no_quotes(database: &Database) {
    mod as_text {
        use serde::Deserialize;

        pub fn serialize<S: serde::Serializer>(method: &http::Method, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.serialize_str(method.as_str())
        }

        pub fn deserialize<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<http::Method, D::Error> {
            String::deserialize(deserializer)?
                .parse()
                .map_err(serde::de::Error::custom)
        }
    }

    #[derive(Resource, FromRow)]
    #[resource(type = "rows", create = NewRow)]
    struct Row {
        id: i64,
        #[serde(with = "as_text")]
        #[sqlx(skip)]
        method: http::Method,
    }
    block_on(async {
        let driver = &Driver::open(database, "CREATE TABLE rows (id BIGSERIAL PRIMARY KEY, method text)").await;
        let new = NewRow {
            method: http::Method::PUT,
        };
        driver.sql().insert(driver, &new).await.unwrap();
        let stored: Vec<(String,)> = driver
            .fetch("SELECT method FROM rows".into(), sea_query::Values(Vec::new()))
            .await
            .unwrap();
        assert_eq!(stored, [("PUT".to_owned(),)]);
    });
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Size {
    Small,
    Medium,
    Large,
}

#[derive(Debug, Resource, FromRow)]
#[resource(type = "rows", create = NewExotic)]
struct Exotic {
    id: i64,
    #[resource(sort, filter, sql_type = "citext")]
    email: String,
    #[resource(sort, filter, sql_type = r#"other."Short Code""#)]
    code: String,
    #[resource(sort, filter, sql_type = "char(4)")]
    padded: String,
    #[resource(sort, filter, sql_type = "inet", select_json = "_host")]
    #[sqlx(json, rename = "_host")]
    host: String,
    #[resource(sort, filter, sql_type = "uuid", select_json = "_token")]
    #[sqlx(json, rename = "_token")]
    token: String,
    #[resource(sort, filter, sql_type = "other.size", select_json = "_label")]
    #[sqlx(json, rename = "_label")]
    label: String,
    #[resource(sort, filter, column_collation, select_json = "_size")]
    #[sqlx(json, rename = "_size")]
    size: Size,
    #[resource(sort, filter, sql_type = "numeric(20)", select_json = "_wide")]
    #[sqlx(json, rename = "_wide")]
    wide: u64,
    #[resource(sort, filter, sql_type = "inet", column_collation, select_json = "_ip")]
    #[sqlx(json, rename = "_ip")]
    ip: IpAddr,
}

const EXOTIC: &str = r#"
    CREATE EXTENSION citext; CREATE SCHEMA other;
    CREATE DOMAIN other."Short Code" AS varchar(3) CHECK (VALUE ~ '^[a-z]+$');
    CREATE TYPE other.size AS ENUM ('small', 'medium', 'large');
    CREATE TABLE rows (
        id bigserial PRIMARY KEY, email citext UNIQUE, code other."Short Code" UNIQUE, padded char(4) UNIQUE, host inet UNIQUE,
        token uuid UNIQUE, label other.size, size other.size UNIQUE, wide numeric(20) UNIQUE, ip inet UNIQUE
    )"#;

fn exotic(email: &str, code: &str, last: u8, size: &str, wide: u64) -> NewExotic {
    let (address, token) = (format!("10.0.0.{last}"), uuid::Uuid::from_u128(last.into()));
    input(json!({"type": "rows", "attributes": {
        "email": email, "code": code, "padded": code, "host": address, "token": token, "label": size, "size": size,
        "wide": wide, "ip": address,
    }}))
}

#[test]
fn postgres_types_are_written_compared_and_indexed() {
    let Some(database) = Database::postgres() else { return };
    block_on(async {
        let driver = &Driver::open(&database, EXOTIC).await;
        for new in [
            exotic("ada@x", "b", 9, "large", u64::MAX),
            exotic("Bob@x", "ab", 10, "small", 7),
        ] {
            driver.sql().insert(driver, &new).await.unwrap();
        }

        for (target, ids) in [
            ("filter[email]=ADA@X", "1"),
            ("filter[email][startsWith]=b", ""),
            ("sort=email", "2 1"),
            ("filter[code]=ab", "2"),
            ("sort=code", "2 1"),
            ("filter[padded]=ab", "2"),
            ("filter[padded][endsWith]=b", "1 2"),
            ("sort=padded", "2 1"),
            ("filter[host]=10.0.0.9", "1"),
            ("sort=host", "2 1"),
            ("sort=ip", "1 2"),
            ("filter[token]=00000000-0000-0000-0000-00000000000a", "2"),
            ("sort=-token", "2 1"),
            ("filter[label]=small", "2"),
            ("sort=label", "1 2"),
            ("sort=size", "2 1"),
            ("filter[size][gt]=medium", "1"),
            ("filter[wide]=18446744073709551615", "1"),
            ("sort=wide", "2 1"),
            // A cast of any of these would fail.
            ("filter[code]=A1,abcd", ""),
            ("filter[code][gt]=A1", "1 2"),
            ("filter[host]=nonsense", ""),
            ("filter[host][ne]=nonsense", "1 2"),
            ("filter[token]=nonsense", ""),
            ("filter[token][lt]=nonsense", "1 2"),
            ("filter[label]=nonsense", ""),
        ] {
            assert_eq!(walk::<Exotic>(driver, target).await, ids, "{target}");
        }

        for (column, value) in [
            ("email", "a"),
            ("code", "a"),
            ("padded", "a"),
            ("host", "::1"),
            ("token", "00000000-0000-0000-0000-00000000000a"),
            ("size", "small,large"),
            ("wide", "7"),
        ] {
            assert_indexed(
                &plan::<Exotic>(driver, &format!("filter[{column}]={value}")).await,
                column,
            );
        }

        let too_long = driver
            .sql()
            .insert(driver, &exotic("c", "abcd", 1, "medium", 1))
            .await
            .unwrap_err();
        assert!(format!("{too_long:?}").contains("value too long"), "{too_long:?}");
    });
}
