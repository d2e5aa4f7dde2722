//! Checks and decodes the strings that have escapes.

use std::cell::OnceCell;
use std::ops::Range;

use super::special::{BLOCK, next_special, specials, window};
use super::syntax::{Cause, ScanError};

/// The strings that an entry alone cannot give: those with escapes, and names that are very long.
///
/// They are checked by the scan, but decoded only when they are read. Most then go straight into a `String` of the
/// user's, so that the tape holds no second copy of a document that is full of escapes.
#[derive(Debug, Default)]
pub(super) struct RareStrings(Vec<RareString>);

#[derive(Debug)]
pub(super) struct RareString {
    /// After the opening quote.
    start: u32,
    /// At the closing quote.
    end: u32,
    decoded: OnceCell<Box<str>>,
}

impl RareStrings {
    /// Checks the string whose text begins at `start`, from `at` on. Gives its number, and where its closing quote is.
    #[cold]
    #[inline(never)]
    pub(super) fn add(&mut self, bytes: &[u8], start: usize, at: usize) -> Result<(usize, usize), ScanError> {
        let end = closing_quote(bytes, at)?;
        self.0.push(RareString {
            start: start as u32,
            end: end as u32,
            decoded: OnceCell::new(),
        });
        Ok((self.0.len() - 1, end))
    }

    #[inline]
    pub(super) fn get(&self, number: usize) -> &RareString {
        &self.0[number]
    }

    /// The name of the member whose value starts at `value`. It is the last string before that.
    #[cold]
    pub(super) fn name_before(&self, value: u32) -> &RareString {
        &self.0[self.0.partition_point(|string| string.start < value) - 1]
    }
}

impl RareString {
    /// Its bytes between the quotes.
    pub(super) fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Its text, which is kept for the next time.
    #[inline(never)]
    pub(super) fn text<'a>(&'a self, source: &str) -> &'a str {
        self.decoded.get_or_init(|| self.decode(source).into())
    }

    /// Its text, as a new `String`.
    #[inline(never)]
    pub(super) fn decode(&self, source: &str) -> String {
        let (bytes, mut at, end) = (source.as_bytes(), self.start as usize, self.end as usize);
        let (mut text, mut plain) = (String::with_capacity(end - at), at);

        loop {
            (at, _) = next_special(bytes, at);
            text.push_str(&source[plain..at]);
            // The scan has checked each escape, so only the closing quote ends this.
            let Some((character, after)) = (at < end).then(|| escape(bytes, at).ok()).flatten() else {
                break;
            };
            if after == at + 2 && bytes[at + 1] == character as u8 {
                // The escaped character stands for itself, and can be copied with the text after it.
                plain = after - 1;
            } else {
                text.push(character);
                plain = after;
            }
            at = after;
        }

        // Text that was all `\u` escapes is far shorter than its source.
        if text.len() < text.capacity() / 2 {
            text.shrink_to_fit();
        }
        text
    }
}

/// Where the string that `at` is in ends, if all its escapes from there on are valid.
fn closing_quote(bytes: &[u8], mut at: usize) -> Result<usize, ScanError> {
    loop {
        at = after_short_escapes(bytes, at);
        match next_special(bytes, at) {
            (end, b'"') => return Ok(end),
            (backslash, b'\\') => (_, at) = escape(bytes, backslash)?,
            (at, _) => {
                let cause = Cause::Expected("an escape for this control character");
                return Err(ScanError { cause, at });
            }
        }
    }
}

/// Passes over plain text and two-byte escapes, with one search for each block however many of them it has.
#[inline(always)]
fn after_short_escapes(bytes: &[u8], mut at: usize) -> usize {
    while let Some(ahead) = window::<{ BLOCK + 1 }>(bytes, at)
        && let Some(block) = ahead.first_chunk()
    {
        let (mut found, mut passed) = (specials(block), BLOCK);
        while found != 0 {
            let offset = found.trailing_zeros() as usize % BLOCK;
            if ahead[offset] != b'\\' || short_escape(ahead[offset + 1]).is_none() {
                return at + offset;
            }
            found &= !(0b11 << offset);
            passed = passed.max(offset + 2);
        }
        at += passed;
    }
    at
}

/// The character that a backslash and this byte stand for.
#[inline(always)]
fn short_escape(byte: u8) -> Option<u8> {
    const MEANINGS: [u8; 256] = {
        let (mut table, mut next) = ([0; 256], 0);
        while next < 8 {
            table[br#""\/bfnrt"#[next] as usize] = b"\"\\/\x08\x0C\n\r\t"[next];
            next += 1;
        }
        table
    };
    Some(MEANINGS[usize::from(byte)]).filter(|meaning| *meaning != 0)
}

/// The character that the backslash at `at` stands for, and where the escape ends.
#[inline(always)]
fn escape(bytes: &[u8], at: usize) -> Result<(char, usize), ScanError> {
    let byte = bytes.get(at + 1).copied().unwrap_or(0);
    match short_escape(byte) {
        Some(meaning) => Ok((char::from(meaning), at + 2)),
        None if byte == b'u' => unicode(bytes, at),
        None => Err(ScanError {
            cause: Cause::Expected("one of `\"\\/bfnrtu` after a backslash"),
            at: at + 1,
        }),
    }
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
