//! Parses JSON into a flat tape, so that members can be visited in any order with no tree.

mod duplicates;
mod node;
mod replay;
mod scan;
mod strings;
mod syntax;

use strings::Escaped;

pub(crate) use node::{Items, Kind, Node, same};
pub(crate) use syntax::{Cause, SyntaxError};

/// The longest text that an [`Entry`] can address.
const MAX_BYTES: usize = (1 << (32 - Entry::TAG_BITS)) - 1;

/// A valid JSON text, and one entry for each value and member name in it, in the text's order.
#[derive(Debug)]
pub(crate) struct Tape<'a> {
    text: &'a str,
    entries: Vec<Entry>,
    escaped: Escaped,
}

impl<'a> Tape<'a> {
    /// Checks all of `bytes`, after any byte-order mark. At most `nesting` containers may be open at once.
    pub(crate) fn parse(bytes: &'a [u8], nesting: usize) -> Result<Self, SyntaxError> {
        let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
        if bytes.len() > MAX_BYTES {
            return Err(SyntaxError::whole(Cause::TooLong));
        }
        let text = std::str::from_utf8(bytes).map_err(|fault| SyntaxError::encoding(bytes, fault))?;
        let mut escaped = Escaped::default();
        let entries = scan::entries(text, nesting, &mut escaped).map_err(|stop| SyntaxError::stopped(bytes, stop))?;
        Ok(Self { text, entries, escaped })
    }

    /// The top-level value.
    #[inline]
    pub(crate) fn root(&self) -> Node<'_> {
        Node::at(self, 0)
    }
}

/// Where a value starts in the text, what it is, and its size: the bytes of a scalar, or the entries
/// of a container. A string's bytes are those between its quotes. One with escapes has, for a size,
/// its number in [`Escaped`].
#[derive(Clone, Copy, Debug)]
struct Entry {
    start: u32,
    word: u32,
}

impl Entry {
    const TAG_BITS: u32 = 3;

    const NULL: u32 = 0;
    const FALSE: u32 = 1;
    const TRUE: u32 = 2;
    const NUMBER: u32 = 3;
    const PLAIN: u32 = 4;
    const ESCAPED: u32 = 5;
    const ARRAY: u32 = 6;
    const OBJECT: u32 = 7;

    #[inline]
    fn new(tag: u32, start: usize, size: usize) -> Self {
        Self {
            start: start as u32,
            word: (size as u32) << Self::TAG_BITS | tag,
        }
    }

    #[inline]
    fn tag(self) -> u32 {
        self.word & ((1 << Self::TAG_BITS) - 1)
    }

    #[inline]
    fn size(self) -> usize {
        (self.word >> Self::TAG_BITS) as usize
    }

    /// How many entries the value takes.
    #[inline]
    fn width(self) -> usize {
        if self.tag() >= Self::ARRAY { self.size() } else { 1 }
    }

    /// The bytes of a scalar that has no escapes.
    #[inline]
    fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.start as usize + self.size()
    }
}
