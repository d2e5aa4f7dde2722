//! Shortcuts for chrono, which writes a fraction of a second with 3, 6 or 9 digits.

use chrono::{DateTime, Datelike, NaiveDate, NaiveDateTime, Offset, TimeZone, Timelike};
use serde_json::Result;

use super::stamp::{self, Date, Time};
use super::{Shortcut, by_serialize};

impl<Zone: TimeZone> Shortcut for DateTime<Zone> {
    #[inline(never)]
    fn append(&self, out: &mut Vec<u8>) -> Result<()> {
        let offset = self.offset().fix();
        let local = match offset.local_minus_utc() {
            0 => Some(self.naive_utc()),
            _ => self.naive_utc().checked_add_offset(offset),
        };
        match local {
            Some(local) if date_time(out, local, Some(offset.local_minus_utc())) => Ok(()),
            _ => by_serialize(out, self),
        }
    }
}

impl Shortcut for NaiveDateTime {
    fn append(&self, out: &mut Vec<u8>) -> Result<()> {
        if date_time(out, *self, None) {
            Ok(())
        } else {
            by_serialize(out, self)
        }
    }
}

impl Shortcut for NaiveDate {
    fn append(&self, out: &mut Vec<u8>) -> Result<()> {
        if stamp::date(out, date(*self)) {
            Ok(())
        } else {
            by_serialize(out, self)
        }
    }
}

#[inline(always)]
fn date_time(out: &mut Vec<u8>, local: NaiveDateTime, offset: Option<i32>) -> bool {
    let seconds = local.time().num_seconds_from_midnight();
    let time = Time {
        hour: (seconds / 3600) as u8,
        minute: (seconds / 60 % 60) as u8,
        second: (seconds % 60) as u8,
        nanosecond: local.nanosecond(),
    };
    stamp::date_time::<false>(out, date(local.date()), time, offset)
}

#[inline(always)]
fn date(date: NaiveDate) -> Date {
    Date {
        year: date.year(),
        month: date.month() as u8,
        day: date.day() as u8,
    }
}
