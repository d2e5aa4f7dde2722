//! Classic, the 2014 draft: data keyed by its type, with `linked` and URL templates.

use http::StatusCode;

use super::errors;
use crate::error::{Error, Result};
use crate::json::{self, Out};
use crate::resource::{Descriptor, Handle, Id, Relationship};
use crate::settings::Settings;
use crate::url;
use crate::write::content::{Content, PAGE_NAMES, Primary};
use crate::write::layout::Layout;
use crate::write::plan::{Part, same_name};
use crate::write::view::View;
use crate::write::writer::{Edge, Writer, bare_key};

pub(super) const LAYOUT: Layout = Layout {
    document,
    error,
    empty: None,
};

/// One member of the top-level `links`.
struct LinkTemplate {
    owner: &'static str,
    name: &'static str,
    target: &'static Descriptor,
    /// Whether it is built on the owner's id, because some resource has no linkage to expand it with.
    by_owner: bool,
}

pub(super) fn document<'a>(writer: &mut Writer<'a>, content: &Content<'a>) -> Result<()> {
    let top = writer.out.open("");
    let mut templates = Vec::new();
    if let Some(primary) = content.primary {
        data(writer, primary, &mut templates);
        if content.includes.is_some() {
            linked(writer, &mut templates);
        }
    }

    writer.object(",\"links\":", |writer| {
        templates.iter().for_each(|template| self::template(writer, template))
    });

    let meta = writer.out.open(",\"meta\":");
    if content.page.is_some() || content.has_own_links() {
        content.links(&mut writer.out, |name| content.has_meta(name));
    }
    if content.may_have_meta(writer.settings) {
        content.meta(&mut writer.out, writer.settings, PAGE_NAMES);
    }
    if content.primary.is_none() {
        writer.out.close(meta)
    } else {
        writer.out.close_or_drop(meta)
    }
    writer.out.close(top);
    Ok(())
}

fn data<'a>(writer: &mut Writer<'a>, primary: Primary<'a>, templates: &mut Vec<LinkTemplate>) {
    let Primary {
        descriptor,
        many,
        linkage,
    } = primary;
    // The key is the type, unless there are several or the name is one of the format's own. Then each
    // resource says its type.
    let typed = descriptor.is_enum() || matches!(descriptor.name, "meta" | "links" | "linked" | "errors");
    writer.out.key(if typed { "data" } else { descriptor.name });
    match linkage {
        Some((linkage, _)) => {
            writer.linkage.extend_from_slice(linkage);
            link(writer, descriptor, many, typed, 0);
            writer.linkage.clear();
        }
        None => resources(writer, many, None, typed, templates),
    }
}

/// Appends the included resources, grouped by type.
fn linked(writer: &mut Writer<'_>, templates: &mut Vec<LinkTemplate>) {
    let graph = writer.graph;
    let mut by_type: Vec<(&str, Vec<usize>)> = Vec::new();
    let name = |node: &usize| graph.node(*node).descriptor.name;
    for run in graph
        .included()
        .chunk_by(|a, b| std::ptr::eq(graph.node(*a).descriptor, graph.node(*b).descriptor))
    {
        match by_type.iter_mut().find(|group| same_name(group.0, name(&run[0]))) {
            Some(group) => group.1.extend_from_slice(run),
            None => {
                let mut nodes = Vec::with_capacity(graph.included().len());
                nodes.extend_from_slice(run);
                by_type.push((name(&run[0]), nodes));
            }
        }
    }

    let linked = writer.out.open(",\"linked\":");
    for (name, nodes) in by_type {
        writer.out.key(name);
        resources(writer, true, Some(&nodes), false, templates);
    }
    writer.out.close(linked);
}

/// Appends the resources of these nodes, or with `None`, the primary data.
#[inline(never)]
fn resources(
    writer: &mut Writer<'_>,
    many: bool,
    nodes: Option<&[usize]>,
    typed: bool,
    templates: &mut Vec<LinkTemplate>,
) {
    let graph = writer.graph;
    let (count, later) = nodes.map_or((graph.roots().len(), graph.included().len()), |nodes| (nodes.len(), 0));
    writer.resources(
        many,
        count,
        later,
        #[inline(always)]
        |writer, at| resource(writer, nodes.map_or(at, |nodes| nodes[at]), typed, templates),
    );
}

#[inline(always)]
fn resource(writer: &mut Writer<'_>, node: usize, typed: bool, templates: &mut Vec<LinkTemplate>) {
    let view = writer.next_view(node);
    let start = writer.out.len();
    writer.open_resource(view.handle, typed);
    if spells_links_out(writer) {
        writer.out.put(",\"href\":\"");
        writer.own_url(view);
        writer.out.push(b'"');
    }
    writer.members(view, Part::Attributes);
    if view.has(Part::Relationships) {
        let links = writer.out.open(",\"links\":");
        writer.relationships_or(view, bare_link, |writer, edge| {
            relationship(writer, view, edge, templates)
        });
        writer.out.close_or_drop(links);
    }
    writer.close_resource(view, start);
}

/// The shortcut for a to-one of one type, whose id needs no `Display`. Says whether it applied.
#[inline(always)]
fn bare_link(out: &mut Vec<u8>, relationship: &'static Relationship, linkage: &[Handle<'_>]) -> bool {
    if relationship.cardinality.many || (relationship.target)().is_enum() {
        return false;
    }
    let key = bare_key(relationship);
    match linkage.first().map(|related| &related.id) {
        Some(Id::Number(id)) => json::keyed_id(out, key, *id),
        Some(Id::Uuid(id)) => json::keyed_id(out, key, id),
        Some(Id::Text(id)) => json::keyed_id(out, key, *id),
        _ => return false,
    }
    true
}

#[inline(never)]
fn relationship<'a>(writer: &mut Writer<'a>, view: View<'a>, edge: Edge, templates: &mut Vec<LinkTemplate>) {
    let target = (edge.relationship.target)();
    let has_url = !writer.is_request && edge.relationship.links != Some(false);
    match edge.linkage {
        Some(start) => {
            writer.out.put(edge.key());
            link(
                writer,
                target,
                edge.relationship.cardinality.many,
                target.is_enum(),
                start,
            );
        }
        None if has_url && spells_links_out(writer) => writer.object(edge.key(), |writer| {
            writer.out.put(",\"href\":");
            writer.url(view.handle, &[edge.name]);
            type_member(&mut writer.out, target);
        }),
        None => {}
    }

    let by_owner = edge.linkage.is_none();
    if has_url && writer.settings.base_url.is_some() && !spells_links_out(writer) && (by_owner || !target.is_enum()) {
        let (owner, name) = (view.handle.descriptor.name, edge.name);
        match templates
            .iter_mut()
            .find(|known| known.name == name && known.owner == owner)
        {
            Some(known) => known.by_owner |= by_owner,
            None => templates.push(LinkTemplate {
                owner,
                name,
                target,
                by_owner,
            }),
        }
    }
}

/// Appends the linkage on the stack from `start`: as ids, or as objects where ids would not say enough.
#[inline(always)]
fn link(writer: &mut Writer<'_>, target: &'static Descriptor, many: bool, typed: bool, start: usize) {
    if typed || spells_links_out(writer) {
        link_objects(writer, target, many, typed, start);
    } else {
        ids(writer, many, start);
    }
}

#[inline(always)]
fn ids(writer: &mut Writer<'_>, many: bool, start: usize) {
    writer.linkage(
        many,
        start,
        #[inline(always)]
        |writer, handle| writer.id(b"", &handle.id, b","),
    );
}

#[inline(never)]
fn link_objects(writer: &mut Writer<'_>, target: &'static Descriptor, many: bool, typed: bool, start: usize) {
    if many && !typed {
        return writer.object("", |writer| {
            if writer.linkage.len() > start {
                writer.out.put(",\"href\":");
                url_of_several(writer, start);
            }
            writer.out.put(",\"ids\":");
            ids(writer, true, start);
            type_member(&mut writer.out, target);
        });
    }
    writer.linkage(many, start, |writer, handle| {
        writer.typed_id(&handle, b"");
        if spells_links_out(writer) {
            writer.out.put(",\"href\":");
            writer.url(&handle, &[]);
        }
        writer.out.put("},");
    });
}

/// Appends one URL for all of the linkage, such as `"…/comments/5,12"`.
fn url_of_several(writer: &mut Writer<'_>, start: usize) {
    writer.out.push(b'"');
    url::resource(
        &mut writer.out,
        writer.settings.base_url.as_deref(),
        &writer.linkage[start],
    );
    for handle in &writer.linkage[start + 1..] {
        writer.out.push(b',');
        url::push_id(&mut writer.out, &handle.id);
    }
    writer.out.push(b'"');
}

fn template(
    writer: &mut Writer<'_>,
    &LinkTemplate {
        owner,
        name,
        target,
        by_owner,
    }: &LinkTemplate,
) {
    let base = writer.settings.base_url.as_deref().unwrap_or_default();
    let href = if by_owner {
        format!(
            "{base}/{}/{{{owner}.id}}/{}",
            url::component(owner),
            url::component(name)
        )
    } else {
        format!("{base}/{}/{{{owner}.{name}}}", url::component(target.name))
    };

    writer.out.key(&format!("{owner}.{name}"));
    writer.out.put("{\"href\":");
    json::string(&mut writer.out, &href);
    type_member(&mut writer.out, target);
    writer.out.push(b'}');
}

fn type_member(out: &mut Vec<u8>, target: &Descriptor) {
    if !target.is_enum() {
        out.member("type", target.name);
    }
}

#[inline(always)]
fn spells_links_out(writer: &Writer<'_>) -> bool {
    writer.settings.link_objects && !writer.is_request
}

pub(super) fn error(out: &mut Vec<u8>, error: &Error, settings: &Settings) -> StatusCode {
    out.put("{\"errors\":");
    errors::array(out, error, |out, object| {
        errors::shared_members(out, object, error, settings);
        if let Some(links) = &object.links {
            if let Some(about) = links.href("about") {
                out.member("href", about);
            }
            let others = out.open(",\"links\":");
            links
                .iter()
                .filter(|link| link.0 != "about")
                .for_each(|(name, link)| out.member(name, link));
            out.close_or_drop(others);
        }
        // A pointer is empty or begins with a slash, so a reader can tell it from a parameter.
        if let Some(path) = object
            .source
            .as_ref()
            .and_then(|at| at.pointer.as_ref().or(at.parameter.as_ref()))
        {
            out.member("path", path);
        }
    });
    out.push(b'}');
    error.status()
}
