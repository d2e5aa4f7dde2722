//! Finds the bytes that interrupt a string: a quote, a backslash or a control character.

/// How many bytes are tested at once.
pub(super) const BLOCK: usize = 16;

/// A bit for each special byte of the block, with the first byte lowest.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[inline(always)]
pub(super) fn specials(block: &[u8; BLOCK]) -> u32 {
    use safe_arch::{cmp_eq_mask_i8_m128i, cmp_gt_mask_i8_m128i, load_unaligned_m128i, move_mask_i8_m128i};
    let (bytes, all) = (load_unaligned_m128i(block), safe_arch::set_splat_i8_m128i);

    // The flipped bits make the quote and the control characters the 33 greatest signed bytes.
    let low = cmp_gt_mask_i8_m128i(bytes ^ all(0x7D), all(0x5E));
    move_mask_i8_m128i(low | cmp_eq_mask_i8_m128i(bytes, all(b'\\' as i8))) as u32
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
pub(super) use portable_specials as specials;

/// [`specials`] for any processor, by arithmetic on eight bytes at a time.
#[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
#[inline(always)]
pub(super) fn portable_specials(block: &[u8; BLOCK]) -> u32 {
    const ONES: u64 = u64::MAX / 255;
    let half = |word: u64| {
        // With the top bits off, no sum carries into the next byte. Each sum sets the top bit of an ordinary byte.
        let ascii = word & (ONES * 0x7F);
        let above_quote = (ascii ^ (ONES * 2)) + ONES * (0x80 - 0x21);
        let not_backslash = (ascii ^ (ONES * u64::from(b'\\'))) + ONES * 0x7F;
        let tops = !(above_quote & not_backslash | word) & (ONES << 7);

        // The product has the eight top bits side by side in its highest byte.
        (tops.wrapping_mul(0x0002_0408_1020_4081) >> 56) as u32
    };
    let both = u128::from_le_bytes(*block);
    half(both as u64) | half((both >> 64) as u64) << 8
}

/// The `N` bytes from `at` on. Reading from these needs no further check of bounds.
#[inline(always)]
pub(super) fn window<const N: usize>(bytes: &[u8], at: usize) -> Option<&[u8; N]> {
    // Positions fit in 32 bits. Saying so spares the check that the sum does not overflow.
    let at = at as u32 as usize;
    bytes.get(at..at + N)?.first_chunk()
}

/// The position of the first special byte from `at` on, and that byte. At the end of the text it is 0.
#[inline(always)]
pub(super) fn next_special(bytes: &[u8], mut at: usize) -> (usize, u8) {
    // Most strings end in their first block. A longer one is searched two blocks at a time.
    if let Some(block) = window::<BLOCK>(bytes, at) {
        if let found @ 1.. = specials(block) {
            let offset = found.trailing_zeros() as usize % BLOCK;
            return (at + offset, block[offset]);
        }
        at += BLOCK;
    }
    while let Some(pair) = window::<{ 2 * BLOCK }>(bytes, at)
        && let ([low, high], _) = pair.as_chunks()
    {
        if let found @ 1.. = specials(low) | specials(high) << BLOCK {
            let offset = found.trailing_zeros() as usize;
            return (at + offset, pair[offset]);
        }
        at += 2 * BLOCK;
    }
    in_last_bytes(bytes, at)
}

#[cold]
#[inline(never)]
fn in_last_bytes(bytes: &[u8], at: usize) -> (usize, u8) {
    let rest = bytes.get(at..).unwrap_or_default();
    let offset = rest.iter().position(|byte| matches!(byte, b'"' | b'\\' | ..b' '));
    offset.map_or((bytes.len(), 0), |offset| (at + offset, rest[offset]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_byte_is_judged_alike_in_each_place_on_any_processor() {
        for (byte, filler, place) in (0..=u8::MAX).flat_map(|byte| {
            let fillers = [0, b' ', b'"', b'#', b'\\', 0x7F, 0xFF];
            fillers
                .into_iter()
                .flat_map(move |filler| (0..BLOCK).map(move |place| (byte, filler, place)))
        }) {
            let mut block = [filler; BLOCK];
            block[place] = byte;
            let is_special = |at: &usize| matches!(block[*at], b'"' | b'\\' | ..b' ');
            let expected = (0..BLOCK).filter(is_special).map(|at| 1 << at).sum();
            assert_eq!((specials(&block), portable_specials(&block)), (expected, expected));
        }
    }
}
