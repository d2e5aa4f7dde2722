//! What a format wraps round a response's document. Each wrapping is one implementation of [`Envelope`].

use super::errors::{ErrorReader, unexplained};
use crate::error::{Error, Result};
use crate::json::parse::Node;

/// How an envelope changes what is inside it.
pub(in crate::read) struct EnvelopeRules {
    /// A document that is `null` says that the primary data is null.
    pub null_document: bool,
    /// Even one resource comes in an array.
    pub one_in_array: bool,
    /// Faults are keyed by the name of their field, and not placed by a pointer.
    pub faults_by_name: bool,
}

impl EnvelopeRules {
    pub(super) const NONE: Self = Self {
        null_document: false,
        one_in_array: false,
        faults_by_name: false,
    };
}

pub(super) trait Envelope {
    const RULES: EnvelopeRules;

    /// The error that the server reports in the object `root`, if it reports one.
    fn reported(root: Node<'_>, errors: &ErrorReader<'_>) -> Option<Error>;

    /// The document in the object `root`, which reports no error. It fails if the envelope is malformed.
    fn open(root: Node<'_>) -> Result<Node<'_>>;
}

/// The response is the document itself, and a failure is its `errors`.
pub(super) struct NoEnvelope;

impl Envelope for NoEnvelope {
    const RULES: EnvelopeRules = EnvelopeRules::NONE;

    fn reported(root: Node<'_>, errors: &ErrorReader<'_>) -> Option<Error> {
        let list = root.get("errors").filter(|list| !list.is_null() && !list.is_empty())?;
        Some(errors.objects(list).unwrap_or_else(|| unexplained(errors.status)))
    }

    fn open(root: Node<'_>) -> Result<Node<'_>> {
        Ok(root)
    }
}

/// The envelope's `status`, which tells a success from a failure.
pub(super) fn status_word(root: Node<'_>) -> Result<&str> {
    let missing = || Error::bad_request("The envelope must have a \"status\" that is a string.").with_pointer("");
    root.get("status").and_then(Node::text).ok_or_else(missing)
}
