//! Writes dates and times in the form of RFC 3339, which chrono, jiff and time share.

use crate::json::digits::{self, pair};
use crate::json::room::{self, store};

#[derive(Clone, Copy)]
pub(super) struct Date {
    pub year: i32,
    pub month: u8,
    pub day: u8,
}

#[derive(Clone, Copy)]
pub(super) struct Time {
    pub hour: u8,
    pub minute: u8,
    pub second: u8,
    pub nanosecond: u32,
}

/// Appends a date and a time as a JSON string, and says whether it did.
///
/// The fraction of a second has no trailing zeros if `TRIM`, and otherwise 3, 6 or 9 digits.
/// `offset` is in seconds
/// east of UTC. It declines a leap second, and a year or an offset that RFC 3339 has no form for.
#[inline(always)]
pub(super) fn date_time<const TRIM: bool>(out: &mut Vec<u8>, date: Date, time: Time, offset: Option<i32>) -> bool {
    room::append::<48>(
        out,
        #[inline(always)]
        |room| {
            store(room, 0, *b"\"0000-00-00T00:00:00")?;
            write_date(room, date)?;
            store(room, 12, pair(time.hour))?;
            store(room, 15, pair(time.minute))?;
            let mut end = store(room, 18, pair(time.second))?;

            let nanos = time.nanosecond;
            if nanos != 0 {
                end = digits::fraction::<TRIM>(room, end, [nanos / 1_000_000, nanos / 1000 % 1000, nanos % 1000])?;
            }

            match offset {
                None => store(room, end, *b"\""),
                Some(0) => store(room, end, *b"Z\""),
                Some(offset) => write_offset(room, end, offset),
            }
        },
    )
}

/// Appends a date as a JSON string, and says whether it did.
#[cfg(any(feature = "chrono04", feature = "jiff1"))]
#[inline(always)]
pub(super) fn date(out: &mut Vec<u8>, date: Date) -> bool {
    room::append::<16>(out, |room| {
        store(room, 0, *b"\"0000-00-00\"")?;
        Some(write_date(room, date)? + 1)
    })
}

#[inline(always)]
fn write_date(room: &mut [u8], date: Date) -> Option<usize> {
    let year = u32::try_from(date.year).ok().filter(|year| *year <= 9999)?;
    store(room, 1, pair((year / 100) as u8))?;
    store(room, 3, pair((year % 100) as u8))?;
    store(room, 6, pair(date.month))?;
    store(room, 9, pair(date.day))
}

/// Writes `+hh:mm` and the closing quote.
#[inline(always)]
fn write_offset(room: &mut [u8], at: usize, offset: i32) -> Option<usize> {
    let (minutes, seconds) = (offset.unsigned_abs() / 60, offset.unsigned_abs() % 60);
    if seconds != 0 || minutes >= 24 * 60 {
        return None;
    }
    let (sign, [h1, h2], [m1, m2]) = (
        if offset < 0 { b'-' } else { b'+' },
        pair((minutes / 60) as u8),
        pair((minutes % 60) as u8),
    );
    store(room, at, [sign, h1, h2, b':', m1, m2, b'"'])
}
