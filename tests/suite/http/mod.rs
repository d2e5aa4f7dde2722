//! HTTP: one suite, run against axum and actix-web on loopback. `integrations/frameworks` runs it against Rocket.

mod app;
mod client;
mod harness;
mod servers;

mod coding_layers;
mod codings;
mod conformance;
mod formats;
mod framework_free;
mod hiding;
mod links;
mod negotiation;
mod outcomes;
mod refusals;
mod requests;
mod routers;
mod scopes;
