//! Appends a short piece of varying length with stores of constant size.
//!
//! A copy of varying length is a call to `memcpy`, which costs more than the rest of writing a small
//! value. Safe Rust cannot write into a `Vec`'s spare capacity, so the buffer is extended by more than
//! the piece needs, the piece is written over that *room*, and the rest is cut off again.

/// Appends what `fill` writes at the start of a room, and says whether it did. `fill` returns the length
/// that it wrote, or `None` to decline. The room starts out full of quotes.
///
/// It also declines if the buffer would have to grow. So this path calls nothing, and need not save
/// registers. The caller's other path must write the same bytes.
#[inline(always)]
pub(super) fn append<const ROOM: usize>(
    out: &mut Vec<u8>,
    fill: impl FnOnce(&mut [u8; ROOM]) -> Option<usize>,
) -> bool {
    let start = out.len();
    if out.capacity() - start < ROOM {
        return false;
    }

    out.extend_from_slice(&[b'"'; ROOM]);
    if let Some(room) = out.last_chunk_mut()
        && let Some(length) = fill(room)
    {
        out.truncate(start + length);
        return true;
    }
    out.truncate(start);
    false
}

/// Appends text that is JSON already, with no call if it is as long as most keys are.
#[inline(always)]
pub(crate) fn short_piece(out: &mut Vec<u8>, json: &str) {
    if !append::<16>(out, |room| halves::<8>(room, 0, json.as_bytes())) {
        out.extend_from_slice(json.as_bytes());
    }
}

/// The `N` bytes from `at` on.
#[inline(always)]
pub(super) fn part<const N: usize>(room: &mut [u8], at: usize) -> Option<&mut [u8; N]> {
    room.get_mut(at..at.wrapping_add(N))?.first_chunk_mut()
}

/// Writes `bytes` at `at`, and returns where they end.
#[inline(always)]
pub(super) fn store<const N: usize>(room: &mut [u8], at: usize, bytes: [u8; N]) -> Option<usize> {
    *part(room, at)? = bytes;
    Some(at + N)
}

/// Writes `bytes` at `at` as two halves that may overlap, and returns where they end. It declines
/// unless they are between one and two halves long.
#[inline(always)]
pub(super) fn halves<const HALF: usize>(room: &mut [u8], at: usize, bytes: &[u8]) -> Option<usize> {
    if bytes.len() > 2 * HALF {
        return None;
    }
    store::<HALF>(room, at, *bytes.first_chunk()?)?;
    store::<HALF>(room, at + bytes.len() - HALF, *bytes.last_chunk()?)
}
