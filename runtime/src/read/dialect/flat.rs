//! Flat keeps every field beside the id.

use super::{Mark, Parts};
use crate::json::parse::Node;

pub(super) const RESERVED: &[&str] = &["id", "type", "meta"];

pub(super) fn parts(resource: Node<'_>, mut parts: Parts) -> Parts {
    (parts.attributes, parts.relationships) = (parts.whole, parts.whole);
    for (name, value) in resource.keyed() {
        match name {
            b"type" => parts.kind = Mark::of(value),
            b"id" => parts.id = Mark::of(value),
            b"meta" => (parts.meta, parts.has_content) = (Mark::of(value), true),
            _ => parts.has_content = true,
        }
    }
    parts
}
