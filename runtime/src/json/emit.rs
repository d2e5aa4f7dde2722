//! A `Serializer` that appends to a buffer, byte for byte as serde_json would.

use std::fmt;

use serde_core::ser::Error as _;
use serde_core::{Serialize, Serializer};
use serde_json::Error;

use super::compound::{OpenArray, OpenObject};
use super::{number, text};

/// Appends any value.
#[inline]
pub(crate) fn value<T: Serialize + ?Sized>(out: &mut Vec<u8>, value: &T) -> Result<(), Error> {
    value.serialize(Emitter::new(out))
}

/// Appends one value.
pub struct Emitter<'a> {
    pub(super) out: &'a mut Vec<u8>,
    /// Whether a string is JSON already. That is how a `RawValue` hands over its text.
    is_raw: bool,
}

impl fmt::Debug for Emitter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Emitter")
    }
}

impl<'a> Emitter<'a> {
    #[inline]
    pub(super) fn new(out: &'a mut Vec<u8>) -> Self {
        Self { out, is_raw: false }
    }

    #[inline]
    pub(super) fn raw(out: &'a mut Vec<u8>) -> Self {
        Self { out, is_raw: true }
    }

    /// Appends `{"variant":`.
    fn open_variant(self, variant: &str) -> &'a mut Vec<u8> {
        self.out.push(b'{');
        text::string(self.out, variant);
        self.out.push(b':');
        self.out
    }
}

macro_rules! numbers {
    ($($method:ident($ty:ty) => $append:ident,)*) => {$(
        #[inline]
        fn $method(self, value: $ty) -> Result<(), Error> {
            number::$append(self.out, value.into());
            Ok(())
        }
    )*};
}

type Name = &'static str;

impl<'a> Serializer for Emitter<'a> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = OpenArray<'a>;
    type SerializeTuple = OpenArray<'a>;
    type SerializeTupleStruct = OpenArray<'a>;
    type SerializeTupleVariant = OpenArray<'a>;
    type SerializeMap = OpenObject<'a>;
    type SerializeStruct = OpenObject<'a>;
    type SerializeStructVariant = OpenObject<'a>;

    numbers! {
        serialize_i8(i8) => signed,
        serialize_i16(i16) => signed,
        serialize_i32(i32) => signed,
        serialize_i64(i64) => signed,
        serialize_u8(u8) => unsigned,
        serialize_u16(u16) => unsigned,
        serialize_u32(u32) => unsigned,
        serialize_u64(u64) => unsigned,
        serialize_f32(f32) => single,
        serialize_f64(f64) => double,
    }

    fn serialize_i128(self, value: i128) -> Result<(), Error> {
        number::any_integer(self.out, value);
        Ok(())
    }

    fn serialize_u128(self, value: u128) -> Result<(), Error> {
        number::any_integer(self.out, value);
        Ok(())
    }

    #[inline]
    fn serialize_bool(self, value: bool) -> Result<(), Error> {
        let end = self.out.len() + 5 - usize::from(value);
        self.out
            .extend_from_slice(if value { b"true    " } else { b"false   " });
        self.out.truncate(end);
        Ok(())
    }

    fn serialize_char(self, value: char) -> Result<(), Error> {
        self.serialize_str(value.encode_utf8(&mut [0; 4]))
    }

    #[inline]
    fn serialize_str(self, text: &str) -> Result<(), Error> {
        match self.is_raw {
            true => self.out.extend_from_slice(text.as_bytes()),
            false => text::string(self.out, text),
        }
        Ok(())
    }

    #[inline]
    fn collect_str<T: fmt::Display + ?Sized>(self, value: &T) -> Result<(), Error> {
        text::display(self.out, &value).map_err(|_| Error::custom("its `Display` failed"))
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<(), Error> {
        self.collect_seq(bytes)
    }

    #[inline]
    fn serialize_none(self) -> Result<(), Error> {
        self.serialize_unit()
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<(), Error> {
        value.serialize(self)
    }

    #[inline]
    fn serialize_unit(self) -> Result<(), Error> {
        self.out.extend_from_slice(b"null");
        Ok(())
    }

    #[inline]
    fn serialize_unit_struct(self, _: Name) -> Result<(), Error> {
        self.serialize_unit()
    }

    #[inline]
    fn serialize_unit_variant(self, _: Name, _: u32, variant: Name) -> Result<(), Error> {
        text::string(self.out, variant);
        Ok(())
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: Name, value: &T) -> Result<(), Error> {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: Name,
        _: u32,
        variant: Name,
        content: &T,
    ) -> Result<(), Error> {
        let out = self.open_variant(variant);
        value(out, content)?;
        out.push(b'}');
        Ok(())
    }

    #[inline]
    fn serialize_seq(self, _: Option<usize>) -> Result<OpenArray<'a>, Error> {
        Ok(OpenArray::open(self.out))
    }

    #[inline]
    fn serialize_tuple(self, _: usize) -> Result<OpenArray<'a>, Error> {
        Ok(OpenArray::open(self.out))
    }

    #[inline]
    fn serialize_tuple_struct(self, _: Name, _: usize) -> Result<OpenArray<'a>, Error> {
        Ok(OpenArray::open(self.out))
    }

    #[inline]
    fn serialize_tuple_variant(self, _: Name, _: u32, variant: Name, _: usize) -> Result<OpenArray<'a>, Error> {
        Ok(OpenArray::open(self.open_variant(variant)))
    }

    #[inline]
    fn serialize_map(self, _: Option<usize>) -> Result<OpenObject<'a>, Error> {
        Ok(OpenObject::new(self.out, false))
    }

    #[inline]
    fn serialize_struct(self, name: Name, _: usize) -> Result<OpenObject<'a>, Error> {
        // A `RawValue`, and a `Number` of arbitrary precision, pose as a struct with their text as its field.
        let is_raw = matches!(name, "$serde_json::private::RawValue" | "$serde_json::private::Number");
        Ok(OpenObject::new(self.out, is_raw))
    }

    #[inline]
    fn serialize_struct_variant(self, _: Name, _: u32, variant: Name, _: usize) -> Result<OpenObject<'a>, Error> {
        Ok(OpenObject::new(self.open_variant(variant), false))
    }
}
