//! Decides which resources a document holds. Every format, and the loader, uses this one walk.
//!
//! A program may hold several copies of one resource, loaded to different depths. So the walk first
//! scouts every copy. If it met no second copy, that is the answer. Otherwise it merges each
//! resource's copies, and walks once more over the merged linkage, so that whatever is included is
//! reachable by what is written.

mod copies;
mod marks;
mod merge;
mod walk;

use std::borrow::Cow;
use std::ops::Range;

use crate::query::Includes;
use crate::resource::{Descriptor, Field, Handle, Id, Identities, Object};
use crate::settings::Settings;

/// The resources of one document, each once. A resource is known by its index in `nodes`.
#[derive(Debug, Default)]
pub(crate) struct Graph<'a> {
    /// The roots first. One that has no object was only pointed at.
    nodes: Cow<'a, [Handle<'a>]>,
    roots: usize,
    included: Vec<usize>,
    identities: Identities,
    marks: marks::Marks,
    /// For each node whose fields come from several copies, its range of `sources`. Empty if none does.
    merged: Vec<Range<usize>>,
    sources: Vec<Source<'a>>,
    gaps: Vec<Gap>,
}

/// Where the walk starts.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Roots<'a> {
    /// Primary data, which is never included as well.
    Primary(&'a [Handle<'a>]),
    /// The owner of a relationship whose linkage is the primary data.
    Owner(&'a Handle<'a>),
}

/// One field of one copy of a resource.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub descriptor: &'static Descriptor,
    pub object: &'a dyn Object,
    pub index: usize,
}

impl std::fmt::Debug for Source<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}.{}", self.descriptor.name, self.field().name)
    }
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
    pub(crate) fn walk(
        roots: Roots<'a>,
        side_loaded: &[Handle<'a>],
        includes: Option<&Includes>,
        settings: &Settings,
    ) -> Self {
        let includes = includes.filter(|includes| includes.places[0].first_child != 0);
        match (roots, includes) {
            (Roots::Primary(primary), None) if plainly_distinct(primary) => Self {
                nodes: Cow::Borrowed(primary),
                roots: primary.len(),
                ..Self::default()
            },
            _ => walk::run(roots, side_loaded, includes, settings),
        }
    }

    pub(crate) fn roots(&self) -> Range<usize> {
        0..self.roots
    }

    /// In the order in which they were reached.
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

    /// The same, more quickly if it is the node `guess`.
    #[inline(always)]
    pub(crate) fn find_near(&self, handle: &Handle<'_>, guess: usize) -> Option<usize> {
        self.identities.find_near(handle, guess)
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The node's fields, if they come from several copies.
    #[inline]
    pub(crate) fn merged(&self, node: usize) -> Option<&[Source<'a>]> {
        self.merged
            .get(node)
            .filter(|range| !range.is_empty())
            .map(|range| &self.sources[range.clone()])
    }

    /// Where the node's relationship of this name is read from.
    pub(crate) fn relationship(&self, node: usize, name: &str) -> Option<Source<'a>> {
        match self.merged(node) {
            Some(sources) => sources.iter().copied().find(|source| source.is_relationship(name)),
            None => Source::relationship(&self.nodes[node], name),
        }
    }
}

impl<'a> Source<'a> {
    #[inline]
    pub(crate) fn field(&self) -> &'static Field {
        self.descriptor.field(self.index)
    }

    #[inline]
    fn relationship(copy: &Handle<'a>, name: &str) -> Option<Self> {
        let (index, ..) = copy
            .descriptor
            .relationships()
            .find(|(_, field, _)| field.name == name && !field.write_only)?;
        Some(Self {
            descriptor: copy.descriptor,
            object: copy.object?,
            index,
        })
    }

    fn is_relationship(&self, name: &str) -> bool {
        let field = self.field();
        field.name == name && field.relationship().is_some()
    }
}

/// Rows in the order of their ids need no hash table to show that none comes twice.
fn plainly_distinct(primary: &[Handle<'_>]) -> bool {
    primary
        .windows(2)
        .all(|pair| matches!((pair[0].id, pair[1].id), (Id::Number(a), Id::Number(b)) if a < b))
}
