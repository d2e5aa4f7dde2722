//! The frameworks' tests, as one binary.

mod examples;
mod manual;
#[path = "rocket/mod.rs"]
mod on_rocket;
