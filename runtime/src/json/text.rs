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
    match text.len() {
        0..4 => in_room::<8>(out, text, |room, bytes| Some(few_bytes(room, 1, bytes)? + 1)),
        4..8 => in_room::<16>(out, text, |room, bytes| Some(half_words(room, 1, bytes)? + 1)),
        8..16 => in_room::<32>(out, text, |room, bytes| Some(words(room, 1, bytes)? + 1)),
        16..33 => in_room::<48>(out, text, |room, bytes| Some(two_rows(room, 1, bytes)? + 1)),
        33..49 => in_room::<64>(out, text, rows::<3>),
        49..65 => in_room::<80>(out, text, rows::<4>),
        65..97 => in_room::<112>(out, text, rows::<6>),
        _ => long_string(out, text),
    }
}

/// Each range of lengths gets a function of its own, which is then small enough to save no registers.
#[inline(never)]
fn in_room<const ROOM: usize>(out: &mut Vec<u8>, text: &str, write: impl Fn(&mut [u8], &[u8]) -> Option<usize>) {
    if !room::append::<ROOM>(out, |room| write(room, text.as_bytes())) {
        escaped_string(out, text);
    }
}

#[inline(never)]
fn long_string(out: &mut Vec<u8>, text: &str) {
    out.push(b'"');
    search_and_append(out, text.as_bytes());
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

#[inline(never)]
fn any_unquoted(out: &mut Vec<u8>, bytes: &[u8]) {
    search_and_append(out, bytes);
}

#[inline(always)]
fn search_and_append(out: &mut Vec<u8>, bytes: &[u8]) {
    let rest = escapes::plain_start(out, bytes);
    if !rest.is_empty() {
        escapes::append(out, rest);
    }
}

/// Writes up to 32 plain bytes at `at`, and returns where they end. It declines any other text.
#[inline(always)]
pub(super) fn short(room: &mut [u8], at: usize, bytes: &[u8]) -> Option<usize> {
    match bytes.len() {
        0..4 => few_bytes(room, at, bytes),
        4..8 => half_words(room, at, bytes),
        8..16 => words(room, at, bytes),
        _ => two_rows(room, at, bytes),
    }
}

/// [`short`] for up to 3 bytes.
#[inline(always)]
fn few_bytes(room: &mut [u8], at: usize, bytes: &[u8]) -> Option<usize> {
    let (length, mut has_escape) = (bytes.len(), false);
    if (1..4).contains(&length) {
        for offset in [0, length / 2, length - 1] {
            has_escape |= escapes::is_needed(bytes[offset]);
            store(room, at + offset, [bytes[offset]])?;
        }
    }
    (length < 4 && !has_escape).then_some(at + length)
}

/// [`short`] for 4 to 8 bytes.
#[inline(always)]
fn half_words(room: &mut [u8], at: usize, bytes: &[u8]) -> Option<usize> {
    let end = halves::<4>(room, at, bytes)?;
    let (head, tail) = (
        u32::from_ne_bytes(*bytes.first_chunk()?),
        u32::from_ne_bytes(*bytes.last_chunk()?),
    );
    word_is_plain(u64::from(head) << 32 | u64::from(tail)).then_some(end)
}

/// [`short`] for 8 to 16 bytes.
#[inline(always)]
fn words(room: &mut [u8], at: usize, bytes: &[u8]) -> Option<usize> {
    let end = halves::<8>(room, at, bytes)?;
    let (head, tail) = (
        u64::from_ne_bytes(*bytes.first_chunk()?),
        u64::from_ne_bytes(*bytes.last_chunk()?),
    );
    (word_is_plain(head) && word_is_plain(tail)).then_some(end)
}

/// [`short`] for 16 to 32 bytes.
#[inline(always)]
fn two_rows(room: &mut [u8], at: usize, bytes: &[u8]) -> Option<usize> {
    let end = halves::<16>(room, at, bytes)?;
    rows_are_plain([bytes.first_chunk()?, bytes.last_chunk()?]).then_some(end)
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
