//! Writes decimal digits into a [room](super::room), three at a time.

use super::room::store;

/// Each number below 1,000 as three digits. The fourth byte counts its leading zeros in two bits, and its
/// trailing zeros in the next two.
static TRIPLES: [[u8; 4]; 1000] = {
    let (mut triples, mut n) = ([[0; 4]; 1000], 0);
    while n < 1000 {
        let leading = (n < 100) as u8 + (n < 10) as u8;
        let trailing = (n % 10 == 0) as u8 + (n % 100 == 0) as u8 + (n == 0) as u8;
        triples[n] = [
            b'0' + (n / 100) as u8,
            b'0' + (n / 10 % 10) as u8,
            b'0' + (n % 10) as u8,
            leading | trailing << 2,
        ];
        n += 1;
    }
    triples
};

/// Writes a number at `at`, and returns where it ends. It declines one of more than nine digits.
#[inline(always)]
pub(super) fn whole(room: &mut [u8], at: usize, number: u64) -> Option<usize> {
    #[inline(always)]
    fn first(room: &mut [u8], at: usize, triple: u32) -> Option<usize> {
        let digits = u32::from_le_bytes(*TRIPLES.get(triple as usize)?);
        let zeros = digits >> 24 & 3;
        store(room, at, (digits >> (zeros * 8)).to_le_bytes())?;
        Some(at + 3 - zeros as usize)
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
fn triple(room: &mut [u8], at: usize, triple: u32) -> Option<usize> {
    Some(store(room, at, *TRIPLES.get(triple as usize)?)? - 1)
}

/// Writes a point at `at`, and three digits for each of `triples`. Returns how many digits there are
/// without the trailing zeros.
#[inline(always)]
pub(super) fn fraction<const N: usize>(room: &mut [u8], at: usize, triples: [u32; N]) -> Option<usize> {
    store(room, at, *b".")?;
    let mut significant = 0;
    for (nth, triple) in triples.into_iter().enumerate() {
        let digits = *TRIPLES.get(triple as usize)?;
        store(room, at + 1 + 3 * nth, digits)?;
        if triple != 0 {
            significant = 3 * nth + 3 - usize::from(digits[3] >> 2 & 3);
        }
    }
    Some(significant)
}

/// The last two digits of a number.
#[cfg(any(feature = "chrono04", feature = "jiff1", feature = "time03"))]
#[inline(always)]
pub(super) fn pair(number: u8) -> [u8; 2] {
    let [_, tens, ones, _] = TRIPLES[usize::from(number)];
    [tens, ones]
}
