//! Columns that hold string-like values as JSON, and the manual's statements that take the quotes off.

use std::path::PathBuf;

use resourceful::Resource;
use serde_json::json;
use sqlx::FromRow;

use super::{attributes, input, walk};
use crate::sql::database::{Database, block_on, on_both};
use crate::sql::driver::Driver;

on_both!(quoted_values_are_kept_by_an_option_or_migrated);

#[derive(Resource, FromRow)]
#[resource(type = "files", create = NewQuoted)]
struct Quoted {
    id: i64,
    #[resource(filter, sql_type = "jsonb", select_json = "json")]
    #[sqlx(json(nullable), rename = "json")]
    path: Option<PathBuf>,
}

#[derive(Resource, FromRow)]
#[resource(type = "files")]
struct Bare {
    id: i64,
    #[resource(filter, select_json = "json")]
    #[sqlx(json(nullable), rename = "json")]
    path: Option<PathBuf>,
}

fn statements_in_the_manual() -> Vec<&'static str> {
    let blocks = include_str!("../../../docs/columns.md").split("```sql").skip(1);
    blocks.map(|block| block.split_once("```").unwrap().0).collect()
}

fn quoted_values_are_kept_by_an_option_or_migrated(database: &Database) {
    block_on(async {
        let statements = statements_in_the_manual();
        let cases = match database.url.starts_with("sqlite:") {
            true => vec![("TEXT", statements[0])],
            false => vec![("text", statements[1]), ("jsonb", statements[2])],
        };

        for (column, migration) in cases {
            let table = format!("CREATE TABLE files (id bigint PRIMARY KEY DEFAULT 3, path {column})");
            let driver = &Driver::open(database, &table).await;
            let sql = driver.sql();
            driver
                .run(r#"INSERT INTO files VALUES (1, '"/a \"b\" \\ é"'), (2, NULL)"#)
                .await;
            let paths = [json!("/a \"b\" \\ é"), json!(null), json!("/c")];

            let new: NewQuoted = input(json!({"type": "files", "attributes": {"path": "/c"}}));
            sql.insert(driver, &new).await.unwrap();
            assert_eq!(walk::<Quoted>(driver, "filter[path]=/c").await, "3", "{column}");
            for (id, path) in (1..).zip(&paths) {
                assert_eq!(
                    attributes(&sql.find::<Quoted>(driver, &id).await.unwrap())["path"],
                    *path
                );
            }

            driver.run(migration).await;
            assert_eq!(walk::<Bare>(driver, "filter[path]=/c").await, "3", "{column}");
            for (id, path) in (1..).zip(&paths) {
                assert_eq!(attributes(&sql.find::<Bare>(driver, &id).await.unwrap())["path"], *path);
            }
        }
    });
}
