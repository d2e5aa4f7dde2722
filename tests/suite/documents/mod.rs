//! The document types, and the validator.

mod atomic;
mod example;
mod official;
mod real;
mod rules;
mod types;

use resourceful::{Validation, validate};
use serde_json::Value;

/// Each fault as `POINTER: DETAIL`. Every pointer must exist in the document.
#[track_caller]
fn faults(document: &Value, options: impl Into<Validation>) -> Vec<String> {
    let Err(error) = validate(document.to_string().as_bytes(), options) else {
        return Vec::new();
    };
    assert_eq!(error.status(), 400);
    let lines = error.objects().iter().map(|fault| {
        let pointer = fault.source.as_ref().unwrap().pointer.as_ref().unwrap();
        assert!(document.pointer(pointer).is_some(), "{pointer} is not in {document}");
        format!("{pointer}: {}", fault.detail.as_ref().unwrap())
    });
    lines.collect()
}

#[track_caller]
fn pointers(document: &Value, options: impl Into<Validation>) -> Vec<String> {
    faults(document, options)
        .iter()
        .map(|line| line.split_once(": ").unwrap().0.to_owned())
        .collect()
}

const NONE: [&str; 0] = [];

/// Uses every member of JSON:API 1.1 that a success can have, with extension members and @-members.
fn everything() -> Value {
    serde_json::json!({
        "@context": {"schema": "https://schema.org/"},
        "version:latest": true,
        "jsonapi": {"version": "1.1", "ext": ["https://example.com/ext/version"], "profile": [], "meta": {}},
        "links": {
            "self": {
                "href": "/ships?page%5Bnumber%5D=1", "rel": "self", "title": "Ships", "type": "application/vnd.api+json",
                "hreflang": ["en", "nb-NO"], "meta": {"count": 1}, "@id": 1,
                "describedby": {"href": "/openapi.json", "hreflang": "en", "describedby": null}
            },
            "describedby": "/openapi.json", "related": "", "first": "?a", "prev": null, "next": null, "last": "#b",
            "@type": ["Collection"], "version:history": 3
        },
        "data": [{
            "type": "ships", "id": "1", "lid": "a", "version:id": "42",
            "attributes": {"name": "Fram", "motto": null, "hull": {"a+b": [], "links": 1}, "@type": "Ship"},
            "relationships": {
                "port": {"data": {"type": "ports", "id": "7", "meta": {"since": 1893}, "@id": "x"}},
                "captain": {"data": null},
                "crew": {"data": [], "links": {"next": null}},
                "logs": {"links": {"related": "/ships/1/logs"}, "meta": {}},
                "older": {"version:data": 41},
                "@reverse": "ports", "version:parent": 41
            },
            "links": {"self": "/ships/1"}, "meta": {"rank": 1}
        }],
        "included": [{"type": "ports", "id": "7", "attributes": {}, "relationships": {}, "links": {}}],
        "meta": {"total": 1}
    })
}
