//! The fields of a resource or an input by their wire names, for code that is generic over them.

use std::fmt;

use super::sent::json_of;
use crate::resource::{Descriptor, Input, Object, Resource, TypedId};
use crate::scalar::Value;

/// What a resource or an input holds, by wire name. A patch holds only what was sent.
///
/// ```
/// use resourceful::Resource;
/// use resourceful::sql::FieldValues;
///
/// #[derive(Resource)]
/// #[resource(type = "ships", patch = ShipPatch)]
/// struct Ship { id: u64, name: String, tons: u32 }
///
/// let stored = Ship { id: 1, name: "Ada".into(), tons: 90 };
/// let patch = ShipPatch { id: 1, name: Some("Ada".into()), tons: None };
/// let (stored, sent) = (FieldValues::of(&stored), FieldValues::of_input(&patch));
/// assert!(sent.agrees(&stored, "name"));
/// assert_eq!(sent.json("tons"), None);
/// ```
#[derive(Clone, Copy)]
pub struct FieldValues<'a> {
    descriptor: &'static Descriptor,
    object: &'a dyn Object,
}

impl<'a> FieldValues<'a> {
    /// Those of a resource.
    pub fn of(resource: &'a impl Resource) -> Self {
        let handle = resource.__handle();
        Self {
            descriptor: handle.descriptor,
            object: handle.object.unwrap_or(&()),
        }
    }

    /// Those of a create or patch value.
    pub fn of_input(input: &'a impl Input) -> Self {
        let sent = input.__sent();
        Self {
            descriptor: sent.descriptor,
            object: sent.object,
        }
    }

    /// An attribute as a [`Scalar`](crate::query::Scalar)'s value. A resource gives only those that
    /// are marked `sort` or `filter`.
    pub fn value(&self, name: &str) -> Option<Value<'a>> {
        self.object.value(self.descriptor.find(name)?.0)
    }

    /// An attribute as JSON text. `None` if it is not held, or cannot be written.
    pub fn json(&self, name: &str) -> Option<String> {
        json_of(self.object, self.descriptor.find(name)?.0).ok()?
    }

    /// A relationship's linkage. `None` if it is not held, or was not fetched.
    pub fn linkage(&self, name: &str) -> Option<Vec<TypedId>> {
        let (index, field) = self.descriptor.find(name)?;
        let mut related = Vec::new();
        let is_held = field.relationship().is_some() && self.object.related(index, &mut related);
        let ids = related.iter().map(TypedId::of_handle);
        is_held.then(|| ids.collect())
    }

    /// Whether it holds the field.
    pub fn has(&self, name: &str) -> bool {
        self.value(name).is_some() || self.linkage(name).is_some() || self.json(name).is_some()
    }

    /// Whether both hold the field, with equal values. A to-many's order does not count.
    pub fn agrees(&self, other: &FieldValues<'_>, name: &str) -> bool {
        if let (Some(ours), Some(theirs)) = (self.linkage(name), other.linkage(name)) {
            let set = |ids: Vec<TypedId>| ids.into_iter().collect::<std::collections::BTreeSet<_>>();
            return set(ours) == set(theirs);
        }
        // As values, the decimals `100` and `100.00` are equal.
        if let (Some(ours), Some(theirs)) = (self.value(name), other.value(name)) {
            return ours == theirs;
        }
        self.json(name).is_some_and(|ours| Some(ours) == other.json(name))
    }
}

impl fmt::Debug for FieldValues<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("FieldValues").field(&self.descriptor.name).finish()
    }
}
