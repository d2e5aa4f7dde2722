//! Reads documents into derived types.
//!
//! The body becomes a tape. A [`dialect`] says where on it the parts of a resource are, and the
//! derived code asks [`Fields`](fields::Fields) for each value, so no tree is built on the way.

// What these modules make `pub` is for generated code, and is hidden from the docs.
#![allow(missing_docs)]

mod assign;
mod body;
mod dialect;
mod document;
mod envelope;
mod failure;
mod fields;
mod id;
mod index;
mod members;
mod reader;
mod request;
mod resolve;
mod shapes;
mod traits;
mod value;

pub(crate) use body::parse;
pub(crate) use dialect::pointer;
pub(crate) use document::Body;
pub use document::{FromDocument, Received};
pub(crate) use request::{input_at, linkage, linkage_at, refuse_duplicates};
pub use shapes::FromResource;

pub(crate) mod private {
    pub use super::assign::{Assigner, assigners};
    pub use super::dialect::Place;
    pub use super::fields::Fields;
    pub use super::id::{IdFault, IdParser, ParseId, id_parsers};
    pub use super::reader::Reader;
    pub use super::shapes::{FromResource, Read};
    pub use super::traits::{CreateGroup, PatchGroup, ReadGroup, Secret, Unread, secrets};
    pub use core::str::FromStr;
}
