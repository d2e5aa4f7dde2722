//! Statements for sea-query 1.
//!
//! [`Sql`] builds selects that a program can add to. Given a [`Connection`], it also runs them, and
//! the statements of a write. It knows no driver.

mod after;
mod apply;
mod as_json;
mod batch;
mod before;
mod change;
mod check;
mod children;
mod condition;
mod cursor;
mod edges;
mod filter;
mod held;
mod hop;
mod join;
mod key_column;
mod link;
mod linkage;
mod operand;
mod order;
mod page;
mod prefix;
mod read;
mod rules;
mod select;
mod sqlite;
mod variant;
mod write;

use std::fmt;
use std::sync::Arc;

use sea_query::{PostgresQueryBuilder, QueryStatementBuilder, SqliteQueryBuilder, Values};

pub use self::linkage::Linking;
use self::rules::Rules;
pub(super) use self::rules::is_same_table;
use super::Dialect;
use crate::api::Api;
use crate::error::{Error, Result};
use crate::settings::Settings;

/// Builds one request's statements. It is cheap to make and to clone, since its conditions are not
/// built until a statement uses their table.
///
/// ```
/// use resourceful::sql::{Dialect, sea_query1::Sql};
/// use resourceful::{Api, Resource};
/// use sea_query::{Expr, ExprTrait};
///
/// #[derive(Resource)]
/// #[resource(type = "ships")]
/// struct Ship {
///     id: u64,
///     #[resource(filter)]
///     tons: u32,
/// }
///
/// let api = Api::new();
/// let sql = Sql::new(&api, Dialect::Postgres).scope::<Ship>(|ships| Expr::col((ships, "fleet")).eq(7));
/// let (text, values) = sql.build(&sql.select(&api.query::<Ship>("filter[tons][gt]=100")?)?);
/// assert_eq!(
///     text,
///     r#"SELECT "ships".* FROM "ships" WHERE "ships"."fleet" = $1 AND "ships"."tons" > $2 ORDER BY "ships"."id" ASC LIMIT $3"#
/// );
/// assert_eq!(values.0, [7.into(), 100_i64.into(), 26_u64.into()]);
/// # Ok::<(), resourceful::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Sql {
    dialect: Dialect,
    settings: Arc<Settings>,
    rules: Arc<Rules>,
    has_sqlx_times: bool,
}

/// Runs a statement and reads its rows as `Row`: all that [`Sql`] asks of a driver.
///
/// `Row` is a resource, or `(i64,)` for a count. Some statements return no rows. A write is several
/// statements, so give it a transaction, and roll that back on an error.
///
/// ```
/// use resourceful::sql::sea_query1::Connection;
/// use resourceful::{Error, Result};
///
/// /// A database with no rows.
/// struct Empty;
///
/// impl<Row> Connection<Row> for Empty {
///     async fn fetch(&self, statement: String, values: sea_query::Values) -> Result<Vec<Row>> {
///         Ok(Vec::new())
///     }
/// }
/// ```
pub trait Connection<Row>: Sync {
    /// Runs `statement` with `values` bound to its placeholders.
    fn fetch(&self, statement: String, values: Values) -> impl Future<Output = Result<Vec<Row>>> + Send;
}

impl Sql {
    /// Statements for this database. `api` is the request's: it says which fields are hidden, and how
    /// errors are written.
    pub fn new(api: &Api, dialect: Dialect) -> Self {
        Self {
            dialect,
            settings: Arc::clone(&api.settings),
            rules: Rules::new(dialect).into(),
            has_sqlx_times: false,
        }
    }

    /// For resourceful-sea-orm: writes times to SQLite as sqlx spells them.
    #[doc(hidden)]
    pub fn __with_sqlx_times(mut self) -> Self {
        self.has_sqlx_times = true;
        self
    }

    /// A statement's text in this dialect, and the values to bind.
    pub fn build(&self, statement: &impl QueryStatementBuilder) -> (String, Values) {
        match self.dialect {
            Dialect::Sqlite => statement.build_any(&SqliteQueryBuilder),
            Dialect::Postgres => statement.build_any(&PostgresQueryBuilder),
        }
    }

    /// Builds a statement, and runs it on `connection`.
    ///
    /// # Errors
    ///
    /// The connection's, and a 400 if the statement has more values than the database can bind.
    pub async fn fetch<Row>(
        &self,
        connection: &impl Connection<Row>,
        statement: &impl QueryStatementBuilder,
    ) -> Result<Vec<Row>> {
        let (text, values) = self.build(statement);
        self.limit_values(&values)?;
        connection.fetch(text, values).await.map_err(|error| self.raise(error))
    }

    /// Long lists are bound as one value, so only a program that raised its limits can come here.
    fn limit_values(&self, values: &Values) -> Result<()> {
        // SQLite's default since 3.32, and the 16 bits that PostgreSQL's protocol has for the count.
        let most = match self.dialect {
            Dialect::Sqlite => 32_766,
            Dialect::Postgres => 65_535,
        };
        if values.0.len() <= most {
            return Ok(());
        }
        let detail = format!("This is past the limit of {most} values in one statement of the database.");
        Err(self.raise(Error::bad_request(detail)))
    }

    fn raise(&self, error: Error) -> Error {
        error.raised_by(&self.settings)
    }

    /// The answer when the program's types do not say enough for SQL.
    #[cold]
    fn unmapped(&self, cause: String) -> Error {
        self.raise(Error::internal(cause))
    }
}

impl fmt::Debug for Sql {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sql")
            .field("dialect", &self.dialect)
            .finish_non_exhaustive()
    }
}
