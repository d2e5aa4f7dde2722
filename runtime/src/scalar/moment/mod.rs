//! One spelling of dates and times, so that filters and cursors do not depend on a program's time crate.

#[cfg(feature = "chrono04")]
mod chrono04;
#[cfg(feature = "jiff1")]
mod jiff1;
#[cfg(feature = "time03")]
mod time03;

use std::fmt;

/// Which parts a type has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Parts {
    Timestamp,
    DateTime,
    Date,
    Time,
}

/// A date and a time, not yet checked against the calendar. Only the `parts` count.
#[derive(Clone, Copy, Debug)]
pub(super) struct Moment {
    parts: Parts,
    /// Year, month and day.
    date: (i32, u8, u8),
    /// Hour, minute, second and nanosecond. A leap second is second 60.
    time: (u8, u8, u8, u32),
    /// Seconds east of UTC.
    offset: i32,
}

/// A time crate's type.
pub(super) trait Temporal: Sized {
    /// An instant is given in UTC.
    fn moment(&self) -> Moment;

    fn from_moment(moment: Moment) -> Option<Self>;
}

/// Implements `Temporal` and `Scalar` for a type, from its two conversions.
macro_rules! temporal {
    ($ty:ty, $parts:ident, $variant:ident, |$this:ident| $moment:expr, |$from:ident| $build:expr) => {
        impl Temporal for $ty {
            fn moment(&self) -> Moment {
                let $this = *self;
                Moment {
                    parts: Parts::$parts,
                    ..$moment
                }
            }

            fn from_moment($from: Moment) -> Option<Self> {
                $build
            }
        }

        $crate::scalar::types::scalar!(
            $ty,
            $crate::scalar::ScalarKind::Moment(Parts::$parts),
            |text| Moment::parse(text, Parts::$parts).and_then(<$ty>::from_moment),
            |this| $crate::scalar::Value::$variant(this)
        );
    };
}
use temporal;

impl Parts {
    pub(super) fn expected(self) -> &'static str {
        match self {
            Self::Timestamp => "a timestamp with an offset, such as 2024-05-17T09:30:00Z",
            Self::DateTime => "a date and time with no offset, such as 2024-05-17T09:30:00",
            Self::Date => "a date, such as 2024-05-17",
            Self::Time => "a time, such as 09:30:00",
        }
    }
}

impl Moment {
    const MIDNIGHT: Self = Self {
        parts: Parts::Timestamp,
        date: (0, 1, 1),
        time: (0, 0, 0, 0),
        offset: 0,
    };

    /// RFC 3339, and also: no seconds, a date alone for its midnight (UTC), and a signed year.
    fn parse(text: &str, parts: Parts) -> Option<Self> {
        let mut rest = Rest(text);
        let mut moment = Self {
            parts,
            ..Self::MIDNIGHT
        };
        if parts != Parts::Time {
            moment.date = rest.date()?;
            if rest.0.is_empty() {
                return Some(moment);
            }
            rest.take(&['T', 't', ' ']).filter(|_| parts != Parts::Date)?;
        }
        moment.time = rest.time()?;
        if parts == Parts::Timestamp {
            moment.offset = rest.offset()?;
        }
        rest.0.is_empty().then_some(moment)
    }
}

/// The text that is not yet read.
struct Rest<'t>(&'t str);

impl Rest<'_> {
    fn take(&mut self, any: &[char]) -> Option<char> {
        let first = self.0.chars().next();
        self.0 = self.0.strip_prefix(any)?;
        first
    }

    fn count_digits(&self) -> usize {
        self.0.bytes().take_while(u8::is_ascii_digit).count()
    }

    fn digits<N: std::str::FromStr>(&mut self, count: usize) -> Option<N> {
        let (digits, rest) = self
            .0
            .split_at_checked(count)
            .filter(|_| self.count_digits() >= count)?;
        self.0 = rest;
        digits.parse().ok()
    }

    fn pair_after(&mut self, separator: char) -> Option<u8> {
        self.take(&[separator])?;
        self.digits(2)
    }

    fn date(&mut self) -> Option<(i32, u8, u8)> {
        let year = match self.take(&['+', '-']) {
            None => self.digits(4)?,
            Some('+') => self.digits(self.count_digits())?,
            // PostgreSQL refuses anything earlier.
            Some(_) => -self.digits::<i32>(self.count_digits()).filter(|year| *year < 4712)?,
        };
        Some((year, self.pair_after('-')?, self.pair_after('-')?))
    }

    fn time(&mut self) -> Option<(u8, u8, u8, u32)> {
        let (hour, minute) = (self.digits(2)?, self.pair_after(':')?);
        if !self.0.starts_with(':') {
            return Some((hour, minute, 0, 0));
        }
        let (second, mut nanosecond) = (self.pair_after(':')?, 0);
        if self.take(&['.']).is_some() {
            let count = self.count_digits();
            let scale = 10_u32.pow(9_usize.checked_sub(count)? as u32);
            nanosecond = self.digits::<u32>(count)? * scale;
        }
        Some((hour, minute, second, nanosecond))
    }

    fn offset(&mut self) -> Option<i32> {
        // The `time` crate writes a space before the sign.
        if self.0.starts_with(" +") || self.0.starts_with(" -") {
            self.take(&[' ']);
        }
        // A `+` that a client left unencoded arrives as a space.
        let sign = match self.take(&['Z', 'z', '+', ' ', '-'])? {
            'Z' | 'z' => return Some(0),
            '-' => -1,
            _ => 1,
        };
        let (hours, minutes, seconds, _) = self
            .time()
            .filter(|it| it.0 < 24 && it.1 < 60 && it.2 < 60 && it.3 == 0)?;
        Some(sign * (i32::from(hours) * 3600 + i32::from(minutes) * 60 + i32::from(seconds)))
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            parts,
            date: (year, month, day),
            time: (hour, minute, second, nanosecond),
            ..
        } = *self;
        match (parts, year) {
            (Parts::Time, _) => {}
            (_, 0..=9999) => write!(f, "{year:04}-{month:02}-{day:02}")?,
            _ => write!(f, "{year:+07}-{month:02}-{day:02}")?,
        }
        match parts {
            Parts::Date => return Ok(()),
            Parts::Time => {}
            Parts::Timestamp | Parts::DateTime => f.write_str("T")?,
        }
        write!(f, "{hour:02}:{minute:02}:{second:02}")?;
        if nanosecond > 0 {
            write!(f, ".{}", format!("{nanosecond:09}").trim_end_matches('0'))?;
        }
        f.write_str(if parts == Parts::Timestamp { "Z" } else { "" })
    }
}
