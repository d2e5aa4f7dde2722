//! The objects of JSON:API 1.1, for programs that have no struct for a resource.
//!
//! Each has serde's traits both ways. A member that is absent is `None`, and one that has no field
//! (an extension's, an @-member, a server's own) is in `extra`, so a round trip loses nothing.
//!
//! ```
//! use resourceful::model::Document;
//!
//! let text = r#"{"data":{"type":"ships","id":"1","attributes":{"name":"Fram"},"@id":"urn:ship:1"}}"#;
//! let document: Document = serde_json::from_str(text)?;
//! let ship = &document.resources()[0];
//! assert_eq!(ship.attribute("name"), Some(&"Fram".into()));
//! assert_eq!(ship.extra["@id"], "urn:ship:1");
//! assert_eq!(serde_json::to_string(&document)?, text);
//! # Ok::<(), serde_json::Error>(())
//! ```
//!
//! Reading is tolerant of what servers send. An integer in place of a string is read as its digits, and
//! is written back as a string. `null` or `[]` in place of an object leaves the field `None`, and stays
//! in `extra`. To check a document strictly, call [`validate`](crate::validate).

mod convert;
mod document;
mod error;
mod link;
mod named;
mod resource;

pub(crate) use convert::FromValue;
pub use document::{Data, Document, JsonApi};
pub use error::{ErrorObject, ErrorSource};
pub use link::{Hreflang, Link, LinkObject, Links};
pub use named::Named;
pub use resource::{Identifier, Relationship, ResourceObject};

/// An object whose members may be anything: `meta`, `attributes` or `extra`.
pub type Meta = serde_json::Map<String, serde_json::Value>;
