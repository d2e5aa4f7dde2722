//! The pieces that every format builds a resource from.

use super::plan::{FieldAccess, Part, Plan, Plans};
use super::view::View;
use crate::error::{Error, Result};
use crate::graph::{Graph, Source};
use crate::json::{Mask, Members, Out};
use crate::resource::{Descriptor, Handle, Relationship};
use crate::settings::Settings;

/// The first size of the buffer for one resource. Allocators hand out so little from their quickest lists.
const ROOM_FOR_ONE: usize = 1024;

/// The first size of the buffer for several, and what is added to each later estimate.
const SLACK: usize = 4096;

/// The most that one estimate adds to the buffer, in case the first resources are far from typical.
const MOST_RESERVED: usize = 64 << 20;

/// The output of one document, and all that is needed to append a resource to it.
pub(super) struct Writer<'a> {
    pub out: Vec<u8>,
    pub graph: &'a Graph<'a>,
    pub settings: &'a Settings,
    pub plans: &'a Plans<'a>,
    pub is_request: bool,
    /// False for a resource that a client asks the server to create and name.
    pub has_ids: bool,
    /// A stack: each relationship being written has its linkage on top.
    pub linkage: Vec<Handle<'a>>,
    /// The plan of the last resource in a list, which the next one mostly shares.
    last_plan: Option<&'a Plan>,
    /// The first failure. Writing goes on, which keeps `Result` off the hot path.
    failure: Option<Error>,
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
        bare_key(self.relationship)
    }
}

/// `,"name":`
#[inline]
pub(super) fn bare_key(relationship: &Relationship) -> &'static str {
    &relationship.key[..relationship.key.len() - "{\"data\":".len()]
}

impl<'a> Writer<'a> {
    #[inline]
    pub(super) fn new(graph: &'a Graph<'a>, settings: &'a Settings, plans: &'a Plans<'a>) -> Self {
        Self {
            out: Vec::with_capacity(if graph.len() == 1 { ROOM_FOR_ONE } else { SLACK }),
            graph,
            settings,
            plans,
            is_request: false,
            has_ids: true,
            linkage: Vec::new(),
            last_plan: None,
            failure: None,
        }
    }

    #[inline]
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

    #[inline(always)]
    pub(super) fn view(&self, node: usize, embedded_by: Option<usize>) -> View<'a> {
        View::of(self.graph, self.plans, node, embedded_by)
    }

    /// The [`view`](Self::view) of a resource that stands in a list, and is not embedded.
    #[inline(always)]
    pub(super) fn next_view(&mut self, node: usize) -> View<'a> {
        let handle = self.graph.node(node);
        let plan = match self.last_plan {
            Some(plan) if std::ptr::eq(plan.descriptor, handle.descriptor) => plan,
            _ => *self.last_plan.insert(self.plans.get(handle.descriptor, None)),
        };
        View::with_plan(self.graph, node, plan)
    }

    /// The selected fields of one part of a resource.
    pub(super) fn sources(&self, view: View<'a>, part: Part) -> impl Iterator<Item = Source<'a>> + use<'a> {
        view.sources(self.graph, self.plans, part)
    }

    /// Writes `count` items: as an array if `many`, and otherwise one as itself and none as `null`.
    ///
    /// Each item appends a comma after itself, so that none has to know whether it is the last. The
    /// last comma is then taken back, or turned into the closing bracket.
    #[inline(always)]
    pub(super) fn list(&mut self, many: bool, count: usize, mut item: impl FnMut(&mut Self, usize)) {
        if count == 0 {
            return self.out.put(if many { "[]" } else { "null" });
        }

        if many {
            self.out.push(b'[');
        }
        for index in 0..count {
            item(self, index);
        }
        match self.out.last_mut() {
            Some(comma) if many => *comma = b']',
            _ => _ = self.out.pop(),
        }
    }

    /// Writes a [`list`](Self::list) of whole resources. After 2, 16, 128, … of them, the buffer is sized
    /// from their average, with room for `later` included ones, which are taken to be smaller.
    #[inline(always)]
    pub(super) fn resources(&mut self, many: bool, count: usize, later: usize, mut item: impl FnMut(&mut Self, usize)) {
        let (start, mut sample) = (self.out.len(), 2);
        self.list(
            many,
            count,
            #[inline(always)]
            |writer, index| {
                if index == sample {
                    sample *= 8;
                    writer.make_room(((writer.out.len() - start) / index).saturating_mul(count - index + later / 3));
                }
                item(writer, index);
            },
        );
    }

    #[inline(never)]
    fn make_room(&mut self, expected: usize) {
        let expected = expected.min(MOST_RESERVED);
        if self.out.capacity() - self.out.len() < expected {
            self.out.reserve_exact(expected + expected / 8 + SLACK);
        }
    }

    /// Writes `label` and an object of the members that `fill` appends, each after a comma. If it
    /// appends none, nothing is written.
    #[inline(always)]
    pub(super) fn object(&mut self, label: &str, fill: impl FnOnce(&mut Self)) {
        let opened = self.out.open(label);
        fill(self);
        self.out.close_or_drop(opened);
    }

    /// Appends `,"name":value` for each selected field of one part.
    #[inline(always)]
    pub(super) fn members(&mut self, view: View<'a>, part: Part) {
        match view.plan.access {
            FieldAccess::Plain => self.fields(view, view.own(0), view.plan.low(part), None),
            _ => self.any_members(view, part),
        }
    }

    /// The members of a resource that has more than 64 fields, or several copies.
    #[cold]
    #[inline(never)]
    fn any_members(&mut self, view: View<'a>, part: Part) {
        if view.plan.is_merged() || view.plan.descriptor.map().is_some() {
            return self.one_by_one(view, part, &|_| true);
        }
        self.fields(view, view.own(0), view.plan.low(part), Some(&view.plan.mask(part)));
    }

    /// Appends the resource's `meta`, if it has members.
    #[inline(never)]
    pub(super) fn meta(&mut self, view: View<'a>) {
        self.object(",\"meta\":", |writer| writer.members(view, Part::Meta));
    }

    /// Appends the members of one relationship's meta.
    pub(super) fn relationship_meta(&mut self, view: View<'a>, name: &str) {
        self.one_by_one(view, Part::RelationshipMeta, &|source| source.is_meta_of(name));
    }

    pub(super) fn one_by_one(&mut self, view: View<'a>, part: Part, wanted: &dyn Fn(&Source<'a>) -> bool) {
        for source in self.sources(view, part).filter(wanted) {
            let (only, start) = (Mask::only(source.index), self.out.len());
            self.fields(view, source, only.low, Some(&only));
            if source.field().is_map() {
                self.unwrap_map(view, source, start);
            }
        }
    }

    /// Appends the selected fields of the copy that `source` is in.
    #[inline(always)]
    fn fields(&mut self, view: View<'a>, source: Source<'a>, low: u64, selected: Option<&Mask<'_>>) {
        let mut members = Members::new(&mut self.out, low, selected);
        source.object.write(&mut members);
        if let Err((index, cause)) = members.finish() {
            self.fail_at(view.handle, source.descriptor, index, cause);
        }
    }

    #[cold]
    fn fail_at(&mut self, resource: &Handle<'_>, descriptor: &Descriptor, index: usize, cause: serde_json::Error) {
        let name = descriptor.field(index).name;
        self.fail(Error::internal(format!(
            "`{name}` of {resource:?} could not be written: {cause}"
        )));
    }

    /// Calls `write` for each selected relationship, with its linkage on the stack.
    #[inline(always)]
    pub(super) fn relationships(&mut self, view: View<'a>, write: impl FnMut(&mut Self, Edge)) {
        self.relationships_or(view, |_, _, _| false, write);
    }

    /// Calls `write` for each selected relationship, unless `shortcut` says that it wrote it. That is
    /// offered the most common kind: linkage that is not empty, on a resource with no links or meta.
    #[inline(always)]
    pub(super) fn relationships_or(
        &mut self,
        view: View<'a>,
        shortcut: impl Fn(&mut Vec<u8>, &'static Relationship, &[Handle<'a>]) -> bool,
        mut write: impl FnMut(&mut Self, Edge),
    ) {
        if view.plan.access != FieldAccess::Plain {
            return self.any_relationships(view, write);
        }

        let (mut bits, start) = (view.plan.low(Part::Relationships), self.linkage.len());
        let (object, fields) = (view.object(), view.handle.descriptor.group.own);
        while bits != 0 {
            let index = bits.trailing_zeros() as usize;
            let fetched = object.related(index, &mut self.linkage);
            let is_written = match (fields[index].relationship(), self.linkage.get(start..)) {
                (Some(relationship), Some(linkage @ [_, ..])) if view.plan.is_bare => {
                    shortcut(&mut self.out, relationship, linkage)
                }
                _ => false,
            };
            if !is_written {
                self.edge(view.own(index), start, fetched, &mut write);
            }
            self.linkage.truncate(start);
            bits &= bits - 1;
        }
    }

    /// The relationships of a resource that has more than 64 fields, or several copies.
    #[cold]
    #[inline(never)]
    fn any_relationships(&mut self, view: View<'a>, mut write: impl FnMut(&mut Self, Edge)) {
        let start = self.linkage.len();
        for source in self.sources(view, Part::Relationships) {
            let fetched = source.object.related(source.index, &mut self.linkage);
            self.edge(source, start, fetched, &mut write);
            self.linkage.truncate(start);
        }
    }

    /// Calls `write` for one relationship, unless its `skip_serializing_if` leaves it out.
    #[inline(always)]
    fn edge(&mut self, source: Source<'a>, start: usize, fetched: bool, write: &mut impl FnMut(&mut Self, Edge)) {
        let field = &source.descriptor.group.own[source.index];
        if let Some(relationship) = field.relationship()
            && (self.linkage.len() > start
                || !source.object.omits(source.index)
                || self.plans.notes.is_some_and(|notes| notes.mention(field.name)))
        {
            write(
                self,
                Edge {
                    name: field.name,
                    relationship,
                    linkage: fetched.then_some(start),
                },
            );
        }
    }

    /// Writes the linkage on top of the stack, from `start`, as a [`list`](Self::list).
    #[inline(always)]
    pub(super) fn linkage(&mut self, many: bool, start: usize, mut item: impl FnMut(&mut Self, Handle<'a>)) {
        self.list(
            many,
            self.linkage.len() - start,
            #[inline(always)]
            |writer, index| item(writer, writer.linkage[start + index]),
        );
    }
}
