//! How text becomes a value of one field's type.

use std::borrow::Cow;

use super::{Scalar, Storage, Value};

/// What a field's values are, and how to read one from a query.
#[derive(Clone, Copy, Debug)]
pub struct Codec {
    pub(crate) kind: ScalarKind,
    pub(crate) nullable: bool,
    /// For a list, the kind of its elements and whether they can be null. `variants`, `read` and
    /// `check` are then the elements' too.
    pub(super) element: Option<(ScalarKind, bool)>,
    #[cfg_attr(not(feature = "sea-query1"), allow(dead_code, reason = "read by that feature"))]
    pub(crate) storage: &'static Storage,
    /// The names of a unit enum's variants.
    pub(crate) variants: &'static [&'static str],
    /// Reads any value of the kind.
    pub(super) read: ReadText,
    /// Reads only those that the program's own type accepts, if that is fewer.
    pub(super) check: Option<ReadText>,
    /// For an id whose text need not be its value's, gives the first from the second.
    #[cfg_attr(not(feature = "sea-query1"), allow(dead_code))]
    pub(super) spell: Option<fn(&str) -> Option<String>>,
}

pub(super) type ReadText = for<'t> fn(&'t str) -> Option<Value<'t>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ScalarKind {
    Bool,
    Int {
        min: i64,
        max: u64,
    },
    Float {
        /// Whether it is an `f32`.
        single: bool,
    },
    Decimal,
    Text,
    /// A type that serde writes as a string, and whose order may not be that of text. It has equality
    /// only. This is its name.
    Unordered(&'static str),
    Bytes,
    /// A list of scalars. See [`Codec::element`].
    List,
    #[cfg(feature = "uuid1")]
    Uuid,
    #[cfg(any(feature = "chrono04", feature = "jiff1", feature = "time03"))]
    Moment(super::moment::Parts),
    /// A type that is not one comparable value, and so is stored as JSON. This is its name.
    Unsupported(&'static str),
    /// A type that the derive could not ask: it has no serde impls of its own, or it is a type parameter.
    Unknown,
}

impl ScalarKind {
    pub(crate) fn is_moment(self) -> bool {
        #[cfg(any(feature = "chrono04", feature = "jiff1", feature = "time03"))]
        if let Self::Moment(_) = self {
            return true;
        }
        false
    }
}

impl Codec {
    pub(crate) const TEXT: Self = Self::new(ScalarKind::Text, |text| Some(Value::Text(Cow::Borrowed(text))));

    pub(super) const BYTES: Self = Self::new(ScalarKind::Bytes, from_hexadecimal);
    /// That of a type which the derive cannot ask.
    pub const UNKNOWN: Self = Self::new(ScalarKind::Unknown, |_| None);

    pub(super) const fn new(kind: ScalarKind, read: ReadText) -> Self {
        Self {
            kind,
            nullable: false,
            element: None,
            storage: &Storage::PLAIN,
            variants: &[],
            read,
            check: None,
            spell: None,
        }
    }

    /// The codec of a field that has these options.
    #[must_use]
    pub fn stored(self, storage: &'static Storage) -> Self {
        let could_be_bytes = matches!(self.kind, ScalarKind::Unordered(_) | ScalarKind::Unknown)
            || self.element == Some((u8::__codec().kind, false));
        let codec = match self.kind {
            _ if storage.is_bytes() && could_be_bytes => Self {
                nullable: self.nullable,
                ..Self::BYTES
            },
            ScalarKind::Unordered(_) if storage.gives_order() => Self {
                kind: ScalarKind::Text,
                ..self
            },
            _ => self,
        };
        Self { storage, ..codec }
    }

    /// The codec of a list of these values.
    pub(super) fn listed(self, nullable: bool) -> Self {
        Self {
            kind: ScalarKind::List,
            element: Some((self.kind, self.nullable)),
            nullable,
            ..self
        }
    }

    /// The codec of a list's elements. `None` if this is not a list of scalars.
    pub(crate) fn element(&self) -> Option<Self> {
        let (kind, nullable) = self.element?;
        Some(Self {
            kind,
            nullable,
            element: None,
            ..*self
        })
    }

    /// The value that a filter or an id spells.
    #[inline]
    pub(crate) fn parse<'t>(&self, text: &'t str) -> Option<Value<'t>> {
        match self.check {
            _ if self.element.is_some() => None,
            Some(check) => check(text),
            None if self.variants.is_empty() || self.variants.contains(&text) => (self.read)(text),
            None => None,
        }
    }

    /// The value that `Display` wrote. A stored row may hold what the type would now refuse.
    pub(crate) fn restore<'t>(&self, text: &'t str) -> Option<Value<'t>> {
        (self.read)(text).filter(|_| self.element.is_none())
    }

    /// The names that a unit enum's variants are written as. Aliases are not among them.
    #[cfg(any(feature = "openapi", feature = "sea-query1"))]
    pub(crate) fn written_variants(&self) -> Vec<String> {
        let mut names = Vec::new();
        for name in self.variants.iter().filter_map(|name| self.parse(name)) {
            let name = name.to_string();
            if !names.contains(&name) {
                names.push(name);
            }
        }
        names
    }

    /// An id as it is on the wire, given the text of the value that is stored for it.
    #[cfg(feature = "sea-query1")]
    pub(crate) fn spelt(&self, stored: &str) -> Option<String> {
        match self.spell {
            Some(spell) => spell(stored),
            None => Some(self.restore(stored)?.to_string()),
        }
    }

    /// Whether its values can be sorted, and be compared by `gt` and the like.
    pub(crate) fn is_ordered(&self) -> bool {
        !matches!(
            self.kind,
            ScalarKind::Unordered(_) | ScalarKind::List | ScalarKind::Unsupported(_) | ScalarKind::Unknown
        )
    }

    /// Whether any text is a value, so that `null` is one too.
    pub(crate) fn is_text(&self) -> bool {
        self.kind == ScalarKind::Text && self.variants.is_empty()
    }

    /// Whether the program's own type has a say in what is valid, and for an id in how it is spelt.
    pub(crate) fn is_checked(&self) -> bool {
        self.check.is_some()
    }

    /// A codec that reads the values of both, if they can be compared.
    pub(crate) fn shared_with(&self, other: &Self) -> Option<Self> {
        let sample = |codec: &Self| {
            ["2000-01-01", "00:00", "1"]
                .into_iter()
                .find_map(|text| codec.restore(text))
        };
        let shared = match (self.kind, other.kind) {
            (ScalarKind::Int { .. }, ScalarKind::Int { .. }) if self.kind != other.kind => i128::__codec(),
            (ScalarKind::Float { single: false }, ScalarKind::Float { .. }) => Self { check: None, ..*self },
            (ScalarKind::Float { single: true }, ScalarKind::Float { .. }) => Self { check: None, ..*other },
            (ours, theirs) if ours != theirs => return None,
            (ScalarKind::Text, _) => Self::TEXT,
            (ScalarKind::List, _) => self.element()?.shared_with(&other.element()?)?.listed(false),
            // Each time crate and each decimal crate has values of its own.
            (kind, _) if (kind.is_moment() || kind == ScalarKind::Decimal) && sample(self) != sample(other) => {
                return None;
            }
            (ScalarKind::Unordered(_), _) => *self,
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
            ScalarKind::List => "an operator that is for lists",
            _ if !self.variants.is_empty() => return format!("one of: {}", self.variants.join(", ")),
            ScalarKind::Bool => "true or false",
            ScalarKind::Int {
                min: i64::MIN,
                max: u64::MAX,
            } => "an integer",
            ScalarKind::Int { min, max } => return format!("an integer from {min} to {max}"),
            ScalarKind::Float { .. } => "a finite number",
            ScalarKind::Decimal => "a decimal number that this field can hold, such as 12.50",
            ScalarKind::Bytes => "bytes in hexadecimal, such as 00ff",
            ScalarKind::Text | ScalarKind::Unordered(_) | ScalarKind::Unsupported(_) | ScalarKind::Unknown => "text",
            #[cfg(feature = "uuid1")]
            ScalarKind::Uuid => "a UUID",
            #[cfg(any(feature = "chrono04", feature = "jiff1", feature = "time03"))]
            ScalarKind::Moment(parts) => parts.expected(),
        }
        .to_owned()
    }
}

fn from_hexadecimal(text: &str) -> Option<Value<'_>> {
    let digit = |byte: u8| char::from(byte).to_digit(16);
    let (pairs, []) = text.as_bytes().as_chunks::<2>() else {
        return None;
    };
    let bytes = pairs
        .iter()
        .map(|&[high, low]| Some((digit(high)? << 4 | digit(low)?) as u8));
    Some(Value::Bytes(Cow::Owned(bytes.collect::<Option<_>>()?)))
}
