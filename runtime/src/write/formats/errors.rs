//! Error objects, as JSON:API writes them and the other formats borrow them.

use crate::error::{Error, status_of};
use crate::json::Out;
use crate::model::ErrorObject;
use crate::settings::Settings;

/// The array of an error's objects.
pub(super) fn objects(out: &mut Vec<u8>, error: &Error, settings: &Settings) {
    array(out, error, |out, object| {
        shared_members(out, object, error, settings);
        if let Some(links) = &object.links {
            out.member("links", links);
        }
        match &object.source {
            Some(source) => out.member("source", source),
            None if settings.numeric_errors => out.put(",\"source\":{}"),
            None => {}
        }
    });
}

/// An array with an object for each of the error's, whose members `fill` appends.
pub(super) fn array(out: &mut Vec<u8>, error: &Error, mut fill: impl FnMut(&mut Vec<u8>, &ErrorObject)) {
    for (index, object) in error.objects().iter().enumerate() {
        out.push(if index == 0 { b'[' } else { b',' });
        let opened = out.open("");
        fill(out, object);
        if let Some(meta) = &object.meta {
            out.member("meta", meta);
        }
        for (name, value) in &object.extra {
            out.member(name, value);
        }
        out.close(opened);
    }
    out.push(b']');
}

/// `id`, `status`, `code`, `title` and `detail`.
pub(super) fn shared_members(out: &mut Vec<u8>, object: &ErrorObject, error: &Error, settings: &Settings) {
    let numeric = settings.numeric_errors;
    let fallback = numeric.then(|| status_of(object).unwrap_or_else(|| error.status()));
    let status = object
        .status
        .as_deref()
        .or(fallback.as_ref().map(|status| status.as_str()));
    let code = object.code.as_deref().or(status.filter(|_| numeric));
    for (name, text) in [("id", object.id.as_deref()), ("status", status), ("code", code)] {
        // A leading zero would be lost, and is not legal in a JSON number.
        match text.map(|text| (text, text.as_bytes())) {
            Some((digits, [b'0'] | [b'1'..=b'9', ..])) if numeric && digits.bytes().all(|b| b.is_ascii_digit()) => {
                out.key(name);
                out.put(digits);
            }
            Some((text, _)) => out.member(name, text),
            None => {}
        }
    }
    if let Some(title) = object
        .title
        .as_deref()
        .or(fallback.map(|status| status.canonical_reason().unwrap_or("Error")))
    {
        out.member("title", title);
    }
    if let Some(detail) = &object.detail {
        out.member("detail", detail);
    }
}

/// What one object says to a person.
pub(super) fn message<'a>(object: &'a ErrorObject, error: &Error) -> &'a str {
    let reason = || {
        status_of(object)
            .unwrap_or_else(|| error.status())
            .canonical_reason()
            .unwrap_or("Error")
    };
    object
        .detail
        .as_deref()
        .or(object.title.as_deref())
        .unwrap_or_else(reason)
}

/// What all the objects say, as one text.
pub(super) fn summary(error: &Error) -> String {
    error
        .objects()
        .iter()
        .map(|object| message(object, error))
        .collect::<Vec<_>>()
        .join("; ")
}
