//! Turns a server's error document into an `Error`, keeping whatever it says.

use http::StatusCode;
use serde_core::Deserialize;
use serde_json::Value as Json;

use super::dialect::Place;
use super::id::text;
use super::value::Value;
use crate::error::{Error, JarspecStatus, Result};
use crate::json::parse::{Kind, Node};
use crate::model::{ErrorObject, FromValue};
use crate::settings::{Limit, Settings, WireDialect};

/// Reads one of the document types.
pub(super) fn model<T: FromValue>(node: Node<'_>) -> Result<T> {
    T::from_value(json(node)?)
        .map_err(|fault| Error::bad_request(fault.detail).with_pointer(node.pointer() + &fault.pointer))
}

fn json(node: Node<'_>) -> Result<Json> {
    Json::deserialize(Value(node)).map_err(|fault| {
        Error::bad_request(format!("This is not valid: {fault}.")).with_pointer(fault.place(node).pointer())
    })
}

/// Joins as many objects as an answer may hold, and one more to show that there were more.
fn join(errors: impl Iterator<Item = Error>, settings: &Settings) -> Option<Error> {
    errors
        .take(settings.limit(Limit::ErrorObjects).saturating_add(1))
        .reduce(Error::merge)
}

/// An array of error objects, or one.
pub(super) fn objects(errors: Node<'_>, settings: &Settings) -> Option<Error> {
    let classic = settings.format.dialect() == WireDialect::Classic;
    join(
        Place::linkage(errors)
            .each()
            .map(|place| object(place.node, classic).into()),
        settings,
    )
}

/// A malformed object is still the server's word, so it becomes the `detail`.
fn object(node: Node<'_>, classic: bool) -> ErrorObject {
    let mut object: ErrorObject = model(node).unwrap_or_else(|_| ErrorObject {
        status: node.get("status").and_then(text).map(Into::into),
        detail: Some(node.text().unwrap_or(node.raw()).to_owned()),
        ..ErrorObject::default()
    });
    if classic {
        let mut take = |name| object.extra.get(name)?.is_string().then(|| object.extra.remove(name))?;
        let (href, path) = (take("href"), take("path"));
        if let Some(Json::String(href)) = href {
            object
                .links
                .get_or_insert_default()
                .insert("about".to_owned(), Some(href.into()));
        }
        if let Some(Json::String(path)) = path {
            let source = object.source.get_or_insert_default();
            let is_pointer = path.is_empty() || path.starts_with('/');
            *(if is_pointer {
                &mut source.pointer
            } else {
                &mut source.parameter
            }) = Some(path);
        }
    }
    object
}

/// The error of an envelope that has no error objects.
pub(super) fn unexplained(status: Option<StatusCode>) -> Error {
    Error::new(status.unwrap_or(StatusCode::INTERNAL_SERVER_ERROR))
}

/// The envelope's `code`, if it is the HTTP status of a failure.
fn status(envelope: Node<'_>) -> Option<StatusCode> {
    text(envelope.get("code")?)?
        .parse()
        .ok()
        .filter(|code: &StatusCode| code.is_client_error() || code.is_server_error())
}

/// Adds the envelope's `message` and `data`.
fn described(mut error: Error, envelope: Node<'_>) -> Error {
    if let Some(message) = envelope.get("message").and_then(Node::text) {
        error = error.with_detail(message);
    }
    match envelope.get("data").filter(|data| !data.is_null()).map(json) {
        Some(Ok(data)) => error.with_meta("data", data),
        _ => error,
    }
}

/// JSend does not say whether a key is a field or a parameter, nor which 4xx it was.
pub(super) fn jsend_fail(envelope: Node<'_>, settings: &Settings) -> Error {
    let data = envelope.get("data");
    let messages = data.into_iter().flat_map(Node::named).flat_map(|(key, messages)| {
        Place::linkage(messages).each().map(move |message| {
            let error = Error::bad_request(message.node.text().unwrap_or(message.node.raw()));
            if key == "request" {
                error
            } else {
                error.with_parameter(key)
            }
        })
    });
    join(messages, settings).unwrap_or_else(|| described(Error::new(StatusCode::BAD_REQUEST), envelope))
}

pub(super) fn jsend_error(envelope: Node<'_>, settings: &Settings) -> Error {
    let listed = envelope
        .get("data")
        .and_then(|data| objects(data.get("errors")?, settings));
    let error = listed.unwrap_or_else(|| described(unexplained(status(envelope)), envelope));
    match envelope.get("code").and_then(text) {
        Some(code) if status(envelope).is_none() => error.with_code(code),
        _ => error,
    }
}

pub(super) fn jarspec(envelope: Node<'_>, name: &str, settings: &Settings) -> Error {
    let named = JarspecStatus::from_name(name);
    let code = status(envelope).or(named.map(JarspecStatus::code));
    let is_object = |item: Node<'_>| {
        ["status", "title", "detail"]
            .iter()
            .any(|name| item.get(name).is_some())
    };
    let listed = envelope
        .get("data")
        .filter(|data| data.kind() == Kind::Array && data.items().all(is_object));
    let mut error = listed
        .and_then(|data| objects(data, settings))
        .unwrap_or_else(|| described(unexplained(code), envelope));
    for object in error.objects_mut() {
        object.status = object.status.take().or(code.map(|code| code.as_str().to_owned()));
    }
    match named {
        Some(named) => error.named(named),
        None => error.with_code(name),
    }
}
