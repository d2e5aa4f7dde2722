//! What an error of the database means, whichever database it was.

use std::error::Error as _;

use super::Store;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DatabaseFault {
    /// It gave this transaction up for another's sake. Running it again may work.
    Conflict,
    /// A statement ran out of time, or was cancelled.
    Cancelled,
    /// The connection broke, or the database is stopping or starting.
    Disconnected,
    /// No connection is to be had.
    Exhausted,
    /// It will not store a value.
    Refused(Refusal, Culprit),
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    Unique,
    /// An exclusion constraint, such as two bookings that overlap.
    Overlap,
    ForeignKey,
    Check,
    NotNull,
    TooLong,
    TooLongToIndex,
    OutOfRange,
    /// Text that the column's type cannot read.
    Malformed,
    /// Row-level security.
    Policy,
    /// A statement that is past one of the database's limits.
    TooComplex,
}

/// As much as the database says of where a refused value was going.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Culprit {
    pub table: Option<String>,
    pub constraint: Option<String>,
    /// Names that may be those of columns.
    pub columns: Vec<String>,
}

impl DatabaseFault {
    /// The fault behind a 500 whose cause is sqlx's, whether the server or a hook raised it.
    pub fn behind(error: &resourceful::Error, store: &dyn Store) -> Self {
        let mut causes = std::iter::successors(error.source(), |&cause| cause.source());
        let cause = causes.find_map(|cause| cause.downcast_ref::<sqlx::Error>());
        match cause.filter(|_| error.status() == http::StatusCode::INTERNAL_SERVER_ERROR) {
            Some(sqlx::Error::Database(error)) => store.fault(&**error),
            Some(sqlx::Error::PoolTimedOut | sqlx::Error::PoolClosed) => Self::Exhausted,
            Some(sqlx::Error::Io(_)) => Self::Disconnected,
            _ => Self::Other,
        }
    }
}
