//! The [Atomic Operations](https://jsonapi.org/ext/atomic) extension: several writes that succeed or
//! fail together.
//!
//! A server takes each [`Operation`] from [`Operations`] in turn, and records its [`Outcome`]. A
//! client sends [`Change`]s by [`request`], and reads the [`Results`].

mod change;
mod operation;
mod operations;
mod parse;
mod results;

pub use change::{Change, request};
pub use operation::{Action, Operation, Outcome};
pub use operations::Operations;
pub use results::Results;

/// The extension's URI. A server passes it to [`Api::extension`](crate::Api::extension).
pub const URI: &str = "https://jsonapi.org/ext/atomic";

/// The `Content-Type` of its requests and responses.
pub const MEDIA_TYPE: &str = "application/vnd.api+json; ext=\"https://jsonapi.org/ext/atomic\"";

const OPERATIONS: &str = "atomic:operations";
const RESULTS: &str = "atomic:results";
