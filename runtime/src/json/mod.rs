//! JSON itself, with no knowledge of resources: bytes out, and bytes in.

mod emit;
mod mask;
mod members;
mod out;
pub(crate) mod parse;

pub(crate) use emit::{display, quoted_number, string, value};
pub(crate) use mask::Mask;
pub use members::Members;
pub(crate) use out::Out;
