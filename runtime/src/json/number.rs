//! Appends numbers, as serde_json writes them.

use serde_json::ser::{CompactFormatter, Formatter};

use super::digits;
use super::room::{self, store};

#[inline(never)]
pub(super) fn unsigned(out: &mut Vec<u8>, number: u64) {
    if !room::append::<16>(out, |room| digits::whole(room, 0, number)) {
        any_integer(out, number);
    }
}

#[inline]
pub(super) fn signed(out: &mut Vec<u8>, number: i64) {
    match u64::try_from(number) {
        Ok(number) => unsigned(out, number),
        Err(_) => any_integer(out, number),
    }
}

#[inline(never)]
pub(super) fn any_integer(out: &mut Vec<u8>, number: impl itoa::Integer) {
    out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

#[inline(never)]
pub(super) fn double(out: &mut Vec<u8>, number: f64) {
    if !room::append::<32>(out, |room| short_double(room, number)) {
        any_double(out, number);
    }
}

/// Writes a number that has at most six decimals, as prices, weights and most coordinates do.
///
/// serde_json writes the shortest decimal that reads back as the same number. No two decimals of up to 15
/// digits read as the same `f64`. So if one of those does read back, it is that shortest one.
#[inline(always)]
fn short_double(room: &mut [u8], number: f64) -> Option<usize> {
    /// From here on an `f64` has no bits for a fraction, so adding it rounds to a whole number.
    const ROUNDER: f64 = (1_u64 << 52) as f64;

    // Far outside this range, serde_json writes an exponent. Positive floats are ordered as their bits are.
    let size = number.abs();
    if !(0.001_f64.to_bits()..1e9_f64.to_bits()).contains(&size.to_bits()) && size.to_bits() != 0 {
        return None;
    }
    let rounded = size * 1e6 + ROUNDER;
    if (rounded - ROUNDER) / 1e6 != size {
        return None;
    }

    let millionths = rounded.to_bits() - ROUNDER.to_bits();
    let (whole, fraction) = (millionths / 1_000_000, (millionths % 1_000_000) as u32);
    store(room, 0, *b"-")?;
    let point = digits::whole(room, usize::from(number.is_sign_negative()), whole)?;
    digits::fraction::<true>(room, point, [fraction / 1000, fraction % 1000, 0])
}

// These two ask serde_json itself, since its versions spell exponents differently. Writing to a `Vec`
// cannot fail.

#[inline(never)]
fn any_double(out: &mut Vec<u8>, number: f64) {
    _ = match number.is_finite() {
        true => CompactFormatter.write_f64(out, number),
        false => CompactFormatter.write_null(out),
    };
}

#[inline(never)]
pub(super) fn single(out: &mut Vec<u8>, number: f32) {
    _ = match number.is_finite() {
        true => CompactFormatter.write_f32(out, number),
        false => CompactFormatter.write_null(out),
    };
}
