//! The second stage: the primary data is found, as a [`request`] or as a [`response`].
//!
//! [`from_document`] chooses between the two, by the type that is asked for.

mod from_document;
mod primary;
mod request;
mod response;

pub(crate) use from_document::input_at;
pub use from_document::{FromDocument, Received};
pub(crate) use request::{linkage, linkage_at};
