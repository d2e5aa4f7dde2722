//! The one pass over the text, which checks it and makes its entries.
//!
//! It neither recurses nor keeps a stack. A container's size is not known until it closes, so until then that field of
//! its entry holds the index of the container around it.

use super::entry::Entry;
use super::strings::{self, DecodedStrings};
use super::syntax::{Cause, ScanError};

pub(super) fn entries(text: &str, nesting: usize, escaped: &mut DecodedStrings) -> Result<Vec<Entry>, ScanError> {
    let bytes = text.as_bytes();
    let mut entries = Vec::with_capacity(bytes.len() / 8 + 8);
    let (mut at, mut depth) = (0, 0);
    // The index of the innermost open container, and the bracket that will close it.
    let (mut open, mut closer) = (0, b']');

    // Moves from an opening quote to just past the closing one.
    macro_rules! string {
        () => {{
            let start = at + 1;
            let (entry, end) = match bytes[start..].first_chunk().and_then(strings::short) {
                Some(length) => (Entry::new(Entry::PLAIN, start, length), start + length),
                None => escaped.rest(text, start)?,
            };
            entries.push(entry);
            at = end + 1;
        }};
    }

    loop {
        // In an object, a name and a colon come before each value.
        if closer == b'}' {
            if !finds(b'"', bytes, &mut at) {
                return Err(expected("a member's name in double quotes", at));
            }
            string!();
            if !finds(b':', bytes, &mut at) {
                return Err(expected("a colon", at));
            }
            at += 1;
        }

        match token(bytes, &mut at) {
            b'"' => string!(),
            opener @ (b'{' | b'[') => {
                if depth == nesting {
                    return Err(ScanError {
                        cause: Cause::TooDeep,
                        at,
                    });
                }
                depth += 1;
                // In ASCII, each closing bracket is two after its opening one.
                closer = opener + 2;
                entries.push(Entry::new(
                    if opener == b'{' { Entry::OBJECT } else { Entry::ARRAY },
                    at,
                    open,
                ));
                open = entries.len() - 1;
                at += 1;
                if token(bytes, &mut at) != closer {
                    continue;
                }
            }
            first => {
                let entry = bare(bytes, at, first)?;
                at += entry.size();
                entries.push(entry);
            }
        }

        // After a value, close containers until a comma says that another value follows.
        loop {
            let next = token(bytes, &mut at);
            if depth == 0 {
                return if at == bytes.len() {
                    Ok(entries)
                } else {
                    Err(expected("the end of the document", at))
                };
            }
            at += 1;
            if next == b',' {
                break;
            }
            if next != closer {
                return Err(expected(
                    if closer == b'}' {
                        "a comma or `}`"
                    } else {
                        "a comma or `]`"
                    },
                    at - 1,
                ));
            }

            let container = entries[open];
            entries[open] = Entry::new(container.tag(), container.start as usize, entries.len() - open);
            open = container.size();
            closer = if entries[open].tag() == Entry::OBJECT {
                b'}'
            } else {
                b']'
            };
            depth -= 1;
        }
    }
}

/// Moves past whitespace, and tells whether `wanted` is there.
#[inline(always)]
fn finds(wanted: u8, bytes: &[u8], at: &mut usize) -> bool {
    bytes.get(*at) == Some(&wanted) || token(bytes, at) == wanted
}

#[cold]
fn expected(what: &'static str, at: usize) -> ScanError {
    ScanError {
        cause: Cause::Expected(what),
        at,
    }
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

/// A number, `true`, `false` or `null`.
#[inline(never)]
fn bare(bytes: &[u8], start: usize, first: u8) -> Result<Entry, ScanError> {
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

/// Whether all of `text` is one JSON number.
pub(crate) fn is_number(text: &str) -> bool {
    !text.is_empty() && number(text.as_bytes(), 0).is_ok_and(|end| end == text.len())
}

/// The end of the number that starts at `at`.
#[inline]
fn number(bytes: &[u8], mut at: usize) -> Result<usize, ScanError> {
    let digits = |from: usize| match bytes[from..].iter().take_while(|byte| byte.is_ascii_digit()).count() {
        0 => Err(expected("a digit", from)),
        count => Ok(from + count),
    };
    at += usize::from(bytes[at] == b'-');
    at = if bytes.get(at) == Some(&b'0') {
        at + 1
    } else {
        digits(at)?
    };
    if bytes.get(at) == Some(&b'.') {
        at = digits(at + 1)?;
    }
    if matches!(bytes.get(at), Some(b'e' | b'E')) {
        at = digits(at + 1 + usize::from(matches!(bytes.get(at + 1), Some(b'+' | b'-'))))?;
    }
    Ok(at)
}
