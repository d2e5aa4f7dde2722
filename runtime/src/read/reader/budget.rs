//! Keeps the work of reading a response in proportion to its size.
//!
//! A response is a graph, and most Rust types are trees. A resource that many others link to is copied into each, so a
//! small document can describe a huge value, and a cycle describes an endless one. The budget stops both.

use crate::settings::{Limit, Settings};

/// The stack that each level of nesting may take on average: 1 MiB in all by default. A debug build
/// of a very wide struct takes more, and must stop sooner.
const FRAME_BYTES: usize = 8 << 10;

/// A program that lowers `Limit::Nesting` still gets the stack of this many levels, so that a few wide
/// structs are not refused.
const FEWEST_FRAMES: usize = 128;

/// What a reading has spent, and what it may still spend.
pub(in crate::read) struct ReadBudget {
    /// How many resources are open, each holding the next.
    pub depth: usize,
    /// The greatest depth reached within the shared value being built.
    pub deepest: usize,
    /// The greatest depth that is allowed.
    pub nesting: usize,
    /// Where the stack was when the reading began.
    stack_top: usize,
    /// How many bytes of resources may still be read. A resource costs its size each time that it is copied.
    pub bytes: usize,
    /// How many more `Ref`s and `Lazy`s may be loaded, one inside another.
    pub optional_depth: usize,
    /// Whether any `Ref` or `Lazy` was loaded, so that loading fewer would cost less.
    pub loaded_optional: bool,
    exhausted: bool,
}

/// The address of a local variable, which shows how far the stack has grown.
#[inline]
fn stack_position() -> usize {
    let local = 0_u8;
    (&raw const local).addr()
}

impl ReadBudget {
    /// The budget for a document of `size` bytes.
    pub(super) fn new(settings: &Settings, size: usize) -> Self {
        Self {
            depth: 0,
            deepest: 0,
            nesting: settings.limit(Limit::Nesting),
            stack_top: stack_position(),
            bytes: size.saturating_mul(settings.limit(Limit::Expansion).max(1)),
            optional_depth: usize::MAX,
            loaded_optional: false,
            exhausted: false,
        }
    }

    /// Counts one more open resource of `size` bytes, or gives the limit that it would pass.
    #[inline]
    pub(in crate::read) fn enter(&mut self, size: usize) -> Result<(), Limit> {
        let stack = self.stack_top.abs_diff(stack_position());
        if self.depth >= self.nesting || stack / FRAME_BYTES > self.nesting.max(FEWEST_FRAMES) {
            return Err(Limit::Nesting);
        }
        self.spend(size)?;

        self.depth += 1;
        self.deepest = self.deepest.max(self.depth);
        Ok(())
    }

    #[inline]
    pub(in crate::read) fn spend(&mut self, size: usize) -> Result<(), Limit> {
        self.bytes = self.bytes.checked_sub(size).ok_or(Limit::Expansion)?;
        Ok(())
    }

    /// Ends the reading, after a fault that every later resource would repeat.
    pub(in crate::read) fn stop(&mut self) {
        self.exhausted = true;
    }

    /// Whether a limit was passed, or the reading was stopped.
    #[inline]
    pub(in crate::read) fn is_exhausted(&self) -> bool {
        self.exhausted
    }
}
