//! The one pass over the text. It does not recurse: an open container's entry holds its parent's index.

use super::syntax::{Cause, Stop};
use super::{Entry, decode};

pub(super) fn entries(bytes: &[u8], nesting: usize) -> Result<Vec<Entry>, Stop> {
    let mut entries = Vec::with_capacity(bytes.len() / 8 + 8);
    let (mut at, mut depth, mut open, mut in_object) = (0, 0, 0, false);
    loop {
        if in_object {
            if token(bytes, &mut at) != b'"' {
                return Err(expected("a member's name in double quotes", at));
            }
            entries.push(string(bytes, &mut at)?);
            if token(bytes, &mut at) != b':' {
                return Err(expected("a colon", at));
            }
            at += 1;
        }
        let first = token(bytes, &mut at);
        if first == b'"' {
            entries.push(string(bytes, &mut at)?);
        } else if matches!(first, b'{' | b'[') {
            if depth == nesting {
                return Err(Stop { cause: Cause::TooDeep, at });
            }
            depth += 1;
            in_object = first == b'{';
            entries.push(Entry::new(if in_object { Entry::OBJECT } else { Entry::ARRAY }, at, open));
            open = entries.len() - 1;
            at += 1;
            if token(bytes, &mut at) != closer(in_object) {
                continue;
            }
        } else {
            let entry = bare(bytes, at, first)?;
            at += entry.size();
            entries.push(entry);
        }
        loop {
            let next = token(bytes, &mut at);
            if depth == 0 {
                return if at == bytes.len() { Ok(entries) } else { Err(expected("the end of the document", at)) };
            }
            if next == b',' {
                at += 1;
                break;
            }
            if next != closer(in_object) {
                return Err(expected(if in_object { "a comma or `}`" } else { "a comma or `]`" }, at));
            }
            let container = entries[open];
            entries[open] = Entry::new(container.tag(), container.start as usize, entries.len() - open);
            open = container.size();
            in_object = entries[open].tag() == Entry::OBJECT;
            depth -= 1;
            at += 1;
        }
    }
}

#[inline]
fn closer(in_object: bool) -> u8 {
    if in_object { b'}' } else { b']' }
}

#[cold]
fn expected(what: &'static str, at: usize) -> Stop {
    Stop { cause: Cause::Expected(what), at }
}

/// Moves past whitespace, and gives the byte there, or 0 at the end.
#[inline(always)]
fn token(bytes: &[u8], at: &mut usize) -> u8 {
    loop {
        match bytes.get(*at) {
            Some(&byte) if byte > b' ' => return byte,
            Some(b' ' | b'\n' | b'\r' | b'\t') => *at += 1,
            _ => return 0,
        }
    }
}

/// Moves from a string's opening quote to just past its closing one.
#[inline(always)]
fn string(bytes: &[u8], at: &mut usize) -> Result<Entry, Stop> {
    let start = *at + 1;
    let (mut end, mut tag) = (special(bytes, start), Entry::PLAIN);
    if bytes.get(end) != Some(&b'"') {
        (end, tag) = (escaped(bytes, end)?, Entry::ESCAPED);
    }
    *at = end + 1;
    Ok(Entry::new(tag, start, end - start))
}

/// The closing quote of a string that has something else special at `at`.
fn escaped(bytes: &[u8], mut at: usize) -> Result<usize, Stop> {
    loop {
        match bytes.get(at) {
            Some(b'"') => return Ok(at),
            Some(b'\\') => at = special(bytes, decode::escape(bytes, at)?.1),
            _ => return Err(expected("a closing quote, or an escape for this control character", at)),
        }
    }
}

/// The first quote, backslash or control character from `at` on, or else the end.
#[inline(always)]
fn special(bytes: &[u8], mut at: usize) -> usize {
    const ONES: u64 = u64::MAX / 255;
    while let Some(chunk) = bytes.get(at..at + 8).and_then(<[u8]>::first_chunk) {
        let word = u64::from_le_bytes(*chunk);
        // Flipping bit 1 puts the quote next to the control characters, so that one subtraction finds both.
        let low = (word ^ (ONES * 2)).wrapping_sub(ONES * 0x21);
        let backslash = (word ^ (ONES * u64::from(b'\\'))).wrapping_sub(ONES);
        let found = (low | backslash) & !word & (ONES << 7);
        if found != 0 {
            return at + found.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    while bytes.get(at).is_some_and(|byte| !matches!(byte, b'"' | b'\\' | ..b' ')) {
        at += 1;
    }
    at
}

/// A number, `true`, `false` or `null`.
#[inline]
fn bare(bytes: &[u8], start: usize, first: u8) -> Result<Entry, Stop> {
    let (word, tag): (&[u8], _) = match first {
        b'-' | b'0'..=b'9' => return Ok(Entry::new(Entry::NUMBER, start, number(bytes, start)? - start)),
        b't' => (b"true", Entry::TRUE),
        b'f' => (b"false", Entry::FALSE),
        _ => (b"null", Entry::NULL),
    };
    let rest = &bytes[start..];
    if rest.iter().zip(word).any(|(found, wanted)| found != wanted) {
        Err(expected("a value", start))
    } else if rest.len() < word.len() {
        Err(expected("a value", bytes.len()))
    } else {
        Ok(Entry::new(tag, start, word.len()))
    }
}

/// The end of the number that starts at `at`.
#[inline]
fn number(bytes: &[u8], mut at: usize) -> Result<usize, Stop> {
    let digits = |from: usize| match bytes[from..].iter().take_while(|byte| byte.is_ascii_digit()).count() {
        0 => Err(expected("a digit", from)),
        count => Ok(from + count),
    };
    at += usize::from(bytes[at] == b'-');
    at = if bytes.get(at) == Some(&b'0') { at + 1 } else { digits(at)? };
    if bytes.get(at) == Some(&b'.') {
        at = digits(at + 1)?;
    }
    if matches!(bytes.get(at), Some(b'e' | b'E')) {
        at = digits(at + 1 + usize::from(matches!(bytes.get(at + 1), Some(b'+' | b'-'))))?;
    }
    Ok(at)
}
