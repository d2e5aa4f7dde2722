//! The shop example, over HTTP, on PostgreSQL.

mod client;
mod durability;
mod property;
mod rules;
mod values;
