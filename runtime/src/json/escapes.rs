//! Appends text that has bytes to escape.
//!
//! Escapes tend to come together, and to start a new search after each would be slow. So the text goes in
//! blocks, with a bit for each byte of a block that needs an escape.

use super::plain::{self, is_escaped};
use super::room::part;

const BLOCK: usize = 64;

/// The size of each copy within a block. What it takes too much is written over by the next.
const STRIDE: usize = 32;

/// A block and what follows it, so that a whole stride can be copied from any byte of the block.
type PaddedBlock = [u8; BLOCK + STRIDE];

/// For each byte, the letter after the backslash of its escape, or 0 if it has none.
static LETTERS: [u8; 256] = {
    let (mut letters, mut control) = ([0; 256], 0);
    while control < 0x20 {
        letters[control] = b'u';
        control += 1;
    }
    (letters[0x08], letters[0x09], letters[0x0A]) = (b'b', b't', b'n');
    (letters[0x0C], letters[0x0D]) = (b'f', b'r');
    (letters[b'"' as usize], letters[b'\\' as usize]) = (b'"', b'\\');
    letters
};

/// Like `is_escaped`, and quicker for one byte alone.
#[inline(always)]
pub(super) fn is_needed(byte: u8) -> bool {
    LETTERS[usize::from(byte)] != 0
}

/// Appends to a string that has been opened.
#[inline(never)]
pub(super) fn append(out: &mut Vec<u8>, mut rest: &[u8]) {
    while !rest.is_empty() {
        let mut padded = None;
        let window = rest.first_chunk().unwrap_or_else(|| {
            let padded = padded.insert([b' '; BLOCK + STRIDE]);
            padded[..rest.len()].copy_from_slice(rest);
            padded
        });
        let (escapes, (now, later)) = (bits(window), rest.split_at(rest.len().min(BLOCK)));

        let start = out.len();
        match block(out, window, escapes) {
            Some(added) => out.truncate(start + now.len() + added),
            None => {
                out.truncate(start);
                one_by_one(out, now);
            }
        }

        // After a block with no escape, a search for the next is quicker.
        rest = if escapes == 0 && later.len() > BLOCK {
            plain_start(out, later)
        } else {
            later
        };
    }
}

/// Appends what is known to be plain, and returns the rest.
#[inline(always)]
pub(super) fn plain_start<'a>(out: &mut Vec<u8>, bytes: &'a [u8]) -> &'a [u8] {
    let (plain, rest) = bytes.split_at(plain::prefix(bytes));
    if !plain.is_empty() {
        out.extend_from_slice(plain);
    }
    rest
}

/// Appends the window's block and some waste, and returns how many escapes there were. It declines if one of
/// them is six bytes long.
#[inline(always)]
fn block(out: &mut Vec<u8>, window: &PaddedBlock, escapes: u64) -> Option<usize> {
    out.extend_from_slice(&[0; 2 * BLOCK + STRIDE]);
    let room = out.last_chunk_mut::<{ 2 * BLOCK + STRIDE }>()?;
    let added = stride(part(room, 0)?, window.first_chunk()?, escapes as u32)?;
    Some(
        added
            + stride(
                part(room, STRIDE + added)?,
                window.last_chunk()?,
                (escapes >> STRIDE) as u32,
            )?,
    )
}

/// Does half of a block. After each escape, all that follows it is copied again, one place further on.
#[inline(always)]
fn stride(room: &mut [u8; 3 * STRIDE], window: &[u8; 2 * STRIDE], mut escapes: u32) -> Option<usize> {
    room[..STRIDE].copy_from_slice(&window[..STRIDE]);
    let mut added = 0;
    while escapes != 0 {
        let at = escapes.trailing_zeros() as usize;
        // The remainder changes nothing, but shows the compiler that the indices are in bounds.
        let (letter, to) = (LETTERS[usize::from(window[at])], (at + added) % (2 * STRIDE));
        if letter == b'u' {
            return None;
        }
        room[to + 1..to + 1 + STRIDE].copy_from_slice(&window[at..at + STRIDE]);
        (room[to], room[to + 1]) = (b'\\', letter);
        added += 1;
        escapes &= escapes - 1;
    }
    Some(added)
}

/// For the rare control characters whose escape is six bytes long.
#[cold]
fn one_by_one(out: &mut Vec<u8>, bytes: &[u8]) {
    for &byte in bytes {
        match LETTERS[usize::from(byte)] {
            0 => out.push(byte),
            b'u' => {
                out.extend_from_slice(br"\u00");
                out.extend([byte >> 4, byte & 15].map(|digit| b"0123456789abcdef"[usize::from(digit)]));
            }
            letter => out.extend_from_slice(&[b'\\', letter]),
        }
    }
}

/// A bit for each byte of the window's block that needs an escape.
#[inline(always)]
fn bits(window: &PaddedBlock) -> u64 {
    // On its own, this loop is compiled to vector instructions.
    #[inline(never)]
    fn flag(window: &PaddedBlock, flags: &mut [u8; BLOCK]) {
        for (flag, byte) in flags.iter_mut().zip(window) {
            *flag = u8::from(is_escaped(*byte));
        }
    }

    let mut flags = [0; BLOCK];
    flag(window, &mut flags);
    // The multiplication gathers the low bits of 8 bytes in the highest.
    let gather = |eight: &[u8; 8]| u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    let eights = flags.as_chunks().0.iter();
    eights.rev().fold(0, |bits, eight| bits << 8 | gather(eight))
}
