//! The arrays and objects of the [`Emitter`].
//!
//! Each item has a comma beside it, so that none has to know whether it is the first or the last. The
//! one comma too many is turned into a bracket or a brace at the end.

use serde_core::Serialize;
use serde_core::ser::{self, Error as _};
use serde_json::Error;

use super::Out;
use super::emit::{self, Emitter};
use super::plain::is_escaped;

/// An array that is being written. Each item is followed by a comma.
#[derive(Debug)]
pub struct OpenArray<'a> {
    out: &'a mut Vec<u8>,
}

impl<'a> OpenArray<'a> {
    #[inline]
    pub(super) fn open(out: &'a mut Vec<u8>) -> Self {
        out.push(b'[');
        Self { out }
    }

    #[inline]
    pub(super) fn item(&mut self, append: impl FnOnce(&mut Vec<u8>) -> Result<(), Error>) -> Result<(), Error> {
        append(self.out)?;
        self.out.push(b',');
        Ok(())
    }

    #[inline]
    pub(super) fn close(self) -> &'a mut Vec<u8> {
        match self.out.last_mut() {
            Some(comma @ b',') => *comma = b']',
            _ => self.out.push(b']'),
        }
        self.out
    }
}

macro_rules! array {
    ($($kind:ident::$method:ident, $after:literal;)*) => {$(
        impl ser::$kind for OpenArray<'_> {
            type Ok = ();
            type Error = Error;

            #[inline]
            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Error> {
                self.item(|out| emit::value(out, value))
            }

            #[inline]
            fn end(self) -> Result<(), Error> {
                self.close().put($after);
                Ok(())
            }
        }
    )*};
}

array! {
    SerializeSeq::serialize_element, "";
    SerializeTuple::serialize_element, "";
    SerializeTupleStruct::serialize_field, "";
    SerializeTupleVariant::serialize_field, "}";
}

/// An object that is being written. Each member comes after a comma.
#[derive(Debug)]
pub struct OpenObject<'a> {
    out: &'a mut Vec<u8>,
    start: usize,
    /// Whether it only wraps text that is JSON already.
    is_raw: bool,
}

impl<'a> OpenObject<'a> {
    #[inline]
    pub(super) fn new(out: &'a mut Vec<u8>, is_raw: bool) -> Self {
        let start = out.len();
        Self { out, start, is_raw }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn field<T: Serialize + ?Sized>(&mut self, name: &'static str, value: &T) -> Result<(), Error> {
        if self.is_raw {
            return value.serialize(Emitter::raw(self.out));
        }
        field_key(self.out, name);
        emit::value(self.out, value)
    }

    #[inline]
    fn close(self, after: &str) -> Result<(), Error> {
        if !self.is_raw {
            match self.out.get_mut(self.start) {
                Some(comma) => *comma = b'{',
                None => self.out.push(b'{'),
            }
            self.out.push(b'}');
            self.out.put(after);
        }
        Ok(())
    }
}

/// Appends `,"name":`. Once this is inlined, the name is a constant, and only a store or two remain.
#[cfg_attr(not(debug_assertions), inline(always))]
fn field_key(out: &mut Vec<u8>, name: &'static str) {
    const LONGEST: usize = 28;
    let bytes = name.as_bytes();
    if bytes.len() > LONGEST || bytes.iter().any(|byte| is_escaped(*byte)) {
        return out.key(name);
    }

    let mut key = [b'"'; LONGEST + 4];
    key[0] = b',';
    key[2..2 + bytes.len()].copy_from_slice(bytes);
    key[3 + bytes.len()] = b':';
    out.extend_from_slice(&key[..4 + bytes.len()]);
}

/// Makes a string of the key that was appended at `start`, as serde_json does with a number or a bool.
fn quote_key(out: &mut Vec<u8>, start: usize) -> Result<(), Error> {
    if !matches!(out.get(start), Some(b'0'..=b'9' | b'-' | b't' | b'f')) {
        return Err(Error::custom("key must be a string"));
    }
    out.insert(start, b'"');
    out.push(b'"');
    Ok(())
}

impl ser::SerializeMap for OpenObject<'_> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<(), Error> {
        self.out.push(b',');
        let start = self.out.len();
        emit::value(self.out, key)?;
        if self.out.get(start) != Some(&b'"') {
            quote_key(self.out, start)?;
        }
        self.out.push(b':');
        Ok(())
    }

    #[inline]
    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Error> {
        emit::value(self.out, value)
    }

    #[inline]
    fn end(self) -> Result<(), Error> {
        self.close("")
    }
}

macro_rules! object {
    ($($kind:ident, $after:literal;)*) => {$(
        impl ser::$kind for OpenObject<'_> {
            type Ok = ();
            type Error = Error;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn serialize_field<T: Serialize + ?Sized>(&mut self, name: &'static str, value: &T) -> Result<(), Error> {
                self.field(name, value)
            }

            #[inline]
            fn end(self) -> Result<(), Error> {
                self.close($after)
            }
        }
    )*};
}

object! {
    SerializeStruct, "";
    SerializeStructVariant, "}";
}
