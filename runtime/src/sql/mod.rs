//! Queries and writes as SQL, for SQLite and PostgreSQL.
//!
//! [`sea_query1::Sql`] builds the statements. What is here does not depend on the version of sea-query.

mod columns;
mod family;
mod field_values;
mod linkage;
mod mapping;
mod polymorphic;
pub mod sea_query1;
mod sent;
mod sqlx_times;
mod stored;

pub use columns::columns;
pub use field_values::FieldValues;
pub use linkage::StoredLinkage;
pub use mapping::{Column, Join, Relation, Table, ValueKind};

/// The database that statements are built for.
///
/// ```
/// use resourceful::Api;
/// use resourceful::sql::{Dialect, sea_query1::Sql};
///
/// let sql = Sql::new(&Api::new(), Dialect::Postgres);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// SQLite 3.44 or later.
    Sqlite,
    /// PostgreSQL, with the encoding UTF8.
    Postgres,
}
