//! Finds the end of a string, and decodes its escapes.

use super::entry::Entry;
use super::syntax::{Cause, ScanError};
use crate::json::plain::is_escaped;

/// The strings that have escapes, decoded as they are checked, so that any string can be borrowed.
#[derive(Debug, Default)]
pub(super) struct DecodedStrings {
    texts: String,
    /// Where each ends in `texts`, and in the source.
    ends: Vec<(u32, u32)>,
}

impl DecodedStrings {
    #[inline(never)]
    pub(super) fn text(&self, number: usize) -> &str {
        let start = number.checked_sub(1).map_or(0, |before| self.ends[before].0);
        &self.texts[start as usize..self.ends[number].0 as usize]
    }

    pub(super) fn source_end(&self, number: usize) -> usize {
        self.ends[number].1 as usize
    }

    /// Reads a string whose text begins at `start`, and gives where its closing quote is.
    #[inline(never)]
    pub(super) fn rest(&mut self, source: &str, start: usize) -> Result<(Entry, usize), ScanError> {
        let bytes = source.as_bytes();
        let (mut plain, mut at) = (start, special(bytes, start));
        if bytes.get(at) == Some(&b'"') {
            return Ok((Entry::new(Entry::PLAIN, start, at - start), at));
        }
        loop {
            self.texts.push_str(&source[plain..at]);
            match bytes.get(at) {
                Some(b'"') => break,
                Some(b'\\') => {
                    let (character, end) = escape(bytes, at)?;
                    self.texts.push(character);
                    (plain, at) = (end, special(bytes, end));
                }
                _ => {
                    return Err(ScanError {
                        cause: Cause::Expected("an escape for this control character"),
                        at,
                    });
                }
            }
        }
        self.ends.push((self.texts.len() as u32, at as u32));
        Ok((Entry::new(Entry::ESCAPED, start, self.ends.len() - 1), at))
    }
}

/// The length of a string that has no escapes and ends within these bytes, as most names and ids do.
#[inline(always)]
pub(super) fn short(bytes: &[u8; 16]) -> Option<usize> {
    let is_quote = |length: &usize| bytes.get(*length) == Some(&b'"');
    match specials(bytes.first_chunk()?) {
        0 => Some(8 + specials(bytes.last_chunk()?).trailing_zeros() as usize / 8).filter(is_quote),
        found => Some(found.trailing_zeros() as usize / 8).filter(is_quote),
    }
}

/// Tests eight bytes at once. The lowest bit that is set in the result is in the first byte that is a quote, a backslash
/// or a control character. Higher bits mean nothing, since a subtraction borrows from the bytes above.
#[inline(always)]
fn specials(bytes: &[u8; 8]) -> u64 {
    const ONES: u64 = u64::MAX / 255;
    let word = u64::from_le_bytes(*bytes);
    // Flipping bit 1 puts the quote next to the control characters, so that one subtraction finds both.
    let low = (word ^ (ONES * 2)).wrapping_sub(ONES * 0x21);
    let backslash = (word ^ (ONES * u64::from(b'\\'))).wrapping_sub(ONES);
    (low | backslash) & !word & (ONES << 7)
}

/// The first quote, backslash or control character from `start` on, or else the end.
#[inline(always)]
fn special(bytes: &[u8], start: usize) -> usize {
    let mut rest = &bytes[start..];
    // With no early exit, this compiles to vector instructions.
    while let Some((chunk, after)) = rest.split_first_chunk::<32>()
        && !chunk.iter().fold(false, |any, byte| any | is_escaped(*byte))
    {
        rest = after;
    }
    while let Some((chunk, after)) = rest.split_first_chunk() {
        if let found @ 1.. = specials(chunk) {
            return bytes.len() - rest.len() + found.trailing_zeros() as usize / 8;
        }
        rest = after;
    }
    bytes.len() - rest.len() + rest.iter().take_while(|byte| !is_escaped(**byte)).count()
}

/// The character that the backslash at `at` stands for, and where the escape ends.
#[inline]
fn escape(bytes: &[u8], at: usize) -> Result<(char, usize), ScanError> {
    let character = match bytes.get(at + 1) {
        Some(&same @ (b'"' | b'\\' | b'/')) => char::from(same),
        Some(b'n') => '\n',
        Some(b't') => '\t',
        Some(b'r') => '\r',
        Some(b'b') => '\u{8}',
        Some(b'f') => '\u{c}',
        Some(b'u') => return unicode(bytes, at),
        _ => {
            return Err(ScanError {
                cause: Cause::Expected("one of `\"\\/bfnrtu` after a backslash"),
                at: at + 1,
            });
        }
    };
    Ok((character, at + 2))
}

fn unicode(bytes: &[u8], at: usize) -> Result<(char, usize), ScanError> {
    let half = |at| ScanError {
        cause: Cause::Expected("both halves of a surrogate pair"),
        at,
    };
    let (mut code, mut end) = (hex(bytes, at + 2)?, at + 6);
    if (0xD800..0xDC00).contains(&code) {
        let rest = &bytes[end..];
        if !rest.starts_with(b"\\u") {
            return Err(half(if b"\\u".starts_with(rest) { bytes.len() } else { at }));
        }
        let low = hex(bytes, end + 2)?
            .checked_sub(0xDC00)
            .filter(|low| *low < 0x400)
            .ok_or(half(at))?;
        (code, end) = (0x1_0000 + ((code - 0xD800) << 10) + low, end + 6);
    }
    Ok((char::from_u32(code).ok_or(half(at))?, end))
}

fn hex(bytes: &[u8], start: usize) -> Result<u32, ScanError> {
    (start..start + 4).try_fold(0, |code, at| {
        let digit = bytes.get(at).and_then(|byte| char::from(*byte).to_digit(16));
        Ok(code << 4
            | digit.ok_or(ScanError {
                cause: Cause::Expected("a hexadecimal digit"),
                at,
            })?)
    })
}
