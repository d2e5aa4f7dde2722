//! The objects of JSON:API 1.1, for programs that have no struct for a resource.

use std::collections::BTreeMap;

/// A meta object.
pub type Meta = serde_json::Map<String, serde_json::Value>;

/// A links object. `None` is a null link.
pub type Links = BTreeMap<String, Option<Link>>;

/// A link.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Link {
    /// A URI reference.
    Url(String),
}

impl From<String> for Link {
    fn from(url: String) -> Self {
        Self::Url(url)
    }
}

impl From<&str> for Link {
    fn from(url: &str) -> Self {
        Self::Url(url.to_owned())
    }
}

impl serde_core::Serialize for Link {
    fn serialize<S: serde_core::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self::Url(url) = self;
        serializer.serialize_str(url)
    }
}

impl crate::resource::private::LinkValue for Link {}

/// One problem, in the `errors` of a document.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ErrorObject {
    /// Identifies this occurrence.
    pub id: Option<String>,
    /// `about` and `type`.
    pub links: Option<Links>,
    /// The HTTP status.
    pub status: Option<String>,
    /// The application's own code.
    pub code: Option<String>,
    /// A summary that is the same for each occurrence.
    pub title: Option<String>,
    /// What is wrong in this occurrence.
    pub detail: Option<String>,
    /// The part of the request that caused it.
    pub source: Option<ErrorSource>,
    /// Anything else.
    pub meta: Option<Meta>,
    /// Extension members, @-members and members that the specification does not know.
    pub extra: Meta,
}

/// The part of a request that caused an error.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ErrorSource {
    /// A JSON Pointer into the request's document.
    pub pointer: Option<String>,
    /// A query parameter's name.
    pub parameter: Option<String>,
    /// A header's name.
    pub header: Option<String>,
    /// Extension members, @-members and members that the specification does not know.
    pub extra: Meta,
}
