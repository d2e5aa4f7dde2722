//! One resource's selected fields, wherever the graph found each of them.

use super::plan::{Part, Plan};
use super::writer::Writer;
use crate::graph::Source;
use crate::resource::{Handle, Object};

/// A resource, as one place of the document shows it. It fits in two registers.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub handle: &'a Handle<'a>,
    pub plan: &'a Plan,
}

impl<'a> View<'a> {
    /// Whether the resource may have anything in this part.
    #[inline]
    pub(super) fn has(self, part: Part) -> bool {
        self.plan.parts & part.bit() != 0
    }

    #[inline]
    pub(super) fn object(self) -> &'a dyn Object {
        self.handle.object.unwrap_or(&())
    }

    #[inline]
    pub(super) fn own(self, index: usize) -> Source<'a> {
        Source {
            descriptor: self.handle.descriptor,
            object: self.object(),
            index,
        }
    }
}

impl<'a> Writer<'a> {
    #[inline(always)]
    pub(super) fn view(&self, node: usize, embedded_by: Option<usize>) -> View<'a> {
        let handle = self.graph.node(node);
        let plan = self.plans.get(handle.descriptor, embedded_by);
        View {
            handle,
            plan: if self.graph.merged(node).is_some() {
                plan.for_merged()
            } else {
                plan
            },
        }
    }

    /// The selected fields of one part, whatever the plan's [`Lane`](super::plan::Lane).
    pub(super) fn sources(&self, view: View<'a>, part: Part) -> impl Iterator<Item = Source<'a>> + use<'a> {
        let (graph, plans) = (self.graph, self.plans);
        let merged = view
            .plan
            .is_merged()
            .then(|| graph.merged(graph.find(view.handle)?))
            .flatten();
        let count = merged.map_or(view.handle.descriptor.group.len, <[_]>::len);
        (0..count)
            .map(move |at| merged.map_or_else(|| view.own(at), |sources| sources[at]))
            .filter(move |source| {
                plans
                    .get(source.descriptor, view.plan.embedded_by)
                    .mask(part)
                    .contains(source.index)
            })
    }
}
