//! The error of the serializer and the deserializers here.

use std::fmt;

use serde_core::{de, ser};

/// Ends a run of serde that has found what it was for, or cannot.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Stop {
    /// The visitor takes no value at all of the type that it was offered.
    WrongType,
    Other,
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("not a single value")
    }
}

impl std::error::Error for Stop {}

impl ser::Error for Stop {
    fn custom<T: fmt::Display>(_: T) -> Self {
        Self::Other
    }
}

impl de::Error for Stop {
    fn custom<T: fmt::Display>(_: T) -> Self {
        Self::Other
    }

    fn invalid_type(_: de::Unexpected<'_>, _: &dyn de::Expected) -> Self {
        Self::WrongType
    }
}
