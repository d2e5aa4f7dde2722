//! Appends values to a buffer, byte for byte as serde_json would.

use std::fmt;

use serde_core::{Serialize, Serializer};
use serde_json::Error;

use super::text::{string, unquoted};

/// Appends a value's text as a JSON string.
pub(crate) fn display(out: &mut Vec<u8>, value: &dyn fmt::Display) -> fmt::Result {
    struct Pieces<'a>(&'a mut Vec<u8>);

    impl fmt::Write for Pieces<'_> {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            unquoted(self.0, text);
            Ok(())
        }
    }

    out.push(b'"');
    let written = fmt::write(&mut Pieces(out), format_args!("{value}"));
    out.push(b'"');
    written
}

/// Appends any value.
#[inline]
pub(crate) fn value<T: Serialize + ?Sized>(out: &mut Vec<u8>, value: &T) -> Result<(), Error> {
    with(out, |emitter| value.serialize(emitter))
}

/// Appends whatever `serialize` gives to the serializer.
#[inline]
pub(super) fn with(
    out: &mut Vec<u8>,
    serialize: impl FnOnce(Emitter<'_, '_>) -> Result<(), Error>,
) -> Result<(), Error> {
    serialize(Emitter { out, slow: &mut None })
}

type Slow<'o> = serde_json::Serializer<&'o mut Vec<u8>>;

/// Writes strings and integers itself, and hands everything with structure to serde_json.
pub struct Emitter<'s, 'o> {
    out: &'o mut Vec<u8>,
    /// Where serde_json's serializer lives while the states that borrow it are in use.
    slow: &'s mut Option<Slow<'o>>,
}

impl fmt::Debug for Emitter<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Emitter")
    }
}

impl<'s, 'o> Emitter<'s, 'o> {
    #[inline]
    fn slow(self) -> &'s mut Slow<'o> {
        self.slow.insert(serde_json::Serializer::new(self.out))
    }
}

macro_rules! integers {
    ($($method:ident($ty:ty))*) => {$(
        #[inline]
        fn $method(self, value: $ty) -> Result<(), Error> {
            self.out.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
            Ok(())
        }
    )*};
}

macro_rules! by_serde_json {
    ($($method:ident($($name:ident: $ty:ty),*) -> $ok:ty;)*) => {$(
        #[inline]
        fn $method(self, $($name: $ty),*) -> Result<$ok, Error> {
            self.slow().$method($($name),*)
        }
    )*};
}

type Name = &'static str;

impl<'s, 'o> Serializer for Emitter<'s, 'o> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = <&'s mut Slow<'o> as Serializer>::SerializeSeq;
    type SerializeTuple = <&'s mut Slow<'o> as Serializer>::SerializeTuple;
    type SerializeTupleStruct = <&'s mut Slow<'o> as Serializer>::SerializeTupleStruct;
    type SerializeTupleVariant = <&'s mut Slow<'o> as Serializer>::SerializeTupleVariant;
    type SerializeMap = <&'s mut Slow<'o> as Serializer>::SerializeMap;
    type SerializeStruct = <&'s mut Slow<'o> as Serializer>::SerializeStruct;
    type SerializeStructVariant = <&'s mut Slow<'o> as Serializer>::SerializeStructVariant;

    integers! {
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64) serialize_i128(i128)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64) serialize_u128(u128)
    }

    by_serde_json! {
        serialize_f32(value: f32) -> ();
        serialize_f64(value: f64) -> ();
        serialize_char(value: char) -> ();
        serialize_bytes(value: &[u8]) -> ();
        serialize_none() -> ();
        serialize_unit() -> ();
        serialize_unit_struct(name: Name) -> ();
        serialize_unit_variant(name: Name, index: u32, variant: Name) -> ();
        serialize_seq(len: Option<usize>) -> Self::SerializeSeq;
        serialize_tuple(len: usize) -> Self::SerializeTuple;
        serialize_tuple_struct(name: Name, len: usize) -> Self::SerializeTupleStruct;
        serialize_tuple_variant(name: Name, index: u32, variant: Name, len: usize) -> Self::SerializeTupleVariant;
        serialize_map(len: Option<usize>) -> Self::SerializeMap;
        serialize_struct(name: Name, len: usize) -> Self::SerializeStruct;
        serialize_struct_variant(name: Name, index: u32, variant: Name, len: usize) -> Self::SerializeStructVariant;
    }

    #[inline]
    fn serialize_bool(self, value: bool) -> Result<(), Error> {
        let end = self.out.len() + 5 - usize::from(value);
        self.out.extend_from_slice(if value { b"true " } else { b"false" });
        self.out.truncate(end);
        Ok(())
    }

    #[inline]
    fn serialize_str(self, text: &str) -> Result<(), Error> {
        string(self.out, text);
        Ok(())
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<(), Error> {
        value.serialize(self)
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: Name, value: &T) -> Result<(), Error> {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        name: Name,
        index: u32,
        variant: Name,
        value: &T,
    ) -> Result<(), Error> {
        self.slow().serialize_newtype_variant(name, index, variant, value)
    }

    fn collect_str<T: fmt::Display + ?Sized>(self, value: &T) -> Result<(), Error> {
        self.slow().collect_str(value)
    }
}
