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

    /// The members, smallest first.
    #[inline]
    pub(crate) fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        let (mut word, mut base, mut rest) = (self.low, 0, self.high.iter());
        std::iter::from_fn(move || {
            while word == 0 {
                word = *rest.next()?;
                base += 64;
            }
            let bit = word.trailing_zeros() as usize;
            word &= word - 1;
            Some(base + bit)
        })
    }
}
