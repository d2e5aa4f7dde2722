//! Reads documents into derived types.

mod body;

pub(crate) use body::parse;

pub(crate) mod public {}

pub(crate) mod private {}
