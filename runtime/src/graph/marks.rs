//! Remembers at which places of the include tree each node was reached.
//!
//! One "seen" flag for a resource would not do. With `include=author,comments.author.employer`, a
//! person who was first reached as `author` must be followed again when `comments.author` reaches
//! her, since only that path goes on to her employer. So there is a mark for each pair of node and
//! place, and the walk follows a pair only when its mark is new. That also ends every cycle, and
//! bounds the work by the nodes times the places.

use foldhash::HashSet;

#[derive(Debug, Default)]
pub(super) struct Marks {
    /// For each node, a bit for each of the first 64 places. No path leads to place 0, the root of the
    /// tree, so that bit is used to say that the node is in the document.
    pub near: Vec<u64>,
    /// Pairs of node and place, for the rare tree with more places than that.
    far: Option<HashSet<(usize, usize)>>,
}

impl Marks {
    /// Sets a mark, and says whether it was clear.
    #[inline(always)]
    pub(super) fn set(&mut self, node: usize, place: usize) -> bool {
        if place >= 64 {
            return self.set_far(node, place);
        }
        let was_clear = !self.has(node, place);
        self.near[node] |= 1 << place;
        was_clear
    }

    #[cold]
    fn set_far(&mut self, node: usize, place: usize) -> bool {
        self.far.get_or_insert_default().insert((node, place))
    }

    #[inline(always)]
    pub(super) fn has(&self, node: usize, place: usize) -> bool {
        if place < 64 {
            self.near[node] >> place & 1 == 1
        } else {
            self.far.as_ref().is_some_and(|far| far.contains(&(node, place)))
        }
    }

    pub(super) fn clear(&mut self) {
        self.near.fill(0);
        self.far = None;
    }
}
