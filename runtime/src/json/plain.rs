//! Tells whether text is *plain*: whether it can stand in a JSON string with no escape.
//!
//! There is no `unsafe` here, and so no vector intrinsics. The loops have constant lengths and no early
//! exit, so that the compiler turns them into vector instructions, on any processor that has them.

/// Flipping one bit puts the quote just after the control characters.
#[inline(always)]
pub(super) const fn is_escaped(byte: u8) -> bool {
    (byte ^ 2 <= 0x20) | (byte == b'\\')
}

/// Whether all of a word's eight bytes are plain.
#[inline(always)]
pub(super) fn word_is_plain(word: u64) -> bool {
    const EACH: u64 = u64::MAX / 255;
    // A subtraction sets the high bit of a byte that was too small. It may borrow from the next byte, but
    // only when this one is flagged already.
    let is_low = (word ^ (2 * EACH)).wrapping_sub(0x21 * EACH);
    let is_backslash = (word ^ (0x5C * EACH)).wrapping_sub(EACH);
    (is_low | is_backslash) & !word & (0x80 * EACH) == 0
}

/// Whether all of the rows are plain. Each step of the loop is one column, so that the loop as a whole
/// becomes a few vector instructions for each row.
#[inline(always)]
pub(super) fn rows_are_plain<const ROWS: usize>(rows: [&[u8; 16]; ROWS]) -> bool {
    let mut has_escape = false;
    for column in 0..16 {
        let (mut least, mut has_backslash) = (u8::MAX, false);
        for row in rows {
            least = least.min(row[column] ^ 2);
            has_backslash |= row[column] == b'\\';
        }
        has_escape |= (least <= 0x20) | has_backslash;
    }
    !has_escape
}

/// How many bytes at the start are known to be plain. If that is not all of them, then one of the next
/// 64 is not, or there are fewer than 64 in all.
#[inline(always)]
pub(super) fn prefix(bytes: &[u8]) -> usize {
    let Some(last) = bytes.len().checked_sub(64) else {
        return 0;
    };
    let mut plain = 0;
    while plain < last {
        if !block_is_plain(&bytes[plain..plain + 64]) {
            return plain;
        }
        plain += 64;
    }
    // The last block overlaps the one before it, so that nothing is read past the end.
    if block_is_plain(&bytes[last..]) {
        bytes.len()
    } else {
        plain
    }
}

#[inline(always)]
fn block_is_plain(block: &[u8]) -> bool {
    matches!(block.as_chunks::<16>().0, [a, b, c, d] if rows_are_plain([a, b, c, d]))
}
