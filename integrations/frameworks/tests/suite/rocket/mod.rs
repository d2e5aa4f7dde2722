//! The suite that the other adapters pass, against Rocket, and what only Rocket has.

mod routes;
mod servers;

#[path = "../../../../../tests/suite/http/app.rs"]
mod app;
#[path = "../../../../../tests/suite/http/client.rs"]
mod client;
#[path = "../../../../../tests/suite/http/codings.rs"]
mod codings;
#[path = "../../../../../tests/suite/http/formats.rs"]
mod formats;
#[path = "../../../../../tests/suite/http/harness.rs"]
mod harness;
#[path = "../../../../../tests/suite/http/hiding.rs"]
mod hiding;
#[path = "../../../../../tests/suite/http/links.rs"]
mod links;
#[path = "../../../../../tests/suite/http/negotiation.rs"]
mod negotiation;
#[path = "../../../../../tests/suite/http/outcomes.rs"]
mod outcomes;
#[path = "../../../../../tests/suite/http/refusals.rs"]
mod refusals;
#[path = "../../../../../tests/suite/http/requests.rs"]
mod requests;
