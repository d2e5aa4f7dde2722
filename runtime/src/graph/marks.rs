//! Remembers at which places of the include tree each node was reached.

use foldhash::HashSet;

#[derive(Debug, Default)]
pub(super) struct Marks {
    /// For each node, a bit for each place. The bit of place 0 means "is in the document".
    pub near: Vec<u64>,
    /// Pairs of node and place, for the places past 64.
    far: HashSet<(usize, usize)>,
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
        self.far.insert((node, place))
    }

    #[inline(always)]
    pub(super) fn has(&self, node: usize, place: usize) -> bool {
        if place < 64 {
            self.near[node] >> place & 1 == 1
        } else {
            self.far.contains(&(node, place))
        }
    }

    pub(super) fn clear(&mut self) {
        self.near.fill(0);
        self.far.clear();
    }
}
