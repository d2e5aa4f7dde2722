//! Flat: attributes beside the id, and included resources embedded in place.

use http::StatusCode;

use super::plan::Part;
use super::render::{Content, Primary};
use super::top::PageNames;
use super::view::View;
use super::writer::Writer;
use super::{Layout, errors};
use crate::error::{Error, Result};
use crate::json::Out;
use crate::query::{Fieldset, Includes, Scope};
use crate::resource::Pointer;
use crate::settings::{Limit, Settings};

pub(super) const LAYOUT: Layout = Layout { document, error, empty: None };

const PAGE_NAMES: PageNames = [Some("total-pages"), None, Some("total-count")];

/// So many values may be embedded before the size of the graph is worth counting.
const FREE_VALUES: usize = 100_000;

pub(super) fn document<'a>(writer: &mut Writer<'a>, content: &Content<'a>) -> Result<()> {
    let top = writer.out.open("");
    if let Some(primary) = content.primary {
        writer.out.put(",\"data\":");
        data(writer, content, primary);
    }
    content.links_and_meta(&mut writer.out, writer.settings, PAGE_NAMES);
    writer.out.close(top);
    Ok(())
}

fn error(out: &mut Vec<u8>, error: &Error, settings: &Settings) -> StatusCode {
    out.put("{\"errors\":");
    errors::objects(out, error, settings);
    out.push(b'}');
    error.status()
}

/// The value of `data`.
pub(super) fn data<'a>(writer: &mut Writer<'a>, content: &Content<'a>, primary: Primary<'a>) {
    let mut embedding = Embedding { includes: content.includes, values: 0, allowed: FREE_VALUES, is_measured: false };
    match primary.linkage {
        Some((linkage, place)) => writer.resources(primary.many, linkage.len(), 0, |writer, at| {
            embedding.related(writer, &linkage[at], place, true);
        }),
        None => writer.resources(primary.many, writer.graph.roots().len(), 0, |writer, root| {
            embedding.resource(writer, root, 0, primary.descriptor.is_enum());
        }),
    }
}

/// A resource is written once for each path to it, which can be exponential in the depth of the
/// include tree. So what is written is counted.
struct Embedding<'a> {
    includes: Option<&'a Includes>,
    values: usize,
    allowed: usize,
    is_measured: bool,
}

impl<'a> Embedding<'a> {
    /// A related resource: embedded if the include tree has a `place` for it, or else its identifier.
    #[inline(always)]
    fn related(&mut self, writer: &mut Writer<'a>, pointer: &Pointer<'a>, place: Option<usize>, typed: bool) {
        self.values += 1;
        match place.and_then(|place| Some((writer.graph.find(pointer)?, place))) {
            Some((node, place)) if self.has_room(writer) => self.resource(writer, node, place, typed),
            _ => writer.identifier(pointer, typed),
        }
    }

    fn resource(&mut self, writer: &mut Writer<'a>, node: usize, place: usize, typed: bool) {
        let named = |tree: &Includes| Scope::Relationship(tree.places[place].name);
        let is_its = |set: &Fieldset| place != 0 && Some(set.scope) == self.includes.map(named);
        let view = &writer.view(node, writer.plans.fieldsets.iter().position(is_its));
        let start = writer.out.len();
        writer.open_resource(view.pointer, typed);
        writer.members(view, Part::Attributes);
        if view.has(Part::Relationships) {
            self.relationships(writer, view, place);
        }
        writer.close_resource(view, start);
    }

    #[inline(always)]
    fn relationships(&mut self, writer: &mut Writer<'a>, view: &View<'a>, place: usize) {
        writer.relationships(view, |writer, edge| {
            let Some(start) = edge.linkage else { return };
            let is_it = |name: &str| std::ptr::eq(name, edge.name) || name == edge.name;
            let step = |tree: &Includes| tree.children(place).find(|&child| is_it(tree.places[child].name));
            let (place, typed) = (self.includes.and_then(step), (edge.relationship.target)().is_enum());
            writer.out.put(edge.key());
            writer.linkage(
                edge.relationship.cardinality.many,
                start,
                #[inline(always)]
                |writer, pointer| self.related(writer, &pointer, place, typed),
            );
        });
    }

    #[inline]
    fn has_room(&mut self, writer: &mut Writer<'a>) -> bool {
        self.values <= self.allowed || self.measure(writer)
    }

    #[cold]
    fn measure(&mut self, writer: &mut Writer<'a>) -> bool {
        if !std::mem::replace(&mut self.is_measured, true) {
            let mut size = 0;
            for node in writer.graph.roots().chain(writer.graph.included().iter().copied()) {
                let view = &writer.view(node, None);
                size += 1;
                writer.relationships(view, |writer, edge| {
                    size += edge.linkage.map_or(0, |start| writer.linkage.len() - start);
                });
            }
            self.allowed = writer.settings.limit(Limit::Expansion).saturating_mul(size);
        }
        if self.values > self.allowed && !writer.has_failed() {
            writer.fail(Error::past_limit(writer.settings, Limit::Expansion).with_parameter("include"));
        }
        self.values <= self.allowed
    }
}
