//! Hands a number to a visitor, in the form that keeps the most of its digits.

use std::any::type_name;

use serde_core::de::value::BorrowedStrDeserializer;
use serde_core::de::{DeserializeSeed, Deserializer, Error as _, MapAccess, Visitor};
use serde_core::forward_to_deserialize_any;

use super::error::ValueError;
use crate::json::parse::decimal::{self, ARBITRARY_PRECISION, Primitive, primitive};

/// With `arbitrary_precision`, serde_json presents a number as a map from this key to the number's text.
const NUMBER_KEY: &str = "$serde_json::private::Number";

/// Visits a number for a visitor that asked for an integer or a float.
#[inline]
pub(super) fn visit_primitive<'a, V: Visitor<'a>>(text: &str, visitor: V) -> Result<V::Value, ValueError> {
    match primitive(text).ok_or_else(out_of_range)? {
        Primitive::Unsigned(number) => visitor.visit_u64(number),
        Primitive::Negative(number) => visitor.visit_i64(number),
        Primitive::Float(number) => visitor.visit_f64(number),
    }
}

/// Visits a number for a visitor that asked for an `f32`. Going through `f64` could round twice, or overflow unseen.
///
/// An integer is visited as one, unless `prefer_float`.
pub(super) fn visit_f32<'a, V: Visitor<'a>>(
    text: &str,
    prefer_float: bool,
    visitor: V,
) -> Result<V::Value, ValueError> {
    if !prefer_float && is_integer(text) {
        return visit_primitive(text, visitor);
    }
    let float = text.parse().ok().filter(|float: &f32| float.is_finite());
    visitor.visit_f32(float.ok_or_else(out_of_range)?)
}

pub(super) fn visit_i128<'a, V: Visitor<'a>>(text: &str, visitor: V) -> Result<V::Value, ValueError> {
    match text.parse() {
        Ok(number) => visitor.visit_i128(number),
        Err(_) => visit_primitive(text, visitor),
    }
}

pub(super) fn visit_u128<'a, V: Visitor<'a>>(text: &str, visitor: V) -> Result<V::Value, ValueError> {
    match text.parse() {
        Ok(number) => visitor.visit_u128(number),
        Err(_) => visit_primitive(text, visitor),
    }
}

/// Visits a number for a visitor that takes any value, and so may be able to keep more digits than a float has.
///
/// `prefer_float` is for visitors that know only floats. They get one if it is the same number.
#[inline]
pub(super) fn visit_any<'a, V: Visitor<'a>>(
    text: &'a str,
    prefer_float: bool,
    visitor: V,
) -> Result<V::Value, ValueError> {
    let keeps_text = ARBITRARY_PRECISION || is_decimal::<V>();
    if !keeps_text || is_integer(text) || (prefer_float && decimal::exact_float(text).is_some()) {
        visit_primitive(text, visitor)
    } else if is_decimal::<V>() {
        visitor.visit_borrowed_str(text)
    } else {
        visitor.visit_map(NumberAsMap(Some(text)))
    }
}

/// Visits a number for a visitor that asked for another kind of value. It must not take the number for a map.
pub(super) fn visit_unasked<'a, V: Visitor<'a>>(text: &'a str, visitor: V) -> Result<V::Value, ValueError> {
    if is_decimal::<V>() {
        visit_any(text, false, visitor)
    } else {
        visit_primitive(text, visitor)
    }
}

/// The one entry from [`NUMBER_KEY`] to a number's text, which is taken when it is read.
struct NumberAsMap<'a>(Option<&'a str>);

impl<'a> MapAccess<'a> for NumberAsMap<'a> {
    type Error = ValueError;

    fn next_key_seed<K: DeserializeSeed<'a>>(&mut self, seed: K) -> Result<Option<K::Value>, ValueError> {
        self.0.map(|_| seed.deserialize(NumberKey)).transpose()
    }

    fn next_value_seed<V: DeserializeSeed<'a>>(&mut self, seed: V) -> Result<V::Value, ValueError> {
        seed.deserialize(BorrowedStrDeserializer::new(self.0.take().unwrap_or_default()))
    }
}

/// Gives [`NUMBER_KEY`] as a string, whatever is asked for, as serde_json does.
struct NumberKey;

impl<'a> Deserializer<'a> for NumberKey {
    type Error = ValueError;

    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ValueError> {
        visitor.visit_borrowed_str(NUMBER_KEY)
    }

    forward_to_deserialize_any! {
        <W: Visitor<'a>>
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option unit unit_struct
        newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

/// Whether `V` is the visitor of a decimal type, which reads a number's text as it reads a string.
///
/// serde has no way for a visitor to ask for that text, and these visitors are private, so only their names tell.
#[inline]
fn is_decimal<V>() -> bool {
    let name = type_name::<V>();
    name.starts_with("rust_decimal::") || name.starts_with("bigdecimal::")
}

fn is_integer(text: &str) -> bool {
    matches!(primitive(text), Some(Primitive::Unsigned(_) | Primitive::Negative(_)))
}

#[cold]
fn out_of_range() -> ValueError {
    ValueError::custom("the number is out of range")
}
