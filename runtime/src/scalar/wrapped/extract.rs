//! Takes the one value out of a unit enum or a newtype.

use std::borrow::Cow;
use std::fmt;

use serde_core::ser::{self, Impossible, Serialize, Serializer};

use super::trace::Stop;
use crate::scalar::{Scalar, Value};

/// A serializer whose output is the one value that it is given. Anything with parts is an error.
pub(super) struct ValueExtractor;

type Extracted = Result<Value<'static>, Stop>;

impl ser::Error for Stop {
    fn custom<T: fmt::Display>(_: T) -> Self {
        Self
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
            Err(Stop)
        }
    )*};
}

impl Serializer for ValueExtractor {
    type Ok = Value<'static>;
    type Error = Stop;

    primitives! {
        serialize_bool bool, serialize_char char, serialize_str &str, serialize_f32 f32, serialize_f64 f64,
        serialize_i8 i8, serialize_i16 i16, serialize_i32 i32, serialize_i64 i64, serialize_i128 i128,
        serialize_u8 u8, serialize_u16 u16, serialize_u32 u32, serialize_u64 u64,
    }

    compounds! {
        SerializeSeq serialize_seq(Option<usize>),
        SerializeTuple serialize_tuple(usize),
        SerializeTupleStruct serialize_tuple_struct(&str, usize),
        SerializeTupleVariant serialize_tuple_variant(&str, u32, &str, usize),
        SerializeMap serialize_map(Option<usize>),
        SerializeStruct serialize_struct(&str, usize),
        SerializeStructVariant serialize_struct_variant(&str, u32, &str, usize),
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
        Err(Stop)
    }

    fn serialize_bytes(self, _: &[u8]) -> Extracted {
        Err(Stop)
    }

    fn serialize_unit(self) -> Extracted {
        Err(Stop)
    }

    fn serialize_unit_struct(self, _: &str) -> Extracted {
        Err(Stop)
    }
}
