//! The usual text of a UUID: 32 lowercase hexadecimal digits, with four hyphens.

use std::fmt;

use super::room::{part, store};

/// Where the two digits of each byte stand.
const PLACES: [usize; 16] = [0, 2, 4, 6, 9, 11, 14, 16, 19, 21, 24, 26, 28, 30, 32, 34];

const HYPHENS: [usize; 4] = [8, 13, 18, 23];

const DIGITS: &[u8; 16] = b"0123456789abcdef";

/// Each byte as two digits.
static PAIRS: [[u8; 2]; 256] = {
    let (mut pairs, mut byte) = ([[0; 2]; 256], 0);
    while byte < 256 {
        pairs[byte] = [DIGITS[byte / 16], DIGITS[byte % 16]];
        byte += 1;
    }
    pairs
};

/// Each digit's value. Any other byte has all bits set.
static VALUES: [u8; 256] = {
    let (mut values, mut value) = ([u8::MAX; 256], 0);
    while value < 16 {
        values[DIGITS[value] as usize] = value as u8;
        value += 1;
    }
    values
};

/// The bytes of a UUID. It needs no feature, so that an id of any type which is spelt like one gains too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(8))]
pub struct UuidBytes(pub(crate) [u8; 16]);

impl UuidBytes {
    /// Reads only the usual text, which is the one that writes back the same.
    #[inline]
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let text: &[u8; 36] = text.as_bytes().try_into().ok()?;
        HYPHENS.iter().all(|at| text[*at] == b'-').then(|| Self::digits(text))?
    }

    fn digits(text: &[u8; 36]) -> Option<Self> {
        let (mut bytes, mut all) = ([0; 16], 0);
        for (byte, at) in bytes.iter_mut().zip(PLACES) {
            let (high, low) = (VALUES[usize::from(text[at])], VALUES[usize::from(text[at + 1])]);
            *byte = high << 4 | low;
            all |= high | low;
        }
        (all < 16).then_some(Self(bytes))
    }

    /// Writes the text at `at`, and returns where it ends.
    #[inline(always)]
    pub(super) fn write(&self, room: &mut [u8], at: usize) -> Option<usize> {
        let text = part::<36>(room, at)?;
        for (byte, place) in self.0.iter().zip(&PLACES) {
            store(text, *place, PAIRS[usize::from(*byte)])?;
        }
        for place in HYPHENS {
            text[place] = b'-';
        }
        Some(at + 36)
    }

    /// Appends the text, with no quotes.
    pub(crate) fn append_text(&self, out: &mut Vec<u8>) {
        let start = out.len();
        out.extend_from_slice(&[0; 36]);
        self.write(out, start);
    }

    #[inline]
    pub(crate) fn text(&self) -> [u8; 36] {
        let mut text = [0; 36];
        self.write(&mut text, 0);
        text
    }
}

impl fmt::Display for UuidBytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(str::from_utf8(&self.text()).map_err(|_| fmt::Error)?)
    }
}
