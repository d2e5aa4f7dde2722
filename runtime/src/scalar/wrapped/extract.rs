//! Takes the value out of a unit enum, a newtype, a string-like type or a list.

use std::borrow::Cow;

use serde_core::ser::{self, Impossible, Serialize, Serializer};

use super::stop::Stop;
use crate::scalar::{Scalar, Value};

/// A serializer whose output is the one value that it is given. The variants say what a sequence becomes.
#[derive(Clone, Copy)]
pub(super) enum ValueExtractor {
    /// A sequence is an error.
    Scalar,
    List,
    Bytes,
}

type Extracted = Result<Value<'static>, Stop>;

/// The elements of a sequence so far.
pub(super) enum Elements {
    List(Vec<Value<'static>>),
    Bytes(Vec<u8>),
}

impl ser::SerializeSeq for Elements {
    type Ok = Value<'static>;
    type Error = Stop;

    fn serialize_element<T: Serialize + ?Sized>(&mut self, element: &T) -> Result<(), Stop> {
        match (self, element.serialize(ValueExtractor::Scalar)?) {
            (Self::List(values), value) => values.push(value),
            (Self::Bytes(bytes), Value::Int(number)) => bytes.push(number.try_into().map_err(|_| Stop::Other)?),
            (Self::Bytes(_), _) => return Err(Stop::Other),
        }
        Ok(())
    }

    fn end(self) -> Extracted {
        Ok(match self {
            Self::List(values) => Value::List(values),
            Self::Bytes(bytes) => Value::Bytes(Cow::Owned(bytes)),
        })
    }
}

impl ser::SerializeTuple for Elements {
    type Ok = Value<'static>;
    type Error = Stop;

    fn serialize_element<T: Serialize + ?Sized>(&mut self, element: &T) -> Result<(), Stop> {
        ser::SerializeSeq::serialize_element(self, element)
    }

    fn end(self) -> Extracted {
        ser::SerializeSeq::end(self)
    }
}

macro_rules! primitives {
    ($($method:ident $ty:ty,)*) => {$(
        #[inline]
        fn $method(self, value: $ty) -> Extracted {
            Ok(value.__value().into_owned())
        }
    )*};
}

macro_rules! compounds {
    ($($state:ident $method:ident($($argument:ty),*),)*) => {$(
        type $state = Impossible<Value<'static>, Stop>;

        #[inline]
        fn $method(self, $(_: $argument),*) -> Result<Self::$state, Stop> {
            Err(Stop::Other)
        }
    )*};
}

impl Serializer for ValueExtractor {
    type Ok = Value<'static>;
    type Error = Stop;
    type SerializeSeq = Elements;
    type SerializeTuple = Elements;

    primitives! {
        serialize_bool bool, serialize_char char, serialize_str &str, serialize_f32 f32, serialize_f64 f64,
        serialize_i8 i8, serialize_i16 i16, serialize_i32 i32, serialize_i64 i64, serialize_i128 i128,
        serialize_u8 u8, serialize_u16 u16, serialize_u32 u32, serialize_u64 u64,
    }

    compounds! {
        SerializeTupleStruct serialize_tuple_struct(&str, usize),
        SerializeTupleVariant serialize_tuple_variant(&str, u32, &str, usize),
        SerializeMap serialize_map(Option<usize>),
        SerializeStruct serialize_struct(&str, usize),
        SerializeStructVariant serialize_struct_variant(&str, u32, &str, usize),
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Elements, Stop> {
        match self {
            Self::Scalar => Err(Stop::Other),
            Self::List => Ok(Elements::List(Vec::new())),
            Self::Bytes => Ok(Elements::Bytes(Vec::new())),
        }
    }

    fn serialize_tuple(self, _: usize) -> Result<Elements, Stop> {
        self.serialize_seq(None)
    }

    fn serialize_none(self) -> Extracted {
        Ok(Value::Null)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Extracted {
        value.serialize(self)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &str, value: &T) -> Extracted {
        value.serialize(self)
    }

    fn serialize_unit_variant(self, _: &str, _: u32, name: &'static str) -> Extracted {
        Ok(Value::Text(Cow::Borrowed(name)))
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(self, _: &str, _: u32, _: &str, _: &T) -> Extracted {
        Err(Stop::Other)
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Extracted {
        Ok(Value::Bytes(Cow::Owned(bytes.to_vec())))
    }

    fn serialize_unit(self) -> Extracted {
        Err(Stop::Other)
    }

    fn serialize_unit_struct(self, _: &str) -> Extracted {
        Err(Stop::Other)
    }
}
