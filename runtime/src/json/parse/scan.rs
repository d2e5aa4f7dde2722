//! The one pass over the text, which checks it and makes its entries.
//!
//! It neither recurses nor keeps a stack. A container's size is not known until it closes, so until then that field of
//! its entry says which container is around it.
//!
//! Each step first tries the spelling that programs write, with no whitespace, and leaves the rest to a function that
//! is not inlined. That keeps the loop small enough for its state to stay in registers.

use super::entry::{Entry, EntryName};
use super::special::{BLOCK, next_special, specials, window};
use super::strings::RareStrings;
use super::syntax::{Cause, ScanError};

/// Stands for the closing bracket where no container is open. It differs from `]` and `}` only in the two bits that
/// [`ScanState::around`] keeps.
const OUTSIDE: u8 = b']' & 0x1F;

/// How many entries are made ready at a time. So few are still in the cache when they are filled in.
const BATCH: usize = 1024;

pub(super) fn entries(bytes: &[u8], nesting: usize, rare: &mut RareStrings) -> Result<Vec<Entry>, ScanError> {
    let mut entries = Vec::with_capacity(bytes.len() / 16 + 8);
    let mut state = ScanState {
        at: 0,
        count: 0,
        open: 0,
        closer: OUTSIDE,
        levels_left: nesting,
    };

    loop {
        // Each further entry takes at least two bytes of the text.
        let room = entries.capacity() - state.count;
        let batch = if room == 0 { BATCH } else { room.min(BATCH) }.min((bytes.len() - state.at) / 2 + 1);
        entries.resize(state.count + batch, Entry::BLANK);

        if state.fill(bytes, &mut entries, rare)? {
            entries.truncate(state.count);
            return Ok(entries);
        }
    }
}

/// How far the scan is. It is always before a member, an item or the root.
#[derive(Clone, Copy)]
struct ScanState {
    at: usize,
    /// How many entries were made.
    count: usize,
    /// The index of the innermost open container.
    open: usize,
    /// The bracket that will close it.
    closer: u8,
    levels_left: usize,
}

/// Where a step of the scan ended.
#[derive(PartialEq)]
enum Reached {
    /// Before the first value of a container that it opened.
    Inside,
    /// After a value, or before the bracket that closes an empty container.
    End,
}

impl ScanState {
    /// Scans until `entries` is full or the text is done, and tells whether it is done.
    #[inline(never)]
    fn fill(&mut self, bytes: &[u8], entries: &mut [Entry], rare: &mut RareStrings) -> Result<bool, ScanError> {
        // A copy can be kept in registers.
        let mut state = *self;

        'entries: while state.count < entries.len() {
            let reached = if state.closer == b'}' {
                loop {
                    let name = state.name(bytes, rare)?;
                    let reached = state.value(bytes, name, &mut entries[state.count], rare)?;
                    let is_more = match reached {
                        Reached::Inside => state.closer == b'}',
                        Reached::End => state.closer == b'}' && state.takes(bytes, b','),
                    };
                    if !is_more {
                        break reached;
                    } else if state.count >= entries.len() {
                        break 'entries;
                    }
                }
            } else {
                if bytes.get(state.at).is_some_and(|byte| *byte <= b' ') {
                    state.at = after_whitespace(bytes, state.at).unwrap_or(state.at);
                }
                state.value(bytes, EntryName::NONE, &mut entries[state.count], rare)?
            };

            if reached == Reached::End && state.close(bytes, entries)? {
                *self = state;
                return Ok(true);
            }
        }
        *self = state;
        Ok(false)
    }

    /// Moves past `wanted`, if it is next.
    #[inline(always)]
    fn takes(&mut self, bytes: &[u8], wanted: u8) -> bool {
        let is_next = bytes.get(self.at) == Some(&wanted);
        if is_next {
            self.at += 1;
        }
        is_next
    }

    /// Moves past a member's name, to its value.
    #[inline(always)]
    fn name(&mut self, bytes: &[u8], rare: &mut RareStrings) -> Result<EntryName, ScanError> {
        let name;
        (name, self.at) = match short_name(bytes, self.at) {
            Some(found) => found,
            None => any_name(bytes, self.at, rare)?,
        };
        Ok(name)
    }

    /// Makes the entry of the value that is next, and moves past it, or into it if it is a container.
    #[inline(always)]
    fn value(
        &mut self,
        bytes: &[u8],
        name: EntryName,
        entry: &mut Entry,
        rare: &mut RareStrings,
    ) -> Result<Reached, ScanError> {
        let at = self.at;
        self.count += 1;

        let first = bytes.get(at).copied().unwrap_or(0);
        if first == b'"' {
            let start = at + 1;
            let (special, byte) = next_special(bytes, start);
            (*entry, self.at) = if byte == b'"' {
                (Entry::new(Entry::PLAIN, name, start, special - start), special + 1)
            } else {
                let (number, end) = rare.add(bytes, start, special)?;
                (Entry::new(Entry::ESCAPED, name, start, number), end + 1)
            };
        } else if first == b'{' {
            *entry = Entry::new(Entry::OBJECT, name, at, self.around());
            return self.enter(bytes, b'}');
        } else if window(bytes, at) == Some(b"null") {
            (*entry, self.at) = (Entry::new(Entry::NULL, name, at, 4), at + 4);
        } else if first == b'[' {
            *entry = Entry::new(Entry::ARRAY, name, at, self.around());
            return self.enter(bytes, b']');
        } else if matches!(first, b'-' | b'0'..=b'9') {
            self.at = number(bytes, at)?;
            *entry = Entry::new(Entry::NUMBER, name, at, self.at - at);
        } else if window(bytes, at) == Some(b"true") {
            (*entry, self.at) = (Entry::new(Entry::TRUE, name, at, 4), at + 4);
        } else if window(bytes, at) == Some(b"false") {
            (*entry, self.at) = (Entry::new(Entry::FALSE, name, at, 5), at + 5);
        } else {
            return Err(no_value(bytes, at));
        }
        Ok(Reached::End)
    }

    /// What a container's entry holds while it is open: the index of the one around it, over two bits of its closer.
    #[inline(always)]
    fn around(&self) -> usize {
        self.open << 2 | usize::from(self.closer >> 5 & 3)
    }

    /// Moves into the container whose entry was just made.
    #[inline(always)]
    fn enter(&mut self, bytes: &[u8], closer: u8) -> Result<Reached, ScanError> {
        let Some(levels_left) = self.levels_left.checked_sub(1) else {
            return Err(ScanError {
                cause: Cause::TooDeep,
                at: self.at,
            });
        };
        (self.open, self.closer, self.levels_left) = (self.count - 1, closer, levels_left);
        self.at += 1;

        let is_filled = bytes.get(self.at) == Some(&b'"') || token(bytes, &mut self.at) != closer;
        Ok(if is_filled { Reached::Inside } else { Reached::End })
    }

    /// After a value, closes containers until a comma says that another value follows. Tells whether the text is done.
    #[inline(always)]
    fn close(&mut self, bytes: &[u8], entries: &mut [Entry]) -> Result<bool, ScanError> {
        while self.closer != OUTSIDE {
            let next = bytes.get(self.at).copied().unwrap_or(0);
            if next == self.closer {
                let size = (self.count - self.open) as u32;
                let around = std::mem::replace(&mut entries[self.open].size, size);
                (self.open, self.closer) = (around as usize >> 2, (around as u8 & 3) << 5 | OUTSIDE);
                (self.levels_left, self.at) = (self.levels_left + 1, self.at + 1);
            } else if next == b',' {
                self.at += 1;
                return Ok(false);
            } else {
                self.at = after_whitespace(bytes, self.at).ok_or_else(|| no_separator(self.closer, self.at))?;
            }
        }

        token(bytes, &mut self.at);
        if self.at == bytes.len() {
            Ok(true)
        } else {
            Err(no_separator(OUTSIDE, self.at))
        }
    }
}

/// A name of up to 31 bytes with no escape and no whitespace around it, and where its value starts.
#[inline(always)]
fn short_name(bytes: &[u8], at: usize) -> Option<(EntryName, usize)> {
    let [b'"', text @ ..] = window::<{ 2 * BLOCK + 4 }>(bytes, at)? else {
        return None;
    };
    let length = match specials(text.first_chunk()?) {
        0 => (specials(text[BLOCK..].first_chunk()?) << BLOCK).trailing_zeros(),
        found => found.trailing_zeros(),
    } as usize;

    let is_usual = text[length..length + 2] == *b"\":" && text[length + 2] > b' ';
    Some((EntryName::adjoining(length), at + length + 3)).filter(|_| is_usual)
}

/// Any name, and where its value starts.
#[cold]
#[inline(never)]
fn any_name(bytes: &[u8], mut at: usize, rare: &mut RareStrings) -> Result<(EntryName, usize), ScanError> {
    if token(bytes, &mut at) != b'"' {
        return Err(expected("a member's name in double quotes", at));
    }
    let start = at + 1;
    let (end, is_plain) = match next_special(bytes, start) {
        (end, b'"') => (end, true),
        (special, _) => (rare.add(bytes, start, special)?.1, false),
    };

    at = end + 1;
    if token(bytes, &mut at) != b':' {
        return Err(expected("a colon", at));
    }
    at += 1;
    token(bytes, &mut at);

    let name = EntryName::new(end - start, at - start).filter(|_| is_plain);
    if name.is_none() && is_plain {
        rare.add(bytes, start, end)?;
    }
    Ok((name.unwrap_or(EntryName::RARE), at))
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

/// Where the whitespace at `start` ends, if there is any.
#[cold]
#[inline(never)]
fn after_whitespace(bytes: &[u8], start: usize) -> Option<usize> {
    let mut at = start;
    token(bytes, &mut at);
    (at > start).then_some(at)
}

#[cold]
fn expected(what: &'static str, at: usize) -> ScanError {
    ScanError {
        cause: Cause::Expected(what),
        at,
    }
}

/// The fault of what is at `at`. If it is the start of a word, the text was cut off.
#[cold]
fn no_value(bytes: &[u8], at: usize) -> ScanError {
    let is_cut = ["null", "true", "false"]
        .iter()
        .any(|word| word.as_bytes().starts_with(&bytes[at..]));
    expected("a value", if is_cut { bytes.len() } else { at })
}

#[cold]
fn no_separator(closer: u8, at: usize) -> ScanError {
    let what = match closer {
        b'}' => "a comma or `}`",
        b']' => "a comma or `]`",
        _ => "the end of the document",
    };
    expected(what, at)
}

/// Whether all of `text` is one JSON number.
pub(crate) fn is_number(text: &str) -> bool {
    number(text.as_bytes(), 0).is_ok_and(|end| end == text.len())
}

/// The end of the number that starts at `at`.
#[inline(always)]
fn number(bytes: &[u8], mut at: usize) -> Result<usize, ScanError> {
    at += usize::from(bytes.get(at) == Some(&b'-'));
    at = if bytes.get(at) == Some(&b'0') {
        at + 1
    } else {
        digits(bytes, at)?
    };
    if bytes.get(at) == Some(&b'.') {
        at = digits(bytes, at + 1)?;
    }
    if matches!(bytes.get(at), Some(b'e' | b'E')) {
        at = digits(
            bytes,
            at + 1 + usize::from(matches!(bytes.get(at + 1), Some(b'+' | b'-'))),
        )?;
    }
    Ok(at)
}

/// The end of the one or more digits at `start`.
#[inline(always)]
fn digits(bytes: &[u8], start: usize) -> Result<usize, ScanError> {
    let mut at = start;
    while bytes.get(at).is_some_and(u8::is_ascii_digit) {
        at += 1;
    }
    if at == start {
        Err(expected("a digit", start))
    } else {
        Ok(at)
    }
}
