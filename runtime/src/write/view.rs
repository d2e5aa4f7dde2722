//! One resource's selected fields, wherever the graph found each of them.

use super::plan::{Part, Plan, Plans};
use crate::graph::{Graph, Source};
use crate::resource::{Object, Pointer};

/// A resource, as one place of the document shows it.
pub(super) struct View<'a> {
    pub pointer: &'a Pointer<'a>,
    pub plan: &'a Plan,
    pub object: &'a dyn Object,
    /// Its fields, if they come from several copies.
    pub merged: Option<&'a [Source<'a>]>,
    parts: u8,
    plans: &'a Plans<'a>,
}

impl<'a> View<'a> {
    #[inline(always)]
    pub(super) fn new(graph: &'a Graph<'a>, plans: &'a Plans<'a>, node: usize, embedded_by: Option<usize>) -> Self {
        let (pointer, merged) = (graph.node(node), graph.merged(node));
        let plan = plans.get(pointer.descriptor, embedded_by);
        let parts = if merged.is_some() { u8::MAX } else { plan.parts };
        Self { pointer, plan, object: pointer.object.unwrap_or(&()), merged, parts, plans }
    }

    /// Whether the resource may have anything in this part.
    #[inline]
    pub(super) fn has(&self, part: Part) -> bool {
        self.parts & part.bit() != 0
    }

    /// The selected fields of one part.
    #[inline]
    pub(super) fn sources(&self, part: Part) -> impl Iterator<Item = Source<'a>> + '_ {
        let is_simple = self.merged.is_none() && self.plan.is_narrow();
        let (mut bits, mut next) = (if is_simple { self.plan.mask(part).low } else { 0 }, 0);
        std::iter::from_fn(move || match bits {
            0 if is_simple => None,
            0 => self.search(part, &mut next),
            _ => {
                let index = bits.trailing_zeros() as usize;
                bits &= bits - 1;
                Some(self.own(index))
            }
        })
    }

    #[inline]
    fn own(&self, index: usize) -> Source<'a> {
        Source { descriptor: self.pointer.descriptor, object: self.object, index }
    }

    #[inline(never)]
    fn search(&self, part: Part, next: &mut usize) -> Option<Source<'a>> {
        loop {
            let source = match self.merged {
                Some(sources) => *sources.get(*next)?,
                None => (*next < self.pointer.descriptor.group.len).then(|| self.own(*next))?,
            };
            *next += 1;
            if self.plans.get(source.descriptor, self.plan.embedded_by).mask(part).contains(source.index) {
                return Some(source);
            }
        }
    }
}
