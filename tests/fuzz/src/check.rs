//! What must hold for any input.

use resourceful::{Error, Format, Kind};
use serde_json::Value;

pub fn without_bom(body: &[u8]) -> &[u8] {
    body.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(body)
}

/// serde_json's reading of a body, if it has one that lost no repeated member.
pub fn tree(body: &[u8]) -> Option<Value> {
    let value: Value = serde_json::from_slice(without_bom(body)).ok()?;
    (colons(body) == colons(value.to_string().as_bytes())).then_some(value)
}

/// Those outside strings: one for each member.
fn colons(json: &[u8]) -> usize {
    let (mut count, mut quoted, mut escaped) = (0, false, false);
    for byte in json {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = true,
            b'"' => quoted = !quoted,
            b':' if !quoted => count += 1,
            _ => {}
        }
    }
    count
}

/// Bad input is the client's fault, says why, and is written as a valid document.
pub fn refusal(error: &Error, format: Format) {
    assert!(error.status().is_client_error(), "{error:?}");
    assert!(
        error.objects().len() <= 100 && error.objects().iter().all(|object| object.detail.is_some()),
        "{error:?}"
    );
    assert!(!error.to_string().contains('\n'));
    let document = error.to_vec();
    assert!(tree(&document).is_some(), "{}", String::from_utf8_lossy(&document));
    if format == Format::JsonApi {
        resourceful::validate(&document, Kind::Response).expect("a valid error document");
    }
}

/// A [`refusal`] of a body, in which every pointer exists.
pub fn refusal_of(body: &[u8], error: &Error, format: Format) {
    refusal(error, format);
    let Some(tree) = tree(body) else { return };
    for pointer in error
        .objects()
        .iter()
        .filter_map(|object| object.source.as_ref()?.pointer.as_ref())
    {
        assert!(
            tree.pointer(pointer).is_some(),
            "{pointer:?} is not in the body: {error:?}"
        );
    }
}
