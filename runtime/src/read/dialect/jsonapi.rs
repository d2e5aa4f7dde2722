//! JSON:API keeps attributes and relationships in an object each.

use super::{Mark, Parts};
use crate::json::parse::Node;

#[inline(always)]
pub(super) fn parts(resource: Node<'_>, mut parts: Parts) -> Parts {
    for (name, value) in resource.keyed() {
        let mark = Mark::of(value);
        // Patterns would be compared byte by byte.
        match name.len() {
            2 if name == b"id" => parts.id = mark,
            4 if name == b"type" => parts.kind = mark,
            10 if name == b"attributes" => parts.attributes = mark,
            13 if name == b"relationships" => parts.relationships = mark,
            4 if name == b"meta" => parts.meta = mark,
            5 if name == b"links" => parts.links = mark,
            _ => {}
        }
    }
    parts.has_content = parts.attributes.or(parts.relationships) != Mark::NONE;
    parts
}

#[inline(always)]
pub(super) fn data(relationship: Node<'_>) -> Option<Node<'_>> {
    relationship
        .after(r#"{"data":"#, 1)
        .or_else(|| relationship.get("data"))
}
