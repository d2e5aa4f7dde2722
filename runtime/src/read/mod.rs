//! Reads documents into derived types.

pub(crate) mod public {}

pub(crate) mod private {}
