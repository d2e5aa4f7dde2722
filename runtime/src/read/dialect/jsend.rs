//! JSend puts the document in `data`, beside a `status` of `success`, `fail` or `error`.

use http::StatusCode;

use super::envelope::{Envelope, EnvelopeRules, status_word};
use super::errors::{ErrorReader, described, http_status, unexplained};
use super::place::Place;
use crate::error::{Error, Result};
use crate::json::parse::Node;

pub(super) struct JSendEnvelope;

impl Envelope for JSendEnvelope {
    const RULES: EnvelopeRules = EnvelopeRules {
        null_document: true,
        faults_by_name: true,
        ..EnvelopeRules::NONE
    };

    fn reported(root: Node<'_>, errors: &ErrorReader<'_>) -> Option<Error> {
        match status_word(root).ok()? {
            "fail" => Some(fail(root, errors)),
            "error" => Some(error(root, errors)),
            _ => None,
        }
    }

    fn open(root: Node<'_>) -> Result<Node<'_>> {
        match status_word(root)? {
            "success" => root
                .get("data")
                .ok_or_else(|| Error::bad_request("The member \"data\" is missing.").with_pointer("")),
            _ => Err(
                Error::bad_request("The status must be \"success\", \"fail\" or \"error\".").with_pointer("/status"),
            ),
        }
    }
}

/// JSend does not say whether a key is a field or a parameter, nor which 4xx it was.
fn fail(envelope: Node<'_>, errors: &ErrorReader<'_>) -> Error {
    let status = errors.status.unwrap_or(StatusCode::BAD_REQUEST);
    let keyed = envelope.get("data").into_iter().flat_map(Node::named);
    let messages = keyed.flat_map(|(key, messages)| {
        Place::linkage(messages).each().map(move |message| {
            let error = Error::new(status).with_detail(message.node.text().unwrap_or(message.node.raw()));
            if key == "request" {
                error
            } else {
                error.with_parameter(key)
            }
        })
    });
    errors
        .join(messages)
        .unwrap_or_else(|| described(Error::new(status), envelope))
}

/// A `code` that is no HTTP status is kept as the application's own code.
fn error(envelope: Node<'_>, errors: &ErrorReader<'_>) -> Error {
    let listed = envelope
        .get("data")
        .and_then(|data| errors.objects(data.get("errors")?));
    let error = listed.unwrap_or_else(|| described(unexplained(http_status(envelope).or(errors.status)), envelope));

    match envelope.get("code").and_then(Node::text_or_number) {
        Some(code) if http_status(envelope).is_none() => error.with_code(code),
        _ => error,
    }
}
