//! The pieces that every format builds a resource from.

use super::plan::{Part, Plans};
use super::view::View;
use crate::error::{Error, Result};
use crate::graph::{Graph, Source};
use crate::json::{self, Mask, Members, Out};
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
    pub plans: &'a Plans<'a>,
    pub is_request: bool,
    /// False for a resource that a client asks the server to create and name.
    pub has_ids: bool,
    /// A stack: each relationship being written has its linkage on top.
    pub linkage: Vec<Pointer<'a>>,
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
        let key = self.relationship.key;
        &key[..key.len() - "{\"data\":".len()]
    }
}

impl<'a> Writer<'a> {
    #[inline]
    pub(super) fn new(graph: &'a Graph<'a>, settings: &'a Settings, plans: &'a Plans<'a>) -> Self {
        let (out, linkage) = (Vec::with_capacity(SLACK), Vec::with_capacity(16));
        Self { out, graph, settings, plans, is_request: false, has_ids: true, linkage, failure: None }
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
        View::new(self.graph, self.plans, node, embedded_by)
    }

    /// Writes `count` items as an array, or one as itself and none as `null`. Each item ends itself
    /// with a comma.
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

    /// The same for whole resources. Now and then the buffer is sized from those written so far, with
    /// room for `later` included ones, which are taken to be smaller.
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
        if self.out.capacity() - self.out.len() < expected + SLACK / 2 {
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

    /// An id as a JSON string, between two short texts that are JSON already.
    #[inline(always)]
    pub(super) fn id<const N: usize>(&mut self, before: &str, id: Id<'_>, after: &[u8; N]) {
        if !matches!(id, Id::Number(number) if json::quoted_number(&mut self.out, before, number, after)) {
            self.any_id(before, id);
            self.out.extend_from_slice(after);
        }
    }

    #[inline(never)]
    fn any_id(&mut self, before: &str, id: Id<'_>) {
        self.out.put(before);
        match id {
            Id::Number(number) => json::string(&mut self.out, itoa::Buffer::new().format(number)),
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

    /// Appends `,"name":value` for each selected field of one part.
    #[inline(always)]
    pub(super) fn members(&mut self, view: &View<'a>, part: Part) {
        match view.merged {
            None => self.fields(view.pointer, (view.pointer.descriptor, view.object), view.plan.mask(part)),
            Some(_) => self.one_by_one(view, part, &|_| true),
        }
    }

    /// Appends the resource's `meta`, if it has members.
    #[inline(never)]
    pub(super) fn meta(&mut self, view: &View<'a>) {
        self.object(",\"meta\":", |writer| writer.members(view, Part::Meta));
    }

    /// Appends the members of one relationship's meta.
    pub(super) fn relationship_meta(&mut self, view: &View<'a>, name: &str) {
        self.one_by_one(view, Part::RelationshipMeta, &|source| {
            matches!(source.field().role, Role::RelationshipMeta(index) if source.descriptor.field(index).name == name)
        });
    }

    #[inline(never)]
    fn one_by_one(&mut self, view: &View<'a>, part: Part, wanted: &dyn Fn(&Source<'a>) -> bool) {
        for source in view.sources(part).filter(wanted) {
            self.fields(view.pointer, (source.descriptor, source.object), Mask::only(source.index));
        }
    }

    #[inline(always)]
    fn fields(&mut self, resource: &Pointer<'_>, (descriptor, object): (&Descriptor, &dyn Object), selected: Mask<'_>) {
        let mut members = Members::new(&mut self.out, &selected);
        object.write(&mut members);
        if let Err((index, cause)) = members.finish() {
            self.fail_at(resource, descriptor.field(index).name, &cause);
        }
    }

    #[cold]
    fn fail_at(&mut self, resource: &Pointer<'_>, name: &str, cause: &serde_json::Error) {
        self.fail(Error::internal(format!("`{name}` of {resource:?} could not be written: {cause}")));
    }

    /// Calls `write` for each selected relationship, with its linkage on the stack.
    #[inline(always)]
    pub(super) fn relationships(&mut self, view: &View<'a>, mut write: impl FnMut(&mut Self, Edge)) {
        let start = self.linkage.len();
        for Source { descriptor, object, index } in view.sources(Part::Relationships) {
            let field = &descriptor.group.own[index];
            let Some(relationship) = field.relationship() else { continue };
            let fetched = object.related(index, &mut self.linkage);
            if self.linkage.len() > start || !object.omits(index) {
                write(self, Edge { name: field.name, relationship, linkage: fetched.then_some(start) });
            }
            self.linkage.truncate(start);
        }
    }

    /// Writes the linkage on top of the stack, from `start`, as a [`list`](Self::list).
    #[inline(always)]
    pub(super) fn linkage(&mut self, many: bool, start: usize, mut item: impl FnMut(&mut Self, Pointer<'a>)) {
        self.list(
            many,
            self.linkage.len() - start,
            #[inline(always)]
            |writer, index| item(writer, writer.linkage[start + index]),
        );
    }
}
