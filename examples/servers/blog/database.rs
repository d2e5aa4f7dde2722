//! Connections and transactions. Only this file knows which database it is.

use std::error::Error as _;
use std::sync::Arc;
use std::time::Duration;

use resourceful::sql::Dialect;
use resourceful::sql::sea_query1::{Connection, Sql};
use resourceful::{Api, Error, ResourceType, Result};
use sea_query_sqlx::SqlxValues;
use sqlx::postgres::{PgConnectOptions, PgPool, PgRow, Postgres};
use sqlx::sqlite::{Sqlite, SqliteConnectOptions, SqliteJournalMode, SqlitePool, SqlitePoolOptions, SqliteRow};
use sqlx::{AssertSqlSafe, FromRow};
use tokio::sync::Mutex;

pub const IN_MEMORY: &str = "sqlite::memory:";

#[derive(Clone)]
pub enum Database {
    /// SQLite has one writer at a time, so writers queue for one connection.
    Sqlite {
        readers: SqlitePool,
        writer: SqlitePool,
    },
    Postgres(PgPool),
}

/// It rolls back when it is dropped.
pub struct Transaction {
    pub sql: Sql,
    open: Mutex<Open>,
}

enum Open {
    Sqlite(sqlx::Transaction<'static, Sqlite>),
    Postgres(sqlx::Transaction<'static, Postgres>),
}

#[derive(Clone, Copy)]
enum Access {
    /// One snapshot, so that includes agree with the rows that refer to them.
    Read,
    Write,
    /// With no other writer, so that it can meet no conflict.
    WriteAlone,
}

pub trait Row: for<'r> FromRow<'r, SqliteRow> + for<'r> FromRow<'r, PgRow> + Send + Unpin {}

impl<T: for<'r> FromRow<'r, SqliteRow> + for<'r> FromRow<'r, PgRow> + Send + Unpin> Row for T {}

impl Database {
    /// Connects and migrates. A new database gets the sample rows, if they are wanted.
    pub async fn open(url: &str, samples: bool) -> Result<Self, Box<dyn std::error::Error>> {
        let database = if url.starts_with("sqlite:") {
            let options = url.parse::<SqliteConnectOptions>()?.create_if_missing(true);
            let options = options
                .journal_mode(SqliteJournalMode::Wal)
                .busy_timeout(Duration::from_secs(30));
            // A database in memory lasts only as long as its connection.
            let lasting = SqlitePoolOptions::new()
                .idle_timeout(None)
                .max_lifetime(None)
                .test_before_acquire(false);
            let writer = lasting.max_connections(1).connect_with(options.clone()).await?;
            sqlx::migrate!("blog/migrations/sqlite").run(&writer).await?;
            let readers = if url == IN_MEMORY {
                writer.clone()
            } else {
                SqlitePool::connect_with(options).await?
            };
            Self::Sqlite { readers, writer }
        } else {
            // Compiling a query that has many filters can take a hundred times as long as running it.
            let pool = PgPool::connect_with(url.parse::<PgConnectOptions>()?.options([("jit", "off")])).await?;
            sqlx::migrate!("blog/migrations/postgres").run(&pool).await?;
            Self::Postgres(pool)
        };
        let tx = database.begin(&Api::new(), Access::WriteAlone).await?;
        let is_new = tx
            .run("INSERT INTO blog (id) VALUES (1) ON CONFLICT DO NOTHING")
            .await?
            == 1;
        if is_new && samples {
            tx.run(include_str!("samples.sql")).await?;
        }
        tx.commit().await?;
        Ok(database)
    }

    pub async fn read(&self, api: &Api) -> Result<Transaction> {
        self.begin(api, Access::Read).await
    }

    /// Runs `work` in one transaction. If PostgreSQL gives it up in favour of another, it runs once more, alone.
    pub async fn write<T, F>(&self, api: &Api, work: impl Fn(Arc<Transaction>) -> F) -> Result<T>
    where
        F: Future<Output = Result<T>>,
    {
        let attempt = async |access| {
            let tx = Arc::new(self.begin(api, access).await?);
            let done = work(Arc::clone(&tx)).await?;
            Arc::into_inner(tx)
                .expect("the work is over")
                .commit()
                .await
                .map(|()| done)
        };
        match attempt(Access::Write).await {
            Err(error) if met_another_writer(&error) => attempt(Access::WriteAlone).await,
            result => result,
        }
    }

    async fn begin(&self, api: &Api, access: Access) -> Result<Transaction> {
        let (dialect, open) = match self {
            Self::Sqlite { readers, writer } => {
                let begun = match access {
                    Access::Read => readers.begin().await,
                    Access::Write | Access::WriteAlone => writer.begin_with("BEGIN IMMEDIATE").await,
                };
                (Dialect::Sqlite, begun.map(Open::Sqlite))
            }
            Self::Postgres(pool) => {
                let begun = pool.begin_with(match access {
                    Access::Read => "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY",
                    // The timeout ends a deadlock sooner than PostgreSQL would.
                    Access::Write => {
                        "BEGIN ISOLATION LEVEL SERIALIZABLE; LOCK blog IN ROW SHARE MODE; SET LOCAL lock_timeout = '100ms'"
                    }
                    Access::WriteAlone => "BEGIN; LOCK blog IN EXCLUSIVE MODE",
                });
                (Dialect::Postgres, begun.await.map(Open::Postgres))
            }
        };
        Ok(Transaction {
            sql: Sql::new(api, dialect),
            open: Mutex::new(open.map_err(fault)?),
        })
    }
}

impl Transaction {
    pub async fn by_ids<T: ResourceType + Row>(&self, ids: Vec<T::Id>) -> Result<Vec<T>> {
        self.sql.fetch(self, &self.sql.by_ids::<T>(&ids)?).await
    }

    pub async fn by_parents<Parent, T: Row>(&self, name: &str, ids: Vec<i64>) -> Result<Vec<(i64, T)>>
    where
        Parent: ResourceType<Id = i64>,
    {
        #[derive(FromRow)]
        struct Child<T> {
            _parent: i64,
            #[sqlx(flatten)]
            row: T,
        }
        let children: Vec<Child<T>> = self
            .sql
            .fetch(self, &self.sql.by_parents::<Parent>(name, &ids)?)
            .await?;
        Ok(children.into_iter().map(|child| (child._parent, child.row)).collect())
    }

    /// Gives the count of rows that changed.
    async fn run(&self, script: &'static str) -> sqlx::Result<u64> {
        Ok(match &mut *self.open.lock().await {
            Open::Sqlite(tx) => sqlx::raw_sql(script).execute(&mut **tx).await?.rows_affected(),
            Open::Postgres(tx) => sqlx::raw_sql(script).execute(&mut **tx).await?.rows_affected(),
        })
    }

    async fn commit(self) -> Result<()> {
        match self.open.into_inner() {
            Open::Sqlite(tx) => tx.commit().await.map_err(fault),
            Open::Postgres(tx) => tx.commit().await.map_err(fault),
        }
    }
}

impl<T: Row> Connection<T> for Transaction {
    async fn fetch(&self, statement: String, values: sea_query::Values) -> Result<Vec<T>> {
        let (statement, values) = (AssertSqlSafe(statement), SqlxValues(values));
        match &mut *self.open.lock().await {
            Open::Sqlite(tx) => sqlx::query_as_with(statement, values)
                .fetch_all(&mut **tx)
                .await
                .map_err(fault),
            Open::Postgres(tx) => sqlx::query_as_with(statement, values)
                .fetch_all(&mut **tx)
                .await
                .map_err(fault),
        }
    }
}

fn fault(error: sqlx::Error) -> Error {
    match error.as_database_error() {
        Some(it) if it.is_unique_violation() => Error::conflict("Another resource has a value that must be unique."),
        Some(it) if it.is_foreign_key_violation() => Error::not_found("A related resource does not exist."),
        Some(it) if it.code().as_deref() == Some("54000") => Error::unprocessable("A unique value is too long."),
        _ => Error::internal(error),
    }
}

/// PostgreSQL's codes for a serialization failure, a deadlock and a lock timeout. It sometimes reports a lock timeout
/// as a cancelled statement, which is the last code.
fn met_another_writer(error: &Error) -> bool {
    let cause = error
        .source()
        .and_then(|cause| cause.downcast_ref::<sqlx::Error>()?.as_database_error());
    matches!(
        cause.and_then(|cause| cause.code()).as_deref(),
        Some("40001" | "40P01" | "55P03" | "57014")
    )
}
