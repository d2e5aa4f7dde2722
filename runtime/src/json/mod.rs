//! JSON itself, with no knowledge of resources: bytes out, and bytes in.
//!
//! `parse` reads. The rest writes: a derived type hands its fields to `members`, and each value goes
//! through `emit` and `compound`, or one of the `shortcuts`, to `text` or `number`. `ids` writes
//! identifiers, and `out` the punctuation that the formats need. All of them append by way of `room`.

mod compound;
mod digits;
mod emit;
mod escapes;
mod ids;
mod mask;
mod members;
mod number;
mod out;
pub(crate) mod parse;
mod plain;
pub(crate) mod pointer;
mod room;
mod shortcuts;
mod text;
mod uuid;

pub(crate) use emit::value;
pub(crate) use ids::{id, keyed_id, keyed_typed_id, typed_id, typed_id_in_loop};
pub(crate) use mask::Mask;
pub use members::Members;
pub(crate) use out::Out;
pub(crate) use room::short_piece;
pub use shortcuts::{NoShortcut, ValueOf};
pub(crate) use text::{display, string};
pub use uuid::UuidBytes;
