//! A set of field indices.

/// A bit set that allocates only past 64 members.
#[derive(Clone, Debug, Default)]
pub(crate) struct Mask {
    low: u64,
    high: Vec<u64>,
}

impl Mask {
    pub(crate) fn only(index: usize) -> Self {
        let mut mask = Self::default();
        mask.insert(index);
        mask
    }

    #[inline]
    pub(crate) fn insert(&mut self, index: usize) {
        let Some(word) = (index / 64).checked_sub(1) else {
            self.low |= 1 << index;
            return;
        };
        if self.high.len() <= word {
            self.high.resize(word + 1, 0);
        }
        self.high[word] |= 1 << (index % 64);
    }

    #[inline]
    pub(crate) fn contains(&self, index: usize) -> bool {
        let word = match (index / 64).checked_sub(1) {
            None => self.low,
            Some(word) => self.high.get(word).copied().unwrap_or(0),
        };
        word >> (index % 64) & 1 == 1
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.low == 0 && self.high.is_empty()
    }

    /// The smallest member that is at least `from`.
    #[inline]
    pub(crate) fn first_from(&self, from: usize) -> Option<usize> {
        match u32::try_from(from).ok().and_then(|from| self.low.checked_shr(from)) {
            Some(rest @ 1..) => Some(from + rest.trailing_zeros() as usize),
            _ => (from.max(64)..64 + self.high.len() * 64).find(|&index| self.contains(index)),
        }
    }

    /// The members, smallest first.
    pub(crate) fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        std::iter::successors(self.first_from(0), |last| self.first_from(last + 1))
    }
}
