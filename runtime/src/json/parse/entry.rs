//! One entry of a tape: a value or a member's name, in eight bytes.

/// The longest text that an [`Entry`] can address.
pub(super) const MAX_BYTES: usize = (1 << (32 - Entry::TAG_BITS)) - 1;

/// Where a value starts in the text, a tag that says what it is, and a size whose meaning depends on the tag:
///
/// | Tag | `start` | Size |
/// |---|---|---|
/// | `NULL`, `FALSE`, `TRUE`, `NUMBER` | The first byte | Its bytes |
/// | `PLAIN`, a string with no escapes | After the opening quote | The bytes between the quotes |
/// | `ESCAPED`, any other string | After the opening quote | Its number among the decoded strings |
/// | `ARRAY`, `OBJECT` | The opening bracket | Its entries: its own, and all those inside it |
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub start: u32,
    /// The size, above the tag in the lowest bits.
    word: u32,
}

impl Entry {
    const TAG_BITS: u32 = 3;

    pub(super) const NULL: u32 = 0;
    pub(super) const FALSE: u32 = 1;
    pub(super) const TRUE: u32 = 2;
    pub(super) const NUMBER: u32 = 3;
    pub(super) const PLAIN: u32 = 4;
    pub(super) const ESCAPED: u32 = 5;
    pub(super) const ARRAY: u32 = 6;
    pub(super) const OBJECT: u32 = 7;

    #[inline]
    pub(super) fn new(tag: u32, start: usize, size: usize) -> Self {
        Self {
            start: start as u32,
            word: (size as u32) << Self::TAG_BITS | tag,
        }
    }

    #[inline]
    pub(super) fn tag(self) -> u32 {
        self.word & ((1 << Self::TAG_BITS) - 1)
    }

    #[inline]
    pub(super) fn size(self) -> usize {
        (self.word >> Self::TAG_BITS) as usize
    }

    /// How many entries the value takes.
    #[inline]
    pub(super) fn width(self) -> usize {
        if self.tag() >= Self::ARRAY { self.size() } else { 1 }
    }

    /// The bytes of a scalar that has no escapes.
    #[inline]
    pub(super) fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.start as usize + self.size()
    }
}
