//! Builds the document types from JSON values, and declares their serde impls.

use std::fmt;

use serde_json::Value;

use super::Meta;
use crate::json::pointer;

/// A value that does not fit its place in a document.
#[derive(Debug)]
pub(crate) struct Mismatch {
    /// Where it is, relative to the value that was being read.
    pub pointer: String,
    pub detail: String,
}

impl Mismatch {
    pub(super) fn new(expected: &str, found: &Value) -> Self {
        let found = match found {
            Value::Null => "null",
            Value::Bool(_) => "a boolean",
            Value::Number(_) => "a number",
            Value::String(_) => "a string",
            Value::Array(_) => "an array",
            Value::Object(_) => "an object",
        };
        Self {
            pointer: String::new(),
            detail: format!("expected {expected}, found {found}"),
        }
    }

    pub(super) fn missing(name: &str) -> Self {
        Self {
            pointer: String::new(),
            detail: format!("the member `{name}` is missing"),
        }
    }

    /// Puts a member's name in front of the pointer, as the fault is passed up to the object that has that member.
    pub(super) fn under(mut self, name: &str) -> Self {
        self.pointer = format!("/{}{}", pointer::escape(name), self.pointer);
        self
    }
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.pointer.as_str() {
            "" => f.write_str(&self.detail),
            pointer => write!(f, "{} (at {pointer})", self.detail),
        }
    }
}

/// Builds a document type from a parsed value.
///
/// A serde visitor would be compiled again for each deserializer, and could not say where a fault is. Going through
/// `Value` keeps this code free of generics, and gives each fault a pointer.
pub(crate) trait FromValue: Sized {
    fn from_value(value: Value) -> Result<Self, Mismatch>;

    /// Whether `value` is a server's way to say that it has none. PHP writes an empty object as `[]`.
    fn is_placeholder(value: &Value) -> bool {
        value.is_null() || value.as_array().is_some_and(Vec::is_empty)
    }
}

impl FromValue for String {
    fn from_value(value: Value) -> Result<Self, Mismatch> {
        match value {
            Value::String(text) => Ok(text),
            Value::Number(number) if !number.is_f64() => Ok(number.to_string()),
            // Its digits may have been rounded, and then it would name something else.
            Value::Number(_) => Err(Mismatch::new("a string or a 64-bit integer", &value)),
            other => Err(Mismatch::new("a string", &other)),
        }
    }
}

impl FromValue for Meta {
    fn from_value(value: Value) -> Result<Self, Mismatch> {
        match value {
            Value::Object(members) => Ok(members),
            other if Self::is_placeholder(&other) => Ok(Self::new()),
            other => Err(Mismatch::new("an object", &other)),
        }
    }
}

impl<T: FromValue> FromValue for Vec<T> {
    fn from_value(value: Value) -> Result<Self, Mismatch> {
        let Value::Array(items) = value else {
            return Err(Mismatch::new("an array", &value));
        };
        let mut read = Self::with_capacity(items.len());
        for item in items {
            read.push(T::from_value(item).map_err(|fault| fault.under(&read.len().to_string()))?);
        }
        Ok(read)
    }

    fn is_placeholder(value: &Value) -> bool {
        value.is_null()
    }
}

/// Moves a member out of `members`. A placeholder stays there, to be written back.
pub(super) fn take<T: FromValue>(members: &mut Meta, name: &str) -> Result<Option<T>, Mismatch> {
    if members.get(name).is_none_or(T::is_placeholder) {
        return Ok(None);
    }
    members
        .remove(name)
        .map(T::from_value)
        .transpose()
        .map_err(|fault| fault.under(name))
}

/// `Deserialize` for a type that has [`FromValue`].
macro_rules! deserialize {
    ($name:ty) => {
        impl<'de> serde_core::Deserialize<'de> for $name {
            fn deserialize<D: serde_core::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let value = <serde_json::Value as serde_core::Deserialize>::deserialize(deserializer)?;
                $crate::model::FromValue::from_value(value).map_err(serde_core::de::Error::custom)
            }
        }
    };
}

/// Declares a struct for an object of the specification, with its reading and writing. It has the required member if
/// there is one, an `Option` for each other member, and `extra` for whatever else the object had.
macro_rules! object {
    (
        $(#[$doc:meta])*
        $name:ident $(requires #[$required_doc:meta] $required:ident = $required_key:literal)? {
            $($(#[$field_doc:meta])* $field:ident: $type:ty = $key:literal,)*
        }
    ) => {
        $(#[$doc])*
        #[derive(Clone, Debug, Default, PartialEq)]
        #[non_exhaustive]
        pub struct $name {
            $(#[$required_doc] pub $required: String,)?
            $($(#[$field_doc])* pub $field: Option<$type>,)*
            /// Extension members, @-members and members that the specification does not know.
            pub extra: $crate::model::Meta,
        }

        impl $crate::model::FromValue for $name {
            fn from_value(value: serde_json::Value) -> Result<Self, $crate::model::convert::Mismatch> {
                use $crate::model::convert::{Mismatch, take};
                let serde_json::Value::Object(mut extra) = value else {
                    return Err(Mismatch::new("an object", &value));
                };
                Ok(Self {
                    $($required: take(&mut extra, $required_key)?.ok_or_else(|| Mismatch::missing($required_key))?,)?
                    $($field: take(&mut extra, $key)?,)*
                    extra,
                })
            }
        }

        $crate::model::convert::deserialize!($name);

        impl serde_core::Serialize for $name {
            fn serialize<S: serde_core::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                use serde_core::ser::SerializeMap;
                let mut map = serializer.serialize_map(None)?;
                $(map.serialize_entry($required_key, &self.$required)?;)?
                $(if let Some(value) = &self.$field {
                    map.serialize_entry($key, value)?;
                })*
                for (name, value) in &self.extra {
                    // A field that is set wins, so that no member is written twice.
                    match name.as_str() {
                        $($required_key => {})?
                        $($key if self.$field.is_some() => {})*
                        _ => map.serialize_entry(name, value)?,
                    }
                }
                map.end()
            }
        }
    };
}

pub(super) use {deserialize, object};
