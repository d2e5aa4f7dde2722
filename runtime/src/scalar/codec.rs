//! How text becomes a value of one field's type.

use std::borrow::Cow;

use super::{Scalar, Value};

/// What a field's values are, and how to read one from a query.
#[derive(Clone, Copy, Debug)]
pub struct Codec {
    pub(crate) kind: Kind,
    pub(crate) nullable: bool,
    /// The names of a unit enum's variants.
    pub(crate) variants: &'static [&'static str],
    /// Reads any value of the kind.
    pub(super) read: Read,
    /// Reads only those that the program's own type accepts, if that is fewer.
    pub(super) check: Option<Read>,
}

pub(super) type Read = for<'t> fn(&'t str) -> Option<Value<'t>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Bool,
    Int {
        min: i64,
        max: u64,
    },
    Float,
    Text,
    #[cfg(feature = "uuid1")]
    Uuid,
    #[cfg(any(feature = "chrono04", feature = "jiff1", feature = "time03"))]
    Moment(super::moment::Parts),
    /// A type whose order is not known, with its name.
    Unsupported(&'static str),
}

impl Kind {
    pub(crate) fn is_moment(self) -> bool {
        #[cfg(any(feature = "chrono04", feature = "jiff1", feature = "time03"))]
        if let Self::Moment(_) = self {
            return true;
        }
        false
    }
}

impl Codec {
    pub(crate) const TEXT: Self = Self::new(Kind::Text, |text| Some(Value::Text(Cow::Borrowed(text))));

    pub(super) const fn new(kind: Kind, read: Read) -> Self {
        Self {
            kind,
            nullable: false,
            variants: &[],
            read,
            check: None,
        }
    }

    /// The value that a filter or an id spells.
    #[inline]
    pub(crate) fn parse<'t>(&self, text: &'t str) -> Option<Value<'t>> {
        self.check.unwrap_or(self.read)(text)
    }

    /// The value that `Display` wrote. A stored row may hold what the type would now refuse.
    pub(crate) fn restore<'t>(&self, text: &'t str) -> Option<Value<'t>> {
        (self.read)(text)
    }

    /// Whether any text is a value, so that `null` is one too.
    pub(crate) fn is_text(&self) -> bool {
        self.kind == Kind::Text && self.variants.is_empty()
    }

    /// Whether the program's own type has a say in what is valid, and for an id in how it is spelt.
    pub(crate) fn is_checked(&self) -> bool {
        self.check.is_some()
    }

    /// A codec that reads the values of both, if they can be compared.
    pub(crate) fn shared_with(&self, other: &Self) -> Option<Self> {
        let sample = |codec: &Self| codec.restore("2000-01-01").or_else(|| codec.restore("00:00"));
        let shared = match (self.kind, other.kind) {
            (Kind::Int { .. }, Kind::Int { .. }) if self.kind != other.kind => i128::__codec(),
            (ours, theirs) if ours != theirs => return None,
            (Kind::Text, _) => Self::TEXT,
            // Each time crate has values of its own.
            (kind, _) if kind.is_moment() && sample(self) != sample(other) => return None,
            _ => Self { check: None, ..*self },
        };
        Some(Self {
            nullable: self.nullable || other.nullable,
            ..shared
        })
    }

    /// What a value must be, to follow "Expected".
    #[cold]
    pub(crate) fn expected(&self) -> String {
        match self.kind {
            _ if !self.variants.is_empty() => return format!("one of: {}", self.variants.join(", ")),
            Kind::Bool => "true or false",
            Kind::Int {
                min: i64::MIN,
                max: u64::MAX,
            } => "an integer",
            Kind::Int { min, max } => return format!("an integer from {min} to {max}"),
            Kind::Float => "a finite number",
            Kind::Text | Kind::Unsupported(_) => "text",
            #[cfg(feature = "uuid1")]
            Kind::Uuid => "a UUID",
            #[cfg(any(feature = "chrono04", feature = "jiff1", feature = "time03"))]
            Kind::Moment(parts) => parts.expected(),
        }
        .to_owned()
    }
}
