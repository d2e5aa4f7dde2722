//! JSON itself, with no knowledge of resources: bytes out, and bytes in.

mod emit;
mod mask;
mod members;
pub(crate) mod parse;

pub(crate) use emit::{string, value};
pub(crate) use mask::Mask;
pub use members::Members;
