//! Shortcuts for the functions of `time::serde::rfc3339`, which allocate a string for each value.
//!
//! A program may have a module of its own with that name, so they are recognized by their types: each
//! function has a type that no other has.

use serde_json::Result;
use time::OffsetDateTime;
use time::serde::rfc3339;

use super::stamp::{self, Date, Time};
use super::{Shortcut, ValueOf};
use crate::json::emit::Emitter;

struct Rfc3339<'a>(&'a OffsetDateTime);

impl Shortcut for Rfc3339<'_> {
    fn append(&self, out: &mut Vec<u8>) -> Result<()> {
        let ((year, month, day), (hour, minute, second, nanosecond)) =
            (self.0.to_calendar_date(), self.0.to_hms_nano());
        let date = Date {
            year,
            month: month.into(),
            day,
        };
        let time = Time {
            hour,
            minute,
            second,
            nanosecond,
        };

        if stamp::date_time::<true>(out, date, time, Some(self.0.offset().whole_seconds())) {
            return Ok(());
        }
        self.by_time(out)
    }
}

impl Rfc3339<'_> {
    #[cold]
    #[inline(never)]
    fn by_time(&self, out: &mut Vec<u8>) -> Result<()> {
        rfc3339::serialize(self.0, Emitter::new(out))
    }
}

impl ValueOf<'_, OffsetDateTime> {
    #[inline]
    pub fn by_shortcut_for<F>(self, function: &F, emitter: &mut Emitter<'_>) -> Option<Result<()>> {
        is_same(function, &rfc3339::serialize::<Emitter<'_>>).then(|| Rfc3339(self.0).append(emitter.out))
    }
}

impl ValueOf<'_, Option<OffsetDateTime>> {
    #[inline]
    pub fn by_shortcut_for<F>(self, function: &F, emitter: &mut Emitter<'_>) -> Option<Result<()>> {
        is_same(function, &rfc3339::option::serialize::<Emitter<'_>>)
            .then(|| self.0.as_ref().map(Rfc3339).append(emitter.out))
    }
}

/// `TypeId::of` would not take these types, which name the emitter's lifetime.
#[inline(always)]
fn is_same<F, G>(_: &F, _: &G) -> bool {
    typeid::of::<F>() == typeid::of::<G>()
}
