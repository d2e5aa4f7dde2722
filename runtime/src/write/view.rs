//! One resource's selected fields, wherever the graph found each of them.

use super::plan::{Part, Plan, Plans};
use crate::graph::{Graph, Source};
use crate::resource::{Handle, Object};

/// A resource, as one place of the document shows it. It fits in two registers.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub handle: &'a Handle<'a>,
    pub plan: &'a Plan,
}

impl<'a> View<'a> {
    #[inline(always)]
    pub(super) fn of(graph: &'a Graph<'a>, plans: &'a Plans<'a>, node: usize, embedded_by: Option<usize>) -> Self {
        Self::with_plan(graph, node, plans.get(graph.node(node).descriptor, embedded_by))
    }

    /// `plan` is that of the node's struct.
    #[inline(always)]
    pub(super) fn with_plan(graph: &'a Graph<'a>, node: usize, plan: &'a Plan) -> Self {
        let handle = graph.node(node);
        let plan = if graph.merged(node).is_some() {
            plan.for_merged()
        } else {
            plan
        };
        Self { handle, plan }
    }

    /// Whether the resource may have anything in this part.
    #[inline]
    pub(super) fn has(self, part: Part) -> bool {
        self.plan.parts & part.bit() != 0
    }

    #[inline]
    pub(super) fn object(self) -> &'a dyn Object {
        self.handle.object.unwrap_or(&())
    }

    /// A field of the value that the handle itself holds.
    #[inline]
    pub(super) fn own(self, index: usize) -> Source<'a> {
        Source {
            descriptor: self.handle.descriptor,
            object: self.object(),
            index,
        }
    }

    /// The selected fields of one part, each from the copy that gives it.
    pub(super) fn sources(
        self,
        graph: &'a Graph<'a>,
        plans: &'a Plans<'a>,
        part: Part,
    ) -> impl Iterator<Item = Source<'a>> + use<'a> {
        let merged = self
            .plan
            .is_merged()
            .then(|| graph.merged(graph.find(self.handle)?))
            .flatten();
        let count = merged.map_or(self.handle.descriptor.group.len, <[_]>::len);

        (0..count)
            .map(move |at| merged.map_or_else(|| self.own(at), |sources| sources[at]))
            .filter(move |source| {
                plans
                    .get(source.descriptor, self.plan.embedded_by)
                    .mask(part)
                    .contains(source.index)
            })
    }
}
