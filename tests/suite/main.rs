//! The integration tests, as one binary.

mod support;

mod atomic;
mod blog;
mod client;
mod columns;
mod derive;
mod documents;
mod formats;
mod http;
mod loading;
mod openapi;
mod queries;
mod reading;
mod server;
mod shop;
mod sql;
mod writing;
