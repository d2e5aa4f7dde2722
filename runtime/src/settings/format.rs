//! The wire formats.

use std::fmt;

/// How documents are laid out, written and read.
///
/// ```
/// use resourceful::{Api, Format};
///
/// let format = Format::from_name("flat");
/// assert_eq!(format, Some(Format::Flat));
/// let api = Api::new().format(format.unwrap_or_default());
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// JSON:API 1.1.
    #[default]
    JsonApi,
    /// Attributes beside the id, and included resources embedded in place.
    Flat,
    /// The 2014 draft of JSON API: data keyed by its type, with `links` and `linked`.
    Classic,
    /// A Classic document in a JSend envelope.
    JSend,
    /// Flat resources in a Jarspec 1.0.0 envelope.
    Jarspec,
}

impl Format {
    /// Every format.
    pub const ALL: &'static [Self] = &[Self::JsonApi, Self::Flat, Self::Classic, Self::JSend, Self::Jarspec];

    /// The format that `Display` writes as `name`: `jsonapi`, `flat`, `classic`, `jsend` or `jarspec`.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|format| format.name() == name)
    }

    fn name(self) -> &'static str {
        match self {
            Self::JsonApi => "jsonapi",
            Self::Flat => "flat",
            Self::Classic => "classic",
            Self::JSend => "jsend",
            Self::Jarspec => "jarspec",
        }
    }

    /// The format whose resources, queries and request bodies this one shares.
    pub(crate) fn dialect(self) -> WireDialect {
        match self {
            Self::JsonApi => WireDialect::JsonApi,
            Self::Flat | Self::Jarspec => WireDialect::Flat,
            Self::Classic | Self::JSend => WireDialect::Classic,
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A format without its envelope: JSend wraps Classic, and Jarspec wraps Flat.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WireDialect {
    JsonApi,
    Flat,
    Classic,
}
