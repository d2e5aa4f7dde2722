//! HTTP: one suite, run against both adapters on loopback.

mod app;
mod client;
mod servers;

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
