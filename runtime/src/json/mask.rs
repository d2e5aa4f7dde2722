//! A set of field indices.

/// A borrowed bit set, whose first 64 members need no storage.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mask<'a> {
    pub low: u64,
    /// The words after `low`.
    high: &'a [u64],
    /// One more member, or `usize::MAX`.
    single: usize,
}

impl<'a> Mask<'a> {
    #[inline]
    pub(crate) fn new(low: u64, high: &'a [u64]) -> Self {
        Self {
            low,
            high,
            single: usize::MAX,
        }
    }

    pub(crate) fn only(index: usize) -> Self {
        Self {
            low: if index < 64 { 1 << index } else { 0 },
            high: &[],
            single: index,
        }
    }

    #[inline]
    pub(crate) fn contains(&self, index: usize) -> bool {
        self.word(index / 64) >> (index % 64) & 1 == 1
    }

    /// The 64 bits that begin at `index`.
    #[inline]
    pub(crate) fn window(&self, index: usize) -> u64 {
        let pair = u128::from(self.word(index / 64 + 1)) << 64 | u128::from(self.word(index / 64));
        (pair >> (index % 64)) as u64
    }

    #[inline]
    fn word(&self, word: usize) -> u64 {
        match word {
            0 => self.low,
            _ if word == self.single / 64 => 1 << (self.single % 64),
            _ => self.high.get(word - 1).copied().unwrap_or(0),
        }
    }
}
