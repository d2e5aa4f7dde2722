//! Follows the include tree from the roots, breadth first for each batch of them.

use std::borrow::Cow;
use std::ops::Range;
use std::ptr;

use super::copies::{Copies, CopyIndex, adds_fields, adds_nothing};
use super::distinct::plainly_distinct;
use super::merge;
use super::nodes::{Gap, Graph, Lack};
use super::source::Source;
use crate::query::Includes;
use crate::resource::{Descriptor, Handle, Identities};
use crate::settings::Settings;

/// This many roots are followed to the end of every path before the next are begun, so that what they
/// hold is still in the processor's cache.
const BATCH: usize = 64;

const STEPS: usize = 16;

/// Where the walk starts.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Roots<'a> {
    /// Primary data, which is never included as well.
    Primary(&'a [Handle<'a>]),
    /// The owner of a relationship whose linkage is the primary data.
    Owner(&'a Handle<'a>),
}

struct Walk<'w, 'a> {
    graph: Graph<'a>,
    /// The graph's nodes. While a relationship is followed, its linkage waits after the last of them.
    nodes: Vec<Handle<'a>>,
    includes: &'w Includes,
    settings: &'w Settings,
    /// Copies whose relationships are yet to be followed. Doing that once for each copy and place
    /// is what keeps a cycle's cost in proportion to the resources.
    queue: Vec<Visit>,
    copies: Copies<'a>,
    /// Side-loaded values that would give a root more fields. They count only once a path reaches it.
    unasked: Copies<'a>,
    /// How each place was last followed, which spares a search by name for every resource. In a very large
    /// tree, places share an entry.
    steps: [Option<Approach>; STEPS],
    /// Whether the copies were merged, so that a node has one linkage for each relationship.
    merged: bool,
}

/// Which relationship of a struct leads to a place, if one does.
#[derive(Clone, Copy)]
struct Approach {
    place: usize,
    descriptor: &'static Descriptor,
    index: Option<usize>,
}

/// Resources that were reached at a place, and whose relationships are yet to be followed from there.
#[derive(Clone, Copy)]
struct Visit {
    node: usize,
    /// How many nodes, from that one on.
    count: usize,
    /// `None` for the copy that the node itself holds.
    copy: Option<CopyIndex>,
    place: usize,
}

impl<'a> Graph<'a> {
    /// Finds the resources that `includes` reaches from the roots.
    pub(crate) fn walk(
        roots: Roots<'a>,
        side_loaded: &[Handle<'a>],
        includes: Option<&Includes>,
        settings: &Settings,
    ) -> Self {
        let includes = includes.filter(|includes| includes.places[0].first_child != 0);
        let nothing = Includes { places: Vec::new() };
        let (roots, side_loaded, are_primary) = match (roots, includes) {
            (Roots::Primary(primary), None) if plainly_distinct(primary) => {
                return Self {
                    nodes: Cow::Borrowed(primary),
                    roots: primary.len(),
                    ..Self::default()
                };
            }
            // With no path, nothing can reach a side-loaded value.
            (Roots::Primary(primary), None) => (primary, &[][..], true),
            (Roots::Primary(primary), Some(_)) => (primary, side_loaded, true),
            (Roots::Owner(owner), _) => (std::slice::from_ref(owner), side_loaded, false),
        };

        let mut walk = Walk::new(roots.len(), side_loaded.len(), includes.unwrap_or(&nothing), settings);
        roots.iter().for_each(|root| walk.offer(root));
        walk.graph.roots = walk.nodes.len();
        side_loaded.iter().for_each(|value| walk.offer(value));

        walk.pass(are_primary);
        if !walk.copies.is_empty() {
            walk.merge_copies();
            walk.pass(are_primary);
        }
        walk.finish(side_loaded)
    }
}

impl<'w, 'a> Walk<'w, 'a> {
    #[inline]
    fn new(roots: usize, side_loaded: usize, includes: &'w Includes, settings: &'w Settings) -> Self {
        // This guess at the number of nodes spares a small document all regrowth.
        let each = (includes.places.len() * 2).saturating_sub(1).clamp(1, 8);
        let expected = (roots + 1) * each + side_loaded;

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
            steps: [None; STEPS],
            merged: false,
        };
        walk.graph.marks.near.reserve_exact(expected);
        if !includes.places.is_empty() {
            walk.graph.included.reserve(expected);
            walk.queue.reserve(roots.min(BATCH) + 8);
        }
        walk
    }

    /// Chooses among the copies, and forgets what the first pass reached through the others.
    fn merge_copies(&mut self) {
        merge::all(&self.nodes, &self.copies, &mut self.graph);
        self.merged = true;
        self.graph.marks.clear();
        self.graph.included.clear();
        self.graph.gaps.clear();
    }

    #[inline]
    fn finish(mut self, side_loaded: &[Handle<'a>]) -> Graph<'a> {
        // An id's resource may have turned up later, by another path.
        self.graph
            .gaps
            .retain(|gap| gap.lack == Lack::Linkage || self.nodes[gap.node].object.is_none());
        if !self.graph.gaps.is_empty() {
            self.leave_out_absent(side_loaded);
        }

        Graph {
            nodes: Cow::Owned(self.nodes),
            ..self.graph
        }
    }

    /// A side-loaded handle with no object says that the resource is known to be absent, as when a
    /// store does not return a row that is out of the caller's scope. It is then no gap, and is not
    /// included, though linkage to it stays.
    #[cold]
    fn leave_out_absent(&mut self, side_loaded: &[Handle<'a>]) {
        let mut is_absent = vec![false; self.nodes.len()];
        for handle in side_loaded.iter().filter(|handle| handle.object.is_none()) {
            if let Some(node) = self.graph.find(handle) {
                is_absent[node] = self.nodes[node].object.is_none();
            }
        }

        self.graph
            .gaps
            .retain(|gap| gap.lack == Lack::Linkage || !is_absent[gap.node]);
        self.graph.included.retain(|node| !is_absent[*node]);
    }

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

        // Bare linkage never becomes the node's own value, since it has no attributes to write.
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

    /// Follows the whole include tree from every root.
    fn pass(&mut self, roots_are_primary: bool) {
        if self.includes.places.is_empty() {
            return;
        }

        // Primary data is in the document already, so no path may include it again.
        if roots_are_primary {
            self.graph.marks.near[..self.graph.roots]
                .iter_mut()
                .for_each(|places| *places |= 1);
        }

        for first in self.graph.roots().step_by(BATCH) {
            let count = BATCH.min(self.graph.roots - first);
            if self.merged || self.copies.is_empty() {
                self.queue.push(Visit {
                    node: first,
                    count,
                    copy: None,
                    place: 0,
                });
            } else {
                (first..first + count).for_each(|root| self.schedule_all(root, 0));
            }
            self.drain();
        }
    }

    /// Makes every visit in the queue, and those that they lead to.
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
            let first_child = self.includes.places[place].first_child;
            if self.includes.places[first_child].next_sibling == 0 {
                // With one way on, the linkage of many resources can be taken in together.
                for first in (node..node + count).step_by(BATCH) {
                    self.follow(first..(node + count).min(first + BATCH), copy, first_child);
                }
                continue;
            }

            for node in node..node + count {
                for child in self.includes.children(place) {
                    self.follow(node..node + 1, copy, child);
                }
            }
        }
        self.queue.clear();
    }

    /// Follows the relationship that leads to `place` from one copy of each of these resources.
    ///
    /// The linkage is appended to `nodes` itself. A resource that is new is then already where it
    /// belongs, and the rest is cut off again.
    #[inline(always)]
    fn follow(&mut self, owners: Range<usize>, copy: Option<CopyIndex>, place: usize) {
        let start = self.nodes.len();
        for node in owners {
            // A variant that lacks the relationship is passed over.
            let Some(source) = self.source(node, copy, place) else {
                continue;
            };
            // A copy that lacks it is no gap if another has it, which the pass after merging shows.
            if !source.object.related(source.index, &mut self.nodes) {
                self.graph.gaps.push(Gap {
                    place,
                    node,
                    lack: Lack::Linkage,
                });
            }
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

    /// Takes in the linkage that waits in `nodes[start..]`. A to-many mostly leads to resources that are
    /// new, so the first run of those is marked and queued in one go.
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

    /// Takes in a handle that is new, or new at this place, or a further copy.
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

    /// Marks the node as reached at `place`, and includes it if it is not in the document yet.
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
        match self.steps[place % STEPS] {
            Some(step)
                if step.place == place
                    && ptr::eq(step.descriptor, holder.descriptor)
                    && self.graph.merged(node).is_none() =>
            {
                Some(Source {
                    descriptor: step.descriptor,
                    object: holder.object?,
                    index: step.index?,
                })
            }
            _ => self.look_up(node, copy, place),
        }
    }

    /// Finds the relationship by its name, and remembers it in `steps`.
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
        self.steps[place % STEPS] = Some(Approach {
            place,
            descriptor: holder.descriptor,
            index: source.map(|source| source.index),
        });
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

    /// Keeps a further copy. It may hold what the others lack, so it is followed from every place at
    /// which its node has been reached.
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

        // A root's copy is also followed from the top of the tree. Before a pass the queue is empty, and
        // the pass will schedule every copy itself.
        if node < self.graph.roots && !self.queue.is_empty() {
            self.queue.push(Visit {
                node,
                count: 1,
                copy,
                place: 0,
            });
        }
    }

    /// Queues a visit to each copy of the node.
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
