//! Hands a value on the tape to serde, as serde_json would hand over its text.

use serde_core::de::{self, DeserializeSeed, Deserializer, Error as _, Unexpected, Visitor};
use serde_core::forward_to_deserialize_any;

use super::error::ValueError;
use crate::json::parse::{ArrayItems, JsonKind, Node, Tape};

#[derive(Clone, Copy, Debug)]
pub struct NodeDeserializer<'a>(pub(in crate::read) Node<'a>);

impl<'a> NodeDeserializer<'a> {
    #[inline]
    fn seed<T: DeserializeSeed<'a>>(self, seed: T) -> Result<T::Value, ValueError> {
        seed.deserialize(self).map_err(|mismatch| mismatch.at(self.0))
    }
}

#[inline]
fn visit_number<'a, V: Visitor<'a>>(text: &str, visitor: V) -> Result<V::Value, ValueError> {
    if let Ok(unsigned) = text.parse() {
        visitor.visit_u64(unsigned)
    } else if let Ok(negative @ ..0) = text.parse() {
        visitor.visit_i64(negative)
    } else {
        visitor.visit_f64(
            text.parse()
                .ok()
                .filter(|float: &f64| float.is_finite())
                .ok_or_else(out_of_range)?,
        )
    }
}

fn out_of_range() -> ValueError {
    ValueError::custom("the number is out of range")
}

macro_rules! wide_integers {
    ($($method:ident $visit:ident,)*) => {$(
        fn $method<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ValueError> {
            match self.0.as_number().and_then(|text| text.parse().ok()) {
                Some(number) => visitor.$visit(number),
                None => self.deserialize_any(visitor),
            }
        }
    )*};
}

impl<'a> Deserializer<'a> for NodeDeserializer<'a> {
    type Error = ValueError;

    #[inline]
    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ValueError> {
        let node = self.0;
        match node.kind() {
            JsonKind::String => visitor.visit_borrowed_str(node.text().unwrap_or_default()),
            JsonKind::Number => visit_number(node.as_number().unwrap_or_default(), visitor),
            JsonKind::Bool => visitor.visit_bool(node.as_bool() == Some(true)),
            JsonKind::Null => visitor.visit_unit(),
            JsonKind::Object => visitor.visit_map(ObjectAccess {
                pairs: node.pairs(),
                value: node,
            }),
            JsonKind::Array => {
                let mut items = ArrayAccess(node.items());
                let value = visitor.visit_seq(&mut items)?;
                items.0.next().map_or(Ok(value), |extra| {
                    Err(ValueError::custom("the array is too long").at(extra))
                })
            }
        }
    }

    #[inline]
    fn deserialize_option<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ValueError> {
        if self.0.is_null() {
            visitor.visit_none()
        } else {
            visitor.visit_some(self)
        }
    }

    /// Going through `f64` could round twice, or overflow unseen.
    fn deserialize_f32<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ValueError> {
        let Some(text) = self.0.as_number() else {
            return self.deserialize_any(visitor);
        };
        visitor.visit_f32(
            text.parse()
                .ok()
                .filter(|float: &f32| float.is_finite())
                .ok_or_else(out_of_range)?,
        )
    }

    wide_integers! {
        deserialize_i128 visit_i128,
        deserialize_u128 visit_u128,
    }

    fn deserialize_newtype_struct<V: Visitor<'a>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, ValueError> {
        // `RawValue` speaks only to serde_json's own deserializer.
        if name.starts_with("$serde_json::") {
            let mut json = serde_json::Deserializer::from_str(self.0.raw());
            return json
                .deserialize_newtype_struct(name, visitor)
                .map_err(ValueError::custom);
        }
        visitor.visit_newtype_struct(self)
    }

    /// PHP writes an empty object as `[]`.
    fn deserialize_map<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ValueError> {
        if self.0.is_empty() {
            return visitor.visit_map(ObjectAccess {
                pairs: self.0.pairs(),
                value: self.0,
            });
        }
        self.deserialize_any(visitor)
    }

    fn deserialize_struct<V: Visitor<'a>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value, ValueError> {
        self.deserialize_map(visitor)
    }

    fn deserialize_enum<V: Visitor<'a>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value, ValueError> {
        let mut pairs = self.0.pairs();
        match (self.0.text(), pairs.next(), pairs.next()) {
            (Some(name), ..) => visitor.visit_enum(de::value::BorrowedStrDeserializer::new(name)),
            (_, Some((name, content)), None) => visitor.visit_enum(TaggedVariant(name, content)),
            _ => Err(ValueError::custom(
                "expected a variant: a string, or an object with one member",
            )),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ValueError> {
        visitor.visit_unit()
    }

    forward_to_deserialize_any! {
        <W: Visitor<'a>>
        bool i8 i16 i32 i64 u8 u16 u32 u64 f64 char str string bytes byte_buf unit unit_struct seq tuple tuple_struct identifier
    }
}

struct ArrayAccess<'a>(ArrayItems<'a>);

impl<'a> de::SeqAccess<'a> for ArrayAccess<'a> {
    type Error = ValueError;

    #[inline]
    fn next_element_seed<T: DeserializeSeed<'a>>(&mut self, seed: T) -> Result<Option<T::Value>, ValueError> {
        self.0.next().map(|item| NodeDeserializer(item).seed(seed)).transpose()
    }
}

struct ObjectAccess<'a, P> {
    pairs: P,
    value: Node<'a>,
}

impl<'a, P: Iterator<Item = (Node<'a>, Node<'a>)>> de::MapAccess<'a> for ObjectAccess<'a, P> {
    type Error = ValueError;

    #[inline]
    fn next_key_seed<K: DeserializeSeed<'a>>(&mut self, seed: K) -> Result<Option<K::Value>, ValueError> {
        let Some((name, value)) = self.pairs.next() else {
            return Ok(None);
        };
        self.value = value;
        seed.deserialize(NameDeserializer(name))
            .map(Some)
            .map_err(|mismatch| mismatch.at(value))
    }

    #[inline]
    fn next_value_seed<V: DeserializeSeed<'a>>(&mut self, seed: V) -> Result<V::Value, ValueError> {
        NodeDeserializer(self.value).seed(seed)
    }
}

/// A member's name, which is how a map's key of any scalar type is written.
struct NameDeserializer<'a>(Node<'a>);

macro_rules! quoted_scalars {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ValueError> {
            let text = self.0.text().unwrap_or_default();
            let scalar = Tape::parse(text.as_bytes(), 0).is_ok_and(|tape| tape.root().raw() == text);
            match text {
                "true" | "false" => visitor.visit_bool(text == "true"),
                number if scalar && !number.starts_with(['"', 'n']) => match (number.parse(), number.parse()) {
                    (Ok(wide), _) if wide > u128::from(u64::MAX) => visitor.visit_u128(wide),
                    (_, Ok(wide)) if wide < i128::from(i64::MIN) => visitor.visit_i128(wide),
                    _ => visit_number(number, visitor),
                },
                other => Err(ValueError::invalid_type(Unexpected::Str(other), &visitor)),
            }
        }
    )*};
}

impl<'a> Deserializer<'a> for NameDeserializer<'a> {
    type Error = ValueError;

    #[inline]
    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ValueError> {
        visitor.visit_borrowed_str(self.0.text().unwrap_or_default())
    }

    quoted_scalars! {
        deserialize_bool deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128 deserialize_u8
        deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128 deserialize_f32 deserialize_f64
    }

    fn deserialize_option<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ValueError> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'a>>(self, _: &str, visitor: V) -> Result<V::Value, ValueError> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'a>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value, ValueError> {
        NodeDeserializer(self.0).deserialize_enum("", &[], visitor)
    }

    forward_to_deserialize_any! {
        <W: Visitor<'a>>
        char str string bytes byte_buf unit unit_struct seq tuple tuple_struct map struct identifier ignored_any
    }
}

/// An enum as `{"variant": content}`.
struct TaggedVariant<'a>(Node<'a>, Node<'a>);

impl<'a> de::EnumAccess<'a> for TaggedVariant<'a> {
    type Error = ValueError;
    type Variant = NodeDeserializer<'a>;

    fn variant_seed<V: DeserializeSeed<'a>>(self, seed: V) -> Result<(V::Value, NodeDeserializer<'a>), ValueError> {
        Ok((seed.deserialize(NameDeserializer(self.0))?, NodeDeserializer(self.1)))
    }
}

impl<'a> de::VariantAccess<'a> for NodeDeserializer<'a> {
    type Error = ValueError;

    fn unit_variant(self) -> Result<(), ValueError> {
        de::Deserialize::deserialize(self)
    }

    fn newtype_variant_seed<T: DeserializeSeed<'a>>(self, seed: T) -> Result<T::Value, ValueError> {
        self.seed(seed)
    }

    fn tuple_variant<V: Visitor<'a>>(self, _: usize, visitor: V) -> Result<V::Value, ValueError> {
        self.deserialize_any(visitor)
    }

    fn struct_variant<V: Visitor<'a>>(self, _: &[&str], visitor: V) -> Result<V::Value, ValueError> {
        self.deserialize_map(visitor)
    }
}

/// A member that is absent. Only an `Option` can be made from it.
pub(super) struct AbsentDeserializer;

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
