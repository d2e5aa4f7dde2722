//! Flat: attributes beside the id, and included resources embedded in place.

use std::num::NonZeroU32;

use http::StatusCode;

use super::errors;
use crate::error::{Error, Result};
use crate::json::{self, Out};
use crate::query::{IncludeStep, Scope};
use crate::settings::{Limit, Settings};
use crate::write::content::{Content, PageNames, Primary};
use crate::write::layout::Layout;
use crate::write::plan::{Part, same_name};
use crate::write::writer::{Edge, Writer};

pub(super) const LAYOUT: Layout = Layout {
    document,
    error,
    empty: None,
};

const PAGE_NAMES: PageNames = [Some("total-pages"), None, Some("total-count")];

/// A document may embed this many values before the graph is measured at all, so most never are.
const FREE_VALUES: usize = 100_000;

/// A document may have this many bytes before the graph is measured at all.
const FREE_BYTES: usize = 16 << 20;

/// The bytes that one identifier is assumed to need.
const VALUE_BYTES: usize = 32;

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

/// Appends the value of `data`.
pub(super) fn data<'a>(writer: &mut Writer<'a>, content: &Content<'a>, primary: Primary<'a>) {
    let mut embedding = Embedding {
        places: content.includes.map_or(&[], |includes| &includes.places),
        values: 0,
        allowed: Volume {
            values: FREE_VALUES,
            bytes: FREE_BYTES,
        },
        measured: Volume::default(),
        // The owner of a relationship is a root that is not written.
        measured_nodes: if primary.linkage.is_some() {
            writer.graph.roots().len()
        } else {
            0
        },
        leaves: Vec::new(),
        last: 0,
    };

    match primary.linkage {
        Some((linkage, place)) => {
            let step = place.map(|place| embedding.step(writer, place));
            writer.linkage.extend_from_slice(linkage);
            writer.resources(primary.many, linkage.len(), 0, |writer, at| {
                embedding.related(writer, at, step, true)
            });
            writer.linkage.clear();
        }
        None => writer.resources(primary.many, writer.graph.roots().len(), 0, |writer, root| {
            embedding.resource(writer, root, 0, (None, primary.descriptor.is_enum()));
        }),
    }
}

/// Embeds resources, and keeps their copies within a budget.
///
/// A resource is written once for each path to it, so a short `include` over a dense graph could ask
/// for a document of exponential size. The budget is [`Limit::Expansion`] times the size of the graph
/// with each resource taken once. Measuring that costs as much as writing it, so the budget starts at
/// a fixed allowance, and resources are measured one at a time only when it runs out. The request is
/// refused if it is still too small when all have been measured.
struct Embedding<'a> {
    /// The include tree, which is empty if there is none.
    places: &'a [IncludeStep],
    /// How many resources and identifiers have been embedded.
    values: usize,
    /// The budget so far.
    allowed: Volume,
    /// The size of the graph's first `measured_nodes` resources, each taken once.
    measured: Volume,
    measured_nodes: usize,
    /// For each node, where it was last written with nothing embedded in it. Empty until one is.
    leaves: Vec<Option<Leaf>>,
    /// The last node that was embedded, and not just copied. The members of a list mostly have consecutive
    /// nodes, so the one after this is a good guess that saves a look-up.
    last: usize,
}

/// Where a resource with nothing embedded in it was written. When it comes again, those bytes are copied.
#[derive(Clone, Copy)]
struct Leaf {
    start: u32,
    /// The end leaves out its comma, since the end of a list writes a bracket over that.
    end: NonZeroU32,
    identifiers: u32,
    /// The bytes fit only a place with the same fieldset, and the same need for a `type`.
    embedded_by: Option<u8>,
    typed: bool,
}

/// A place of the include tree, other than its root.
#[derive(Clone, Copy)]
struct EmbedStep {
    place: usize,
    is_last: bool,
    /// The index of the fieldset that is named after its relationship.
    embedded_by: Option<usize>,
}

#[derive(Default)]
struct Volume {
    values: usize,
    bytes: usize,
}

impl<'a> Embedding<'a> {
    #[inline]
    fn step(&self, writer: &Writer<'a>, place: usize) -> EmbedStep {
        let IncludeStep { name, first_child, .. } = self.places[place];
        let embedded_by = writer
            .plans
            .fieldsets
            .iter()
            .position(|set| set.scope == Scope::Relationship(name));
        EmbedStep {
            place,
            is_last: first_child == 0,
            embedded_by,
        }
    }

    /// The related resource that is `at` on the writer's stack: embedded if the include tree has a `step` for it, or else its identifier.
    #[inline(always)]
    fn related(&mut self, writer: &mut Writer<'a>, at: usize, step: Option<EmbedStep>, typed: bool) {
        self.values += 1;
        if let Some(step) = step
            && let Some(node) = writer.graph.find_near(&writer.linkage[at], self.last + 1)
            && (self.has_room(writer) || self.make_room(writer))
        {
            if step.is_last {
                self.leaf(writer, node, step, typed);
            } else {
                self.last = node;
                self.resource(writer, node, step.place, (step.embedded_by, typed));
            }
        } else {
            let handle = writer.linkage[at];
            writer.identifier(&handle, typed);
        }
    }

    #[inline(always)]
    fn leaf(&mut self, writer: &mut Writer<'a>, node: usize, step: EmbedStep, typed: bool) {
        match self.leaves.get(node) {
            Some(Some(leaf)) if leaf.typed == typed && leaf.embedded_by.map(usize::from) == step.embedded_by => {
                self.values += leaf.identifiers as usize;
                writer
                    .out
                    .extend_from_within(leaf.start as usize..leaf.end.get() as usize);
                writer.out.push(b',');
            }
            _ => self.new_leaf(writer, node, step, typed),
        }
    }

    #[inline(never)]
    fn new_leaf(&mut self, writer: &mut Writer<'a>, node: usize, step: EmbedStep, typed: bool) {
        let (start, values) = (writer.out.len(), self.values);
        self.last = node;
        self.resource(writer, node, step.place, (step.embedded_by, typed));

        // A leaf whose numbers do not fit is not remembered, and is written anew each time.
        let leaf = || {
            Some(Leaf {
                start: start.try_into().ok()?,
                end: NonZeroU32::new((writer.out.len() - 1).try_into().ok()?)?,
                identifiers: (self.values - values).try_into().ok()?,
                embedded_by: step.embedded_by.map(u8::try_from).transpose().ok()?,
                typed,
            })
        };
        let leaf = leaf();
        self.leaves.resize(writer.graph.len(), None);
        self.leaves[node] = leaf;
    }

    #[inline(never)]
    fn resource(
        &mut self,
        writer: &mut Writer<'a>,
        node: usize,
        place: usize,
        (embedded_by, typed): (Option<usize>, bool),
    ) {
        let (view, start) = (writer.view(node, embedded_by), writer.out.len());
        // A resource that is known to be absent has nothing to embed.
        if view.handle.object.is_none() {
            return writer.identifier(view.handle, typed);
        }

        writer.open_resource(view.handle, typed);
        writer.members(view, Part::Attributes);
        if view.has(Part::Relationships) {
            writer.relationships(
                view,
                #[inline(always)]
                |writer, edge| self.relationship(writer, edge, place),
            );
        }
        writer.close_resource(view, start);
    }

    #[inline(always)]
    fn relationship(&mut self, writer: &mut Writer<'a>, edge: Edge, place: usize) {
        let Some(start) = edge.linkage else { return };
        let mut child = self.places.get(place).map_or(0, |place| place.first_child);
        while child != 0 && !same_name(self.places[child].name, edge.name) {
            child = self.places[child].next_sibling;
        }
        let step = (child != 0 && self.places[child].takes(edge.relationship)).then(|| self.step(writer, child));
        let typed = (edge.relationship.target)().is_enum();

        json::short_piece(&mut writer.out, edge.key());
        writer.list(
            edge.relationship.cardinality.many,
            writer.linkage.len() - start,
            #[inline(always)]
            |writer, nth| self.related(writer, start + nth, step, typed),
        );
    }

    #[inline]
    fn has_room(&self, writer: &Writer<'a>) -> bool {
        self.values <= self.allowed.values && writer.out.len() <= self.allowed.bytes
    }

    /// Measures more of the graph until the budget covers what was written. Says whether it does.
    #[cold]
    fn make_room(&mut self, writer: &mut Writer<'a>) -> bool {
        let (graph, expansion) = (writer.graph, writer.settings.limit(Limit::Expansion));
        while !self.has_room(writer) {
            let Some(node) = graph.written(self.measured_nodes) else {
                if !writer.has_failed() {
                    writer.fail(Error::past_limit(writer.settings, Limit::Expansion).with_parameter("include"));
                }
                return false;
            };

            let size = self.measure(writer, node);
            self.measured_nodes += 1;
            self.measured.values += size.values;
            self.measured.bytes += size.bytes;
            self.allowed.values = expansion.saturating_mul(self.measured.values).max(FREE_VALUES);
            self.allowed.bytes = expansion.saturating_mul(self.measured.bytes).max(FREE_BYTES);
        }
        true
    }

    /// The size of a resource with nothing embedded, under the largest fieldset that it is written with.
    fn measure(&self, writer: &mut Writer<'a>, node: usize) -> Volume {
        let graph = writer.graph;
        let mut largest = Volume::default();
        for embedded_by in [None].into_iter().chain((0..writer.plans.fieldsets.len()).map(Some)) {
            let is_root = embedded_by.is_none() && self.measured_nodes < graph.roots().len();
            let mut places = (1..self.places.len()).filter(|place| graph.reaches(node, *place));
            if is_root || places.any(|place| self.step(writer, place).embedded_by == embedded_by) {
                largest = std::cmp::max_by_key(largest, size(writer, node, embedded_by), |size| size.bytes);
            }
        }
        largest
    }
}

/// Measures a resource by writing it, and taking that back.
fn size(writer: &mut Writer<'_>, node: usize, embedded_by: Option<usize>) -> Volume {
    let (view, start, mut values) = (writer.view(node, embedded_by), writer.out.len(), 1);
    writer.open_resource(view.handle, true);
    writer.members(view, Part::Attributes);
    writer.members(view, Part::Meta);
    let bytes = writer.out.len() - start;
    writer.out.truncate(start);

    writer.relationships(view, |writer, edge| {
        values += edge.linkage.map_or(0, |start| writer.linkage.len() - start)
    });
    Volume {
        values,
        bytes: bytes + values * VALUE_BYTES,
    }
}
