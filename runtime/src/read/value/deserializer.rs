//! Hands a value on the tape to serde, as serde_json would hand over its text.

use std::borrow::Cow;

use serde_core::de::{self, DeserializeSeed, Deserializer, Error as _, Unexpected, Visitor};
use serde_core::forward_to_deserialize_any;

use super::error::ValueError;
use super::number;
use crate::json::parse::{ArrayItems, JsonKind, Node, is_number};

#[derive(Clone, Copy, Debug)]
pub struct NodeDeserializer<'a>(Node<'a>);

/// Set in the node's index during the second attempt of [`NodeDeserializer::read`]. With a field of its own for that, a
/// deserializer would no longer be passed in registers.
const LENIENT: usize = 1 << 31;

impl<'a> NodeDeserializer<'a> {
    /// Reads `node` with `read`, which is some type's `deserialize`.
    ///
    /// The first attempt makes the very calls to the visitor that serde_json makes, so whatever serde_json reads has the
    /// same value here. A visitor cannot be asked what else it would accept, so if that fails, a second attempt offers:
    ///
    /// - `[]` as an empty map or struct, which is how PHP writes one;
    /// - an integer as an `f32`, where that was asked for;
    /// - with `arbitrary_precision`, a float for a number that loses nothing by it. Untagged enums and flattened
    ///   structs need that.
    #[inline(always)]
    pub(in crate::read) fn read<T>(
        node: Node<'a>,
        read: impl Fn(Self) -> Result<T, ValueError>,
    ) -> Result<T, ValueError> {
        match read(Self(node)) {
            Ok(value) => Ok(value),
            Err(first) => Self::read_again(node, first, &read),
        }
    }

    /// Reads the name of the member that has this value, as the key of a map.
    pub(in crate::read) fn read_name<K: de::Deserialize<'a>>(value: Node<'a>) -> Result<K, ValueError> {
        K::deserialize(NameDeserializer(Self(value)))
    }

    #[cold]
    #[inline(never)]
    fn read_again<T>(
        node: Node<'a>,
        first: ValueError,
        read: &dyn Fn(Self) -> Result<T, ValueError>,
    ) -> Result<T, ValueError> {
        read(Self(node.to(node.index() | LENIENT))).map_err(|second| second.or_later(first))
    }

    #[inline(always)]
    fn node(self) -> Node<'a> {
        self.0.to(self.0.index() & !LENIENT)
    }

    #[inline(always)]
    fn is_lenient(self) -> bool {
        self.0.index() & LENIENT != 0
    }

    /// The deserializer of another node, in the same attempt.
    #[inline(always)]
    fn inner(self, node: Node<'a>) -> Self {
        Self(node.to(node.index() | self.0.index() & LENIENT))
    }

    #[inline]
    fn seed<T: DeserializeSeed<'a>>(self, seed: T) -> Result<T::Value, ValueError> {
        seed.deserialize(self).map_err(|error| error.at(self.node()))
    }

    #[inline]
    fn visit_array<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ValueError> {
        let mut access = ArrayAccess {
            array: self,
            items: self.node().items(),
        };
        let value = visitor.visit_seq(&mut access)?;
        match access.items.next() {
            None => Ok(value),
            Some(extra) => Err(ValueError::custom("the array is too long").at(extra)),
        }
    }

    #[inline]
    fn visit_object<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ValueError> {
        visitor.visit_map(ObjectAccess {
            members: self.node().members(),
            value: self,
        })
    }

    /// Visits a value that is not of the kind that was asked for. Most visitors answer with an error.
    #[cold]
    fn visit_other<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ValueError> {
        match self.node().as_number() {
            Some(text) => number::visit_unasked(text, visitor),
            None => self.deserialize_any(visitor),
        }
    }
}

/// Implements methods by calling another one, whatever else they are given.
macro_rules! same_as {
    ($other:ident: $($method:ident($($unused:ty),*))*) => {$(
        #[inline]
        fn $method<V: Visitor<'a>>(self, $(_: $unused,)* visitor: V) -> Result<V::Value, ValueError> {
            self.$other(visitor)
        }
    )*};
}

impl<'a> Deserializer<'a> for NodeDeserializer<'a> {
    type Error = ValueError;

    #[inline]
    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ValueError> {
        let node = self.node();
        match node.kind() {
            JsonKind::String => visitor.visit_borrowed_str(node.text().unwrap_or_default()),
            JsonKind::Number => number::visit_any(node.as_number().unwrap_or_default(), self.is_lenient(), visitor),
            JsonKind::Bool => visitor.visit_bool(node.as_bool() == Some(true)),
            JsonKind::Null => visitor.visit_unit(),
            JsonKind::Object => self.visit_object(visitor),
            JsonKind::Array => self.visit_array(visitor),
        }
    }

    #[inline]
    fn deserialize_str<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ValueError> {
        match self.node().text() {
            Some(text) => visitor.visit_borrowed_str(text),
            None => self.visit_other(visitor),
        }
    }

    #[inline]
    fn deserialize_string<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ValueError> {
        match self.node().text_to_keep() {
            Some(Cow::Borrowed(text)) => visitor.visit_borrowed_str(text),
            Some(Cow::Owned(text)) => visitor.visit_string(text),
            None => self.visit_other(visitor),
        }
    }

    #[inline]
    fn deserialize_bool<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ValueError> {
        match self.node().as_bool() {
            Some(value) => visitor.visit_bool(value),
            None => self.visit_other(visitor),
        }
    }

    #[inline]
    fn deserialize_seq<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ValueError> {
        match self.node().kind() {
            JsonKind::Array => self.visit_array(visitor),
            _ => self.visit_other(visitor),
        }
    }

    /// A derived visitor would take a number for the position of a variant, so it is offered only text.
    #[inline]
    fn deserialize_identifier<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ValueError> {
        match self.node().text() {
            Some(text) => visitor.visit_borrowed_str(text),
            None => Err(ValueError::invalid_type(
                Unexpected::Other(self.node().kind().noun()),
                &visitor,
            )),
        }
    }

    fn deserialize_bytes<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ValueError> {
        match self.node().text() {
            Some(text) => visitor.visit_borrowed_bytes(text.as_bytes()),
            None => self.deserialize_any(visitor),
        }
    }

    #[inline]
    fn deserialize_option<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ValueError> {
        if self.node().is_null() {
            visitor.visit_none()
        } else {
            visitor.visit_some(self)
        }
    }

    #[inline]
    fn deserialize_f64<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ValueError> {
        match self.node().as_number() {
            Some(text) => number::visit_primitive(text, visitor),
            None => self.visit_other(visitor),
        }
    }

    #[inline]
    fn deserialize_f32<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ValueError> {
        match self.node().as_number() {
            Some(text) => number::visit_f32(text, self.is_lenient(), visitor),
            None => self.visit_other(visitor),
        }
    }

    #[inline]
    fn deserialize_i128<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ValueError> {
        match self.node().as_number() {
            Some(text) => number::visit_i128(text, visitor),
            None => self.visit_other(visitor),
        }
    }

    #[inline]
    fn deserialize_u128<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ValueError> {
        match self.node().as_number() {
            Some(text) => number::visit_u128(text, visitor),
            None => self.visit_other(visitor),
        }
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'a>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, ValueError> {
        if is_raw_value(name) {
            return visit_raw(self.node().raw(), name, visitor);
        }
        visitor.visit_newtype_struct(self)
    }

    #[inline]
    fn deserialize_map<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ValueError> {
        if self.node().kind() == JsonKind::Object || (self.is_lenient() && self.node().is_empty()) {
            self.visit_object(visitor)
        } else {
            self.visit_other(visitor)
        }
    }

    #[inline]
    fn deserialize_enum<V: Visitor<'a>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value, ValueError> {
        if self.node().kind() == JsonKind::String {
            return visitor.visit_enum(BareVariant(self));
        }

        let mut members = self.node().members();
        match (members.next(), members.next()) {
            (Some(content), None) => visitor.visit_enum(TaggedVariant(self.inner(content))),
            _ => Err(ValueError::custom(
                "expected a variant: a string, or an object with one member",
            )),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ValueError> {
        visitor.visit_unit()
    }

    same_as!(deserialize_f64: deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64());
    same_as!(deserialize_f64: deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64());
    same_as!(deserialize_str: deserialize_char());
    same_as!(deserialize_bytes: deserialize_byte_buf());
    same_as!(deserialize_map: deserialize_struct(&str, &[&str]));

    forward_to_deserialize_any! {
        <W: Visitor<'a>>
        unit unit_struct tuple tuple_struct
    }
}

/// serde_json's `RawValue` asks for a newtype with a private name.
#[inline]
fn is_raw_value(name: &str) -> bool {
    name.starts_with("$serde_json::")
}

/// A `RawValue` can be made only by serde_json's own deserializer.
fn visit_raw<'a, V: Visitor<'a>>(raw: &'a str, name: &'static str, visitor: V) -> Result<V::Value, ValueError> {
    let mut json = serde_json::Deserializer::from_str(raw);
    json.deserialize_newtype_struct(name, visitor)
        .map_err(ValueError::custom)
}

struct ArrayAccess<'a> {
    array: NodeDeserializer<'a>,
    items: ArrayItems<'a>,
}

impl<'a> de::SeqAccess<'a> for ArrayAccess<'a> {
    type Error = ValueError;

    #[inline]
    fn next_element_seed<T: DeserializeSeed<'a>>(&mut self, seed: T) -> Result<Option<T::Value>, ValueError> {
        match self.items.next() {
            Some(item) => self.array.inner(item).seed(seed).map(Some),
            None => Ok(None),
        }
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        Some(self.items.clone().count())
    }
}

struct ObjectAccess<'a> {
    members: ArrayItems<'a>,
    /// The value of the member whose name was read last.
    value: NodeDeserializer<'a>,
}

impl<'a> de::MapAccess<'a> for ObjectAccess<'a> {
    type Error = ValueError;

    #[inline]
    fn next_key_seed<K: DeserializeSeed<'a>>(&mut self, seed: K) -> Result<Option<K::Value>, ValueError> {
        let Some(value) = self.members.next() else {
            return Ok(None);
        };
        self.value = self.value.inner(value);
        let key = seed.deserialize(NameDeserializer(self.value));
        key.map(Some).map_err(|error| error.at(value))
    }

    #[inline]
    fn next_value_seed<V: DeserializeSeed<'a>>(&mut self, seed: V) -> Result<V::Value, ValueError> {
        self.value.seed(seed)
    }
}

/// A member's name, which is how a map's key of any scalar type is written. This holds the member's value.
#[derive(Clone, Copy)]
struct NameDeserializer<'a>(NodeDeserializer<'a>);

impl<'a> NameDeserializer<'a> {
    #[inline]
    fn text(self) -> &'a str {
        self.0.node().name()
    }

    /// The name, which must be a number in JSON's grammar.
    fn number(&self, expected: &dyn de::Expected) -> Result<&'a str, ValueError> {
        let text = self.text();
        if is_number(text) {
            Ok(text)
        } else {
            Err(ValueError::invalid_type(Unexpected::Str(text), expected))
        }
    }
}

impl<'a> Deserializer<'a> for NameDeserializer<'a> {
    type Error = ValueError;

    #[inline]
    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ValueError> {
        visitor.visit_borrowed_str(self.text())
    }

    fn deserialize_bool<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ValueError> {
        match self.text() {
            "true" => visitor.visit_bool(true),
            "false" => visitor.visit_bool(false),
            other => Err(ValueError::invalid_type(Unexpected::Str(other), &visitor)),
        }
    }

    fn deserialize_f64<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ValueError> {
        number::visit_primitive(self.number(&visitor)?, visitor)
    }

    fn deserialize_f32<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ValueError> {
        number::visit_f32(self.number(&visitor)?, self.0.is_lenient(), visitor)
    }

    fn deserialize_i128<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ValueError> {
        number::visit_i128(self.number(&visitor)?, visitor)
    }

    fn deserialize_u128<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ValueError> {
        number::visit_u128(self.number(&visitor)?, visitor)
    }

    same_as!(deserialize_f64: deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64());
    same_as!(deserialize_f64: deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64());

    fn deserialize_bytes<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ValueError> {
        visitor.visit_borrowed_bytes(self.text().as_bytes())
    }

    same_as!(deserialize_bytes: deserialize_byte_buf());

    fn deserialize_option<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ValueError> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'a>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, ValueError> {
        if is_raw_value(name) {
            return visit_raw(self.0.node().raw_name(), name, visitor);
        }
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'a>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value, ValueError> {
        visitor.visit_enum(BareVariant(self))
    }

    forward_to_deserialize_any! {
        <W: Visitor<'a>>
        char str string unit unit_struct seq tuple tuple_struct map struct identifier ignored_any
    }
}

/// An enum as `"variant"`.
struct BareVariant<D>(D);

impl<'a, D: Deserializer<'a, Error = ValueError> + Copy> de::EnumAccess<'a> for BareVariant<D> {
    type Error = ValueError;
    type Variant = Self;

    #[inline]
    fn variant_seed<V: DeserializeSeed<'a>>(self, seed: V) -> Result<(V::Value, Self), ValueError> {
        Ok((seed.deserialize(self.0)?, self))
    }
}

impl<'a, D> de::VariantAccess<'a> for BareVariant<D> {
    type Error = ValueError;

    #[inline]
    fn unit_variant(self) -> Result<(), ValueError> {
        Ok(())
    }

    fn newtype_variant_seed<T: DeserializeSeed<'a>>(self, _: T) -> Result<T::Value, ValueError> {
        Err(ValueError::invalid_type(Unexpected::UnitVariant, &"newtype variant"))
    }

    fn tuple_variant<V: Visitor<'a>>(self, _: usize, _: V) -> Result<V::Value, ValueError> {
        Err(ValueError::invalid_type(Unexpected::UnitVariant, &"tuple variant"))
    }

    fn struct_variant<V: Visitor<'a>>(self, _: &[&str], _: V) -> Result<V::Value, ValueError> {
        Err(ValueError::invalid_type(Unexpected::UnitVariant, &"struct variant"))
    }
}

/// An enum as `{"variant": content}`.
struct TaggedVariant<'a>(NodeDeserializer<'a>);

impl<'a> de::EnumAccess<'a> for TaggedVariant<'a> {
    type Error = ValueError;
    type Variant = NodeDeserializer<'a>;

    fn variant_seed<V: DeserializeSeed<'a>>(self, seed: V) -> Result<(V::Value, Self::Variant), ValueError> {
        Ok((seed.deserialize(NameDeserializer(self.0))?, self.0))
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
