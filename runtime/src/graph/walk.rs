//! Follows the include tree from the roots, breadth first.

use std::borrow::Cow;
use std::ptr;

use foldhash::fast::RandomState;
use hashbrown::HashSet;

use super::{Gap, Graph, Lack, Roots, Source, merge};
use crate::query::Includes;
use crate::resource::{Identities, Pointer};
use crate::settings::Settings;

struct Walk<'w, 'a> {
    graph: Graph<'a>,
    nodes: Vec<Pointer<'a>>,
    includes: &'w Includes,
    settings: &'w Settings,
    /// For each node, a row of bits: one for each place of the tree at which it was reached. The
    /// bit of place 0 doubles as "is in the document".
    reached: Vec<u64>,
    row: usize,
    /// Copies whose relationships are yet to be followed. Doing that once for each copy and place
    /// is what keeps a cycle's cost in proportion to the resources.
    queue: Vec<Visit>,
    copies: Copies<'a>,
    /// Whether the copies were merged, so that a node has one linkage for each relationship.
    merged: bool,
}

#[derive(Clone, Copy)]
struct Visit {
    node: usize,
    /// `None` for the copy that the node itself holds.
    copy: Option<usize>,
    place: usize,
}

/// The second and later copies of resources.
#[derive(Default)]
pub(super) struct Copies<'a> {
    /// Each with the node's copy before it.
    all: Vec<(Pointer<'a>, Option<usize>)>,
    /// For each node, its newest copy. It may be shorter than the nodes.
    newest: Vec<Option<usize>>,
    /// Node, address of the value, and address of its descriptor.
    known: HashSet<[usize; 3], RandomState>,
}

impl<'a> Copies<'a> {
    /// A node's copies, newest first.
    pub(super) fn of(&self, node: usize) -> impl Iterator<Item = (usize, &Pointer<'a>)> {
        let indices = std::iter::successors(self.newest.get(node).copied().flatten(), |&copy| self.all[copy].1);
        indices.map(|copy| (copy, &self.all[copy].0))
    }

    fn add(&mut self, node: usize, copy: &Pointer<'a>) -> Option<usize> {
        if !self.known.insert([node, address(copy), ptr::from_ref(copy.descriptor).addr()]) {
            return None;
        }
        if self.newest.len() <= node {
            self.newest.resize(node + 1, None);
        }
        self.all.push((*copy, self.newest[node].replace(self.all.len())));
        self.newest[node]
    }
}

fn address(pointer: &Pointer<'_>) -> usize {
    pointer.object.map_or(0, |object| ptr::from_ref(object).addr())
}

pub(super) fn run<'a>(
    roots: Roots<'a>,
    side_loaded: &[Pointer<'a>],
    includes: Option<&Includes>,
    settings: &Settings,
) -> Graph<'a> {
    let (pointers, are_primary) = match roots {
        Roots::Primary(primary) => (primary, true),
        Roots::Owner(owner) => (std::slice::from_ref(owner), false),
    };
    let none = Includes { places: Vec::new() };
    let side_loaded = if includes.is_none() && are_primary { &[] } else { side_loaded };
    // A guess, which spares a small document all regrowth.
    let expected = includes.map_or(pointers.len(), |_| pointers.len() * 7 + 7) + side_loaded.len();
    let includes = includes.unwrap_or(&none);
    let row = includes.places.len().div_ceil(64).max(1);
    let mut walk = Walk {
        graph: Graph { identities: Identities::with_capacity(expected), ..Graph::default() },
        nodes: Vec::with_capacity(expected),
        includes,
        settings,
        reached: Vec::with_capacity(expected * row),
        row,
        queue: Vec::new(),
        copies: Copies::default(),
        merged: false,
    };
    if !includes.places.is_empty() {
        walk.graph.included.reserve(expected);
        walk.queue.reserve(expected);
    }
    for root in pointers {
        walk.register(root);
    }
    walk.graph.roots = walk.nodes.len();
    for value in side_loaded {
        walk.register(value);
    }
    walk.pass(are_primary);
    if !walk.copies.all.is_empty() {
        merge::all(&walk.nodes, &walk.copies, &mut walk.graph);
        walk.merged = true;
        walk.reached.fill(0);
        walk.graph.included.clear();
        walk.graph.gaps.clear();
        walk.pass(are_primary);
    }
    // An id's resource may have turned up later, by another path.
    walk.graph.gaps.retain(|gap| gap.lack == Lack::Linkage || walk.nodes[gap.node].object.is_none());
    Graph { nodes: Cow::Owned(walk.nodes), ..walk.graph }
}

impl<'a> Walk<'_, 'a> {
    fn pass(&mut self, roots_are_primary: bool) {
        if self.includes.places.is_empty() {
            return;
        }
        for root in self.graph.roots() {
            if roots_are_primary {
                self.mark(root, 0);
            }
            self.schedule_all(root, 0);
        }
        let mut linkage = Vec::with_capacity(8);
        let mut next = 0;
        while let Some(&visit) = self.queue.get(next) {
            next += 1;
            for child in self.includes.children(visit.place) {
                self.follow(visit, child, &mut linkage);
            }
        }
        self.queue.clear();
    }

    #[inline]
    fn follow(&mut self, Visit { node, copy, .. }: Visit, place: usize, linkage: &mut Vec<Pointer<'a>>) {
        let name = self.includes.places[place].name;
        let source = match (copy, self.graph.merged(node)) {
            (Some(copy), _) => Source::relationship(&self.copies.all[copy].0, name),
            (None, Some(_)) => self.graph.relationship(node, name),
            (None, None) => Source::relationship(&self.nodes[node], name),
        };
        // A variant that lacks the relationship is passed over.
        let Some(source) = source.filter(|source| !self.settings.hides(source.descriptor.name, name)) else { return };
        linkage.clear();
        // A copy that lacks it is no gap if another has it, which the pass after merging shows.
        if !source.object.related(source.index, linkage) {
            self.graph.gaps.push(Gap { place, node, lack: Lack::Linkage });
        }
        let goes_on = self.includes.places[place].first_child != 0;
        for pointer in linkage.iter() {
            let related = self.register(pointer);
            if self.mark(related, 0) {
                self.graph.included.push(related);
            }
            let is_missing = self.nodes[related].object.is_none();
            if (goes_on || is_missing) && self.mark(related, place) {
                if is_missing {
                    self.graph.gaps.push(Gap { place, node: related, lack: Lack::Resource });
                }
                self.schedule_all(related, place);
            }
        }
    }

    /// The pointer's node, which learns of the value that the pointer holds.
    #[inline]
    fn register(&mut self, pointer: &Pointer<'a>) -> usize {
        let node = self.graph.identities.intern(pointer);
        let Some(first) = self.nodes.get(node) else {
            self.reached.resize(self.reached.len() + self.row, 0);
            self.nodes.push(*pointer);
            if pointer.object.is_some_and(|object| object.is_linkage_only()) {
                self.nodes[node].object = None;
                self.add_copy(node, pointer);
            }
            return node;
        };
        // Copies of one struct can differ only in how much of their relationships is loaded.
        let adds_nothing = ptr::eq(first.descriptor, pointer.descriptor)
            && first.object.is_some()
            && (!first.descriptor.group.has_relationships || address(first) == address(pointer));
        if pointer.object.is_some() && !adds_nothing && !self.merged {
            self.add_copy(node, pointer);
        }
        node
    }

    /// A new copy is followed from every place at which its node has been reached.
    fn add_copy(&mut self, node: usize, pointer: &Pointer<'a>) {
        let is_whole = pointer.object.is_some_and(|object| !object.is_linkage_only());
        let copy = if is_whole && self.nodes[node].object.is_none() {
            self.nodes[node] = *pointer;
            None
        } else {
            let Some(copy) = self.copies.add(node, pointer) else { return };
            Some(copy)
        };
        for word in 0..self.row {
            let mut bits = self.reached[node * self.row + word];
            while bits != 0 {
                let place = word * 64 + bits.trailing_zeros() as usize;
                bits &= bits - 1;
                if place != 0 {
                    self.queue.push(Visit { node, copy, place });
                }
            }
        }
        // While the roots are being registered there are none yet, and the pass schedules all their copies.
        if node < self.graph.roots && !self.queue.is_empty() {
            self.queue.push(Visit { node, copy, place: 0 });
        }
    }

    #[inline]
    fn schedule_all(&mut self, node: usize, place: usize) {
        self.queue.push(Visit { node, copy: None, place });
        if !self.merged {
            self.queue.extend(self.copies.of(node).map(|(copy, _)| Visit { node, copy: Some(copy), place }));
        }
    }

    /// Sets a bit, and says whether it was clear.
    #[inline]
    fn mark(&mut self, node: usize, place: usize) -> bool {
        let (word, bit) = (&mut self.reached[node * self.row + place / 64], 1 << (place % 64));
        let was_clear = *word & bit == 0;
        *word |= bit;
        was_clear
    }
}
