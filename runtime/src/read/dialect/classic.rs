//! Classic keys resources by their type, and keeps relationships in `links`.

use serde_json::Value as Json;

use super::grammar::{DialectRules, FoundLink, Grammar, LinkSearch};
use super::place::{NodeIndex, Place, ResourceParts, Top, TypeIndex};
use super::template::Templates;
use crate::json::parse::{JsonKind, Node};
use crate::model::{ErrorObject, Links, Meta};
use crate::resource::Descriptor;

pub(super) struct ClassicGrammar;

impl Grammar for ClassicGrammar {
    const RULES: DialectRules = DialectRules {
        implied_types: true,
        embeds: true,
        loose_lists: true,
        patch_repeats_id: false,
        relationship_meta: false,
        links_among_relationships: true,
        included: JsonKind::Object,
        beside_attributes: &["id", "type", "href", "links", "meta"],
        forbidden_fields: &["id", "type", "href", "links"],
        attributes_at: "",
        relationships_at: "/links",
        relationship_is: "ids, or an object with \"id\" or \"ids\"",
    };

    /// The primary data is the member named for the target, or else `data`. Failing both it is any other member, whose
    /// type the reader then reports as wrong.
    fn top<'a>(document: Node<'a>, target: &'static Descriptor) -> Top<'a> {
        let keyed = |wanted: &dyn Fn(&str) -> bool| {
            let members = document.members().filter(|member| wanted(member.name()));
            let node = members.last()?;
            Some(Place {
                kind: TypeIndex::name_of(node),
                ..Place::primary(node)
            })
        };
        let is_other = |key: &str| !matches!(key, "meta" | "links" | "linked" | "errors") && !key.starts_with('@');

        let mut top = Top::find(document, Some("linked"));
        top.data = keyed(&|key| target.structs().any(|it| it.name == key))
            .or(top.data)
            .or_else(|| keyed(&is_other));
        top
    }

    #[inline(always)]
    fn parts(resource: Node<'_>, mut parts: ResourceParts) -> ResourceParts {
        if resource.kind() != JsonKind::Object {
            parts.id = parts.whole;
            return parts;
        }

        parts.attributes = parts.whole;
        for (name, value) in resource.keyed() {
            let at = NodeIndex::of(value);
            match name.len() {
                2 if name == b"id" => parts.id = at,
                4 if name == b"type" => parts.kind = TypeIndex::of(value),
                4 if name == b"href" => {}
                4 if name == b"meta" => parts.meta = at,
                5 if name == b"links" => (parts.relationships, parts.links, parts.content) = (at, at, at),
                _ => parts.content = at,
            }
        }
        parts
    }

    /// A relationship is bare ids, or a link object: `{"href", "id" or "ids", "type"}`.
    #[inline]
    fn linkage(link: Node<'_>) -> Option<Place<'_>> {
        match link.kind() {
            JsonKind::Object => in_link_object(link),
            _ => Some(Place::linkage(link)),
        }
    }

    #[inline(always)]
    fn usual_id<'a>(identifier: Place<'a>, _: &Descriptor) -> Option<Node<'a>> {
        let is_bare = identifier.kind == TypeIndex::NONE && identifier.node.kind() == JsonKind::String;
        is_bare.then_some(identifier.node)
    }

    fn included<'a>(linked: Node<'a>, mut each: impl FnMut(Place<'a>)) {
        for node in linked.members() {
            let of_one_type = Place {
                kind: TypeIndex::name_of(node),
                ..Place::linkage(node)
            };
            of_one_type.each().for_each(&mut each);
        }
    }

    fn data_name(target: &Descriptor) -> &'static str {
        if target.is_enum() { "data" } else { target.name }
    }

    fn response_data(data: Place<'_>) -> Place<'_> {
        inside_link_object(data)
    }

    /// The ids may be keyed by the relationship's name. They count as primary data, so that one id can stand for a list.
    fn sent_linkage<'a>(document: Node<'a>, name: &str, target: &'static Descriptor) -> Option<Place<'a>> {
        let by_name = document
            .get(name)
            .filter(|_| target.structs().all(|it| it.name != name));
        let data = by_name.map(Place::primary).or(Self::top(document, target).data);
        data.map(inside_link_object)
    }

    fn templates(links: Node<'_>) -> Templates<'_> {
        Templates::new(links)
    }

    /// A URL that the resource states comes first, then one from a template, then the member as it is.
    fn link<'a>(search: &LinkSearch<'_, 'a>, budget: &mut usize) -> FoundLink<'a> {
        let &LinkSearch {
            descriptor,
            resource,
            parts,
            name,
            member,
            templates,
        } = search;
        let own = resource.get("href").filter(|_| name == "self");
        if let Some(href) = own.or_else(|| member?.get("href")) {
            return FoundLink::Stated(Some(href));
        }

        let values_of = |variable: &str| {
            let link = parts.relationships.on(resource).and_then(|links| links.get(variable));
            Self::linkage(link.or_else(|| resource.get(variable))?)
        };
        match templates.expand((descriptor.name, name), resource, values_of, budget) {
            Some(url) => FoundLink::Expanded(url),
            None if *budget == 0 => FoundLink::TooCostly,
            // If a relationship has the same name, the member holds its ids and not a URL.
            None => FoundLink::Stated(member.filter(|_| descriptor.find(name).is_none())),
        }
    }

    fn add_links_from_meta(meta: &Meta, links: &mut Links) {
        for name in ["self", "first", "prev", "next", "last"] {
            let link = meta.get(name).or_else(|| meta.get("links")?.get(name));
            if let Some(link) = link.filter(|link| link.is_string() || link.is_null()) {
                links.entry(name.to_owned()).or_insert(link.as_str().map(Into::into));
            }
        }
    }

    /// `href` becomes the link `about`, and `path` becomes the `source`.
    fn normalize_error(object: &mut ErrorObject) {
        let mut take = |name| object.extra.get(name)?.is_string().then(|| object.extra.remove(name))?;
        let (href, path) = (take("href"), take("path"));

        if let Some(Json::String(href)) = href {
            let links = object.links.get_or_insert_default();
            links.insert("about".to_owned(), Some(href.into()));
        }

        if let Some(Json::String(path)) = path {
            let source = object.source.get_or_insert_default();
            if path.is_empty() || path.starts_with('/') {
                source.pointer = Some(path);
            } else {
                source.parameter = Some(path);
            }
        }
    }
}

/// The linkage of a link object, unless it has only a URL.
#[inline(never)]
fn in_link_object(link: Node<'_>) -> Option<Place<'_>> {
    match (link.get("id"), link.get("ids")) {
        (Some(id), _) if id.is_null() => Some(Place::linkage(id)),
        (Some(_), _) => Some(Place::linkage(link)),
        (None, Some(ids)) => Some(Place {
            kind: link.get("type").map_or(TypeIndex::NONE, TypeIndex::of),
            ..Place::linkage(ids)
        }),
        (None, None) => None,
    }
}

/// The ids in `place` if it is a link object, and otherwise `place` itself.
fn inside_link_object(place: Place<'_>) -> Place<'_> {
    let mut names = place.node.named().map(|(name, _)| name);
    let is_link = names.all(|name| matches!(name, "href" | "id" | "ids" | "type" | "meta"));

    match ClassicGrammar::linkage(place.node) {
        Some(inner) if is_link && inner.node.index() != place.node.index() => Place {
            node: inner.node,
            kind: inner.kind.or(place.kind),
            ..place
        },
        _ => place,
    }
}
