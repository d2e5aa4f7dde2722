//! A value that can be compared, and the order that every store must agree on.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;

/// A field's value, as sorting and filtering see it.
///
/// A newtype is the value inside it, and a unit enum is the text of its name on the wire. `Display`
/// writes it as a filter takes it.
///
/// ```
/// use resourceful::query::Value;
///
/// assert_eq!(Value::Int(7).to_string(), "7");
/// assert_eq!(Value::Text("Ada".into()).to_string(), "Ada");
/// ```
#[derive(Clone, Debug, PartialEq, PartialOrd)]
#[non_exhaustive]
pub enum Value<'a> {
    /// True or false.
    Bool(bool),
    /// An integer.
    Int(i128),
    /// A floating-point number. Never NaN, which is null here as it is in JSON.
    Float(f64),
    /// Text.
    Text(Cow<'a, str>),
    /// A UUID.
    #[cfg(feature = "uuid1")]
    Uuid1(uuid::Uuid),
    /// An instant.
    #[cfg(feature = "chrono04")]
    Chrono04Timestamp(chrono::DateTime<chrono::Utc>),
    /// A date and time with no offset.
    #[cfg(feature = "chrono04")]
    Chrono04DateTime(chrono::NaiveDateTime),
    /// A date.
    #[cfg(feature = "chrono04")]
    Chrono04Date(chrono::NaiveDate),
    /// A time of day.
    #[cfg(feature = "chrono04")]
    Chrono04Time(chrono::NaiveTime),
    /// An instant, in UTC.
    #[cfg(feature = "time03")]
    Time03Timestamp(time::OffsetDateTime),
    /// A date and time with no offset.
    #[cfg(feature = "time03")]
    Time03DateTime(time::PrimitiveDateTime),
    /// A date.
    #[cfg(feature = "time03")]
    Time03Date(time::Date),
    /// A time of day.
    #[cfg(feature = "time03")]
    Time03Time(time::Time),
    /// An instant.
    #[cfg(feature = "jiff1")]
    Jiff1Timestamp(jiff::Timestamp),
    /// A date and time with no offset.
    #[cfg(feature = "jiff1")]
    Jiff1DateTime(jiff::civil::DateTime),
    /// A date.
    #[cfg(feature = "jiff1")]
    Jiff1Date(jiff::civil::Date),
    /// A time of day.
    #[cfg(feature = "jiff1")]
    Jiff1Time(jiff::civil::Time),
    /// A decimal.
    #[cfg(feature = "rust_decimal1")]
    RustDecimal1(rust_decimal::Decimal),
    /// A decimal.
    #[cfg(feature = "bigdecimal04")]
    BigDecimal04(bigdecimal::BigDecimal),
    /// Bytes, which a filter spells in hexadecimal.
    Bytes(Cow<'a, [u8]>),
    /// The elements of a list attribute. A filter never holds one.
    List(Vec<Value<'a>>),
    /// No value. It sorts after every other.
    Null,
}

impl Value<'_> {
    pub(super) fn float(number: f64) -> Self {
        if number.is_nan() {
            Self::Null
        } else {
            Self::Float(number)
        }
    }

    /// The ascending order. It is total, since no value is NaN.
    #[inline]
    pub(crate) fn compare(&self, other: &Value<'_>) -> Ordering {
        self.partial_cmp(other).unwrap_or(Ordering::Equal)
    }

    pub(crate) fn into_owned(self) -> Value<'static> {
        macro_rules! copied {
            ($($($feature:literal)? $variant:ident,)*) => {
                match self {
                    Self::Null => Value::Null,
                    Self::Text(text) => Value::Text(Cow::Owned(text.into_owned())),
                    Self::Bytes(bytes) => Value::Bytes(Cow::Owned(bytes.into_owned())),
                    Self::List(elements) => Value::List(elements.into_iter().map(Value::into_owned).collect()),
                    $($(#[cfg(feature = $feature)])? Self::$variant(value) => Value::$variant(value),)*
                }
            };
        }
        copied! {
            Bool, Int, Float, "uuid1" Uuid1, "rust_decimal1" RustDecimal1, "bigdecimal04" BigDecimal04,
            "chrono04" Chrono04Timestamp, "chrono04" Chrono04DateTime, "chrono04" Chrono04Date, "chrono04" Chrono04Time,
            "time03" Time03Timestamp, "time03" Time03DateTime, "time03" Time03Date, "time03" Time03Time,
            "jiff1" Jiff1Timestamp, "jiff1" Jiff1DateTime, "jiff1" Jiff1Date, "jiff1" Jiff1Time,
        }
    }
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        macro_rules! written {
            ($($feature:literal $variant:ident,)*) => {
                match self {
                    Self::Null => f.write_str("null"),
                    Self::Bool(value) => value.fmt(f),
                    Self::Int(value) => value.fmt(f),
                    Self::Float(value) => write!(f, "{value:?}"),
                    Self::Text(value) => f.write_str(value),
                    Self::Bytes(bytes) => bytes.iter().try_for_each(|byte| write!(f, "{byte:02x}")),
                    Self::List(elements) => elements.iter().enumerate().try_for_each(|(index, element)| {
                        write!(f, "{}{element}", if index == 0 { "" } else { "," })
                    }),
                    #[cfg(feature = "uuid1")]
                    Self::Uuid1(value) => value.fmt(f),
                    #[cfg(feature = "rust_decimal1")]
                    Self::RustDecimal1(value) => value.fmt(f),
                    #[cfg(feature = "bigdecimal04")]
                    Self::BigDecimal04(value) => value.fmt(f),
                    $(#[cfg(feature = $feature)] Self::$variant(value) => super::moment::Temporal::moment(value).fmt(f),)*
                }
            };
        }
        written! {
            "chrono04" Chrono04Timestamp, "chrono04" Chrono04DateTime, "chrono04" Chrono04Date, "chrono04" Chrono04Time,
            "time03" Time03Timestamp, "time03" Time03DateTime, "time03" Time03Date, "time03" Time03Time,
            "jiff1" Jiff1Timestamp, "jiff1" Jiff1DateTime, "jiff1" Jiff1Date, "jiff1" Jiff1Time,
        }
    }
}
