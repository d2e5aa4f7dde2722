//! The top level of a document.

use serde_core::{Serialize, Serializer};
use serde_json::Value;

use super::convert::{FromValue, Mismatch, deserialize, object};
use super::{ErrorObject, Identifier, Links, Meta, ResourceObject};

object! {
    /// Any JSON:API document. To write one from structs, use [`crate::Document`].
    ///
    /// ```
    /// use resourceful::model::{Document, Identifier};
    ///
    /// let document: Document = serde_json::from_str(r#"{
    ///     "data": {"type": "ships", "id": "1", "relationships": {"port": {"data": {"type": "ports", "id": "7"}}}},
    ///     "included": [{"type": "ports", "id": "7", "attributes": {"name": "Oslo"}}]
    /// }"#)?;
    /// let port = document.find(&Identifier::new("ports", "7"));
    /// assert_eq!(port.and_then(|port| port.attribute("name")), Some(&"Oslo".into()));
    /// # Ok::<(), serde_json::Error>(())
    /// ```
    Document {
        /// What the server implements.
        jsonapi: JsonApi = "jsonapi",
        /// The primary data.
        data: Data<ResourceObject> = "data",
        /// Resources that are related to the primary data.
        included: Vec<ResourceObject> = "included",
        /// What went wrong.
        errors: Vec<ErrorObject> = "errors",
        /// `self`, `related`, `describedby`, and pages.
        links: Links = "links",
        /// Anything else.
        meta: Meta = "meta",
    }
}

impl Document {
    /// The primary data, whether that is none, one or many.
    pub fn resources(&self) -> &[ResourceObject] {
        self.data.as_ref().map_or(&[], Data::as_slice)
    }

    /// The resource that `identifier` names, by its `id` or else its `lid`. Each call searches `included`
    /// and then the primary data.
    pub fn find(&self, identifier: &Identifier) -> Option<&ResourceObject> {
        // In this order, since primary data may be only an identifier of what is included.
        self.included.iter().flatten().chain(self.resources()).find(|resource| {
            resource.resource_type == identifier.resource_type
                && match identifier.id {
                    Some(_) => resource.id == identifier.id,
                    None => resource.lid.is_some() && resource.lid == identifier.lid,
                }
        })
    }
}

/// The `data` of a document or of a relationship.
#[derive(Clone, Debug, PartialEq)]
pub enum Data<T> {
    /// `null`: an empty to-one.
    Null,
    /// An object.
    One(T),
    /// An array, which may be empty.
    Many(Vec<T>),
}

impl<T> Data<T> {
    /// What it holds, whether that is none, one or many.
    pub fn as_slice(&self) -> &[T] {
        match self {
            Self::Null => &[],
            Self::One(one) => std::slice::from_ref(one),
            Self::Many(many) => many,
        }
    }
}

impl<T: FromValue> FromValue for Data<T> {
    fn from_value(value: Value) -> Result<Self, Mismatch> {
        match value {
            Value::Null => Ok(Self::Null),
            Value::Object(_) => T::from_value(value).map(Self::One),
            Value::Array(_) => Vec::from_value(value).map(Self::Many),
            other => Err(Mismatch::new("an object, an array or null", &other)),
        }
    }

    fn is_placeholder(_: &Value) -> bool {
        false
    }
}

deserialize!(Data<ResourceObject>);
deserialize!(Data<Identifier>);

impl<T: Serialize> Serialize for Data<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null => serializer.serialize_none(),
            Self::One(one) => one.serialize(serializer),
            Self::Many(many) => many.serialize(serializer),
        }
    }
}

object! {
    /// The member `jsonapi`.
    JsonApi {
        /// The highest version that the server supports.
        version: String = "version",
        /// The URIs of the extensions that were applied.
        ext: Vec<String> = "ext",
        /// The URIs of the profiles that were applied.
        profile: Vec<String> = "profile",
        /// Anything else.
        meta: Meta = "meta",
    }
}
