//! Appends a numeric id with the JSON around it.
//!
//! Identifiers are most of a compound document. Here each is a few stores of constant size, with one
//! check of the buffer's capacity and no call to `memcpy`.

/// Each number below 1,000 as three digits, and then how many of them are leading zeros.
static TRIPLES: [[u8; 4]; 1000] = {
    let (mut triples, mut n) = ([[0; 4]; 1000], 0);
    while n < 1000 {
        let zeros = (n < 100) as u8 + (n < 10) as u8;
        triples[n] = [
            b'0' + (n / 100) as u8,
            b'0' + (n / 10 % 10) as u8,
            b'0' + (n % 10) as u8,
            zeros,
        ];
        n += 1;
    }
    triples
};

/// Appends `before`, `number` as a JSON string, and `after`.
#[inline(never)]
pub(crate) fn number<const B: usize, const A: usize>(
    out: &mut Vec<u8>,
    before: &[u8; B],
    number: u64,
    after: &[u8; A],
) {
    let begin = |room: &mut [u8]| {
        room[..B].copy_from_slice(before);
        B
    };
    if !append::<32, A>(out, begin, number, after) {
        piecewise(out, before, number, after);
    }
}

/// The same after a descriptor's `opening`.
#[inline(never)]
pub(crate) fn typed_number<const A: usize>(out: &mut Vec<u8>, opening: &str, number: u64, after: &[u8; A]) {
    let opening = opening.as_bytes();
    if !(is_short::<16>(opening) && append::<64, A>(out, |room| copy::<16>(room, opening), number, after)) {
        piecewise(out, opening, number, after);
    }
}

/// The same after a relationship's key and an `opening`, and closes both of their objects.
#[inline(never)]
pub(crate) fn keyed_typed_number(out: &mut Vec<u8>, key: &str, opening: &str, number: u64) {
    let (key, opening) = (key.as_bytes(), opening.as_bytes());
    let begin = |room: &mut [u8]| copy::<16>(room, key) + copy::<16>(&mut room[key.len()..], opening);
    if !(is_short::<16>(key) && is_short::<16>(opening) && append::<80, 2>(out, begin, number, b"}}")) {
        keyed_piecewise(out, key, opening, number);
    }
}

/// The same after `,"name":` alone.
#[inline(never)]
pub(crate) fn keyed_number(out: &mut Vec<u8>, key: &str, number: u64) {
    let key = key.as_bytes();
    if !(is_short::<8>(key) && append::<32, 0>(out, |room| copy::<8>(room, key), number, b"")) {
        piecewise(out, key, number, b"");
    }
}

/// Whether two copies of `HALF` bytes cover the text.
#[inline]
fn is_short<const HALF: usize>(text: &[u8]) -> bool {
    (HALF..=2 * HALF).contains(&text.len())
}

#[inline]
fn copy<const HALF: usize>(room: &mut [u8], text: &[u8]) -> usize {
    room[..HALF].copy_from_slice(&text[..HALF]);
    room[text.len() - HALF..text.len()].copy_from_slice(&text[text.len() - HALF..]);
    text.len()
}

/// `begin` fills the start of the room, and says how far. Returns false, with nothing appended, if
/// the number is too long or the buffer would have to grow.
#[inline(always)]
fn append<const ROOM: usize, const A: usize>(
    out: &mut Vec<u8>,
    begin: impl FnOnce(&mut [u8]) -> usize,
    number: u64,
    after: &[u8; A],
) -> bool {
    let start = out.len();
    if number >= 1_000_000_000 || out.capacity() - start < ROOM {
        return false;
    }
    out.extend_from_slice(&[b'"'; ROOM]);
    let Some(room) = out.last_chunk_mut::<ROOM>() else {
        return false;
    };
    let mut at = begin(room) + 1;
    let mut triple = |number: u32, is_first: bool| {
        let digits = u32::from_le_bytes(TRIPLES[number as usize]);
        let zeros = if is_first { digits >> 24 & 3 } else { 0 };
        room[at..at + 4].copy_from_slice(&(digits >> (zeros * 8)).to_le_bytes());
        at += 3 - zeros as usize;
    };
    match number as u32 {
        number @ ..1000 => triple(number, true),
        number @ ..1_000_000 => {
            triple(number / 1000, true);
            triple(number % 1000, false);
        }
        number => {
            triple(number / 1_000_000, true);
            triple(number / 1000 % 1000, false);
            triple(number % 1000, false);
        }
    }
    room[at] = b'"';
    room[at + 1..at + 1 + A].copy_from_slice(after);
    out.truncate(start + at + 1 + A);
    true
}

#[inline(never)]
fn piecewise(out: &mut Vec<u8>, before: &[u8], number: u64, after: &[u8]) {
    out.extend_from_slice(before);
    out.push(b'"');
    out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
    out.push(b'"');
    out.extend_from_slice(after);
}

#[inline(never)]
fn keyed_piecewise(out: &mut Vec<u8>, key: &[u8], opening: &[u8], number: u64) {
    out.extend_from_slice(key);
    piecewise(out, opening, number, b"}}");
}
