//! Follows the include tree from the roots, breadth first for each batch of them.

use std::borrow::Cow;
use std::ptr;

use super::copies::{Copies, CopyIndex, adds_fields, adds_nothing};
use super::{Gap, Graph, Lack, Roots, Source, merge};
use crate::query::Includes;
use crate::resource::{Descriptor, Handle, Identities};
use crate::settings::Settings;

/// So many roots are followed to the end together, while what they hold is still in the cache.
const BATCH: usize = 64;

struct Walk<'w, 'a> {
    graph: Graph<'a>,
    nodes: Vec<Handle<'a>>,
    includes: &'w Includes,
    settings: &'w Settings,
    /// Copies whose relationships are yet to be followed. Doing that once for each copy and place
    /// is what keeps a cycle's cost in proportion to the resources.
    queue: Vec<Visit>,
    copies: Copies<'a>,
    /// Side-loaded values that would give a root more fields. They count only once a path reaches it.
    unasked: Copies<'a>,
    /// For each place, where the last struct that was seen at its parent has that relationship.
    steps: Vec<Option<(&'static Descriptor, Option<usize>)>>,
    /// Whether the copies were merged, so that a node has one linkage for each relationship.
    merged: bool,
}

#[derive(Clone, Copy)]
struct Visit {
    node: usize,
    /// How many nodes, from that one on.
    count: usize,
    /// `None` for the copy that the node itself holds.
    copy: Option<CopyIndex>,
    place: usize,
}

pub(super) fn run<'a>(
    roots: Roots<'a>,
    side_loaded: &[Handle<'a>],
    includes: Option<&Includes>,
    settings: &Settings,
) -> Graph<'a> {
    let (handles, are_primary) = match roots {
        Roots::Primary(primary) => (primary, true),
        Roots::Owner(owner) => (std::slice::from_ref(owner), false),
    };
    let none = Includes { places: Vec::new() };
    let side_loaded = if includes.is_none() && are_primary {
        &[]
    } else {
        side_loaded
    };
    // A guess, which spares a small document all regrowth.
    let each = includes.map_or(1, |includes| (includes.places.len() * 2 - 1).min(8));
    let expected = (handles.len() + 1) * each + side_loaded.len();
    let includes = includes.unwrap_or(&none);
    let mut walk = Walk {
        graph: Graph {
            identities: Identities::with_capacity(expected),
            ..Graph::default()
        },
        nodes: Vec::with_capacity(expected),
        includes,
        settings,
        queue: Vec::new(),
        copies: Copies::default(),
        unasked: Copies::default(),
        steps: vec![None; includes.places.len()],
        merged: false,
    };
    walk.graph.marks.near.reserve_exact(expected);
    if !includes.places.is_empty() {
        walk.graph.included.reserve(expected);
        walk.queue.reserve(handles.len().min(BATCH) * 2 + 8);
    }
    handles.iter().for_each(|root| walk.offer(root));
    walk.graph.roots = walk.nodes.len();
    side_loaded.iter().for_each(|value| walk.offer(value));
    walk.pass(are_primary);
    if !walk.copies.is_empty() {
        merge::all(&walk.nodes, &walk.copies, &mut walk.graph);
        walk.merged = true;
        walk.graph.marks.clear();
        walk.graph.included.clear();
        walk.graph.gaps.clear();
        walk.pass(are_primary);
    }
    // An id's resource may have turned up later, by another path.
    walk.graph
        .gaps
        .retain(|gap| gap.lack == Lack::Linkage || walk.nodes[gap.node].object.is_none());
    Graph {
        nodes: Cow::Owned(walk.nodes),
        ..walk.graph
    }
}

impl<'a> Walk<'_, 'a> {
    /// Registers a root or a side-loaded value, which may be no more than a loader's linkage.
    fn offer(&mut self, handle: &Handle<'a>) {
        let is_partial = handle.object.is_some_and(|object| object.is_linkage_only());
        let node = self.graph.identities.intern(handle);
        if node == self.nodes.len() && !is_partial {
            self.graph.marks.near.push(0);
            return self.nodes.push(*handle);
        }
        if node < self.graph.roots && !is_partial && adds_fields(&self.nodes[node], handle) {
            self.unasked.add(node, handle);
            return;
        }
        self.nodes.push(Handle {
            object: handle.object.filter(|_| !is_partial),
            ..*handle
        });
        self.register(node, self.nodes.len() - 1);
        self.nodes.truncate(self.graph.marks.near.len());
        if is_partial {
            self.add_copy(node, handle);
        }
    }

    fn pass(&mut self, roots_are_primary: bool) {
        if self.includes.places.is_empty() {
            return;
        }
        if roots_are_primary {
            self.graph.marks.near[..self.graph.roots]
                .iter_mut()
                .for_each(|places| *places |= 1);
        }
        for root in self.graph.roots() {
            self.schedule_all(root, 0);
            if root % BATCH == BATCH - 1 || root == self.graph.roots - 1 {
                self.drain();
            }
        }
    }

    #[inline(never)]
    fn drain(&mut self) {
        let mut next = 0;
        while let Some(&Visit {
            node,
            count,
            copy,
            place,
        }) = self.queue.get(next)
        {
            next += 1;
            for node in node..node + count {
                for child in self.includes.children(place) {
                    self.follow(node, copy, child);
                }
            }
        }
        self.queue.clear();
    }

    /// The linkage is fetched straight onto the end of the nodes, and whatever is new stays there.
    #[inline(always)]
    fn follow(&mut self, node: usize, copy: Option<CopyIndex>, place: usize) {
        // A variant that lacks the relationship is passed over.
        let Some(source) = self.source(node, copy, place) else {
            return;
        };
        let start = self.nodes.len();
        // A copy that lacks it is no gap if another has it, which the pass after merging shows.
        if !source.object.related(source.index, &mut self.nodes) {
            self.graph.gaps.push(Gap {
                place,
                node,
                lack: Lack::Linkage,
            });
        }
        match self.nodes.get(start..) {
            Some([one]) => {
                let related = self.graph.identities.intern(one);
                self.arrive(related, start, place);
            }
            _ => self.arrive_all(start, place),
        }
        self.nodes.truncate(self.graph.marks.near.len());
    }

    /// Resources that are new, as a list's mostly are, are taken in together.
    #[inline(never)]
    fn arrive_all(&mut self, start: usize, place: usize) {
        let (mut end, mut other) = (start, None);
        for handle in &self.nodes[start..] {
            let related = self.graph.identities.intern(handle);
            if related != end || handle.object.is_none() || place >= 64 {
                other = Some(related);
                break;
            }
            end += 1;
        }
        if end > start {
            self.graph.marks.near.resize(end, 1 | 1 << place);
            self.graph.included.extend(start..end);
            if self.includes.places[place].first_child != 0 {
                self.queue.push(Visit {
                    node: start,
                    count: end - start,
                    copy: None,
                    place,
                });
            }
        }
        let Some(related) = other else { return };
        self.arrive(related, end, place);
        for at in end + 1..self.nodes.len() {
            let related = self.graph.identities.intern(&self.nodes[at]);
            self.arrive(related, at, place);
        }
    }

    /// Takes in the handle that waits in `nodes[at]`, unless it is only the same value again.
    #[inline(always)]
    fn arrive(&mut self, node: usize, at: usize, place: usize) {
        let was_here = place < 64
            && self
                .graph
                .marks
                .near
                .get(node)
                .is_some_and(|bits| bits >> place & 1 == 1);
        if !(was_here && adds_nothing(&self.nodes[node], &self.nodes[at])) {
            self.meet(node, at, place);
        }
    }

    #[inline(never)]
    fn meet(&mut self, node: usize, at: usize, place: usize) {
        if !self.unasked.is_empty() {
            self.unasked
                .take(node)
                .iter()
                .rev()
                .for_each(|value| self.add_copy(node, value));
        }
        self.register(node, at);
        self.reach(node, place, self.includes.places[place].first_child != 0);
    }

    fn reach(&mut self, node: usize, place: usize, goes_on: bool) {
        if self.graph.marks.set(node, 0) {
            self.graph.included.push(node);
        }
        if self.graph.marks.set(node, place) {
            let is_missing = self.nodes[node].object.is_none();
            if is_missing {
                self.graph.gaps.push(Gap {
                    place,
                    node,
                    lack: Lack::Resource,
                });
            }
            if goes_on {
                self.schedule_all(node, place);
            }
        }
    }

    /// Where the relationship that leads to `place` is read from, unless it is hidden.
    #[inline(always)]
    fn source(&mut self, node: usize, copy: Option<CopyIndex>, place: usize) -> Option<Source<'a>> {
        let holder = copy.map_or_else(|| &self.nodes[node], |copy| self.copies.get(copy));
        match self.steps[place] {
            Some((descriptor, index))
                if ptr::eq(descriptor, holder.descriptor) && self.graph.merged(node).is_none() =>
            {
                Some(Source {
                    descriptor,
                    object: holder.object?,
                    index: index?,
                })
            }
            _ => self.look_up(node, copy, place),
        }
    }

    #[cold]
    fn look_up(&mut self, node: usize, copy: Option<CopyIndex>, place: usize) -> Option<Source<'a>> {
        let (step, settings) = (self.includes.places[place], self.settings);
        let name = step.name;
        let is_followed = |source: &Source<'_>| {
            !settings.hides(source.descriptor.name, name)
                && source.field().relationship().is_some_and(|it| step.takes(it))
        };
        if self.graph.merged(node).is_some() {
            return self.graph.relationship(node, name).filter(is_followed);
        }
        let holder = copy.map_or(&self.nodes[node], |copy| self.copies.get(copy));
        holder.object?;
        let source = Source::relationship(holder, name).filter(is_followed);
        self.steps[place] = Some((holder.descriptor, source.map(|source| source.index)));
        source
    }

    /// Tells a node, which may be new, of the value that the handle in `nodes[at]` holds.
    #[inline]
    fn register(&mut self, node: usize, at: usize) {
        let handle = self.nodes[at];
        if node == self.graph.marks.near.len() {
            self.graph.marks.near.push(0);
            self.nodes[node] = handle;
        } else if !adds_nothing(&self.nodes[node], &handle) && !self.merged {
            self.add_copy(node, &handle);
        }
    }

    /// A new copy is followed from every place at which its node has been reached.
    #[inline(never)]
    fn add_copy(&mut self, node: usize, handle: &Handle<'a>) {
        let is_whole = handle.object.is_some_and(|object| !object.is_linkage_only());
        let copy = if is_whole && self.nodes[node].object.is_none() {
            self.nodes[node] = *handle;
            None
        } else {
            let Some(copy) = self.copies.add(node, handle) else {
                return;
            };
            Some(copy)
        };
        for (place, step) in self.includes.places.iter().enumerate().skip(1) {
            if step.first_child != 0 && self.graph.marks.has(node, place) {
                self.queue.push(Visit {
                    node,
                    count: 1,
                    copy,
                    place,
                });
            }
        }
        // While the roots are being registered there are none yet, and the pass schedules all their copies.
        if node < self.graph.roots && !self.queue.is_empty() {
            self.queue.push(Visit {
                node,
                count: 1,
                copy,
                place: 0,
            });
        }
    }

    #[inline]
    fn schedule_all(&mut self, node: usize, place: usize) {
        self.queue.push(Visit {
            node,
            count: 1,
            copy: None,
            place,
        });
        if !self.merged && !self.copies.is_empty() {
            self.queue.extend(self.copies.of(node).map(|(copy, _)| Visit {
                node,
                count: 1,
                copy: Some(copy),
                place,
            }));
        }
    }
}
