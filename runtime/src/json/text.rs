//! Appends strings, escaped as serde_json escapes them.
//!
//! Most strings are short and plain. Those are checked and copied as a few pieces of constant size, which
//! overlap so that nothing is read past the string's end.

use std::fmt;

use super::escapes;
use super::plain::{rows_are_plain, word_is_plain};
use super::room::{self, halves, store};

/// Appends `text` as a JSON string.
#[inline(never)]
pub(crate) fn string(out: &mut Vec<u8>, text: &str) {
    if text.len() > 32 {
        return medium_string(out, text);
    }
    if !room::append::<48>(out, |room| Some(short(room, 1, text.as_bytes())? + 1)) {
        escaped_string(out, text);
    }
}

#[inline(never)]
fn medium_string(out: &mut Vec<u8>, text: &str) {
    let bytes = text.as_bytes();
    let is_written = match bytes.len() {
        ..=48 => room::append::<64>(out, |room| rows::<3>(room, bytes)),
        49..=64 => room::append::<80>(out, |room| rows::<4>(room, bytes)),
        65..=96 => room::append::<112>(out, |room| rows::<6>(room, bytes)),
        _ => return long_string(out, text),
    };
    if !is_written {
        escaped_string(out, text);
    }
}

#[inline(never)]
fn long_string(out: &mut Vec<u8>, text: &str) {
    out.push(b'"');
    any_unquoted(out, text.as_bytes());
    out.push(b'"');
}

#[inline(never)]
fn escaped_string(out: &mut Vec<u8>, text: &str) {
    out.push(b'"');
    escapes::append(out, text.as_bytes());
    out.push(b'"');
}

/// Appends a value's text as a JSON string.
pub(crate) fn display(out: &mut Vec<u8>, value: &dyn fmt::Display) -> fmt::Result {
    out.push(b'"');
    let written = fmt::write(&mut OpenString(out), format_args!("{value}"));
    out.push(b'"');
    written
}

struct OpenString<'a>(&'a mut Vec<u8>);

impl fmt::Write for OpenString<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        unquoted(self.0, text);
        Ok(())
    }

    // Dates and padded numbers come one character at a time.
    fn write_char(&mut self, character: char) -> fmt::Result {
        match u8::try_from(character) {
            Ok(byte) if byte.is_ascii() && !escapes::is_needed(byte) => self.0.push(byte),
            _ => any_unquoted(self.0, character.encode_utf8(&mut [0; 4]).as_bytes()),
        }
        Ok(())
    }
}

/// Appends to a string that has been opened.
#[inline]
fn unquoted(out: &mut Vec<u8>, text: &str) {
    if !room::append::<32>(out, |room| short(room, 0, text.as_bytes())) {
        any_unquoted(out, text.as_bytes());
    }
}

#[inline]
fn any_unquoted(out: &mut Vec<u8>, bytes: &[u8]) {
    let rest = escapes::plain_start(out, bytes);
    if !rest.is_empty() {
        escapes::append(out, rest);
    }
}

/// Writes up to 32 plain bytes at `at`, and returns where they end. It declines any other text.
#[inline(always)]
pub(super) fn short(room: &mut [u8], at: usize, bytes: &[u8]) -> Option<usize> {
    let length = bytes.len();
    if length >= 16 {
        rows_are_plain([bytes.first_chunk()?, bytes.last_chunk()?]).then_some(())?;
        halves::<16>(room, at, bytes)
    } else if length >= 8 {
        let (head, tail) = (*bytes.first_chunk()?, *bytes.last_chunk()?);
        (word_is_plain(u64::from_ne_bytes(head)) && word_is_plain(u64::from_ne_bytes(tail))).then_some(())?;
        halves::<8>(room, at, bytes)
    } else if length >= 4 {
        let (head, tail) = (*bytes.first_chunk()?, *bytes.last_chunk()?);
        word_is_plain(u64::from(u32::from_ne_bytes(head)) << 32 | u64::from(u32::from_ne_bytes(tail))).then_some(())?;
        halves::<4>(room, at, bytes)
    } else if length > 0 {
        let mut has_escape = false;
        for offset in [0, length / 2, length - 1] {
            has_escape |= escapes::is_needed(bytes[offset]);
            store(room, at + offset, [bytes[offset]])?;
        }
        (!has_escape).then_some(at + length)
    } else {
        Some(at)
    }
}

/// Writes plain text between quotes, as rows of 16 bytes. The last two rows are the text's end, so it may be
/// up to 32 bytes shorter than all the rows together.
#[inline(always)]
fn rows<const ROWS: usize>(room: &mut [u8], bytes: &[u8]) -> Option<usize> {
    if bytes.len() < 32 || !(16 * (ROWS - 2)..=16 * ROWS).contains(&bytes.len()) {
        return None;
    }

    let mut rows = [&[0; 16]; ROWS];
    for (nth, row) in rows.iter_mut().enumerate() {
        let at = if nth < ROWS - 2 {
            16 * nth
        } else {
            bytes.len() - 16 * (ROWS - nth)
        };
        *row = bytes.get(at..at + 16)?.first_chunk()?;
        store(room, 1 + at, **row)?;
    }
    rows_are_plain(rows).then_some(bytes.len() + 2)
}
