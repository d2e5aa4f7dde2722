//! Shortcuts for jiff, which writes a fraction of a second with no trailing zeros.

use jiff::tz::Offset;
use jiff::{Timestamp, civil};
use serde_json::Result;

use super::stamp::{self, Date, Time};
use super::{Shortcut, by_serialize};

impl Shortcut for Timestamp {
    fn append(&self, out: &mut Vec<u8>) -> Result<()> {
        if date_time(out, Offset::UTC.to_datetime(*self), Some(0)) {
            Ok(())
        } else {
            by_serialize(out, self)
        }
    }
}

impl Shortcut for civil::DateTime {
    fn append(&self, out: &mut Vec<u8>) -> Result<()> {
        if date_time(out, *self, None) {
            Ok(())
        } else {
            by_serialize(out, self)
        }
    }
}

impl Shortcut for civil::Date {
    fn append(&self, out: &mut Vec<u8>) -> Result<()> {
        if stamp::date(out, date(*self)) {
            Ok(())
        } else {
            by_serialize(out, self)
        }
    }
}

#[inline(always)]
fn date_time(out: &mut Vec<u8>, local: civil::DateTime, offset: Option<i32>) -> bool {
    let time = Time {
        hour: local.hour() as u8,
        minute: local.minute() as u8,
        second: local.second() as u8,
        nanosecond: local.subsec_nanosecond() as u32,
    };
    stamp::date_time::<true>(out, date(local.date()), time, offset)
}

#[inline(always)]
fn date(date: civil::Date) -> Date {
    Date {
        year: date.year().into(),
        month: date.month() as u8,
        day: date.day() as u8,
    }
}
