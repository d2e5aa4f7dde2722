//! JSON itself, with no knowledge of resources: bytes out, and bytes in.

mod emit;
mod mask;
mod members;
mod number;
mod out;
pub(crate) mod parse;
pub(crate) mod pointer;
mod text;

pub(crate) use emit::{display, value};
pub(crate) use mask::Mask;
pub use members::Members;
pub(crate) use number::{keyed_number, keyed_typed_number, number, typed_number};
pub(crate) use out::Out;
pub(crate) use text::string;
