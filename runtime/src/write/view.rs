//! One resource's selected fields, wherever the graph found each of them.

use super::plan::{Part, Plan};
use super::writer::Writer;
use crate::graph::Source;
use crate::resource::{Object, Pointer};

/// A resource, as one place of the document shows it. It fits in two registers.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub pointer: &'a Pointer<'a>,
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
        self.pointer.object.unwrap_or(&())
    }

    #[inline]
    pub(super) fn own(self, index: usize) -> Source<'a> {
        Source { descriptor: self.pointer.descriptor, object: self.object(), index }
    }
}

impl<'a> Writer<'a> {
    #[inline(always)]
    pub(super) fn view(&self, node: usize, embedded_by: Option<usize>) -> View<'a> {
        let pointer = self.graph.node(node);
        let plan = self.plans.get(pointer.descriptor, embedded_by);
        View { pointer, plan: if self.graph.merged(node).is_some() { plan.for_merged() } else { plan } }
    }

    /// The selected fields of one part, whatever the plan's [`Lane`](super::plan::Lane).
    pub(super) fn sources(&self, view: View<'a>, part: Part) -> impl Iterator<Item = Source<'a>> + use<'a> {
        let (graph, plans) = (self.graph, self.plans);
        let merged = view.plan.is_merged().then(|| graph.merged(graph.find(view.pointer)?)).flatten();
        let count = merged.map_or(view.pointer.descriptor.group.len, <[_]>::len);
        (0..count)
            .map(move |at| merged.map_or_else(|| view.own(at), |sources| sources[at]))
            .filter(move |source| plans.get(source.descriptor, view.plan.embedded_by).mask(part).contains(source.index))
    }
}
