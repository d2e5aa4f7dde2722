//! The types of chrono 0.4.

use chrono::{DateTime, Datelike, FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, TimeZone, Timelike, Utc};

use super::{Moment, Parts, Temporal, temporal};
use crate::scalar::{Codec, Scalar, ScalarKind, Value};

/// chrono holds a leap second as second 59, with this many more nanoseconds.
const LEAP: u32 = 1_000_000_000;

temporal!(
    NaiveDate,
    Date,
    Chrono04Date,
    |this| Moment {
        date: (this.year(), this.month() as u8, this.day() as u8),
        ..Moment::MIDNIGHT
    },
    |moment| Self::from_ymd_opt(moment.date.0, moment.date.1.into(), moment.date.2.into())
);

temporal!(
    NaiveTime,
    Time,
    Chrono04Time,
    |this| {
        let (second, nanosecond) = match (this.second(), this.nanosecond()) {
            (59, nanosecond @ LEAP..) => (60, nanosecond - LEAP),
            (second, nanosecond) => (second as u8, nanosecond.min(LEAP - 1)),
        };
        Moment {
            time: (this.hour() as u8, this.minute() as u8, second, nanosecond),
            ..Moment::MIDNIGHT
        }
    },
    |moment| {
        let (hour, minute, second, nanosecond) = moment.time;
        let (second, leap) = if second == 60 { (59, LEAP) } else { (second, 0) };
        Self::from_hms_nano_opt(hour.into(), minute.into(), second.into(), nanosecond + leap)
    }
);

temporal!(
    NaiveDateTime,
    DateTime,
    Chrono04DateTime,
    |this| Moment {
        time: this.time().moment().time,
        ..this.date().moment()
    },
    |moment| Some(Self::new(
        NaiveDate::from_moment(moment)?,
        NaiveTime::from_moment(moment)?
    ))
);

impl Temporal for DateTime<Utc> {
    fn moment(&self) -> Moment {
        Moment {
            parts: Parts::Timestamp,
            ..self.naive_utc().moment()
        }
    }

    fn from_moment(moment: Moment) -> Option<Self> {
        let offset = FixedOffset::east_opt(moment.offset)?;
        Some(
            NaiveDateTime::from_moment(moment)?
                .checked_sub_offset(offset)?
                .and_utc(),
        )
    }
}

#[diagnostic::do_not_recommend]
impl<Zone: TimeZone> Scalar for DateTime<Zone> {
    type As = DateTime<Utc>;

    fn to_scalar(&self) -> DateTime<Utc> {
        self.to_utc()
    }

    fn __codec() -> Codec {
        Codec::new(ScalarKind::Moment(Parts::Timestamp), |text| {
            Moment::parse(text, Parts::Timestamp)
                .and_then(DateTime::from_moment)
                .map(Value::Chrono04Timestamp)
        })
    }

    fn __value(&self) -> Value<'_> {
        Value::Chrono04Timestamp(self.to_utc())
    }
}
