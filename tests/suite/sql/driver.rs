//! One sqlx connection to either database, which keeps a log of its statements.

use resourceful::sql::Dialect;
use resourceful::sql::sea_query1::{Connection, Sql};
use resourceful::{Api, Error, Result};
use sea_query_sqlx::SqlxValues;
use sqlx::postgres::{PgConnection, PgRow};
use sqlx::sqlite::{SqliteConnection, SqliteRow};
use sqlx::{AssertSqlSafe, Connection as _, FromRow};
use tokio::sync::Mutex;

use super::database::Database;

pub struct Driver {
    pub dialect: Dialect,
    open: Mutex<Open>,
    log: std::sync::Mutex<Vec<Logged>>,
}

/// A statement that was run, and how many rows it gave.
pub struct Logged {
    pub text: String,
    pub values: sea_query::Values,
    pub rows: usize,
}

enum Open {
    Sqlite(SqliteConnection),
    Postgres(PgConnection),
}

impl Driver {
    /// Makes the tables, in a transaction that is never committed.
    pub async fn open(database: &Database, schema: &str) -> Self {
        let (dialect, open) = if database.url.starts_with("sqlite:") {
            let url = format!("{}?mode=rwc", database.url);
            (
                Dialect::Sqlite,
                Open::Sqlite(SqliteConnection::connect(&url).await.unwrap()),
            )
        } else {
            (
                Dialect::Postgres,
                Open::Postgres(PgConnection::connect(&database.url).await.unwrap()),
            )
        };
        let driver = Self {
            dialect,
            open: Mutex::new(open),
            log: Default::default(),
        };
        let schema = match dialect {
            Dialect::Sqlite => schema
                .replace("BIGSERIAL", "INTEGER")
                .replace("ANY_CASE", "COLLATE NOCASE"),
            _ => schema.replace("ANY_CASE", ""),
        };
        driver.run(&format!("BEGIN; {schema}")).await;
        driver
    }

    pub fn sql(&self) -> Sql {
        Sql::new(&Api::new(), self.dialect)
    }

    pub async fn run(&self, script: &str) {
        let script = sqlx::raw_sql(AssertSqlSafe(script));
        match &mut *self.open.lock().await {
            Open::Sqlite(connection) => _ = script.execute(connection).await.unwrap(),
            Open::Postgres(connection) => _ = script.execute(connection).await.unwrap(),
        }
    }

    /// How many have been fetched since this was last asked.
    pub fn statements(&self) -> usize {
        self.take_log().len()
    }

    pub fn take_log(&self) -> Vec<Logged> {
        std::mem::take(&mut self.log.lock().unwrap())
    }
}

impl<T: for<'r> FromRow<'r, SqliteRow> + for<'r> FromRow<'r, PgRow> + Send + Unpin> Connection<T> for Driver {
    async fn fetch(&self, statement: String, values: sea_query::Values) -> Result<Vec<T>> {
        let (text, bound) = (AssertSqlSafe(&*statement), SqlxValues(values.clone()));
        let rows = match &mut *self.open.lock().await {
            Open::Sqlite(connection) => sqlx::query_as_with(text, bound).fetch_all(connection).await,
            Open::Postgres(connection) => sqlx::query_as_with(text, bound).fetch_all(connection).await,
        };
        self.log.lock().unwrap().push(Logged {
            text: statement.clone(),
            values,
            rows: rows.as_ref().map_or(0, Vec::len),
        });
        rows.map_err(|error| Error::internal(format!("{error} in {statement}")))
    }
}
