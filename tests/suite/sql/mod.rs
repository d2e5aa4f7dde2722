//! Queries and writes as SQL, on real SQLite and PostgreSQL.

mod batches;
pub mod database;
mod deep;
mod differential;
pub mod driver;
mod fleet;
mod paging;
mod polymorphic;
mod statements;
mod tenants;
mod writes;
