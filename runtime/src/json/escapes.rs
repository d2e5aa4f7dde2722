//! Appends text that has bytes to escape.
//!
//! Escapes tend to come together, and to start a new search after each would be slow. So the text goes in
//! strides, with a bit for each byte of a stride that needs an escape.

use super::plain::{self, is_escaped};

const STRIDE: usize = 32;

/// A stride and what follows it, so that a whole stride can be copied from any byte of the first.
type Window = [u8; 2 * STRIDE];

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
    let mut plain_strides = 0;
    while let Some(window) = rest.first_chunk() {
        let escapes = bits(window);
        stride(out, window, escapes, STRIDE);
        rest = &rest[STRIDE..];

        // After a while with no escape, the search for the next is quicker.
        plain_strides = if escapes == 0 { plain_strides + 1 } else { 0 };
        if plain_strides == 4 {
            rest = plain_start(out, rest);
        }
    }

    // The last bytes are too few to fill a window, so they are padded.
    let mut padded = [b' '; 3 * STRIDE];
    padded[..rest.len()].copy_from_slice(rest);
    for start in (0..rest.len()).step_by(STRIDE) {
        let Some(window) = padded[start..].first_chunk() else {
            break;
        };
        stride(out, window, bits(window), STRIDE.min(rest.len() - start));
    }
}

/// Appends what is known to be plain, and returns the rest.
#[inline(never)]
pub(super) fn plain_start<'a>(out: &mut Vec<u8>, bytes: &'a [u8]) -> &'a [u8] {
    let (plain, rest) = bytes.split_at(plain::prefix(bytes));
    out.extend_from_slice(plain);
    rest
}

/// Appends the window's first `length` bytes. After each escape, all that follows it is copied again,
/// one place further on.
#[inline(always)]
fn stride(out: &mut Vec<u8>, window: &Window, mut escapes: u32, length: usize) {
    let start = out.len();
    out.extend_from_slice(&[0; 3 * STRIDE]);
    let Some(room) = out.last_chunk_mut::<{ 3 * STRIDE }>() else {
        return;
    };
    room[..STRIDE].copy_from_slice(&window[..STRIDE]);

    let mut added = 0;
    while escapes != 0 {
        let at = escapes.trailing_zeros() as usize;
        // The remainder changes nothing, but shows the compiler that the indices are in bounds.
        let (letter, to) = (LETTERS[usize::from(window[at])], (at + added) % (2 * STRIDE));
        if letter == b'u' {
            out.truncate(start);
            return one_by_one(out, &window[..length]);
        }
        room[to + 1..to + 1 + STRIDE].copy_from_slice(&window[at..at + STRIDE]);
        (room[to], room[to + 1]) = (b'\\', letter);
        added += 1;
        escapes &= escapes - 1;
    }
    out.truncate(start + length + added);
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

/// A bit for each byte of the window's first stride that needs an escape.
#[inline(always)]
fn bits(window: &Window) -> u32 {
    // On its own, this loop is compiled to vector instructions.
    #[inline(never)]
    fn flag(window: &Window, flags: &mut [u8; STRIDE]) {
        for (flag, byte) in flags.iter_mut().zip(window) {
            *flag = u8::from(is_escaped(*byte));
        }
    }

    let mut flags = [0; STRIDE];
    flag(window, &mut flags);
    // The multiplication gathers the low bits of 8 bytes in the highest.
    let gather = |eight: &[u8; 8]| (u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u32;
    let eights = flags.as_chunks().0.iter();
    eights.rev().fold(0, |bits, eight| bits << 8 | gather(eight))
}
