//! The blog example, over HTTP.

mod durability;
mod formats;
mod operations;
mod reads;
mod server;
mod writes;
