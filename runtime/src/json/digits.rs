//! Writes decimal digits into a [room](super::room), three at a time.

use super::room::store;

/// Each number below 1,000 as three digits, from the lowest byte up. The highest byte has the number of
/// bits in its leading zeros.
static TRIPLES: [u32; 1000] = {
    let (mut triples, mut n) = ([0; 1000], 0);
    while n < 1000 {
        let zeros = (n < 100) as u32 + (n < 10) as u32;
        triples[n as usize] = ZEROS | (n / 100) | (n / 10 % 10) << 8 | (n % 10) << 16 | (zeros * 8) << 24;
        n += 1;
    }
    triples
};

const ZEROS: u32 = u32::from_le_bytes(*b"000\0");

/// Writes a number at `at`, and returns where it ends. It declines one of more than nine digits.
#[inline(always)]
pub(super) fn whole(room: &mut [u8], at: usize, number: u64) -> Option<usize> {
    #[inline(always)]
    fn first(room: &mut [u8], at: usize, triple: u32) -> Option<usize> {
        let digits = *TRIPLES.get(triple as usize)?;
        let zero_bits = digits >> 24 & 0b11000;
        store(room, at, (digits >> zero_bits).to_le_bytes())?;
        Some(at + 3 - zero_bits as usize / 8)
    }

    let small = number as u32;
    if number < 1000 {
        first(room, at, small)
    } else if number < 1_000_000 {
        let at = first(room, at, small / 1000)?;
        triple(room, at, small % 1000)
    } else if number < 1_000_000_000 {
        let at = first(room, at, small / 1_000_000)?;
        let at = triple(room, at, small / 1000 % 1000)?;
        triple(room, at, small % 1000)
    } else {
        None
    }
}

/// Writes three digits, and a byte of waste after them.
#[inline(always)]
pub(super) fn triple(room: &mut [u8], at: usize, triple: u32) -> Option<usize> {
    Some(store(room, at, TRIPLES.get(triple as usize)?.to_le_bytes())? - 1)
}

/// Writes a point at `at`, and three digits for each of `triples`, and returns where the last triple that
/// is not zero ends. It writes at least one. With `TRIM`, that triple's trailing zeros do not count either,
/// but one digit does.
#[inline(always)]
pub(super) fn fraction<const TRIM: bool>(room: &mut [u8], at: usize, triples: [u32; 3]) -> Option<usize> {
    let mut end = store(room, at, *b".")?;
    end = triple(room, end, triples[0])?;
    let mut last = triples[0];
    if triples[1] | triples[2] != 0 {
        (end, last) = (triple(room, end, triples[1])?, triples[1]);
        if triples[2] != 0 {
            (end, last) = (triple(room, end, triples[2])?, triples[2]);
        }
    }

    if TRIM {
        let values = (TRIPLES.get(last as usize)? ^ ZEROS) & 0xFF_FFFF;
        end = end - 2 + (values | 1).ilog2() as usize / 8;
    }
    Some(end)
}

/// The last two digits of a number.
#[cfg(any(feature = "chrono04", feature = "jiff1", feature = "time03"))]
#[inline(always)]
pub(super) fn pair(number: u8) -> [u8; 2] {
    let [_, tens, ones, _] = TRIPLES[usize::from(number)].to_le_bytes();
    [tens, ones]
}
