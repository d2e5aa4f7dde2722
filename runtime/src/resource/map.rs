//! A flattened map, whose entries are attributes that are known only at run time.
//!
//! To the descriptor it is a group with a single attribute, named `*`, whose value is the whole map. So it is planned,
//! merged and hidden as any attribute is, and only the writer and the reader take it apart.

#![allow(missing_docs, reason = "only generated code can name these")]

use std::collections::{BTreeMap, HashMap};

use serde_core::Serialize;
use serde_json::{Map, Value};

use super::traits::Flatten;
use super::{Descriptor, Field, Group, Object, Role, RustFields};
use crate::json::Members;

impl Field {
    /// The field of a flattened map. Like a computed one, it has no column.
    pub const MAP: Self = Self {
        computed: true,
        uses: Some(&[]),
        ..Self::attribute("*", "")
    };

    pub(crate) const fn is_map(&self) -> bool {
        self.computed && matches!((self.role, self.name.as_bytes()), (Role::Attribute, b"*"))
    }
}

impl Group {
    /// A map's group with `described` as its field, or any other group as it is. Only the derive can find the schema of
    /// a map's values, and it cannot tell a map from a group.
    #[must_use]
    pub const fn or_map(self, described: &'static [Field; 1]) -> Self {
        match self.own {
            [only] if only.is_map() => Self::new(described, &[]),
            _ => self,
        }
    }
}

impl Descriptor {
    /// The index of the field of its flattened map, if it has one.
    #[inline]
    pub(crate) fn map(&self) -> Option<usize> {
        (self.group.own.len()..self.group.len).find(|index| self.field(*index).is_map())
    }

    /// Why its inputs cannot be stored in SQL, if they have a flattened map.
    #[cfg(feature = "sea-query1")]
    pub(crate) fn unstorable_map(&self) -> Option<String> {
        self.map().filter(|index| !self.is_read_only(*index))?;
        Some(format!(
            "{} flattens a map, whose entries have no columns: make it `read_only`, or else take off `flatten`, so \
             that it is one attribute in a JSON column.",
            self.name
        ))
    }

    /// Why a key of its map cannot be the name of an attribute in any format, if it cannot.
    pub(crate) fn key_fault(&self, key: &str) -> Option<String> {
        if matches!(key, "id" | "type") {
            Some("it is reserved".to_owned())
        } else {
            super::name_fault(key).or_else(|| self.find(key).map(|_| "a field has that name".to_owned()))
        }
    }
}

/// Calls a macro with the generics, the type, the key and the value of each kind of map.
macro_rules! each_map {
    ($implement:ident) => {
        $implement!([K: Ord, V] BTreeMap<K, V>, K, V);
        $implement!([K: Eq + std::hash::Hash, V, S: std::hash::BuildHasher + Default] HashMap<K, V, S>, K, V);
        $implement!([] Map<String, Value>, String, Value);
    };
}
pub(crate) use each_map;

macro_rules! flatten {
    ([$($generics:tt)*] $map:ty, $key:ty, $value:ty) => {
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Flatten for $map where Self: Serialize {
            const GROUP: Group = Group::new(&[Field::MAP], &[]);

            fn object(&self) -> &dyn Object {
                self
            }
        }

        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Object for $map where Self: Serialize {
            fn write(&self, members: &mut Members<'_>) {
                members.put(0, ",\"*\":", self);
            }
        }

        #[diagnostic::do_not_recommend]
        impl<$($generics)*> RustFields for $map {
            fn is_map(&self) -> bool {
                true
            }
        }
    };
}

each_map!(flatten);
