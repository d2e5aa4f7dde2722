//! Objects whose members the application names: `links` and `relationships`.

use std::collections::{BTreeMap, btree_map};
use std::ops::{Deref, DerefMut};

use serde_core::ser::{Serialize, SerializeMap, Serializer};
use serde_json::Value;

use super::Meta;
use super::convert::Mismatch;

/// Links or relationships by name. It dereferences to a map.
///
/// ```
/// use resourceful::model::{Link, Links};
///
/// let links: Links = serde_json::from_str(r#"{"self": "/ships", "next": null, "@count": 3}"#)?;
/// assert_eq!(links["self"], Some(Link::from("/ships")));
/// assert_eq!(links["next"], None);
/// assert_eq!(links.extra["@count"], 3);
/// # Ok::<(), serde_json::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Named<T> {
    members: BTreeMap<String, T>,
    /// @-members, and other members that are not a `T`.
    pub extra: Meta,
}

impl<T> Named<T> {
    /// One with no members.
    pub fn new() -> Self {
        Self {
            members: BTreeMap::new(),
            extra: Meta::new(),
        }
    }

    /// Reads each member that `fits`, and keeps the others in `extra`.
    pub(super) fn read(
        members: Meta,
        fits: fn(&str, &Value) -> bool,
        read: fn(Value) -> Result<T, Mismatch>,
    ) -> Result<Self, Mismatch> {
        let mut named = Self::new();
        for (name, value) in members {
            if !name.starts_with('@') && fits(&name, &value) {
                let member = read(value).map_err(|fault| fault.under(&name))?;
                named.members.insert(name, member);
            } else {
                named.extra.insert(name, value);
            }
        }
        Ok(named)
    }
}

impl<T> Default for Named<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Deref for Named<T> {
    type Target = BTreeMap<String, T>;

    fn deref(&self) -> &Self::Target {
        &self.members
    }
}

impl<T> DerefMut for Named<T> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.members
    }
}

impl<T> FromIterator<(String, T)> for Named<T> {
    fn from_iter<I: IntoIterator<Item = (String, T)>>(members: I) -> Self {
        Self {
            members: members.into_iter().collect(),
            extra: Meta::new(),
        }
    }
}

impl<'a, T> IntoIterator for &'a Named<T> {
    type Item = (&'a String, &'a T);
    type IntoIter = btree_map::Iter<'a, String, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.members.iter()
    }
}

impl<T: Serialize> Serialize for Named<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        for (name, member) in &self.members {
            map.serialize_entry(name, member)?;
        }
        for (name, value) in &self.extra {
            if !self.members.contains_key(name) {
                map.serialize_entry(name, value)?;
            }
        }
        map.end()
    }
}
