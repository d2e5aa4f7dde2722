//! JSON:API 1.1.

use http::StatusCode;

use super::plan::Part;
use super::render::Content;
use super::top::PAGE_NAMES;
use super::writer::{Edge, View, Writer};
use super::{Layout, errors};
use crate::error::{Error, Result};
use crate::json::Out;
use crate::resource::Pointer;
use crate::settings::Settings;

pub(super) const LAYOUT: Layout = Layout { document, error, empty: None };

fn document<'a>(writer: &mut Writer<'a>, content: &Content<'a>) -> Result<()> {
    let top = writer.out.open("");
    if let Some(primary) = content.primary {
        writer.out.put(",\"data\":");
        match primary.linkage {
            Some((linkage, _)) => {
                writer.list(primary.many, linkage.len(), |writer, at| identifier(writer, &linkage[at]))
            }
            None => writer.resources(primary.many, writer.graph.roots().len(), resource),
        }
        if content.includes.is_some() {
            let included = writer.graph.included();
            writer.out.put(",\"included\":");
            writer.resources(true, included.len(), |writer, at| resource(writer, included[at]));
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

#[inline]
fn identifier(writer: &mut Writer<'_>, pointer: &Pointer<'_>) {
    writer.out.put(pointer.descriptor.opening);
    writer.id(pointer.id);
    writer.out.push(b'}');
}

fn resource(writer: &mut Writer<'_>, node: usize) {
    let view = writer.view(node, None);
    let opening = view.pointer.descriptor.opening;
    if writer.has_ids {
        writer.out.put(opening);
        writer.id(view.pointer.id);
    } else {
        writer.out.put(opening.trim_end_matches(",\"id\":"));
    }
    if writer.has(view, Part::Attributes) {
        writer.object(",\"attributes\":", |writer| writer.members(view, Part::Attributes));
    }
    if writer.has(view, Part::Relationships) {
        writer.object(",\"relationships\":", |writer| {
            writer.relationships(view, |writer, edge| relationship(writer, view, edge));
        });
    }
    if writer.settings.base_url.is_some() || writer.has(view, Part::Links) {
        links(writer, view);
    }
    if writer.has(view, Part::Meta) {
        writer.object(",\"meta\":", |writer| writer.members(view, Part::Meta));
    }
    writer.out.push(b'}');
}

fn links<'a>(writer: &mut Writer<'a>, view: View<'a>) {
    writer.object(",\"links\":", |writer| {
        if writer.settings.base_url.is_some() && !writer.is_request && !writer.has_self_link(view) {
            writer.out.put(",\"self\":");
            writer.url(view.pointer, &[]);
        }
        if writer.has(view, Part::Links) {
            writer.members(view, Part::Links);
        }
    });
}

#[inline]
fn relationship<'a>(writer: &mut Writer<'a>, view: View<'a>, edge: Edge) {
    let has_links = edge.relationship.links.unwrap_or(writer.settings.relationship_links) && !writer.is_request;
    let has_more = has_links || writer.has(view, Part::RelationshipMeta);
    match edge.linkage {
        Some(start) => {
            writer.out.put(edge.relationship.key);
            writer.linkage(edge, start, identifier);
            if has_more {
                links_and_meta(writer, view, edge, has_links);
            }
            writer.out.push(b'}');
        }
        None if has_more => writer.object(edge.key(), |writer| links_and_meta(writer, view, edge, has_links)),
        None => {}
    }
}

fn links_and_meta<'a>(writer: &mut Writer<'a>, view: View<'a>, edge: Edge, has_links: bool) {
    if has_links {
        writer.out.put(",\"links\":{\"self\":");
        writer.url(view.pointer, &["relationships", edge.name]);
        writer.out.put(",\"related\":");
        writer.url(view.pointer, &[edge.name]);
        writer.out.push(b'}');
    }
    writer.object(",\"meta\":", |writer| writer.relationship_meta(view, edge.name));
}
