//! Flat keeps every field beside the id, and embeds related resources.

use super::grammar::{DialectRules, Grammar};
use super::place::{NodeIndex, Place, ResourceParts, Top, TypeIndex};
use crate::json::parse::{JsonKind, Node};
use crate::resource::Descriptor;

pub(super) struct FlatGrammar;

impl Grammar for FlatGrammar {
    const RULES: DialectRules = DialectRules {
        implied_types: true,
        embeds: true,
        loose_lists: false,
        patch_repeats_id: false,
        relationship_meta: false,
        links_among_relationships: false,
        included: JsonKind::Array,
        beside_attributes: &["id", "type", "meta"],
        forbidden_fields: &[],
        attributes_at: "",
        relationships_at: "",
        relationship_is: "ids, or an object with \"id\" or \"ids\"",
    };

    fn top<'a>(document: Node<'a>, _: &'static Descriptor) -> Top<'a> {
        Top::find(document, None)
    }

    #[inline(always)]
    fn parts(resource: Node<'_>, mut parts: ResourceParts) -> ResourceParts {
        if resource.kind() != JsonKind::Object {
            parts.id = parts.whole;
            return parts;
        }

        (parts.attributes, parts.relationships) = (parts.whole, parts.whole);
        for (name, value) in resource.keyed() {
            match name.len() {
                2 if name == b"id" => parts.id = NodeIndex::of(value),
                4 if name == b"type" => parts.kind = TypeIndex::of(value),
                4 if name == b"meta" => (parts.meta, parts.content) = (NodeIndex::of(value), NodeIndex::of(value)),
                _ => parts.content = NodeIndex::of(value),
            }
        }
        parts
    }

    #[inline]
    fn linkage(relationship: Node<'_>) -> Option<Place<'_>> {
        Some(Place::linkage(relationship))
    }

    #[inline(always)]
    fn usual_id<'a>(identifier: Place<'a>, _: &Descriptor) -> Option<Node<'a>> {
        identifier.node.after(r#"{"id":"#, 1)
    }
}
