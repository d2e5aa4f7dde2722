//! Keeps the further values that a program holds of one resource.

use std::ptr;

use foldhash::HashSet;

use crate::resource::{Field, Handle};

/// The position of a copy. It counts from 1, so that an `Option` of it takes no more room.
pub(super) type CopyIndex = std::num::NonZeroUsize;

/// The second and later copies of resources.
#[derive(Default)]
pub(super) struct Copies<'a> {
    /// Each copy, with the one that its node had before it. So a node's copies form a linked list.
    all: Vec<(Handle<'a>, Option<CopyIndex>)>,
    /// For each node, its newest copy. It may be shorter than the nodes.
    newest: Vec<Option<CopyIndex>>,
    /// The node, address and descriptor of each copy, so that a value which many point at is kept once.
    /// Without this, a cycle of shared values would yield new copies for ever.
    known: HashSet<[usize; 3]>,
}

impl<'a> Copies<'a> {
    /// A node's copies, newest first.
    pub(super) fn of(&self, node: usize) -> impl Iterator<Item = (CopyIndex, &Handle<'a>)> {
        let indices = std::iter::successors(self.newest.get(node).copied().flatten(), |copy| {
            self.all[copy.get() - 1].1
        });
        indices.map(|copy| (copy, self.get(copy)))
    }

    /// Removes a node's copies, and returns them newest first.
    pub(super) fn take(&mut self, node: usize) -> Vec<Handle<'a>> {
        let copies = self.of(node).map(|(_, copy)| *copy).collect();
        self.newest.get_mut(node).and_then(Option::take);
        copies
    }

    pub(super) fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    pub(super) fn get(&self, copy: CopyIndex) -> &Handle<'a> {
        &self.all[copy.get() - 1].0
    }

    /// Keeps a copy, unless that very value is known already.
    pub(super) fn add(&mut self, node: usize, copy: &Handle<'a>) -> Option<CopyIndex> {
        if !self
            .known
            .insert([node, address(copy), ptr::from_ref(copy.descriptor).addr()])
        {
            return None;
        }

        if self.newest.len() <= node {
            self.newest.resize(node + 1, None);
        }
        self.all.push((*copy, self.newest[node]));
        self.newest[node] = CopyIndex::new(self.all.len());
        self.newest[node]
    }
}

#[inline]
fn address(handle: &Handle<'_>) -> usize {
    handle.object.map_or(0, |object| ptr::from_ref(object).addr())
}

/// Whether `later` can be ignored: it is only an id, or the same value, or the same struct with no
/// relationships. Copies of one struct are taken to differ only in how much of those is loaded.
#[inline]
pub(super) fn adds_nothing(first: &Handle<'_>, later: &Handle<'_>) -> bool {
    later.object.is_none()
        || (ptr::eq(first.descriptor, later.descriptor)
            && (address(first) == address(later)
                || (first.object.is_some() && !first.descriptor.group.has_relationships)))
}

/// Whether the later copy's struct has a field that the first one's lacks.
pub(super) fn adds_fields(first: &Handle<'_>, later: &Handle<'_>) -> bool {
    let is_known = |field: &Field| {
        first
            .descriptor
            .fields()
            .any(|(_, known)| known.collides_with(field) && known.write_only == field.write_only)
    };
    !ptr::eq(first.descriptor, later.descriptor) && !later.descriptor.fields().all(|(_, field)| is_known(field))
}
