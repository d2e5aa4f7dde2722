//! Reading responses and requests.

mod derive;
mod fleet;
mod requests;
mod responses;
