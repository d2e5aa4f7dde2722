//! The Atomic Operations extension.

mod client;
mod kinds;
mod lids;
mod refusals;
mod results;
mod server;
