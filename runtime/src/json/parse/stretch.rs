//! A bit for each special byte in one stretch of the text.
//!
//! Searching each string on its own would make the processor wait, since where one search starts depends on where the
//! last one ended. Marking a whole stretch has no such waits, and then one load finds both a name's end and its value's.

use super::special::{BLOCK, next_special, specials};

/// How many bytes a stretch has.
const STRETCH: usize = 2048;

/// How many marks [`Stretch::ahead`] is sure to give.
const AHEAD: usize = 56;

pub(super) struct Stretch {
    start: usize,
    /// They go on past the stretch, so that a whole word can be read at its last byte.
    bits: [u8; STRETCH / 8 + 8],
}

impl Stretch {
    /// Marks the stretch that begins at `start`.
    #[inline(always)]
    pub(super) fn new(bytes: &[u8], start: usize) -> Self {
        let mut stretch = Self {
            start,
            bits: [0; STRETCH / 8 + 8],
        };
        let (lines, rest) = bytes[start..].as_chunks::<{ 4 * BLOCK }>();
        let (words, _) = stretch.bits.as_chunks_mut();
        for (word, line) in words.iter_mut().zip(lines) {
            mark(word, line);
        }

        if let Some(word) = words.get_mut(lines.len()) {
            let mut padded = [b' '; 4 * BLOCK];
            padded[..rest.len()].copy_from_slice(rest);
            mark(word, &padded);
        }
        stretch
    }

    /// Whether `at` is in the stretch.
    #[inline(always)]
    pub(super) fn covers(&self, at: usize) -> bool {
        at.wrapping_sub(self.start) < STRETCH
    }

    /// The marks from `at` on, with that of `at` lowest, if it is in the stretch. Past [`AHEAD`], some may be missing.
    #[inline(always)]
    pub(super) fn ahead(&self, at: usize) -> Option<u64> {
        let offset = Some(at.wrapping_sub(self.start)).filter(|offset| *offset < STRETCH)?;
        Some(u64::from_le_bytes(*self.bits[offset / 8..].first_chunk()?) >> (offset % 8))
    }

    /// The position of the first special byte from `at` on, and that byte. At the end of the text it is 0.
    #[inline(always)]
    pub(super) fn next_special(&self, bytes: &[u8], mut at: usize) -> (usize, u8) {
        while let Some(marks) = self.ahead(at) {
            if marks != 0 {
                let found = at + marks.trailing_zeros() as usize;
                return (found, bytes[found]);
            }
            at += AHEAD;
        }
        past_the_stretch(bytes, at)
    }
}

#[inline(always)]
fn mark(word: &mut [u8; 8], line: &[u8; 4 * BLOCK]) {
    for (bits, block) in word.as_chunks_mut().0.iter_mut().zip(line.as_chunks().0) {
        *bits = (specials(block) as u16).to_le_bytes();
    }
}

#[cold]
#[inline(never)]
fn past_the_stretch(bytes: &[u8], at: usize) -> (usize, u8) {
    next_special(bytes, at)
}
