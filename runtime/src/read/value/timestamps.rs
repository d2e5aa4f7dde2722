//! A quicker way to read the timestamps of well-known crates than their own `Deserialize`, with the same result.
//!
//! Those parsers take many spellings, and pay for it. This takes the one that nearly all programs write, and leaves any
//! other to them, along with every fault. A `Deserializer` cannot see the type that it reads, so the derive chooses.

use std::marker::PhantomData;

/// `ReadShortcut::<T>::read` reads a string as a `T`, if `T` has a shortcut and the string suits it.
///
/// Stable Rust cannot specialize a trait, but it prefers an inherent function whose bounds hold to a trait's function
/// of the same name. So every other type gets that of [`NoReadShortcut`].
#[derive(Debug)]
pub struct ReadShortcut<T>(PhantomData<T>);

impl<T: FromTimestamp> ReadShortcut<T> {
    #[inline]
    pub fn read(text: &[u8]) -> Option<T> {
        T::from_text(text)
    }
}

pub trait NoReadShortcut<T> {
    #[inline]
    fn read(_text: &[u8]) -> Option<T> {
        None
    }
}

impl<T> NoReadShortcut<T> for ReadShortcut<T> {}

pub trait FromTimestamp: Sized {
    fn from_text(text: &[u8]) -> Option<Self>;
}

impl<T: FromTimestamp> FromTimestamp for Option<T> {
    #[inline]
    fn from_text(text: &[u8]) -> Option<Self> {
        T::from_text(text).map(Some)
    }
}

#[cfg(feature = "chrono04")]
impl FromTimestamp for chrono::DateTime<chrono::FixedOffset> {
    #[inline]
    fn from_text(text: &[u8]) -> Option<Self> {
        let parts = parts::parse(text)?;
        let offset = chrono::FixedOffset::east_opt(parts.offset_seconds)?;
        Some(Self::from_naive_utc_and_offset(
            parts.in_chrono()?.checked_sub_offset(offset)?,
            offset,
        ))
    }
}

#[cfg(feature = "chrono04")]
impl FromTimestamp for chrono::DateTime<chrono::Utc> {
    fn from_text(text: &[u8]) -> Option<Self> {
        match text.last()? {
            b'Z' => Some(parts::parse(text)?.in_chrono()?.and_utc()),
            _ => Some(chrono::DateTime::<chrono::FixedOffset>::from_text(text)?.to_utc()),
        }
    }
}

#[cfg(feature = "jiff1")]
impl FromTimestamp for jiff::Timestamp {
    fn from_text(text: &[u8]) -> Option<Self> {
        let parts = parts::parse(text)?;
        let [month, day, hour, minute, second] = parts.month_to_second.map(u8::cast_signed);
        let (year, nanosecond) = (parts.year.cast_signed(), parts.nanosecond.cast_signed());

        let local = jiff::civil::DateTime::new(year, month, day, hour, minute, second, nanosecond).ok()?;
        jiff::tz::Offset::from_seconds(parts.offset_seconds)
            .ok()?
            .to_timestamp(local)
            .ok()
    }
}

#[cfg(any(feature = "chrono04", feature = "jiff1"))]
mod parts {
    /// The numbers of a timestamp. Whether they make a date is for the timestamp's own crate to say.
    pub(super) struct TimestampParts {
        pub year: u16,
        pub month_to_second: [u8; 5],
        pub nanosecond: u32,
        pub offset_seconds: i32,
    }

    #[cfg(feature = "chrono04")]
    impl TimestampParts {
        #[inline]
        pub(super) fn in_chrono(&self) -> Option<chrono::NaiveDateTime> {
            let [month, day, hour, minute, second] = self.month_to_second.map(u32::from);
            let date = chrono::NaiveDate::from_ymd_opt(self.year.into(), month, day)?;
            date.and_hms_nano_opt(hour, minute, second, self.nanosecond)
        }
    }

    /// Parses `2024-05-17T09:30:00`, with up to nine digits of a fraction, and then `Z` or an offset such as `+02:00`.
    #[inline]
    pub(super) fn parse(text: &[u8]) -> Option<TimestampParts> {
        let (local, offset_seconds) = split_offset(text)?;
        let (whole, fraction) = local.split_first_chunk::<19>()?;
        if [whole[4], whole[7], whole[10], whole[13], whole[16]] != *b"--T::" {
            return None;
        }

        let pair = |at: usize| two_digits(whole[at], whole[at + 1]);
        Some(TimestampParts {
            year: u16::from(pair(0)?) * 100 + u16::from(pair(2)?),
            month_to_second: [pair(5)?, pair(8)?, pair(11)?, pair(14)?, pair(17)?],
            nanosecond: nanosecond(fraction)?,
            offset_seconds,
        })
    }

    #[inline]
    fn split_offset(text: &[u8]) -> Option<(&[u8], i32)> {
        match *text {
            [ref local @ .., b'Z'] => Some((local, 0)),
            [ref local @ .., sign @ (b'+' | b'-'), h1, h2, b':', m1, m2] => {
                let (hours, minutes) = (i32::from(two_digits(h1, h2)?), i32::from(two_digits(m1, m2)?));
                let seconds = hours * 3600 + minutes * 60;
                (hours < 24 && minutes < 60).then_some((local, if sign == b'-' { -seconds } else { seconds }))
            }
            _ => None,
        }
    }

    #[inline]
    fn nanosecond(fraction: &[u8]) -> Option<u32> {
        const UNITS: [u32; 9] = [100_000_000, 10_000_000, 1_000_000, 100_000, 10_000, 1_000, 100, 10, 1];
        match fraction {
            [] => Some(0),
            [b'.', digits @ ..] if (1..=9).contains(&digits.len()) => {
                let add = |sum, (digit, unit): (&u8, u32)| Some(sum + char::from(*digit).to_digit(10)? * unit);
                digits.iter().zip(UNITS).try_fold(0, add)
            }
            _ => None,
        }
    }

    #[inline]
    fn two_digits(tens: u8, ones: u8) -> Option<u8> {
        (tens.is_ascii_digit() && ones.is_ascii_digit()).then(|| (tens - b'0') * 10 + (ones - b'0'))
    }
}
