//! A shortcut for rust_decimal, which itself divides 96 bits for each digit.

use std::sync::LazyLock;

use rust_decimal::Decimal;
use serde_json::Result;

use super::{Shortcut, by_serialize};
use crate::json::digits;
use crate::json::room::{self, store};

/// Any crate in the program can turn on a feature of rust_decimal's that writes numbers instead.
static IS_WRITTEN_AS_TEXT: LazyLock<bool> = LazyLock::new(|| {
    let mut json = Vec::new();
    by_serialize(&mut json, &Decimal::new(150, 2)).is_ok() && json == br#""1.50""#
});

const POWERS: [u32; 10] = [
    1,
    10,
    100,
    1000,
    10_000,
    100_000,
    1_000_000,
    10_000_000,
    100_000_000,
    1_000_000_000,
];

impl Shortcut for Decimal {
    fn append(&self, out: &mut Vec<u8>) -> Result<()> {
        if *IS_WRITTEN_AS_TEXT && room::append::<32>(out, |room| write(room, self)) {
            return Ok(());
        }
        by_serialize(out, self)
    }
}

/// Writes a decimal of up to nine digits on each side of its point.
#[inline(always)]
fn write(room: &mut [u8], decimal: &Decimal) -> Option<usize> {
    let parts = decimal.unpack();
    let scale = parts.scale as usize;
    if parts.hi != 0 || scale > 9 {
        return None;
    }
    let (mantissa, one) = (
        u64::from(parts.mid) << 32 | u64::from(parts.lo),
        u64::from(POWERS[scale]),
    );

    store(room, 1, *b"-")?;
    let mut end = digits::whole(room, 1 + usize::from(parts.negative), mantissa.checked_div(one)?)?;
    if scale > 0 {
        let nanos = (mantissa % one) as u32 * POWERS[9 - scale];
        let first = store(room, end, *b".")?;
        digits::triple(room, first, nanos / 1_000_000)?;
        if scale > 3 {
            digits::triple(room, first + 3, nanos / 1000 % 1000)?;
            digits::triple(room, first + 6, nanos % 1000)?;
        }
        end = first + scale;
    }
    store(room, end, *b"\"")
}
