//! One entry of a tape: a value, with its name if it is a member, in twelve bytes.

use std::ops::Range;

/// The longest text that a tape is made of.
pub(super) const MAX_BYTES: usize = (1 << 29) - 1;

/// Where a value starts in the text, a tag that says what it is, and a size whose meaning depends on the tag:
///
/// | Tag | `start` | `size` |
/// |---|---|---|
/// | `NULL`, `FALSE`, `TRUE`, `NUMBER` | The first byte | Its bytes |
/// | `PLAIN`, a string with no escapes | After the opening quote | The bytes between the quotes |
/// | `ESCAPED`, any other string | After the opening quote | Its number among the tape's rare strings |
/// | `ARRAY`, `OBJECT` | The opening bracket | Its entries: its own, and all those inside it |
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub start: u32,
    pub size: u32,
    /// An [`EntryName`], with the tag in its lowest byte.
    word: u32,
}

/// Where a member's name is: its length in the second byte, and above that, how far before the value it starts.
#[derive(Clone, Copy, Debug)]
pub(super) struct EntryName(u32);

impl EntryName {
    /// For an array's item, or the root.
    pub(super) const NONE: Self = Self(0);

    /// For a name that is among the tape's rare strings.
    pub(super) const RARE: Self = Self(0xFF << 8);

    /// A short name with no escapes, and only `":` between it and its value.
    #[inline(always)]
    pub(super) fn adjoining(length: usize) -> Self {
        Self(length as u32 * (1 << 8 | 1 << 16) + (2 << 16))
    }

    /// A name with no escapes, `distance` bytes before its value, unless either number is too large to be kept.
    #[inline(always)]
    pub(super) fn new(length: usize, distance: usize) -> Option<Self> {
        (length < 0xFF && distance < 0xFFFF).then_some(Self((length << 8 | distance << 16) as u32))
    }
}

impl Entry {
    pub(super) const NULL: u8 = 0;
    pub(super) const FALSE: u8 = 1;
    pub(super) const TRUE: u8 = 2;
    pub(super) const NUMBER: u8 = 3;
    pub(super) const PLAIN: u8 = 4;
    pub(super) const ESCAPED: u8 = 5;
    pub(super) const ARRAY: u8 = 6;
    pub(super) const OBJECT: u8 = 7;

    /// What holds the place of an entry until it is made.
    pub(super) const BLANK: Self = Self {
        start: 0,
        size: 0,
        word: 0,
    };

    #[inline(always)]
    pub(super) fn new(tag: u8, name: EntryName, start: usize, size: usize) -> Self {
        // A string starts after its quote, which is one byte further from its name.
        let quote = u32::from(matches!(tag, Self::PLAIN | Self::ESCAPED)) << 16;
        Self {
            start: start as u32,
            size: size as u32,
            word: name.0 + quote + u32::from(tag),
        }
    }

    #[inline(always)]
    pub(super) fn tag(&self) -> u8 {
        self.word as u8
    }

    #[inline(always)]
    pub(super) fn size(&self) -> usize {
        self.size as usize
    }

    /// How many entries the value takes.
    #[inline(always)]
    pub(super) fn width(&self) -> usize {
        if self.tag() >= Self::ARRAY { self.size() } else { 1 }
    }

    /// The bytes of a scalar that has no escapes.
    #[inline(always)]
    pub(super) fn range(&self) -> Range<usize> {
        self.start as usize..self.start as usize + self.size()
    }

    /// The bytes of a member's name, unless it is a rare one.
    #[inline(always)]
    pub(super) fn name_range(&self) -> Option<Range<usize>> {
        let (length, start) = (
            (self.word >> 8) as u8,
            self.start.wrapping_sub(self.word >> 16) as usize,
        );
        (length != 0xFF).then_some(start..start + usize::from(length))
    }
}
