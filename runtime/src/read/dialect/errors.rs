//! Turns what a server says of a failure into an `Error`, keeping all of it.

use http::StatusCode;

use super::place::Place;
use crate::error::Error;
use crate::json::parse::Node;
use crate::model::ErrorObject;
use crate::read::value::{read_json, read_model};
use crate::settings::{Limit, Settings};

/// Reads the error objects of one dialect.
pub(super) struct ErrorReader<'a> {
    pub settings: &'a Settings,
    /// The dialect's [`Grammar::normalize_error`](super::grammar::Grammar::normalize_error).
    pub normalize: fn(&mut ErrorObject),
    /// The response's HTTP status, if it is known and is a failure's. It stands in where the body gives none.
    pub status: Option<StatusCode>,
}

impl ErrorReader<'_> {
    /// Reads an array of error objects, or one.
    pub(super) fn objects(&self, errors: Node<'_>) -> Option<Error> {
        self.join(Place::linkage(errors).each().map(|item| self.object(item.node).into()))
    }

    /// Joins as many objects as an answer may hold, and one more to show that there were more.
    pub(super) fn join(&self, errors: impl Iterator<Item = Error>) -> Option<Error> {
        let most = self.settings.limit(Limit::ErrorObjects);
        errors.take(most.saturating_add(1)).reduce(Error::merge)
    }

    /// A malformed object is still the server's word, so its text becomes the `detail`.
    fn object(&self, node: Node<'_>) -> ErrorObject {
        let mut object = read_model(node).unwrap_or_else(|_| ErrorObject {
            status: node.get("status").and_then(Node::text_or_number).map(Into::into),
            detail: Some(node.text().unwrap_or(node.raw()).to_owned()),
            ..ErrorObject::default()
        });
        (self.normalize)(&mut object);
        object
    }
}

/// The error of an envelope that has no error objects.
pub(super) fn unexplained(status: Option<StatusCode>) -> Error {
    Error::new(status.unwrap_or(StatusCode::INTERNAL_SERVER_ERROR))
}

/// The envelope's `code`, if it is the HTTP status of a failure.
pub(super) fn http_status(envelope: Node<'_>) -> Option<StatusCode> {
    envelope
        .get("code")?
        .text_or_number()?
        .parse()
        .ok()
        .filter(|code: &StatusCode| code.is_client_error() || code.is_server_error())
}

/// Adds the envelope's `message` and `data`.
pub(super) fn described(mut error: Error, envelope: Node<'_>) -> Error {
    if let Some(message) = envelope.get("message").and_then(Node::text) {
        error = error.with_detail(message);
    }
    match envelope.get("data").filter(|data| !data.is_null()).map(read_json) {
        Some(Ok(data)) => error.with_meta("data", data),
        _ => error,
    }
}
