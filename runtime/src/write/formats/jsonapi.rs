//! JSON:API 1.1.

use http::StatusCode;

use super::errors;
use crate::error::{Error, Result};
use crate::json::{self, Out};
use crate::resource::{Handle, Id, Relationship};
use crate::settings::Settings;
use crate::write::content::{Content, PAGE_NAMES};
use crate::write::identifier_meta;
use crate::write::layout::Layout;
use crate::write::plan::Part;
use crate::write::view::View;
use crate::write::writer::{Edge, Writer};

pub(super) const LAYOUT: Layout = Layout {
    document,
    error,
    empty: None,
};

fn document<'a>(writer: &mut Writer<'a>, content: &Content<'a>) -> Result<()> {
    let top = writer.out.open("");
    if let Some(primary) = content.primary {
        writer.out.put(",\"data\":");
        match primary.linkage {
            Some((linkage, _)) => writer.list(primary.many, linkage.len(), |writer, at| {
                match content.linkage_meta.get(at) {
                    Some(meta) => writer.identifier_with_meta(&linkage[at], *meta),
                    None => identifier(writer, linkage[at]),
                }
            }),
            None => resources(writer, primary.many, None),
        }
        if content.includes.is_some() {
            writer.out.put(",\"included\":");
            resources(writer, true, Some(writer.graph.included()));
        }
    }
    content.links_and_meta(&mut writer.out, writer.settings, PAGE_NAMES);
    version(&mut writer.out, writer.settings);
    writer.out.close(top);
    Ok(())
}

fn error(out: &mut Vec<u8>, error: &Error, settings: &Settings) -> StatusCode {
    out.put("{\"errors\":");
    errors::objects(out, error, settings);
    version(out, settings);
    out.push(b'}');
    error.status()
}

fn version(out: &mut Vec<u8>, settings: &Settings) {
    if settings.jsonapi_member {
        out.put(r#","jsonapi":{"version":"1.1"}"#);
    }
}

#[inline(always)]
fn identifier(writer: &mut Writer<'_>, handle: Handle<'_>) {
    writer.typed_id(&handle, b"},");
}

/// Appends the resources of these nodes, or with `None`, the primary data.
#[inline(never)]
fn resources(writer: &mut Writer<'_>, many: bool, nodes: Option<&[usize]>) {
    let graph = writer.graph;
    let (count, later) = nodes.map_or((graph.roots().len(), graph.included().len()), |nodes| (nodes.len(), 0));
    writer.resources(
        many,
        count,
        later,
        #[inline(always)]
        |writer, at| resource(writer, nodes.map_or(at, |nodes| nodes[at])),
    );
}

#[inline(always)]
fn resource(writer: &mut Writer<'_>, node: usize) {
    const ATTRIBUTES: &[u8; 14] = b",\"attributes\":";
    let view = writer.next_view(node);
    if writer.has_ids {
        writer.typed_id(view.handle, ATTRIBUTES);
    } else {
        writer
            .out
            .put(view.handle.descriptor.opening.trim_end_matches(",\"id\":"));
        writer.out.extend_from_slice(ATTRIBUTES);
    }

    let attributes = writer.out.opened(ATTRIBUTES.len());
    writer.members(view, Part::Attributes);

    // The object that is still open.
    let mut last = attributes;
    if view.has(Part::Relationships) {
        last = writer.out.close_and_open(attributes, b"},\"relationships\":");
        writer.relationships_or(view, bare_relationship, |writer, edge| relationship(writer, view, edge));
    }

    if view.plan.is_bare {
        writer.out.close_and_open(last, b"}},");
        return;
    }
    writer.out.close_or_drop(last);
    links(writer, view);
    if view.has(Part::Meta) {
        writer.meta(view);
    }
    writer.out.put("},");
}

#[inline(never)]
fn links<'a>(writer: &mut Writer<'a>, view: View<'a>) {
    writer.object(",\"links\":", |writer| {
        let gives_its_own = view.has(Part::Links)
            && writer
                .sources(view, Part::Links)
                .any(|source| source.field().name == "self");
        if writer.settings.base_url.is_some() && !writer.is_request && !gives_its_own {
            writer.out.put(",\"self\":\"");
            writer.own_url(view);
            writer.out.push(b'"');
        }
        if view.has(Part::Links) {
            writer.members(view, Part::Links);
        }
    });
}

/// The shortcut for a relationship that has only linkage, whose ids need no `Display`. Says whether it applied.
#[inline(always)]
fn bare_relationship(out: &mut Vec<u8>, relationship: &Relationship, linkage: &[Handle<'_>]) -> bool {
    let key = relationship.key;
    match linkage {
        _ if relationship.links == Some(true) => return false,
        [Handle { descriptor, id, .. }] if !relationship.cardinality.many => match id {
            Id::Number(id) => json::keyed_typed_id(out, key, descriptor.opening, *id),
            Id::Uuid(id) => json::keyed_typed_id(out, key, descriptor.opening, id),
            Id::Text(id) => json::keyed_typed_id(out, key, descriptor.opening, *id),
            Id::Other(_) => return false,
        },
        _ => return bare_to_many(out, key, linkage),
    }
    true
}

#[inline(never)]
fn bare_to_many(out: &mut Vec<u8>, key: &str, linkage: &[Handle<'_>]) -> bool {
    let start = out.len();
    out.put(key);
    out.push(b'[');
    for Handle { descriptor, id, .. } in linkage {
        match id {
            Id::Number(id) => json::typed_id_in_loop(out, descriptor.opening, *id, b"},"),
            Id::Uuid(id) => json::typed_id_in_loop(out, descriptor.opening, id, b"},"),
            Id::Text(id) => json::typed_id(out, descriptor.opening, *id, b"},"),
            Id::Other(_) => {
                out.truncate(start);
                return false;
            }
        }
    }
    out.pop();
    out.put("]}");
    true
}

#[inline(never)]
fn relationship<'a>(writer: &mut Writer<'a>, view: View<'a>, edge: Edge) {
    let has_links = edge.relationship.links.unwrap_or(writer.settings.relationship_links) && !writer.is_request;
    let has_more = has_links || view.has(Part::RelationshipMeta);
    match edge.linkage {
        Some(start) if has_more && edge.relationship.cardinality.has_meta => {
            writer.out.put(edge.relationship.key);
            linkage_with_meta(writer, view, edge, start);
            links_and_meta(writer, view, edge.name, has_links);
            writer.out.push(b'}');
        }
        Some(start) => {
            writer.out.put(edge.relationship.key);
            writer.linkage(edge.relationship.cardinality.many, start, identifier);
            if has_more {
                links_and_meta(writer, view, edge.name, has_links);
            }
            writer.out.push(b'}');
        }
        None if has_more => writer.object(edge.key(), |writer| links_and_meta(writer, view, edge.name, has_links)),
        None => {}
    }
}

#[cold]
fn linkage_with_meta<'a>(writer: &mut Writer<'a>, view: View<'a>, edge: Edge, start: usize) {
    let mut sources = writer.sources(view, Part::Relationships);
    let source = sources.find(|source| source.field().name == edge.name);
    let metas = source.map(|source| identifier_meta::of_linkage(source, view.handle, &writer.linkage[start..]));

    let mut metas = metas.into_iter().flatten();
    writer.linkage(edge.relationship.cardinality.many, start, |writer, handle| {
        writer.identifier_with_meta(&handle, metas.next().flatten());
    });
}

/// A relationship's links, where its type may have some of its own. Those replace the `self` and `related` that would
/// be made for it. Only the `next` of linkage that was cut replaces the type's.
fn links_with_own<'a>(writer: &mut Writer<'a>, view: View<'a>, name: &'static str, has_links: bool) {
    for (link, segments) in [("self", &["relationships", name][..]), ("related", &[name])] {
        let mut own = writer.sources(view, Part::RelationshipMeta);
        if has_links && !own.any(|source| source.is_link_of(name) && source.field().name == link) {
            writer.out.key(link);
            writer.url(view.handle, segments);
        }
    }

    let next = writer.note(view, name).and_then(|note| note.next.as_ref());
    if let Some(next) = next {
        writer.out.member("next", next);
    }
    writer.one_by_one(view, Part::RelationshipMeta, &|source| {
        source.is_link_of(name) && (next.is_none() || source.field().name != "next")
    });
}

#[inline(never)]
fn links_and_meta<'a>(writer: &mut Writer<'a>, view: View<'a>, name: &'static str, has_links: bool) {
    writer.object(",\"links\":", |writer| {
        if view.has(Part::RelationshipMeta) {
            links_with_own(writer, view, name, has_links);
        } else if has_links {
            writer.relationship_urls(view, name);
        }
    });

    if view.has(Part::RelationshipMeta) {
        writer.object(",\"meta\":", |writer| {
            writer.relationship_meta(view, name);
            writer.count_member(view, name);
        });
    }
}
