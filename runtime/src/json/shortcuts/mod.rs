//! Quicker ways to write some well-known types than their own `Serialize`, with the same bytes.
//!
//! A `Serializer` cannot see the type of a value, so the derive chooses, for each field. A value that is
//! out of the ordinary, such as a leap second or a year of five digits, is left to its `Serialize`.

#![allow(missing_docs, reason = "only generated code can name these")]

#[cfg(feature = "chrono04")]
mod chrono04;
#[cfg(feature = "jiff1")]
mod jiff1;
#[cfg(feature = "rust_decimal1")]
mod rust_decimal1;
#[cfg(any(feature = "chrono04", feature = "jiff1", feature = "time03"))]
mod stamp;
#[cfg(feature = "time03")]
mod time03;

use serde_json::Result;

use super::compound::OpenArray;
use super::emit::Emitter;
use super::{Members, Out};

/// A type that has a shortcut.
pub trait Shortcut {
    /// Appends what serde_json would.
    fn append(&self, out: &mut Vec<u8>) -> Result<()>;
}

impl<T: Shortcut + ?Sized> Shortcut for &T {
    #[inline]
    fn append(&self, out: &mut Vec<u8>) -> Result<()> {
        T::append(self, out)
    }
}

impl<T: Shortcut> Shortcut for Option<T> {
    #[inline]
    fn append(&self, out: &mut Vec<u8>) -> Result<()> {
        match self {
            Some(value) => return value.append(out),
            None => out.put("null"),
        }
        Ok(())
    }
}

impl<T: Shortcut> Shortcut for [T] {
    fn append(&self, out: &mut Vec<u8>) -> Result<()> {
        let mut array = OpenArray::open(out);
        for value in self {
            array.item(|out| value.append(out))?;
        }
        array.close();
        Ok(())
    }
}

impl<T: Shortcut> Shortcut for Vec<T> {
    #[inline]
    fn append(&self, out: &mut Vec<u8>) -> Result<()> {
        self.as_slice().append(out)
    }
}

#[cfg(feature = "uuid1")]
impl Shortcut for uuid::Uuid {
    #[inline]
    fn append(&self, out: &mut Vec<u8>) -> Result<()> {
        super::id(out, b"", &super::UuidBytes(*self.as_bytes()), b"");
        Ok(())
    }
}

/// A field's value. `ValueOf(&value).by_shortcut(..)` writes it if its type has a shortcut, and says
/// whether it has.
///
/// Stable Rust cannot specialize a trait, but it prefers an inherent method whose bounds hold to a trait's
/// method of the same name. So every other type gets the methods of [`NoShortcut`].
#[derive(Debug)]
pub struct ValueOf<'a, T: ?Sized>(pub &'a T);

impl<T: Shortcut + ?Sized> ValueOf<'_, T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn by_shortcut(self, members: &mut Members<'_>, index: usize, key: &'static str) -> bool {
        members.put_by(index, key, |out| self.0.append(out));
        true
    }
}

pub trait NoShortcut: Sized {
    #[inline]
    fn by_shortcut(self, _: &mut Members<'_>, _index: usize, _key: &'static str) -> bool {
        false
    }

    /// Writes the value if there is a shortcut for its type with this `serialize_with` function.
    #[inline]
    fn by_shortcut_for<F>(self, _function: &F, _: &mut Emitter<'_>) -> Option<Result<()>> {
        None
    }
}

impl<T: ?Sized> NoShortcut for ValueOf<'_, T> {}

/// Appends a value by its own `Serialize`, where its shortcut declined.
#[cfg(any(feature = "chrono04", feature = "jiff1", feature = "rust_decimal1"))]
#[cold]
#[inline(never)]
fn by_serialize(out: &mut Vec<u8>, value: &impl serde_core::Serialize) -> Result<()> {
    super::value(out, value)
}
