//! Writes documents. The graph decides what is in one; a format only lays it out.
//!
//! A response goes one way through these files:
//!
//! 1. `document` is the public builder. It fills in a `draft`, with the program's own links and meta
//!    in `extras`.
//! 2. `draft` checks it, walks the [graph](crate::graph), and gathers the rest as `content`.
//!    `relationship` helps it where the primary data is one relationship's linkage. `narrowing` first
//!    applies what a query asks about relationships, and leaves their counts and next links as `notes`.
//! 3. A file in `formats`, chosen as a `layout`, puts the members in their order.
//! 4. It calls the `writer` for the pieces. That asks the `plan` of a type which fields are selected,
//!    reaches them through a `view`, and leaves ids and URLs to `identity`.

mod content;
mod document;
mod draft;
mod extras;
mod formats;
mod identifier_meta;
mod identity;
mod layout;
mod narrowing;
mod notes;
mod other_attributes;
mod plan;
mod relationship;
mod view;
mod withheld;
mod writer;

pub use document::Document;
pub(crate) use draft::Rendered;
pub(crate) use formats::{empty, error};
