//! What the walk found: each resource once, and what an include path lacked.

use std::borrow::Cow;
use std::ops::Range;

use super::marks::Marks;
use super::source::Source;
use crate::resource::{Handle, Identities};

/// The resources of one document, each once. A node is a resource's index in `nodes`.
#[derive(Debug, Default)]
pub(crate) struct Graph<'a> {
    /// The roots come first. A handle with no object stands for a resource of which only the id is known.
    pub(super) nodes: Cow<'a, [Handle<'a>]>,
    pub(super) roots: usize,
    pub(super) included: Vec<usize>,
    pub(super) identities: Identities,
    pub(super) marks: Marks,
    /// For each node whose fields are not simply those of its own value, its range of `sources`. Empty if
    /// there is no such node.
    pub(super) merged: Vec<Option<Range<usize>>>,
    pub(super) sources: Vec<Source<'a>>,
    pub(super) gaps: Vec<Gap>,
}

/// Something that an include path needs, and that the program did not give.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gap {
    /// The step of the include tree that could not be taken.
    pub place: usize,
    pub node: usize,
    pub lack: Lack,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lack {
    /// The node's relationship was not fetched.
    Linkage,
    /// The node is only an id.
    Resource,
}

impl<'a> Graph<'a> {
    pub(crate) fn roots(&self) -> Range<usize> {
        0..self.roots
    }

    /// The included nodes, in the order in which they were reached.
    pub(crate) fn included(&self) -> &[usize] {
        &self.included
    }

    /// The `nth` of the roots and the included resources together.
    pub(crate) fn written(&self, nth: usize) -> Option<usize> {
        nth.checked_sub(self.roots)
            .map_or(Some(nth), |nth| self.included.get(nth).copied())
    }

    /// Whether an include path reaches the node at this place, which is not the tree's root.
    pub(crate) fn reaches(&self, node: usize, place: usize) -> bool {
        self.marks.has(node, place)
    }

    pub(crate) fn gaps(&self) -> &[Gap] {
        &self.gaps
    }

    #[inline]
    pub(crate) fn node(&self, node: usize) -> &Handle<'a> {
        &self.nodes[node]
    }

    /// The node that a handle of an included relationship leads to.
    #[inline]
    pub(crate) fn find(&self, handle: &Handle<'_>) -> Option<usize> {
        self.identities.find(handle)
    }

    /// Like [`find`](Self::find), but quicker if the answer is `guess`.
    #[inline(always)]
    pub(crate) fn find_near(&self, handle: &Handle<'_>, guess: usize) -> Option<usize> {
        self.identities.find_near(handle, guess)
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The node's fields, if they come from several copies or some are left out.
    #[inline]
    pub(crate) fn merged(&self, node: usize) -> Option<&[Source<'a>]> {
        self.sources.get(self.merged.get(node)?.clone()?)
    }

    /// Gives each node the text of its id that the walk has made already, so that no `Display` runs again.
    #[inline]
    pub(crate) fn spell_out_ids(&mut self, texts: &'a mut String) {
        if let Some(ids) = self.identities.spelt_out(texts) {
            for (node, id) in self.nodes.to_mut().iter_mut().zip(ids) {
                node.id = id;
            }
        }
    }

    /// Takes the fields of these names from a node, in all of its copies. Relationships stay.
    pub(crate) fn leave_out(&mut self, node: usize, names: &[&str]) {
        let Handle { descriptor, object, .. } = self.nodes[node];
        let Some(object) = object else { return };
        let mut sources = match self.merged(node) {
            Some(sources) => sources.to_vec(),
            None => Vec::from_iter((0..descriptor.group.len).map(|index| Source {
                descriptor,
                object,
                index,
            })),
        };
        sources.retain(|source| source.field().relationship().is_some() || !names.contains(&source.field().name));

        // A view finds such a node again by its identity, which the walk may have had no need to note.
        if self.identities.find(&self.nodes[node]).is_none() {
            for handle in self.nodes.iter() {
                self.identities.intern(handle);
            }
        }

        let start = self.sources.len();
        self.sources.append(&mut sources);
        self.merged.resize(self.nodes.len(), None);
        self.merged[node] = Some(start..self.sources.len());
    }

    /// Where the node's relationship of this name is read from.
    pub(crate) fn relationship(&self, node: usize, name: &str) -> Option<Source<'a>> {
        match self.merged(node) {
            Some(sources) => sources
                .iter()
                .copied()
                .find(|source| source.is_relationship(name) && !source.field().write_only),
            None => Source::relationship(&self.nodes[node], name),
        }
    }
}
