//! Links.

use serde_core::{Serialize, Serializer};
use serde_json::Value;

use super::convert::{FromValue, Mismatch, deserialize, object};
use super::{Meta, Named};

/// A links object. `None` is a null link.
pub type Links = Named<Option<Link>>;

impl Links {
    /// Where the link of this name leads, unless it is absent or null.
    pub fn href(&self, name: &str) -> Option<&str> {
        self.get(name)?.as_ref().map(Link::href)
    }
}

impl FromValue for Links {
    fn from_value(value: Value) -> Result<Self, Mismatch> {
        Self::read(
            Meta::from_value(value)?,
            |_, value| value.is_null() || value.get("href").unwrap_or(value).is_string(),
            |value| {
                if value.is_null() {
                    Ok(None)
                } else {
                    Link::from_value(value).map(Some)
                }
            },
        )
    }
}

deserialize!(Links);

/// A link.
///
/// ```
/// use resourceful::model::{Link, LinkObject};
///
/// let mut object = LinkObject::new("/ships/1");
/// object.title = Some("Fram".into());
/// let link = Link::from(object);
/// assert_eq!(link.href(), Link::from("/ships/1").href());
/// assert_eq!(serde_json::to_string(&link)?, r#"{"href":"/ships/1","title":"Fram"}"#);
/// # Ok::<(), serde_json::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Link {
    /// A URI reference.
    Url(String),
    /// A URI reference, and more about it.
    Object(Box<LinkObject>),
}

impl Link {
    /// Where it leads.
    pub fn href(&self) -> &str {
        match self {
            Self::Url(url) => url,
            Self::Object(object) => &object.href,
        }
    }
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

impl From<LinkObject> for Link {
    fn from(object: LinkObject) -> Self {
        Self::Object(Box::new(object))
    }
}

impl FromValue for Link {
    fn from_value(value: Value) -> Result<Self, Mismatch> {
        match value {
            Value::String(url) => Ok(Self::Url(url)),
            Value::Object(_) => LinkObject::from_value(value).map(Self::from),
            other => Err(Mismatch::new("a string or a link object", &other)),
        }
    }
}

deserialize!(Link);

impl Serialize for Link {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Url(url) => url.serialize(serializer),
            Self::Object(object) => object.serialize(serializer),
        }
    }
}

impl crate::resource::private::LinkValue for Link {}

object! {
    /// A [`Link`] in its long form.
    LinkObject requires
    /// A URI reference.
    href = "href" {
        /// The link's relation type.
        rel: String = "rel",
        /// A description of the target, such as a JSON Schema.
        describedby: Link = "describedby",
        /// A label for a person.
        title: String = "title",
        /// The member `type`: the target's media type.
        media_type: String = "type",
        /// The target's languages.
        hreflang: Hreflang = "hreflang",
        /// Anything else.
        meta: Meta = "meta",
    }
}

impl LinkObject {
    /// One with only `href`.
    pub fn new(href: impl Into<String>) -> Self {
        Self {
            href: href.into(),
            ..Self::default()
        }
    }
}

/// The languages of a link's target, as RFC 5646 tags.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Hreflang {
    /// Written as a string.
    One(String),
    /// Written as an array.
    Many(Vec<String>),
}

impl FromValue for Hreflang {
    fn from_value(value: Value) -> Result<Self, Mismatch> {
        if value.is_array() {
            Vec::from_value(value).map(Self::Many)
        } else {
            String::from_value(value).map(Self::One)
        }
    }

    fn is_placeholder(value: &Value) -> bool {
        value.is_null()
    }
}

deserialize!(Hreflang);

impl Serialize for Hreflang {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::One(tag) => tag.serialize(serializer),
            Self::Many(tags) => tags.serialize(serializer),
        }
    }
}
