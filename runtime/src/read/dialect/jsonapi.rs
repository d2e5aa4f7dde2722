//! JSON:API keeps attributes and relationships in an object each.

use super::{Mark, Parts};
use crate::json::parse::Node;

#[inline]
pub(super) fn parts(resource: Node<'_>, mut parts: Parts) -> Parts {
    for (name, value) in resource.members() {
        let part = match &*name {
            "type" => &mut parts.kind,
            "id" => &mut parts.id,
            "attributes" => &mut parts.attributes,
            "relationships" => &mut parts.relationships,
            "meta" => &mut parts.meta,
            "links" => &mut parts.links,
            _ => continue,
        };
        *part = Mark::of(value);
    }
    parts.has_content = parts.attributes.or(parts.relationships) != Mark::NONE;
    parts
}
