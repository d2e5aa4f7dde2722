//! The types of jiff 1.

use jiff::civil::{Date, DateTime, Time};
use jiff::tz::Offset;
use jiff::{Timestamp, ZonedDateTime};

use super::{Moment, Parts, Temporal, temporal};
use crate::scalar::Scalar;

// The parts have two digits each, or nine, so the casts lose nothing.
temporal!(
    Date,
    Date,
    Jiff1Date,
    |this| Moment {
        date: (this.year().into(), this.month() as u8, this.day() as u8),
        ..Moment::MIDNIGHT
    },
    |moment| Self::new(moment.date.0.try_into().ok()?, moment.date.1 as i8, moment.date.2 as i8).ok()
);

temporal!(
    Time,
    Time,
    Jiff1Time,
    |this| Moment {
        time: (
            this.hour() as u8,
            this.minute() as u8,
            this.second() as u8,
            this.subsec_nanosecond() as u32
        ),
        ..Moment::MIDNIGHT
    },
    |moment| Self::new(
        moment.time.0 as i8,
        moment.time.1 as i8,
        moment.time.2 as i8,
        moment.time.3 as i32
    )
    .ok()
);

temporal!(
    DateTime,
    DateTime,
    Jiff1DateTime,
    |this| Moment {
        time: this.time().moment().time,
        ..this.date().moment()
    },
    |moment| Some(Self::from_parts(Date::from_moment(moment)?, Time::from_moment(moment)?))
);

temporal!(
    Timestamp,
    Timestamp,
    Jiff1Timestamp,
    |this| Offset::UTC.to_datetime(this).moment(),
    |moment| {
        Offset::from_seconds(moment.offset)
            .ok()?
            .to_timestamp(DateTime::from_moment(moment)?)
            .ok()
    }
);

#[diagnostic::do_not_recommend]
impl Scalar for ZonedDateTime {
    type As = Timestamp;

    fn to_scalar(&self) -> Timestamp {
        self.timestamp()
    }
}
