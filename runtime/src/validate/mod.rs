//! Checks a document against JSON:API 1.1.

pub(crate) mod public {}
