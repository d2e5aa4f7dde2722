//! Runs `Sql`'s statements through SeaORM.

use std::fmt;

use resourceful::sql::Dialect;
use resourceful::sql::sea_query1::{Connection, Sql};
use resourceful::{Api, Error, Result};
use sea_orm::sea_query::Values;
use sea_orm::{ConnectionTrait, DbBackend, DbErr, QueryResult, SqlErr, Statement, TryGetable};

use crate::ResourceModel;
use crate::mask::masked_model;

/// A SeaORM connection or transaction, as the [`Connection`] that [`Sql`] runs on.
///
/// ```
/// use resourceful::Api;
/// use resourceful_sea_orm::SeaOrm;
/// use sea_orm::sea_query::{Expr, Query};
///
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let database = sea_orm::Database::connect("sqlite::memory:").await?;
/// let db = SeaOrm::new(&database);
/// let rows: Vec<(i64,)> = db.sql(&Api::new())?.fetch(&db, Query::select().expr(Expr::val(7))).await?;
/// assert_eq!(rows, [(7,)]);
/// # Ok(()) }
/// ```
pub struct SeaOrm<'c, C>(&'c C);

impl<'c, C: ConnectionTrait> SeaOrm<'c, C> {
    /// Wraps a `DatabaseConnection` or a `DatabaseTransaction`. Give a write a transaction.
    pub fn new(connection: &'c C) -> Self {
        Self(connection)
    }

    /// An [`Sql`] in this connection's dialect.
    ///
    /// # Errors
    ///
    /// A 500 if the database is neither SQLite nor PostgreSQL.
    pub fn sql(&self, api: &Api) -> Result<Sql> {
        match self.0.get_database_backend() {
            DbBackend::Sqlite => Ok(Sql::new(api, Dialect::Sqlite).__with_sqlx_times()),
            DbBackend::Postgres => Ok(Sql::new(api, Dialect::Postgres)),
            other => Err(Error::internal(format!(
                "statements are built for SQLite and PostgreSQL, not for {other:?}"
            ))),
        }
    }

    pub(crate) async fn rows<Row>(
        &self,
        (text, values): (String, Values),
        decode: fn(&QueryResult) -> std::result::Result<Row, DbErr>,
    ) -> Result<Vec<Row>> {
        let statement = Statement::from_sql_and_values(self.0.get_database_backend(), text, values);
        let rows = self.0.query_all_raw(statement).await.map_err(error)?;
        rows.iter().map(|row| decode(row).map_err(Error::internal)).collect()
    }
}

impl<C: ConnectionTrait, M: ResourceModel> Connection<M> for SeaOrm<'_, C> {
    async fn fetch(&self, statement: String, values: Values) -> Result<Vec<M>> {
        self.rows((statement, values), masked_model).await
    }
}

impl<C: ConnectionTrait, A: TryGetable> Connection<(A,)> for SeaOrm<'_, C> {
    async fn fetch(&self, statement: String, values: Values) -> Result<Vec<(A,)>> {
        self.rows((statement, values), |row| Ok((row.try_get_by_index(0)?,)))
            .await
    }
}

impl<C: ConnectionTrait, A: TryGetable, B: TryGetable> Connection<(A, B)> for SeaOrm<'_, C> {
    async fn fetch(&self, statement: String, values: Values) -> Result<Vec<(A, B)>> {
        self.rows((statement, values), |row| {
            Ok((row.try_get_by_index(0)?, row.try_get_by_index(1)?))
        })
        .await
    }
}

impl<C> Clone for SeaOrm<'_, C> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<C> Copy for SeaOrm<'_, C> {}

impl<C> fmt::Debug for SeaOrm<'_, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SeaOrm").finish_non_exhaustive()
    }
}

/// The answer to a `DbErr`: a 409 for a unique index or a foreign key, a 422 for `NOT NULL` or a
/// `CHECK`, a 404 for a row that is not there, and otherwise a 500. The database's own words are the cause, which a client is not sent.
///
/// ```
/// assert_eq!(resourceful_sea_orm::error(sea_orm::DbErr::RecordNotUpdated).status(), 404);
/// ```
pub fn error(cause: DbErr) -> Error {
    let answer = match (&cause, cause.sql_err()) {
        (_, Some(SqlErr::UniqueConstraintViolation(_))) => {
            Error::conflict("Another resource already has one of these values.")
        }
        (_, Some(SqlErr::ForeignKeyConstraintViolation(_))) => {
            Error::conflict("This would leave a relationship to a resource that does not exist.")
        }
        (DbErr::RecordNotFound(_) | DbErr::RecordNotUpdated, _) => Error::not_found("There is no such resource."),
        _ if refuses_value(&cause) => Error::unprocessable("A value is missing, or is not allowed."),
        _ => return Error::internal(cause),
    };
    answer.with_cause(cause)
}

/// SeaORM gives the code of these only through a driver's own types, so they are known by the databases' words.
fn refuses_value(cause: &DbErr) -> bool {
    const WORDS: [&str; 4] = [
        "NOT NULL constraint failed",
        "CHECK constraint failed",
        "violates not-null constraint",
        "violates check constraint",
    ];
    let text = cause.to_string();
    matches!(cause, DbErr::Exec(_) | DbErr::Query(_)) && WORDS.iter().any(|words| text.contains(words))
}
