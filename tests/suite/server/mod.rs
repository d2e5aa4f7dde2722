//! resourceful-server, in this process, on schemas unlike the examples'.

pub mod client;
mod conditional;
mod enums;
mod hooks;
mod keys;
mod links;
mod pressure;
mod refusals;
mod routes;
mod rules;
mod startup;
