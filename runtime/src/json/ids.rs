//! Appends an id with the JSON around it.
//!
//! Identifiers are most of a compound document. Here each is a few stores of constant size into one
//! [room](super::room). What does not fit that is appended piece by piece.

use super::room::{self, halves, store};
use super::{UuidBytes, digits, number, text};

/// An id in one of the forms that need no `fmt`.
pub(crate) trait Token: Copy {
    /// Whether it writes at most 12 bytes, and not up to 36.
    const IS_SHORT: bool = false;

    /// Writes its text at `at`, and returns where that ends, or declines.
    fn write(self, room: &mut [u8], at: usize) -> Option<usize>;

    /// Appends it as a JSON string.
    fn append(self, out: &mut Vec<u8>);
}

impl Token for u64 {
    const IS_SHORT: bool = true;

    #[inline(always)]
    fn write(self, room: &mut [u8], at: usize) -> Option<usize> {
        digits::whole(room, at, self)
    }

    fn append(self, out: &mut Vec<u8>) {
        out.push(b'"');
        number::any_integer(out, self);
        out.push(b'"');
    }
}

impl Token for &UuidBytes {
    #[inline(always)]
    fn write(self, room: &mut [u8], at: usize) -> Option<usize> {
        UuidBytes::write(self, room, at)
    }

    fn append(self, out: &mut Vec<u8>) {
        let mut quoted = [b'"'; 38];
        UuidBytes::write(self, &mut quoted, 1);
        out.extend_from_slice(&quoted);
    }
}

impl Token for &str {
    #[inline(always)]
    fn write(self, room: &mut [u8], at: usize) -> Option<usize> {
        text::short(room, at, self.as_bytes())
    }

    fn append(self, out: &mut Vec<u8>) {
        text::string(out, self);
    }
}

/// Appends `before`, the id as a JSON string, and `after`.
#[inline(never)]
pub(crate) fn id<T: Token, const B: usize, const A: usize>(
    out: &mut Vec<u8>,
    before: &[u8; B],
    id: T,
    after: &[u8; A],
) {
    if !append::<T, 32, 48, A>(out, |room| store(room, 0, *before), id, after) {
        piecewise(out, before, id, after);
    }
}

/// Appends a descriptor's `opening`, the id as a JSON string, and `after`.
#[inline(never)]
pub(crate) fn typed_id<T: Token, const A: usize>(out: &mut Vec<u8>, opening: &str, id: T, after: &[u8; A]) {
    typed_id_in_loop(out, opening, id, after);
}

/// [`typed_id`] with no call, for the loop over a list.
#[inline(always)]
pub(crate) fn typed_id_in_loop<T: Token, const A: usize>(out: &mut Vec<u8>, opening: &str, id: T, after: &[u8; A]) {
    let opening = opening.as_bytes();
    if !append::<T, 64, 96, A>(out, |room| halves::<16>(room, 0, opening), id, after) {
        piecewise(out, opening, id, after);
    }
}

/// Appends a relationship's key, a descriptor's `opening` and the id, and closes both of their objects.
#[inline(never)]
pub(crate) fn keyed_typed_id<T: Token>(out: &mut Vec<u8>, key: &str, opening: &str, id: T) {
    let (key, opening) = (key.as_bytes(), opening.as_bytes());
    let begin = |room: &mut [u8]| {
        let at = halves::<16>(room, 0, key)?;
        halves::<16>(room, at, opening)
    };
    if !append::<T, 80, 112, 2>(out, begin, id, b"}}") {
        keyed_piecewise(out, key, opening, id);
    }
}

/// Appends `,"name":` and the id as a JSON string.
#[inline(never)]
pub(crate) fn keyed_id<T: Token>(out: &mut Vec<u8>, key: &str, id: T) {
    let key = key.as_bytes();
    if !append::<T, 32, 64, 0>(out, |room| halves::<8>(room, 0, key), id, b"") {
        piecewise(out, key, id, b"");
    }
}

/// Appends what `begin` writes, the id and `after`, in a room of `SHORT` or `LONG` bytes. Says whether it did.
#[inline(always)]
fn append<T: Token, const SHORT: usize, const LONG: usize, const A: usize>(
    out: &mut Vec<u8>,
    begin: impl FnOnce(&mut [u8]) -> Option<usize>,
    id: T,
    after: &[u8; A],
) -> bool {
    #[inline(always)]
    fn fill<const A: usize>(room: &mut [u8], quote: usize, id: impl Token, after: &[u8; A]) -> Option<usize> {
        // The room has the opening quote already.
        let end = id.write(room, quote + 1)?;
        store(room, end, *b"\"")?;
        store(room, end + 1, *after)
    }

    if T::IS_SHORT {
        room::append::<SHORT>(
            out,
            #[inline(always)]
            |room| {
                let quote = begin(room)?;
                fill(room, quote, id, after)
            },
        )
    } else {
        room::append::<LONG>(
            out,
            #[inline(always)]
            |room| {
                let quote = begin(room)?;
                fill(room, quote, id, after)
            },
        )
    }
}

#[cold]
#[inline(never)]
fn piecewise(out: &mut Vec<u8>, before: &[u8], id: impl Token, after: &[u8]) {
    out.extend_from_slice(before);
    id.append(out);
    out.extend_from_slice(after);
}

#[inline(never)]
fn keyed_piecewise(out: &mut Vec<u8>, key: &[u8], opening: &[u8], id: impl Token) {
    out.extend_from_slice(key);
    piecewise(out, opening, id, b"}}");
}
