//! Jarspec adds a `status` to the document, which is `ok` or the name of a failure.

use super::envelope::{Envelope, EnvelopeRules, status_word};
use super::errors::{ErrorReader, described, http_status, unexplained};
use crate::error::{Error, JarspecStatus, Result};
use crate::json::parse::{JsonKind, Node};

pub(super) struct JarspecEnvelope;

impl Envelope for JarspecEnvelope {
    const RULES: EnvelopeRules = EnvelopeRules {
        one_in_array: true,
        ..EnvelopeRules::NONE
    };

    fn reported(root: Node<'_>, errors: &ErrorReader<'_>) -> Option<Error> {
        let name = status_word(root).ok().filter(|name| *name != "ok")?;
        Some(failure(root, name, errors))
    }

    fn open(root: Node<'_>) -> Result<Node<'_>> {
        status_word(root).map(|_| root)
    }
}

fn failure(envelope: Node<'_>, name: &str, errors: &ErrorReader<'_>) -> Error {
    let named = JarspecStatus::from_name(name);
    let code = http_status(envelope)
        .or(errors.status)
        .or(named.map(JarspecStatus::code));

    // `data` may hold anything. It is taken for error objects only if each item looks like one.
    let is_error_object = |item: Node<'_>| {
        ["status", "title", "detail"]
            .iter()
            .any(|name| item.get(name).is_some())
    };
    let listed = envelope
        .get("data")
        .filter(|data| data.kind() == JsonKind::Array && data.items().all(is_error_object));
    let mut error = listed
        .and_then(|data| errors.objects(data))
        .unwrap_or_else(|| described(unexplained(code), envelope));

    for object in error.objects_mut() {
        object.status = object.status.take().or(code.map(|code| code.as_str().to_owned()));
    }
    match named {
        Some(named) => error.named(named),
        None => error.with_code(name),
    }
}
