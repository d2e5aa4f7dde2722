//! How a database stores a value, and where one that it cannot store falls among those that it can.

use super::Dialect;
use super::family::{Family, is_bound_as_text, is_single_precision};
use crate::scalar::{Codec, Digits, ScalarKind, Value};

/// A value in a form that every driver can bind.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Stored {
    Null,
    Bool(bool),
    Int(i64),
    Float(f64),
    Text(String),
    /// Bytes, and SQLite's UUID.
    Blob(Vec<u8>),
    /// SQLite's date or time, as ISO 8601 text.
    Moment(String),
    /// SQLite's decimal: the text that is stored, and the digits that are compared.
    #[cfg_attr(
        not(any(feature = "bigdecimal04", feature = "rust_decimal1")),
        allow(dead_code, reason = "made by those features")
    )]
    Decimal(String, Digits),
    /// Text for PostgreSQL to read as the named type.
    Cast(String, &'static str),
    /// Text for a PostgreSQL column of the named type, which may refuse it. It is compared as text.
    Unchecked(String, &'static str),
    /// The name of a unit enum's variant, for PostgreSQL. It is the program's own text, never a client's.
    Variant(&'static str),
}

/// A value's place in the order of those that a column can hold.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Rank {
    At(Stored),
    /// Between this one and the next.
    JustAbove(Stored),
    BelowAll,
    AboveAll,
    /// It is no value of the column's type, as most text is no `inet`.
    Nowhere,
}

impl Rank {
    pub(super) fn of(value: &Value<'_>, codec: &Codec, dialect: Dialect) -> Self {
        let is_integer = matches!(codec.kind, ScalarKind::Int { .. });
        Self::At(match value {
            Value::Null => Stored::Null,
            Value::List(_) => return Self::Nowhere,
            _ if is_bound_as_text(codec) => return Self::of_text(&value.to_string(), codec, dialect),
            _ if is_integer && dialect == Dialect::Postgres && Family::of(codec) == Family::Numeric => {
                Stored::Cast(value.to_string(), "numeric")
            }
            // The upper half of `u128`.
            Value::Text(_) if is_integer => return Self::AboveAll,
            Value::Text(text) => return Self::of_text(text, codec, dialect),
            Value::Bool(value) => Stored::Bool(*value),
            Value::Float(number) if is_single_precision(codec) => Stored::Float(f64::from(*number as f32)),
            Value::Float(number) => Stored::Float(*number),
            Value::Int(number) => match i64::try_from(*number) {
                Ok(number) => Stored::Int(number),
                Err(_) => return if *number < 0 { Self::BelowAll } else { Self::AboveAll },
            },
            Value::Bytes(bytes) => Stored::Blob(bytes.to_vec()),
            #[cfg(feature = "uuid1")]
            Value::Uuid1(uuid) => match dialect {
                Dialect::Sqlite => Stored::Blob(uuid.as_bytes().to_vec()),
                Dialect::Postgres => Stored::Cast(uuid.to_string(), "uuid"),
            },
            #[cfg(feature = "rust_decimal1")]
            Value::RustDecimal1(number) => return Self::of_decimal(number.to_string(), dialect),
            #[cfg(feature = "bigdecimal04")]
            Value::BigDecimal04(number) => return Self::of_decimal(number.to_string(), dialect),
            #[allow(unreachable_patterns, reason = "there are none without a time crate's feature")]
            moment => return Self::of_moment(&moment.to_string(), dialect),
        })
    }

    /// Its place among text, whatever the column's own type is.
    pub(super) fn among_text(text: &str, dialect: Dialect) -> Self {
        match text.split_once('\0') {
            Some((start, _)) if dialect == Dialect::Postgres => Self::JustAbove(Stored::Text(start.into())),
            _ => Self::At(Stored::Text(text.into())),
        }
    }

    fn of_text(text: &str, codec: &Codec, dialect: Dialect) -> Self {
        if dialect == Dialect::Sqlite || text.contains('\0') {
            return Self::among_text(text, dialect);
        }
        if let Some(variant) = codec.variants.iter().find(|variant| **variant == text) {
            return Self::At(Stored::Variant(variant));
        }

        let family = Family::of(codec);
        let name = codec.storage.sql_type.map_or("text", |sql_type| sql_type.element);
        Self::At(match (family, family.accepts(text, codec)) {
            (Family::Unnamed | Family::Text | Family::Json, _) => Stored::Text(text.into()),
            (_, Some(true)) => Stored::Cast(text.into(), name),
            (_, Some(false)) => return Self::Nowhere,
            (_, None) => Stored::Unchecked(text.into(), name),
        })
    }

    #[cfg(any(feature = "bigdecimal04", feature = "rust_decimal1"))]
    fn of_decimal(text: String, dialect: Dialect) -> Self {
        match (Digits::parse(&text), dialect) {
            (None, _) => Self::Nowhere,
            (Some(digits), Dialect::Sqlite) => Self::At(Stored::Decimal(text, digits)),
            (Some(_), Dialect::Postgres) => Self::At(Stored::Cast(text, "numeric")),
        }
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
        // PostgreSQL keeps microseconds, and would round the rest. It has no leap seconds.
        let before_leap = rest.split_once(":60").map(|(minute, _)| format!("{minute}:59.999999"));
        let micros = rest.find('.').and_then(|point| rest.get(..point + 7));
        let kept = before_leap.as_deref().or(micros).unwrap_or(rest);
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
    /// A PostgreSQL array of the type that the list's field names.
    pub(super) fn array(elements: &[Self], list: &Codec) -> Self {
        let name = list.storage.sql_type.map_or("text[]", |sql_type| sql_type.name);
        Self::Cast(array_text(elements), name)
    }

    /// The text that PostgreSQL reads as this value. `None` for null.
    pub(super) fn text(&self) -> Option<String> {
        Some(match self {
            Self::Null => return None,
            Self::Bool(value) => value.to_string(),
            Self::Int(number) => number.to_string(),
            Self::Float(number) => format!("{number:?}"),
            Self::Blob(bytes) => format!(r"\x{}", Value::Bytes(bytes.into())),
            Self::Variant(name) => (*name).to_owned(),
            Self::Text(text)
            | Self::Moment(text)
            | Self::Decimal(text, _)
            | Self::Cast(text, _)
            | Self::Unchecked(text, _) => text.clone(),
        })
    }
}

/// PostgreSQL's text of an array. Each element is in quotes, so that a comma or the word NULL stays text.
pub(super) fn array_text<'a>(elements: impl IntoIterator<Item = &'a Stored>) -> String {
    let mut array = String::from("{");
    for (nth, element) in elements.into_iter().enumerate() {
        if nth > 0 {
            array.push(',');
        }
        match element.text() {
            Some(text) if text.bytes().any(|byte| matches!(byte, b'\\' | b'"')) => {
                array.extend(["\"", &text.replace('\\', r"\\").replace('"', "\\\""), "\""]);
            }
            Some(text) => array.extend(["\"", &text, "\""]),
            None => array.push_str("NULL"),
        }
    }
    array + "}"
}
