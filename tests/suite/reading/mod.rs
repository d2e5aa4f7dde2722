//! Reading responses and requests.

mod derive;
mod fleet;
mod formats;
mod graphs;
mod real;
mod requests;
mod responses;
mod round_trip;
mod spellings;
mod submitted;
mod syntax;
mod timestamps;
mod uuids;
