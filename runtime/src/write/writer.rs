//! The pieces that every format builds a resource from.

use std::ptr;

use super::plan::{Part, Plan};
use crate::error::{Error, Result};
use crate::graph::{Graph, Source};
use crate::json::{self, Mask, Members, Out};
use crate::query::Fieldset;
use crate::resource::{Descriptor, Id, Object, Pointer, Relationship, Role};
use crate::settings::Settings;
use crate::url;

/// Room for a small document, and for the escaper's scratch space after a large one.
const SLACK: usize = 4096;

/// The most that one estimate adds to the buffer, in case the first resources are far from typical.
const MOST_RESERVED: usize = 64 << 20;

pub(super) struct Writer<'a> {
    pub out: Vec<u8>,
    pub graph: &'a Graph<'a>,
    pub settings: &'a Settings,
    pub fieldsets: &'a [Fieldset],
    pub is_request: bool,
    /// False for a resource that a client asks the server to create and name.
    pub has_ids: bool,
    /// A stack: each relationship being written has its linkage on top.
    pub linkage: Vec<Pointer<'a>>,
    plans: Vec<Plan>,
    /// The first failure. Writing goes on, which keeps `Result` off the hot path.
    failure: Option<Error>,
}

/// A resource, as one place of the document shows it.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub pointer: &'a Pointer<'a>,
    merged: Option<&'a [Source<'a>]>,
    plan: usize,
}

/// A relationship that is to be written.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub name: &'static str,
    pub relationship: &'static Relationship,
    /// Where its linkage starts on the stack. `None` if it was not fetched.
    pub linkage: Option<usize>,
}

impl Edge {
    /// `,"name":`
    #[inline]
    pub(super) fn key(&self) -> &'static str {
        let key = self.relationship.key;
        &key[..key.len() - "{\"data\":".len()]
    }
}

impl<'a> Writer<'a> {
    pub(super) fn new(graph: &'a Graph<'a>, settings: &'a Settings, fieldsets: &'a [Fieldset]) -> Self {
        Self {
            out: Vec::with_capacity(SLACK),
            graph,
            settings,
            fieldsets,
            is_request: false,
            has_ids: true,
            linkage: Vec::new(),
            plans: Vec::new(),
            failure: None,
        }
    }

    pub(super) fn finish(self) -> Result<Vec<u8>> {
        self.failure.map_or(Ok(self.out), Err)
    }

    #[cold]
    pub(super) fn fail(&mut self, error: Error) {
        self.failure.get_or_insert(error);
    }

    pub(super) fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    #[inline]
    pub(super) fn view(&mut self, node: usize, embedded_by: Option<usize>) -> View<'a> {
        let pointer = self.graph.node(node);
        View { pointer, merged: self.graph.merged(node), plan: self.plan(pointer.descriptor, embedded_by) }
    }

    #[inline]
    fn plan(&mut self, descriptor: &'static Descriptor, embedded_by: Option<usize>) -> usize {
        let is_it = |plan: &Plan| ptr::eq(plan.descriptor, descriptor) && plan.embedded_by == embedded_by;
        self.plans.iter().position(is_it).unwrap_or_else(|| self.add_plan(descriptor, embedded_by))
    }

    #[inline(never)]
    fn add_plan(&mut self, descriptor: &'static Descriptor, embedded_by: Option<usize>) -> usize {
        let plan = Plan::new(descriptor, embedded_by, self.fieldsets, self.settings, self.is_request);
        if let Err(error) = plan.check_names(self.settings.format) {
            self.fail(error);
        }
        self.plans.push(plan);
        self.plans.len() - 1
    }

    /// Writes `count` items as an array, or one as itself and none as `null`.
    #[inline]
    pub(super) fn list(&mut self, many: bool, count: usize, mut item: impl FnMut(&mut Self, usize)) {
        match (many, count) {
            (false, 0) => self.out.put("null"),
            (false, _) => item(self, 0),
            (true, 0) => self.out.put("[]"),
            (true, _) => {
                let start = self.out.len();
                for index in 0..count {
                    self.out.push(b',');
                    item(self, index);
                }
                self.out[start] = b'[';
                self.out.push(b']');
            }
        }
    }

    /// The same for whole resources. The buffer is sized from those written so far.
    #[inline]
    pub(super) fn resources(&mut self, many: bool, count: usize, mut item: impl FnMut(&mut Self, usize)) {
        let start = self.out.len();
        self.list(many, count, |writer, index| {
            if writer.out.capacity() - writer.out.len() < SLACK && index > 0 && count - index > 8 {
                let rest = ((writer.out.len() - start) / index).saturating_mul(count - index);
                writer.out.reserve(rest.min(MOST_RESERVED) / 8 * 9 + 2 * SLACK);
            }
            item(writer, index);
        });
    }

    /// Writes `label` and an object of the members that `fill` appends, each after a comma. If it
    /// appends none, nothing is written.
    #[inline]
    pub(super) fn object(&mut self, label: &str, fill: impl FnOnce(&mut Self)) {
        let opened = self.out.open(label);
        fill(self);
        self.out.close_or_drop(opened);
    }

    /// An id, as a JSON string.
    #[inline]
    pub(super) fn id(&mut self, id: Id<'_>) {
        match id {
            Id::Number(number) => json::quoted_number(&mut self.out, number),
            Id::Text(text) => json::string(&mut self.out, text),
            Id::Other(id) => {
                if json::display(&mut self.out, id).is_err() {
                    self.fail(Error::internal("the `Display` of an id failed"));
                }
            }
        }
    }

    /// A resource's URL as a JSON string, followed by each of `segments`.
    pub(super) fn url(&mut self, resource: &Pointer<'_>, segments: &[&str]) {
        self.out.push(b'"');
        url::resource(&mut self.out, self.settings.base_url.as_deref(), resource);
        for segment in segments {
            url::push_segment(&mut self.out, segment);
        }
        self.out.push(b'"');
    }

    /// Whether the resource may have anything in this part.
    #[inline]
    pub(super) fn has(&self, view: View<'a>, part: Part) -> bool {
        view.merged.is_some() || !self.plans[view.plan].mask(part).is_empty()
    }

    pub(super) fn has_self_link(&mut self, view: View<'a>) -> bool {
        let Some(sources) = view.merged else { return self.plans[view.plan].has_self_link };
        sources.iter().any(|source| self.selects(view, source, Part::Links) && source.field().name == "self")
    }

    /// Appends `,"name":value` for each selected field of one part.
    #[inline]
    pub(super) fn members(&mut self, view: View<'a>, part: Part) {
        match (view.merged, view.pointer.object) {
            (None, Some(object)) => {
                let written = write_members(&mut self.out, object, self.plans[view.plan].mask(part));
                if let Err(failure) = written {
                    self.fail_at(view.pointer, view.pointer.descriptor, failure);
                }
            }
            _ => self.members_one_by_one(view, part, &|_| true),
        }
    }

    /// Appends the members of one relationship's meta.
    pub(super) fn relationship_meta(&mut self, view: View<'a>, name: &str) {
        self.members_one_by_one(view, Part::RelationshipMeta, &|source| {
            matches!(source.field().role, Role::RelationshipMeta(index) if source.descriptor.field(index).name == name)
        });
    }

    fn members_one_by_one(&mut self, view: View<'a>, part: Part, wanted: &dyn Fn(&Source<'a>) -> bool) {
        self.each_source(view, part, |writer, source| {
            if wanted(&source)
                && let Err(failure) = write_members(&mut writer.out, source.object, &Mask::only(source.index))
            {
                writer.fail_at(view.pointer, source.descriptor, failure);
            }
        });
    }

    /// Calls `write` for each selected relationship, with its linkage on the stack.
    #[inline]
    pub(super) fn relationships(&mut self, view: View<'a>, mut write: impl FnMut(&mut Self, Edge)) {
        self.each_source(view, Part::Relationships, |writer, source| {
            let field = source.field();
            let Some(relationship) = field.relationship() else { return };
            let start = writer.linkage.len();
            let fetched = source.object.related(source.index, &mut writer.linkage);
            if writer.linkage.len() > start || !source.object.omits(source.index) {
                write(writer, Edge { name: field.name, relationship, linkage: fetched.then_some(start) });
            }
            writer.linkage.truncate(start);
        });
    }

    /// Writes the linkage on top of the stack, from `start`, in the relationship's shape.
    #[inline]
    pub(super) fn linkage(&mut self, edge: Edge, start: usize, mut item: impl FnMut(&mut Self, &Pointer<'a>)) {
        self.list(edge.relationship.cardinality.many, self.linkage.len() - start, |writer, index| {
            let pointer = writer.linkage[start + index];
            item(writer, &pointer);
        });
    }

    #[inline]
    fn each_source(&mut self, view: View<'a>, part: Part, mut visit: impl FnMut(&mut Self, Source<'a>)) {
        let mut next = 0;
        loop {
            let source = match (view.merged, view.pointer.object) {
                (None, Some(object)) => {
                    let Some(index) = self.plans[view.plan].mask(part).first_from(next) else { return };
                    next = index + 1;
                    Source { descriptor: view.pointer.descriptor, object, index }
                }
                (sources, _) => {
                    let Some(source) = sources.and_then(|sources| sources.get(next)) else { return };
                    next += 1;
                    if !self.selects(view, source, part) {
                        continue;
                    }
                    *source
                }
            };
            visit(self, source);
        }
    }

    fn selects(&mut self, view: View<'a>, source: &Source<'a>, part: Part) -> bool {
        let plan = self.plan(source.descriptor, self.plans[view.plan].embedded_by);
        self.plans[plan].mask(part).contains(source.index)
    }

    #[cold]
    fn fail_at(&mut self, resource: &Pointer<'_>, descriptor: &Descriptor, (index, cause): (usize, serde_json::Error)) {
        let name = descriptor.field(index).name;
        self.fail(Error::internal(format!("`{name}` of {resource:?} could not be written: {cause}")));
    }
}

#[inline]
fn write_members(out: &mut Vec<u8>, object: &dyn Object, selected: &Mask) -> Result<(), (usize, serde_json::Error)> {
    let mut members = Members::new(out, selected);
    object.write(&mut members);
    members.finish()
}
