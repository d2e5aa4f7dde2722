//! How a database stores a value, and where one that it cannot store falls among those that it can.

use super::Dialect;
use crate::scalar::Value;

/// A value in a form that every driver can bind.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Stored {
    Null,
    Bool(bool),
    Int(i64),
    Float(f64),
    Text(String),
    /// SQLite's UUID.
    #[cfg(feature = "uuid1")]
    Blob([u8; 16]),
    /// SQLite's date or time, as ISO 8601 text.
    Moment(String),
    /// Text for PostgreSQL to read as the named type.
    Cast(String, &'static str),
}

/// A value's place in the order of those that a column can hold.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Rank {
    At(Stored),
    /// Between this one and the next.
    JustAbove(Stored),
    BelowAll,
    AboveAll,
}

impl Rank {
    pub(super) fn of(value: &Value<'_>, dialect: Dialect) -> Self {
        Self::At(match value {
            Value::Null => Stored::Null,
            Value::Bool(value) => Stored::Bool(*value),
            Value::Float(number) => Stored::Float(*number),
            Value::Int(number) => match i64::try_from(*number) {
                Ok(number) => Stored::Int(number),
                Err(_) => return if *number < 0 { Self::BelowAll } else { Self::AboveAll },
            },
            Value::Text(text) => match text.split_once('\0') {
                Some((start, _)) if dialect == Dialect::Postgres => return Self::JustAbove(Stored::Text(start.into())),
                _ => Stored::Text(text.to_string()),
            },
            #[cfg(feature = "uuid1")]
            Value::Uuid1(uuid) => match dialect {
                Dialect::Sqlite => Stored::Blob(uuid.into_bytes()),
                Dialect::Postgres => Stored::Cast(uuid.to_string(), "uuid"),
            },
            #[allow(unreachable_patterns, reason = "there are none without a time crate's feature")]
            moment => return Self::of_moment(&moment.to_string(), dialect),
        })
    }

    /// From the one spelling that all time crates share: `[YEAR-MM-DD][T][HH:MM:SS[.FRACTION]][Z]`.
    fn of_moment(text: &str, dialect: Dialect) -> Self {
        let year_end = text.rfind('-').and_then(|day| text[..day].rfind('-'));
        let year = year_end.and_then(|end| text[..end].parse::<i32>().ok());
        let years = match dialect {
            Dialect::Sqlite => 0..=9999,
            Dialect::Postgres => -4712..=294_276,
        };
        match year {
            Some(year) if year < *years.start() => return Self::BelowAll,
            Some(year) if year > *years.end() => return Self::AboveAll,
            _ if dialect == Dialect::Sqlite => return Self::At(Stored::Moment(text.to_owned())),
            _ => {}
        }
        let rest = &text[year_end.unwrap_or(0)..];
        let (rest, zone) = rest.strip_suffix('Z').map_or((rest, ""), |rest| (rest, "Z"));
        let kind = match (year, rest.contains('T'), zone) {
            (None, ..) => "time",
            (_, false, _) => "date",
            (_, true, "") => "timestamp",
            _ => "timestamptz",
        };
        // PostgreSQL keeps microseconds, and would round the rest.
        let kept = rest.find('.').and_then(|point| rest.get(..point + 7)).unwrap_or(rest);
        let text = match year {
            None => kept.to_owned(),
            Some(year @ 1..) => format!("{year:04}{kept}{zone}"),
            Some(year) => format!("{:04}{kept}{zone} BC", 1 - year),
        };
        if kept == rest {
            Self::At(Stored::Cast(text, kind))
        } else {
            Self::JustAbove(Stored::Cast(text, kind))
        }
    }

    pub(super) fn exact(self) -> Option<Stored> {
        if let Self::At(stored) = self {
            Some(stored)
        } else {
            None
        }
    }
}

impl Stored {
    /// What to write for a value, or why it cannot be written. Both databases refuse a NUL, so that
    /// rows can move from one to the other.
    pub(super) fn to_write(value: &Value<'_>, dialect: Dialect) -> Result<Self, &'static str> {
        match (value, Rank::of(value, dialect)) {
            (Value::Text(text), _) if text.contains('\0') => Err(NUL),
            (_, Rank::At(stored) | Rank::JustAbove(stored)) => Ok(stored),
            (Value::Int(_), _) => Err("must fit a signed integer of 64 bits"),
            _ => Err("must be in a year that the database can store"),
        }
    }

    /// The same for a value that is not a scalar.
    pub(super) fn json(json: String, dialect: Dialect) -> Result<Self, &'static str> {
        match dialect {
            _ if json == "null" => Ok(Self::Null),
            _ if json.split(r"\\").any(|part| part.contains(r"\u0000")) => Err(NUL),
            Dialect::Sqlite => Ok(Self::Text(json)),
            Dialect::Postgres => Ok(Self::Cast(json, "jsonb")),
        }
    }
}

const NUL: &str = "must not hold the character U+0000";
