//! The one pass over the text, which checks it and makes its entries.
//!
//! It neither recurses nor keeps a stack. A container's size is not known until it closes, so until then that field of
//! its entry says which container is around it.
//!
//! Each step first tries the spelling that programs write, with no whitespace, and leaves the rest to a function that
//! is not inlined. That keeps the loop small enough for its state to stay in registers.

use super::entry::{Entry, EntryName};
use super::special::{next_special, window};
use super::stretch::Stretch;
use super::strings::RareStrings;
use super::syntax::{Cause, ScanError};

/// Stands for the closing bracket where no container is open. It differs from `]` and `}` only in the two bits that
/// [`ScanState::around`] keeps.
const OUTSIDE: u8 = b']' & 0x1F;

/// How many entries are made ready at a time. So few are still in the cache when they are filled in.
const BATCH: usize = 256;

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
        // The list grows only when it is full, since the guess at its size is mostly enough.
        let room = entries.capacity() - state.count;
        entries.resize(
            state.count + if room == 0 { BATCH } else { room.min(BATCH) },
            Entry::BLANK,
        );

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
    /// Scans one stretch of the text, or until `entries` is full. Tells whether the text is done.
    #[inline(never)]
    fn fill(&mut self, bytes: &[u8], entries: &mut [Entry], rare: &mut RareStrings) -> Result<bool, ScanError> {
        // A copy can be kept in registers.
        let (mut state, stretch) = (*self, &Stretch::new(bytes, self.at));

        let is_done = 'stretch: loop {
            // Members have a loop of their own, in which the compiler knows the closing bracket.
            while state.closer == b'}' {
                if state.count >= entries.len() || !stretch.covers(state.at) {
                    break 'stretch false;
                }
                let reached = match state.type_and_id(bytes, stretch, entries) {
                    Some(()) => Reached::End,
                    None => state.members(bytes, stretch, entries, rare)?,
                };
                if reached == Reached::End && !state.takes(bytes, b',') && state.close(bytes, entries)? {
                    break 'stretch true;
                }
            }

            let Some(entry) = entries.get_mut(state.count).filter(|_| stretch.covers(state.at)) else {
                break false;
            };
            let first = token(bytes, &mut state.at);
            let reached = state.value(bytes, stretch, (EntryName::NONE, first), entry, rare)?;
            if reached == Reached::End && state.close(bytes, entries)? {
                break true;
            }
        };
        *self = state;
        Ok(is_done)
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

    /// Makes the entries of `"type":"…","id":"…"`, if that is next. About half of a JSON:API document's members are these.
    #[inline(always)]
    fn type_and_id(&mut self, bytes: &[u8], stretch: &Stretch, entries: &mut [Entry]) -> Option<()> {
        let text = window::<64>(bytes, self.at).filter(|text| text.starts_with(br#""type":""#))?;
        let length = Some((stretch.ahead(self.at)? >> 8).trailing_zeros() as usize).filter(|length| *length < 48)?;
        if text[8 + length..16 + length] != *br#"","id":""# {
            return None;
        }

        let id = self.at + 16 + length;
        let ((end, b'"'), Some([first, second])) =
            (stretch.next_special(bytes, id), entries[self.count..].first_chunk_mut())
        else {
            return None;
        };
        *first = Entry::new(Entry::PLAIN, EntryName::adjoining("type".len()), self.at + 8, length);
        *second = Entry::new(Entry::PLAIN, EntryName::adjoining("id".len()), id, end - id);
        (self.count, self.at) = (self.count + 2, end + 1);
        Some(())
    }

    /// Makes the entry of the next member, as [`value`](Self::value) does. After a short string or a null, which most
    /// members are, it goes straight on to the member after.
    #[inline(always)]
    fn members(
        &mut self,
        bytes: &[u8],
        stretch: &Stretch,
        entries: &mut [Entry],
        rare: &mut RareStrings,
    ) -> Result<Reached, ScanError> {
        let (name, first) = loop {
            let at = self.at;
            let Some(member) = UsualMember::at(bytes, stretch, at) else {
                let name;
                (name, self.at) = any_name(bytes, at, rare)?;
                break (name, bytes.get(self.at).copied().unwrap_or(0));
            };

            let (entry, end) = if let Some(end) = member.end_of_string() {
                let start = member.value + 1;
                (Entry::new(Entry::PLAIN, member.name, at + start, end - start), end + 1)
            } else if member.text[member.value..].starts_with(b"null") {
                (
                    Entry::new(Entry::NULL, member.name, at + member.value, 4),
                    member.value + 4,
                )
            } else {
                self.at = at + member.value;
                break (member.name, member.text[member.value]);
            };

            entries[self.count] = entry;
            (self.count, self.at) = (self.count + 1, at + end);
            if member.text[end] != b',' || self.count >= entries.len() {
                return Ok(Reached::End);
            }
            self.at += 1;
        };
        self.value(bytes, stretch, (name, first), &mut entries[self.count], rare)
    }

    /// Makes the entry of the value that starts with `first`, and moves past it, or into it if it is a container.
    #[inline(always)]
    fn value(
        &mut self,
        bytes: &[u8],
        stretch: &Stretch,
        (name, first): (EntryName, u8),
        entry: &mut Entry,
        rare: &mut RareStrings,
    ) -> Result<Reached, ScanError> {
        let at = self.at;
        self.count += 1;

        if first == b'"' {
            let start = at + 1;
            let (special, byte) = stretch.next_special(bytes, start);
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

/// A member with a short name, no escape in that, and no whitespace. Its positions count from its first byte.
struct UsualMember<'a> {
    /// It has one byte more than there are marks, so the byte after a string's end is in it too.
    text: &'a [u8; 65],
    name: EntryName,
    value: usize,
    /// The marks after those of the name's quotes.
    marks: u64,
}

impl<'a> UsualMember<'a> {
    #[inline(always)]
    fn at(bytes: &'a [u8], stretch: &Stretch, at: usize) -> Option<Self> {
        let text = window(bytes, at).filter(|text| text[0] == b'"')?;
        let marks = without_lowest(stretch.ahead(at)?);
        let quote = Some(marks.trailing_zeros() as usize).filter(|quote| *quote < 48)?;

        let is_usual = text[quote..quote + 2] == *b"\":" && text[quote + 2] > b' ';
        is_usual.then(|| Self {
            text,
            name: EntryName::adjoining(quote - 1),
            value: quote + 2,
            marks: without_lowest(marks),
        })
    }

    /// Where its value's closing quote is, if that is a short string with no escapes.
    #[inline(always)]
    fn end_of_string(&self) -> Option<usize> {
        let later = (self.text[self.value] == b'"').then(|| without_lowest(self.marks))?;
        Some(later.trailing_zeros() as usize).filter(|end| later != 0 && self.text[*end] == b'"')
    }
}

#[inline(always)]
fn without_lowest(marks: u64) -> u64 {
    marks & marks.wrapping_sub(1)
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
