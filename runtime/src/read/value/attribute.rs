//! What derived code demands of an attribute's type.
//!
//! These traits add nothing to `Deserialize` and `Default`. They exist so that the compiler reports a missing one in
//! our words.

use serde_core::de::{DeserializeOwned, Deserializer, Error as _, Visitor};
use serde_core::forward_to_deserialize_any;

use super::deserializer::NodeDeserializer;
use super::error::ValueError;

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read as an attribute, because it does not implement `Deserialize`",
    label = "not `Deserialize`, or it borrows",
    note = "derive `serde::Deserialize` for it, or leave the field out with `#[resource(skip)]`",
    note = "if it holds other resources, mark the field `#[resource(relationship)]`"
)]
pub trait ReadAttribute: Sized {
    fn from_value(value: NodeDeserializer<'_>) -> Result<Self, ValueError>;

    /// The value of an attribute that is absent. Only an `Option` has one, and asking serde finds it behind any alias.
    fn from_nothing() -> Option<Self>;
}

#[diagnostic::do_not_recommend]
impl<T: DeserializeOwned> ReadAttribute for T {
    #[inline]
    fn from_value(value: NodeDeserializer<'_>) -> Result<Self, ValueError> {
        T::deserialize(value)
    }

    fn from_nothing() -> Option<Self> {
        T::deserialize(AbsentDeserializer).ok()
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` has no value for a field that a response does not have",
    label = "skipped or write-only, and not `Default`",
    note = "implement `Default` for it, or name a function with `#[resource(default = \"path\")]`"
)]
pub trait Unread {
    fn value() -> Self;
}

#[diagnostic::do_not_recommend]
impl<T: Default> Unread for T {
    fn value() -> Self {
        T::default()
    }
}

/// A member that is absent. Only an `Option` can be made from it.
struct AbsentDeserializer;

impl<'a> Deserializer<'a> for AbsentDeserializer {
    type Error = ValueError;

    fn deserialize_any<V: Visitor<'a>>(self, _: V) -> Result<V::Value, ValueError> {
        Err(ValueError::custom("it is missing"))
    }

    fn deserialize_option<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ValueError> {
        visitor.visit_none()
    }

    forward_to_deserialize_any! {
        <W: Visitor<'a>>
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit unit_struct
        newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}
