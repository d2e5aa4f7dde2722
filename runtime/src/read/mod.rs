//! Reads documents into derived types.
//!
//! A body passes through five stages. The second may call the first. Otherwise each imports only the stages after it:
//!
//! 1. [`body`] checks the bytes and turns them into a tape.
//! 2. [`document`] finds the primary data, as a request or as a response.
//! 3. [`linkage`] fits it to the Rust type that holds it: an `Option`, a `Vec`, an `Arc`, a `Ref`.
//! 4. [`resource`] opens one resource object, and matches its members to the struct's fields.
//! 5. [`value`] hands one attribute to serde, or parses one id.
//!
//! Between the last three stands the derived code. It opens a resource, and asks for each of its fields in turn. For a
//! relationship that means the third stage again. No tree is built on the way.
//!
//! Two folders serve the stages. [`dialect`] knows where each format keeps things, and is the only code here that knows
//! one format from another. [`reader`] is the state of one reading. [`inputs`] is what a create or patch type needs
//! beside them.

// What these modules make `pub` is for generated code, and is hidden from the docs.
#![allow(missing_docs)]

mod body;
mod dialect;
mod document;
mod inputs;
mod linkage;
mod reader;
mod resource;
mod value;

pub(crate) use body::{ParsedBody, parse, refuse_duplicates};
pub(crate) use dialect::{pointer, reported_error};
pub use document::{FromDocument, Received};
pub(crate) use document::{input_at, linkage, linkage_at};
pub use inputs::{Inputs, NoInput, Submitted};
pub use linkage::FromResource;

pub(crate) mod private {
    pub use super::dialect::Place;
    pub use super::inputs::{Assigner, CreateGroup, Inputs, NoInput, PatchGroup, Secret, assigners, secrets};
    pub use super::linkage::{FromResource, FromUnknown, Holds, Read};
    pub use super::reader::Reader;
    pub use super::resource::{Fields, ReadGroup};
    pub use super::value::{IdFault, IdParser, NoReadShortcut, ParseId, ReadShortcut, Unread, id_parsers};
    pub use core::str::FromStr;
}
