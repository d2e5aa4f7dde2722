//! Statements for sea-query 1.
//!
//! [`Sql`] builds selects that a program can add to. Given a [`Connection`], it also runs them, and
//! the statements of a write. It knows no driver.

mod filter;
mod join;
mod linkage;
mod operand;
mod order;
mod read;
mod select;
mod write;

use std::fmt;
use std::sync::Arc;

use sea_query::{DynIden, Expr, PostgresQueryBuilder, QueryStatementBuilder, SqliteQueryBuilder, Values};

pub use self::linkage::Linking;
use super::Dialect;
use crate::api::Api;
use crate::error::{Error, Result};
use crate::resource::ResourceType;
use crate::settings::Settings;

/// Builds one request's statements.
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
    /// By table.
    scopes: Vec<(&'static str, Scope)>,
    /// Table, column and value.
    assigned: Vec<(&'static str, &'static str, Expr)>,
}

type Scope = Arc<dyn Fn(DynIden) -> Expr + Send + Sync>;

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
            scopes: Vec::new(),
            assigned: Vec::new(),
        }
    }

    /// Adds a condition to every use of `T`'s table: as the primary data, on the path of a filter or a
    /// sort, in an include, and in a write. A row that fails it does not exist.
    ///
    /// `condition` is given the name that the table has at that place.
    pub fn scope<T: ResourceType>(mut self, condition: impl Fn(DynIden) -> Expr + Send + Sync + 'static) -> Self {
        let condition: Scope = Arc::new(condition);
        self.scopes
            .extend(T::descriptor().structs().map(|it| (it.table, Arc::clone(&condition))));
        self
    }

    /// Sets a column in every row that is inserted into `T`'s table, whatever the request sent: the
    /// tenant of a [`scope`](Self::scope), or the value of a read-only field.
    pub fn on_insert<T: ResourceType>(mut self, column: &'static str, value: impl Into<Expr>) -> Self {
        let value = value.into();
        self.assigned
            .extend(T::descriptor().structs().map(|it| (it.table, column, value.clone())));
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
    /// The connection's.
    pub async fn fetch<Row>(
        &self,
        connection: &impl Connection<Row>,
        statement: &impl QueryStatementBuilder,
    ) -> Result<Vec<Row>> {
        let (text, values) = self.build(statement);
        connection.fetch(text, values).await.map_err(|error| self.raise(error))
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
