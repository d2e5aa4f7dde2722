//! The connections that these tests run on.

use resourceful::sql::Dialect;
use resourceful::sql::sea_query1::{Connection, Sql};
use resourceful::{Api, Error, Result};
use sea_query_sqlx::SqlxValues;
use sqlx::postgres::{PgConnection, PgRow};
use sqlx::{AssertSqlSafe, Connection as _, FromRow};
use tokio::sync::Mutex;

use crate::sql::database::Database;
use crate::sql::driver::Driver;

pub trait Store {
    fn sql(&self) -> Sql;

    async fn run(&self, script: &str);
}

impl Store for Driver {
    fn sql(&self) -> Sql {
        self.sql()
    }

    async fn run(&self, script: &str) {
        self.run(script).await;
    }
}

/// A connection for rows that sqlx can decode from PostgreSQL and not from SQLite.
pub struct Postgres(Mutex<PgConnection>);

impl Postgres {
    pub async fn open(database: &Database, schema: &str) -> Self {
        let store = Self(Mutex::new(PgConnection::connect(&database.url).await.unwrap()));
        store.run(schema).await;
        store
    }
}

impl Store for Postgres {
    fn sql(&self) -> Sql {
        Sql::new(&Api::new(), Dialect::Postgres)
    }

    async fn run(&self, script: &str) {
        let script = sqlx::raw_sql(AssertSqlSafe(script));
        script.execute(&mut *self.0.lock().await).await.unwrap();
    }
}

impl<T: for<'r> FromRow<'r, PgRow> + Send + Unpin> Connection<T> for Postgres {
    async fn fetch(&self, statement: String, values: sea_query::Values) -> Result<Vec<T>> {
        let query = sqlx::query_as_with(AssertSqlSafe(&*statement), SqlxValues(values));
        let rows = query.fetch_all(&mut *self.0.lock().await).await;
        rows.map_err(|error| Error::internal(format!("{error} in {statement}")))
    }
}
