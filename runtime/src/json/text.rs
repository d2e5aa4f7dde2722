//! Appends strings, escaped as serde_json escapes them.
//!
//! json-escape-simd is quickest on long runs of plain text, but takes a while to start, and starts
//! again at each escape. So a string's two ends are looked at first, and show whether it is short
//! and plain, or likely to be full of escapes.

/// json-escape-simd reserves six times its input, so longer text goes in pieces of this size.
const PIECE: usize = 4096;

/// Text that is full of escapes is searched in blocks of this size, with a bit for each byte.
const BLOCK: usize = 64;

/// The size of each copy within a block. What it takes too much is written over by the next.
const STRIDE: usize = 32;

/// Each byte's escape, where that is two bytes long. Otherwise zeros.
static PAIRS: [[u8; 2]; 256] = {
    let mut pairs = [[0; 2]; 256];
    (pairs[0x08], pairs[0x09], pairs[0x0A], pairs[0x0C], pairs[0x0D]) = (*br"\b", *br"\t", *br"\n", *br"\f", *br"\r");
    (pairs[b'"' as usize], pairs[b'\\' as usize]) = (*br#"\""#, *br"\\");
    pairs
};

/// Appends `text` as a JSON string.
#[inline(never)]
pub(crate) fn string(out: &mut Vec<u8>, text: &str) {
    let bytes = text.as_bytes();
    if let (Some(head), Some(tail)) = (bytes.first_chunk::<16>(), bytes.last_chunk::<16>()) {
        if head
            .iter()
            .zip(tail)
            .fold(false, |any, (a, b)| any | is_escaped(*a) | is_escaped(*b))
        {
            return with_escapes(out, text);
        }
        if bytes.len() <= 32 && out.capacity() - out.len() >= 48 {
            let end = out.len() + bytes.len() + 2;
            out.extend_from_slice(&[b'"'; 48]);
            if let Some(room) = out.last_chunk_mut::<48>() {
                room[1..17].copy_from_slice(head);
                room[bytes.len() - 15..=bytes.len()].copy_from_slice(tail);
            }
            return out.truncate(end);
        }
    }
    if bytes.len() <= PIECE {
        json_escape_simd::escape_into(text, out)
    } else {
        in_pieces(out, text)
    }
}

#[inline(never)]
fn in_pieces(out: &mut Vec<u8>, text: &str) {
    out.push(b'"');
    unquoted(out, text);
    out.push(b'"');
}

/// Appends to a string that has been opened.
pub(super) fn unquoted(out: &mut Vec<u8>, mut text: &str) {
    while !text.is_empty() {
        let mut end = text.len().min(PIECE);
        while !text.is_char_boundary(end) {
            end -= 1;
        }
        // Each piece comes quoted. Its opening quote is written over the last byte so far, which
        // is then put back.
        let last = out.len() - 1;
        let kept = out[last];
        out.truncate(last);
        json_escape_simd::escape_into(&text[..end], out);
        out[last] = kept;
        out.pop();
        text = &text[end..];
    }
}

/// Goes block by block for as long as that pays.
#[inline(never)]
fn with_escapes(out: &mut Vec<u8>, text: &str) {
    out.push(b'"');
    let (bytes, mut done) = (text.as_bytes(), 0);
    while done < bytes.len() {
        let (rest, mut padded) = (&bytes[done..], None);
        let window = rest.first_chunk().unwrap_or_else(|| {
            let padded = padded.insert([b' '; BLOCK + STRIDE]);
            padded[..rest.len()].copy_from_slice(rest);
            padded
        });
        let start = out.len();
        let Some(added) = block(out, window, rest.len() > BLOCK + STRIDE) else {
            out.truncate(start);
            let boundary = (done..bytes.len())
                .find(|&at| text.is_char_boundary(at))
                .unwrap_or(bytes.len());
            out.extend_from_slice(&bytes[done..boundary]);
            unquoted(out, &text[boundary..]);
            break;
        };
        out.truncate(start + rest.len().min(BLOCK) + added);
        done += BLOCK;
    }
    out.push(b'"');
}

/// Appends the window's first [`BLOCK`] bytes, escaped, and some waste. Gives the number of escapes,
/// or `None` if it met a long one, or met none although `more` text follows.
#[inline]
fn block(out: &mut Vec<u8>, window: &[u8; BLOCK + STRIDE], more: bool) -> Option<usize> {
    let escapes = escapes(window.first_chunk()?);
    if escapes == 0 && more {
        return None;
    }
    out.extend_from_slice(&[0; 2 * BLOCK + STRIDE]);
    let room = out.last_chunk_mut::<{ 2 * BLOCK + STRIDE }>()?;
    let added = stride(room.first_chunk_mut()?, window.first_chunk()?, escapes as u32)?;
    let room = room.get_mut(STRIDE + added..)?.first_chunk_mut()?;
    Some(added + stride(room, window.last_chunk()?, (escapes >> STRIDE) as u32)?)
}

/// The same for half of a block. After each escape, all that follows it is copied again, further on.
#[inline]
fn stride(room: &mut [u8; 3 * STRIDE], window: &[u8; 2 * STRIDE], mut escapes: u32) -> Option<usize> {
    room[..STRIDE].copy_from_slice(&window[..STRIDE]);
    let mut added = 0;
    while escapes != 0 {
        let at = escapes.trailing_zeros() as usize;
        // The remainder changes nothing, but shows the compiler that the indices are in bounds.
        let (pair, to) = (PAIRS[usize::from(window[at])], (at + added) % (2 * STRIDE));
        if pair == [0; 2] {
            return None;
        }
        room[to + 1..to + 1 + STRIDE].copy_from_slice(&window[at..at + STRIDE]);
        room[to..to + 2].copy_from_slice(&pair);
        added += 1;
        escapes &= escapes - 1;
    }
    Some(added)
}

/// A bit for each byte that needs an escape.
#[inline]
fn escapes(block: &[u8; BLOCK]) -> u64 {
    // On its own, this loop is compiled to vector instructions.
    #[inline(never)]
    fn flag(block: &[u8; BLOCK], flags: &mut [u8; BLOCK]) {
        for (flag, byte) in flags.iter_mut().zip(block) {
            *flag = u8::from(is_escaped(*byte));
        }
    }

    let mut flags = [0; BLOCK];
    flag(block, &mut flags);
    // The multiplication gathers the low bits of 8 bytes in the highest.
    let gather = |eight: &[u8; 8]| u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    flags
        .as_chunks()
        .0
        .iter()
        .rev()
        .fold(0, |bits, eight| bits << 8 | gather(eight))
}

/// Flipping one bit puts the quote just after the control characters.
#[inline(always)]
pub(super) fn is_escaped(byte: u8) -> bool {
    (byte ^ 2 <= 0x20) | (byte == b'\\')
}
