//! Classic keys resources by their type, and keeps relationships in `links`.

use super::{Mark, Parts, Place};
use crate::json::parse::{Kind, Node};
use crate::resource::Descriptor;

pub(super) const RESERVED: &[&str] = &["id", "type", "href", "links", "meta"];

/// The member named for the target, or else `data`, or else any other, whose type is then reported as wrong.
pub(super) fn primary<'a>(
    document: Node<'a>,
    target: &'static Descriptor,
    data: Option<Place<'a>>,
) -> Option<Place<'a>> {
    let keyed = |wanted: &dyn Fn(&str) -> bool| {
        let (key, node) = document
            .pairs()
            .filter(|(key, _)| key.text().is_some_and(wanted))
            .last()?;
        Some(Place {
            node,
            kind: Mark::of(key),
            primary: true,
        })
    };
    keyed(&|key| target.structs().any(|it| it.name == key))
        .or(data)
        .or_else(|| keyed(&|key| !matches!(key, "meta" | "links" | "linked" | "errors") && !key.starts_with('@')))
}

pub(super) fn linked(linked: Node<'_>) -> impl Iterator<Item = Place<'_>> {
    linked.pairs().flat_map(|(key, node)| {
        Place {
            node,
            kind: Mark::of(key),
            primary: false,
        }
        .each()
    })
}

pub(super) fn parts(resource: Node<'_>, mut parts: Parts) -> Parts {
    parts.attributes = parts.whole;
    for (name, value) in resource.keyed() {
        match name {
            b"type" => parts.kind = Mark::of(value),
            b"id" => parts.id = Mark::of(value),
            b"href" => {}
            b"meta" => parts.meta = Mark::of(value),
            b"links" => {
                (parts.relationships, parts.links, parts.has_content) = (Mark::of(value), Mark::of(value), true)
            }
            _ => parts.has_content = true,
        }
    }
    parts
}

pub(super) fn linkage(link: Node<'_>) -> Option<Place<'_>> {
    match (link.get("id"), link.get("ids")) {
        (Some(id), _) if id.is_null() => Some(Place::linkage(id)),
        (None, Some(ids)) => Some(Place {
            kind: link.get("type").map_or(Mark::NONE, Mark::of),
            ..Place::linkage(ids)
        }),
        (None, None) if link.kind() == Kind::Object => None,
        _ => Some(Place::linkage(link)),
    }
}
