//! Sorts the SQL types that a field can name by how their values are bound and compared.

use std::net::IpAddr;

use crate::resource::spelling::is_uuid;
use crate::scalar::{Codec, Digits, ScalarKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Family {
    /// The field names no type, so its column is of the one that suits its values.
    Unnamed,
    Text,
    /// `char(n)`, whose trailing spaces do not count.
    PaddedText,
    /// `citext`.
    CaselessText,
    Json,
    Bytes,
    Bool,
    Integer {
        min: i64,
        max: i64,
    },
    Numeric,
    Real,
    Double,
    Uuid,
    Inet,
    Cidr,
    /// A time, an interval or a MAC address: a built-in type that refuses most text.
    Formatted,
    /// An enum, a domain, or an extension's type. Nothing is known of what it accepts.
    Custom,
}

impl Family {
    /// That of a field's column, or of an array's elements.
    pub(super) fn of(codec: &Codec) -> Self {
        let Some(sql_type) = codec.storage.sql_type else {
            return Self::Unnamed;
        };
        let integer = |max: i64| Self::Integer { min: -max - 1, max };
        match sql_type.element {
            "text" | "varchar" => Self::Text,
            "bpchar" => Self::PaddedText,
            "json" | "jsonb" => Self::Json,
            "bytea" => Self::Bytes,
            "boolean" => Self::Bool,
            "smallint" => integer(i16::MAX.into()),
            "integer" => integer(i32::MAX.into()),
            "bigint" => integer(i64::MAX),
            "numeric" => Self::Numeric,
            "real" => Self::Real,
            "double precision" => Self::Double,
            "uuid" => Self::Uuid,
            "inet" => Self::Inet,
            "cidr" => Self::Cidr,
            "timestamptz" | "timestamp" | "date" | "time" | "timetz" | "interval" | "macaddr" | "macaddr8" => {
                Self::Formatted
            }
            // An extension may be installed in any schema.
            name if name.rsplit('.').next() == Some("citext") => Self::CaselessText,
            _ => Self::Custom,
        }
    }

    /// Whether the column holds the text of its value, bare or as a JSON string.
    pub(super) fn is_textual(self) -> bool {
        matches!(self, Self::Text | Self::PaddedText | Self::CaselessText | Self::Json)
    }

    /// Whether PostgreSQL would read `text` as a value of the type. `None` if only it can tell.
    ///
    /// A cast that fails ends the whole transaction, so a filter's text is cast only when this is known.
    pub(super) fn accepts(self, text: &str, codec: &Codec) -> Option<bool> {
        Some(match self {
            Self::PaddedText | Self::CaselessText => true,
            Self::Integer { min, max } => text.parse::<i64>().is_ok_and(|number| (min..=max).contains(&number)),
            Self::Numeric => Digits::parse(text).is_some(),
            Self::Uuid => is_uuid(text.as_bytes()),
            Self::Inet => host_bits(text).is_some(),
            Self::Cidr => host_bits(text) == Some(0),
            Self::Formatted if codec.is_checked() => codec.parse(text).is_some(),
            _ => return None,
        })
    }

    /// Whether values of this kind can be stored in the type.
    pub(super) fn holds(self, kind: ScalarKind) -> bool {
        match (kind, self) {
            (_, Self::Unnamed | Self::Json | Self::Custom) | (ScalarKind::Unknown, _) => true,
            (ScalarKind::Bytes, _) | (_, Self::Bytes) => kind == ScalarKind::Bytes && self == Self::Bytes,
            (ScalarKind::Text | ScalarKind::Unordered(_), _) => true,
            _ if self.is_textual() => true,
            (ScalarKind::Bool, Self::Bool)
            | (ScalarKind::Int { .. }, Self::Integer { .. })
            | (ScalarKind::Int { .. } | ScalarKind::Float { .. } | ScalarKind::Decimal, Self::Numeric)
            | (ScalarKind::Float { .. }, Self::Real | Self::Double) => true,
            #[cfg(feature = "uuid1")]
            (ScalarKind::Uuid, Self::Uuid) => true,
            (_, Self::Formatted) => kind.is_moment(),
            _ => false,
        }
    }
}

/// The PostgreSQL type that values of a kind are bound as.
pub(super) fn natural_type(kind: ScalarKind) -> &'static str {
    match kind {
        ScalarKind::Bool => "boolean",
        ScalarKind::Int { .. } => "bigint",
        ScalarKind::Float { single: true } => "real",
        ScalarKind::Float { single: false } => "double precision",
        ScalarKind::Decimal => "numeric",
        ScalarKind::Text | ScalarKind::Unordered(_) => "text",
        ScalarKind::Bytes => "bytea",
        ScalarKind::List | ScalarKind::Unsupported(_) | ScalarKind::Unknown => "jsonb",
        #[cfg(feature = "uuid1")]
        ScalarKind::Uuid => "uuid",
        #[cfg(any(feature = "chrono04", feature = "jiff1", feature = "time03"))]
        ScalarKind::Moment(parts) => match parts {
            crate::scalar::Parts::Timestamp => "timestamptz",
            crate::scalar::Parts::DateTime => "timestamp",
            crate::scalar::Parts::Date => "date",
            crate::scalar::Parts::Time => "time",
        },
    }
}

/// Whether the values are compared and bound as text: strings, and UUIDs in a column of text.
pub(super) fn is_bound_as_text(codec: &Codec) -> bool {
    match codec.kind {
        ScalarKind::Text | ScalarKind::Unordered(_) => true,
        #[cfg(feature = "uuid1")]
        ScalarKind::Uuid => Family::of(codec).is_textual(),
        _ => false,
    }
}

/// Whether the column has no more than the precision of an `f32`.
pub(super) fn is_single_precision(codec: &Codec) -> bool {
    matches!(codec.kind, ScalarKind::Float { single } if single || Family::of(codec) == Family::Real)
}

/// The bits of `ADDRESS` or `ADDRESS/PREFIX` that are past the prefix. `None` if it is neither.
fn host_bits(text: &str) -> Option<u128> {
    let (address, prefix) = text
        .split_once('/')
        .map_or((text, None), |(address, prefix)| (address, Some(prefix)));
    let (bits, width) = match address.parse().ok()? {
        IpAddr::V4(address) => (u128::from(address.to_bits()) << 96, 32),
        IpAddr::V6(address) => (address.to_bits(), 128),
    };
    let length = match prefix {
        None => width,
        Some(prefix) => (0..=width).find(|length: &u32| length.to_string() == prefix)?,
    };
    Some(bits.checked_shl(length).unwrap_or(0))
}
