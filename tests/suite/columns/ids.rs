//! Ids that are not integers or plain text, as keys and as foreign keys.

use std::fmt;
use std::str::FromStr;

use resourceful::{Lazy, Resource};
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use sqlx::FromRow;

use super::store::{Postgres, Store};
use super::{input, walk};
use crate::sql::database::{Database, block_on, on_both};
use crate::sql::driver::Driver;

on_both!(a_unit_enum_is_an_id, bytes_are_an_id);

#[derive(Serialize, Deserialize, sqlx::Type)]
#[sqlx(type_name = "suit")]
enum Suit {
    Spades,
    Clubs,
}

impl fmt::Display for Suit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

impl FromStr for Suit {
    type Err = serde_json::Error;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        serde_json::from_value(text.into())
    }
}

/// Two bytes, written in hexadecimal.
#[derive(Serialize, sqlx::Type)]
#[sqlx(transparent)]
struct Digest(Vec<u8>);

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|byte| write!(f, "{byte:02x}"))
    }
}

impl FromStr for Digest {
    type Err = std::num::ParseIntError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Ok(Self(u16::from_str_radix(text, 16)?.to_be_bytes().into()))
    }
}

/// A test that two rows, with the ids `low` and `high`, can be created, linked, ordered and found.
macro_rules! id_tests {
    ($($test:ident: $ty:ty, [$($option:tt)*], $postgres:literal, $sqlite:literal, $low:literal, $high:literal;)*) => {$(
        fn $test(database: &Database) {
            #[derive(Resource, FromRow)]
            #[resource(type = "rows", create = NewRow, client_ids)]
            struct Row {
                #[resource($($option)*)]
                id: $ty,
                #[resource(relationship = Row, filter)]
                parent: Option<$ty>,
                #[resource(relationship, foreign_key = "parent", filter)]
                #[sqlx(skip)]
                children: Lazy<Vec<Row>>,
            }
            block_on(async {
                let (types, column) = match database.url.starts_with("sqlite:") {
                    true => ("", $sqlite),
                    false => ("CREATE TYPE suit AS ENUM ('Spades', 'Clubs');", $postgres),
                };
                let schema = format!("{types} CREATE TABLE rows (id {column} PRIMARY KEY, parent {column})");
                let driver = &Driver::open(database, &schema).await;
                for (id, parent) in [($high, Value::Null), ($low, json!({"type": "rows", "id": $high}))] {
                    let new: NewRow = input(json!({"type": "rows", "id": id, "relationships": {"parent": {"data": parent}}}));
                    assert_eq!(driver.sql().insert(driver, &new).await.unwrap().id.to_string(), id);
                }

                assert_eq!(walk::<Row>(driver, "").await, concat!($low, " ", $high));
                assert_eq!(walk::<Row>(driver, concat!("filter[parent]=", $high)).await, $low);
                assert_eq!(walk::<Row>(driver, concat!("filter[children]=", $low)).await, $high);
            });
        }
    )*};
}

id_tests! {
    a_unit_enum_is_an_id: Suit, [id], "suit", "TEXT", "Clubs", "Spades";
    bytes_are_an_id: Digest, [sql_type = "bytea"], "bytea", "BLOB", "00ff", "0100";
}

#[test]
fn a_decimal_is_an_id() {
    #[derive(Resource, FromRow)]
    #[resource(type = "rows", create = NewRow, client_ids)]
    struct Row {
        id: Decimal,
    }
    let Some(database) = Database::postgres() else { return };
    block_on(async {
        let driver = &Postgres::open(&database, "CREATE TABLE rows (id numeric PRIMARY KEY)").await;
        for id in ["10.5", "9.5"] {
            let new: NewRow = input(json!({"type": "rows", "id": id}));
            assert_eq!(driver.sql().insert(driver, &new).await.unwrap().id.to_string(), id);
        }
        assert_eq!(walk::<Row>(driver, "").await, "9.5 10.5");
    });
}

#[test]
fn a_string_in_a_column_of_uuids_is_found_in_either_case() {
    #[derive(Resource, FromRow)]
    #[resource(type = "rows")]
    struct Row {
        #[resource(sql_type = "uuid", select_json = "json")]
        #[sqlx(json, rename = "json")]
        id: String,
    }
    let Some(database) = Database::postgres() else { return };
    block_on(async {
        let id = uuid::Uuid::max().to_string();
        let schema = format!("CREATE TABLE rows (id uuid PRIMARY KEY); INSERT INTO rows VALUES ('{id}')");
        let driver = &Postgres::open(&database, &schema).await;
        let rows = driver
            .sql()
            .find_all::<Row>(driver, &[id.to_uppercase(), id.clone()])
            .await;
        assert_eq!(Vec::from_iter(rows.unwrap().into_iter().map(|row| row.id)), [id]);
    });
}
