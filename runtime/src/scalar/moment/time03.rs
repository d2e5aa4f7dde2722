//! The types of time 0.3.

use time::{Date, OffsetDateTime, PrimitiveDateTime, Time, UtcDateTime, UtcOffset};

use super::{Moment, Parts, Temporal, temporal};
use crate::scalar::types::scalar;
use crate::scalar::{Scalar, ScalarKind, Value};

temporal!(
    Date,
    Date,
    Time03Date,
    |this| Moment {
        date: (this.year(), this.month().into(), this.day()),
        ..Moment::MIDNIGHT
    },
    |moment| Self::from_calendar_date(moment.date.0, moment.date.1.try_into().ok()?, moment.date.2).ok()
);

temporal!(
    Time,
    Time,
    Time03Time,
    |this| Moment {
        time: this.as_hms_nano(),
        ..Moment::MIDNIGHT
    },
    |moment| Self::from_hms_nano(moment.time.0, moment.time.1, moment.time.2, moment.time.3).ok()
);

temporal!(
    PrimitiveDateTime,
    DateTime,
    Time03DateTime,
    |this| Moment {
        time: this.as_hms_nano(),
        ..this.date().moment()
    },
    |moment| Some(Self::new(Date::from_moment(moment)?, Time::from_moment(moment)?))
);

impl Temporal for OffsetDateTime {
    fn moment(&self) -> Moment {
        Moment {
            parts: Parts::Timestamp,
            time: self.time().as_hms_nano(),
            ..self.date().moment()
        }
    }

    fn from_moment(moment: Moment) -> Option<Self> {
        let offset = UtcOffset::from_whole_seconds(moment.offset).ok()?;
        PrimitiveDateTime::from_moment(moment)?
            .assume_offset(offset)
            .checked_to_offset(UtcOffset::UTC)
    }
}

scalar!(
    OffsetDateTime,
    ScalarKind::Moment(Parts::Timestamp),
    |text| Moment::parse(text, Parts::Timestamp).and_then(OffsetDateTime::from_moment),
    |this| Value::Time03Timestamp(this.checked_to_offset(UtcOffset::UTC).unwrap_or(this))
);

#[diagnostic::do_not_recommend]
impl Scalar for UtcDateTime {
    type As = OffsetDateTime;

    fn to_scalar(&self) -> OffsetDateTime {
        (*self).into()
    }
}
