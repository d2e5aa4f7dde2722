//! JSON:API keeps attributes and relationships in an object each.

use super::grammar::{DialectRules, Grammar};
use super::place::{NodeIndex, Place, ResourceParts, Top, TypeIndex};
use crate::json::parse::{JsonKind, Node};
use crate::resource::Descriptor;

pub(super) struct JsonApiGrammar;

impl Grammar for JsonApiGrammar {
    const RULES: DialectRules = DialectRules {
        implied_types: false,
        embeds: false,
        loose_lists: false,
        patch_repeats_id: true,
        relationship_meta: true,
        links_among_relationships: false,
        included: JsonKind::Array,
        beside_attributes: &[],
        forbidden_fields: &[],
        attributes_at: "/attributes",
        relationships_at: "/relationships",
        relationship_is: "an object with a \"data\" member",
    };

    fn top<'a>(document: Node<'a>, _: &'static Descriptor) -> Top<'a> {
        Top::find(document, Some("included"))
    }

    #[inline(always)]
    fn parts(resource: Node<'_>, mut parts: ResourceParts) -> ResourceParts {
        // They mostly come in this order, and trying for each in turn is quicker than the loop.
        let mut members = resource.keyed();
        parts.kind = members.take_if(b"type").map_or(parts.kind, TypeIndex::of);
        parts.id = members.take_if(b"id").map_or(NodeIndex::NONE, NodeIndex::of);
        parts.attributes = members.take_if(b"attributes").map_or(NodeIndex::NONE, NodeIndex::of);
        parts.relationships = members.take_if(b"relationships").map_or(NodeIndex::NONE, NodeIndex::of);

        for (name, value) in members {
            let at = NodeIndex::of(value);
            // A match on byte strings would compare one byte at a time. This compares whole words.
            match name.len() {
                2 if name == b"id" => parts.id = at,
                4 if name == b"type" => parts.kind = TypeIndex::of(value),
                10 if name == b"attributes" => parts.attributes = at,
                13 if name == b"relationships" => parts.relationships = at,
                4 if name == b"meta" => parts.meta = at,
                5 if name == b"links" => parts.links = at,
                _ => {}
            }
        }
        parts.content = parts.attributes.or(parts.relationships);
        parts
    }

    #[inline(always)]
    fn linkage(relationship: Node<'_>) -> Option<Place<'_>> {
        let usual = relationship.after(r#"{"data":"#, 1);
        usual.or_else(|| relationship.get("data")).map(Place::linkage)
    }

    fn is_unfetched(relationship: Node<'_>) -> bool {
        let names = relationship.named().map(|(name, _)| name);
        let mut names = names.filter(|name| !name.starts_with('@')).peekable();
        names.peek().is_some() && names.all(|name| matches!(name, "links" | "meta"))
    }

    #[inline(always)]
    fn usual_id<'a>(identifier: Place<'a>, target: &Descriptor) -> Option<Node<'a>> {
        identifier.node.after(target.opening, 2)
    }
}
