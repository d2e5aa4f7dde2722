//! The two databases, behind traits that do not name them.
//!
//! Everything outside this folder is compiled once, however many databases a program supports.

pub(crate) mod catalog;
pub(crate) mod fault;
#[cfg(feature = "sqlx09-postgres")]
mod postgres;
#[cfg(feature = "sqlx09-sqlite")]
mod sqlite;

use std::any::Any;
use std::time::Duration;

use resourceful::sql::Dialect;

use self::catalog::StoredTable;
use self::fault::DatabaseFault;
use crate::Pending;
use crate::registry::Decoders;

/// `sqlx::Postgres` or `sqlx::Sqlite`, each behind its feature. Only this crate implements it.
#[diagnostic::on_unimplemented(
    message = "the server cannot run on `{Self}`",
    note = "turn on the feature `sqlx09-postgres` or `sqlx09-sqlite` of resourceful-server"
)]
pub trait Database: sqlx::Database + Driver {}

/// Seals [`Database`], and erases its type.
pub trait Driver: sqlx::Database {
    fn store(pool: sqlx::Pool<Self>) -> Box<dyn Store>;

    /// Reads a row of one value, such as an id.
    fn first<I: for<'r> sqlx::Decode<'r, Self> + sqlx::Type<Self>>(row: &Self::Row) -> sqlx::Result<(I,)>;

    /// Reads a row of linkage: its owner, as text, and the related id.
    fn link<I: for<'r> sqlx::Decode<'r, Self> + sqlx::Type<Self>>(row: &Self::Row) -> sqlx::Result<(String, I)>;

    /// Teaches `decoders` the rows of counts, which are the same for all types.
    fn add_counts(decoders: &mut Decoders);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// One snapshot, so that includes agree with the rows that refer to them.
    Read,
    /// `attempt` counts from 0.
    Write { attempt: u32 },
}

/// How transactions run. `Server` documents each.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub statement_timeout: Duration,
    pub unnamed_statements: bool,
    pub serializable: bool,
}

/// A pool.
pub trait Store: Send + Sync {
    fn dialect(&self) -> Dialect;

    /// The current time, in SQL.
    fn now(&self) -> sea_query::Expr;

    fn begin(&self, access: Access, options: Options) -> Pending<'_, sqlx::Result<Box<dyn Session>>>;

    /// What the database meant by an error of its own.
    fn fault(&self, error: &dyn sqlx::error::DatabaseError) -> DatabaseFault;
}

/// An open transaction. It rolls back when it is dropped.
pub trait Session: Send {
    fn fetch(&mut self, statement: String, values: sea_query::Values) -> Pending<'_, sqlx::Result<Box<dyn Rows>>>;

    /// The table or view that has this name, as a statement would find it.
    fn table<'a>(&'a mut self, name: &'a str) -> Pending<'a, sqlx::Result<Option<StoredTable>>>;

    /// The driver's connection, for a program's own statements.
    fn connection(&mut self) -> &mut (dyn Any + Send);

    fn commit(self: Box<Self>) -> Pending<'static, sqlx::Result<()>>;
}

/// A `Vec` of the driver's rows.
pub trait Rows: Any + Send + Sync {
    /// A column of any integer type.
    fn integer(&self, row: usize, column: &str) -> sqlx::Result<i64>;

    /// A column of text, from each row.
    fn texts(&self, column: &str) -> sqlx::Result<Vec<String>>;
}

/// Reads rows as `R`, without naming the database that they came from.
pub(crate) type Decoder<R> = Box<dyn Fn(&dyn Rows) -> sqlx::Result<Vec<R>> + Send + Sync>;

pub(crate) fn decoder<DB: Database, R: 'static>(read: fn(&DB::Row) -> sqlx::Result<R>) -> Decoder<R> {
    Box::new(move |rows| match (rows as &dyn Any).downcast_ref::<Vec<DB::Row>>() {
        Some(rows) => rows.iter().map(read).collect(),
        None => Err(sqlx::Error::Decode("these rows are another database's".into())),
    })
}

/// What every driver does alike, though sqlx's bounds keep it from being written once generically.
#[cfg(any(feature = "sqlx09-postgres", feature = "sqlx09-sqlite"))]
macro_rules! driver {
    ($database:ty, $row:ty, $store:expr) => {
        impl super::Database for $database {}

        impl super::Driver for $database {
            fn store(pool: sqlx::Pool<Self>) -> Box<dyn Store> {
                Box::new($store(pool))
            }

            fn link<I: for<'r> sqlx::Decode<'r, Self> + sqlx::Type<Self>>(
                row: &Self::Row,
            ) -> sqlx::Result<(String, I)> {
                Ok((row.try_get(0)?, row.try_get(1)?))
            }

            fn first<I: for<'r> sqlx::Decode<'r, Self> + sqlx::Type<Self>>(row: &Self::Row) -> sqlx::Result<(I,)> {
                row.try_get(0).map(|value| (value,))
            }

            fn add_counts(decoders: &mut crate::registry::Decoders) {
                decoders.insert(super::decoder::<Self, (i64,)>(Self::first));
                decoders.insert(super::decoder::<Self, (String, i64)>(Self::link));
            }
        }

        impl Rows for Vec<$row> {
            fn integer(&self, row: usize, column: &str) -> sqlx::Result<i64> {
                // Unchecked, an integer of any width is read.
                self.get(row)
                    .ok_or(sqlx::Error::RowNotFound)?
                    .try_get_unchecked(column)
            }

            fn texts(&self, column: &str) -> sqlx::Result<Vec<String>> {
                self.iter().map(|row| row.try_get(column)).collect()
            }
        }
    };
}
#[cfg(any(feature = "sqlx09-postgres", feature = "sqlx09-sqlite"))]
use driver;
