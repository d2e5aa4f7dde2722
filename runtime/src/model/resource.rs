//! Resource objects, their relationships, and identifiers.

use serde_json::Value;

use super::convert::{FromValue, Mismatch, deserialize, object};
use super::{Data, Links, Meta, Named};

object! {
    /// A resource. As primary data, an identifier is read as one that has no fields.
    ///
    /// ```
    /// use resourceful::model::ResourceObject;
    ///
    /// let mut ship = ResourceObject::new("ships", "1");
    /// ship.attributes.get_or_insert_default().insert("name".into(), "Fram".into());
    /// assert_eq!(serde_json::to_string(&ship)?, r#"{"type":"ships","id":"1","attributes":{"name":"Fram"}}"#);
    /// # Ok::<(), serde_json::Error>(())
    /// ```
    ResourceObject requires
    /// The member `type`.
    resource_type = "type" {
        /// Absent from a resource that is yet to be created.
        id: String = "id",
        /// Identifies such a resource within its document.
        lid: String = "lid",
        /// Its attributes, with any @-members among them.
        attributes: Meta = "attributes",
        /// Its relationships.
        relationships: Named<Relationship> = "relationships",
        /// `self`, as a rule.
        links: Links = "links",
        /// Anything else.
        meta: Meta = "meta",
    }
}

impl ResourceObject {
    /// One with only `type` and `id`.
    pub fn new(resource_type: impl Into<String>, id: impl Into<String>) -> Self {
        Self {
            resource_type: resource_type.into(),
            id: Some(id.into()),
            ..Self::default()
        }
    }

    /// The attribute of this name, if it was sent.
    pub fn attribute(&self, name: &str) -> Option<&Value> {
        self.attributes.as_ref()?.get(name)
    }

    /// The relationship of this name, if it was sent.
    pub fn relationship(&self, name: &str) -> Option<&Relationship> {
        self.relationships.as_ref()?.get(name)
    }
}

object! {
    /// A relationship of a resource.
    ///
    /// ```
    /// use resourceful::model::{Data, Relationship};
    ///
    /// let empty: Relationship = serde_json::from_str(r#"{"data": null}"#)?;
    /// let not_fetched: Relationship = serde_json::from_str(r#"{"links": {"related": "/ships/1/port"}}"#)?;
    /// assert_eq!((empty.data, not_fetched.data), (Some(Data::Null), None));
    /// # Ok::<(), serde_json::Error>(())
    /// ```
    Relationship {
        /// Its linkage. `None` is "not fetched", which is not "empty".
        data: Data<Identifier> = "data",
        /// `self`, `related`, and pages of a to-many relationship.
        links: Links = "links",
        /// Anything else.
        meta: Meta = "meta",
    }
}

impl FromValue for Named<Relationship> {
    fn from_value(value: Value) -> Result<Self, Mismatch> {
        let fits = |name: &str, value: &Value| !name.contains(':') && !Relationship::is_placeholder(value);
        Self::read(Meta::from_value(value)?, fits, Relationship::from_value)
    }
}

deserialize!(Named<Relationship>);

object! {
    /// Names one resource, in linkage.
    ///
    /// ```
    /// use resourceful::model::Identifier;
    ///
    /// let port: Identifier = serde_json::from_str(r#"{"type": "ports", "id": 7}"#)?;
    /// assert_eq!(port, Identifier::new("ports", "7"));
    /// # Ok::<(), serde_json::Error>(())
    /// ```
    Identifier requires
    /// The member `type`.
    resource_type = "type" {
        /// Absent when it names a resource that is yet to be created.
        id: String = "id",
        /// Names such a resource within its document.
        lid: String = "lid",
        /// Anything else.
        meta: Meta = "meta",
    }
}

impl Identifier {
    /// One with only `type` and `id`.
    pub fn new(resource_type: impl Into<String>, id: impl Into<String>) -> Self {
        Self {
            resource_type: resource_type.into(),
            id: Some(id.into()),
            ..Self::default()
        }
    }
}
