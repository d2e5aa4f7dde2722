//! JSend: a Classic document in an envelope.

use http::StatusCode;

use super::{classic, errors};
use crate::error::{Error, Result};
use crate::json::Out;
use crate::model::ErrorObject;
use crate::settings::Settings;
use crate::write::content::Content;
use crate::write::layout::Layout;
use crate::write::writer::Writer;

pub(super) const LAYOUT: Layout = Layout {
    document,
    error,
    empty: Some(empty),
};

fn document<'a>(writer: &mut Writer<'a>, content: &Content<'a>) -> Result<()> {
    if writer.is_request {
        return classic::document(writer, content);
    }
    writer.out.put(r#"{"status":"success","data":"#);
    classic::document(writer, content)?;
    writer.out.push(b'}');
    Ok(())
}

fn empty(out: &mut Vec<u8>, _: StatusCode, _: &Settings) {
    out.put(r#"{"status":"success","data":null}"#);
}

fn error(out: &mut Vec<u8>, error: &Error, settings: &Settings) -> StatusCode {
    let status = error.status();
    if status.is_client_error() {
        out.put(r#"{"status":"fail""#);
        messages_by_key(out, error);
    } else {
        out.put(r#"{"status":"error""#);
        out.member("message", &errors::summary(error));
        out.member("code", &status.as_u16());
        if error.objects().len() > 1 || error.objects().iter().any(says_more) {
            out.put(",\"data\":");
            classic::error(out, error, settings);
        }
    }
    out.push(b'}');
    status
}

/// Appends `data`, with each message under the name of what it is about. Those that share a name become an array.
fn messages_by_key(out: &mut Vec<u8>, error: &Error) {
    let mut keyed: Vec<(String, Vec<&str>)> = Vec::new();
    for object in error.objects() {
        let (key, message) = (
            key(object).unwrap_or_else(|| "request".to_owned()),
            errors::message(object, error),
        );
        match keyed.iter_mut().find(|entry| entry.0 == key) {
            Some(entry) => entry.1.push(message),
            None => keyed.push((key, vec![message])),
        }
    }

    let data = out.open(",\"data\":");
    for (key, messages) in &keyed {
        match messages.as_slice() {
            [only] => out.member(key, only),
            several => out.member(key, several),
        }
    }
    out.close(data);
}

/// The parameter, or the field that the pointer leads into. A handler may have given a pointer in
/// JSON:API's shape.
fn key(object: &ErrorObject) -> Option<String> {
    let source = object.source.as_ref()?;
    let field = source.pointer.as_ref().and_then(|pointer| {
        let is_index = |segment: &&str| segment.bytes().all(|byte| byte.is_ascii_digit());
        let mut inside_resource = pointer.split('/').skip(2).skip_while(is_index);
        match inside_resource.next()? {
            "links" => inside_resource.next(),
            "attributes" | "relationships" if pointer.starts_with("/data/") => inside_resource.next(),
            field => Some(field),
        }
    });
    field
        .map(crate::json::pointer::unescape)
        .or_else(|| source.parameter.clone())
}

fn says_more(object: &ErrorObject) -> bool {
    let ErrorObject {
        id,
        links,
        code,
        source,
        meta,
        extra,
        ..
    } = object;
    id.is_some() || links.is_some() || code.is_some() || source.is_some() || meta.is_some() || !extra.is_empty()
}
