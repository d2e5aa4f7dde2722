//! Finds what a type wraps, by watching what its `Deserialize` asks for.

use std::any::type_name;
use std::cell::Cell;
use std::fmt;

use serde_core::de::{self, Deserialize, Deserializer, Visitor};

use crate::scalar::{Codec, Kind, Scalar};

/// Stops a type that wraps itself.
const DEEPEST: u8 = 8;

#[derive(Clone, Copy)]
pub(super) struct Traced {
    pub codec: Codec,
    /// Whether the type can be built from a plain value, to check one.
    pub can_be_built: bool,
}

pub(super) fn trace<T: Deserialize<'static>>() -> Traced {
    let unsupported = Codec::new(Kind::Unsupported(type_name::<T>()), |_| None);
    let found = Cell::new(Traced {
        codec: unsupported,
        can_be_built: false,
    });
    _ = T::deserialize(Tracer {
        found: &found,
        nullable: false,
        depth: 0,
    });
    found.get()
}

/// Ends a run of serde that has found what it was for, or cannot.
#[derive(Debug)]
pub(super) struct Stop;

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("not a single value")
    }
}

impl std::error::Error for Stop {}

impl de::Error for Stop {
    fn custom<T: fmt::Display>(_: T) -> Self {
        Self
    }
}

#[derive(Clone, Copy)]
struct Tracer<'f> {
    found: &'f Cell<Traced>,
    nullable: bool,
    depth: u8,
}

impl Tracer<'_> {
    /// Notes a request for `asked`, by a visitor that builds the type `built`.
    fn note(self, asked: Option<Codec>, built: &str) -> Stop {
        let borrowed = built == type_name::<&str>();
        let (codec, can_be_built) = match known(built) {
            // A time that is kept as a number is not supported: its text could not be read.
            Some(known) => (
                asked.is_none_or(|asked| asked.kind == Kind::Text).then_some(known),
                false,
            ),
            None => (asked, !borrowed),
        };
        if let Some(codec) = codec {
            self.found.set(Traced {
                codec: Codec {
                    nullable: self.nullable,
                    ..codec
                },
                can_be_built,
            });
        }
        Stop
    }

    /// Only a string is text. A decimal or a version also asks for one, but is not ordered as text.
    fn note_text(self, built: &str) -> Stop {
        let is_string = built == type_name::<String>() || built == type_name::<&str>();
        self.note(is_string.then_some(Codec::TEXT), built)
    }

    fn deeper(self) -> Result<Self, Stop> {
        if self.depth < DEEPEST {
            Ok(Self {
                depth: self.depth + 1,
                ..self
            })
        } else {
            Err(Stop)
        }
    }
}

/// The codec of the UUID or time type of this name. A visitor's type need not be `'static`, so it
/// has no `TypeId`; both names come from one compiler, so they are spelt alike.
fn known(name: &str) -> Option<Codec> {
    type Named = (&'static str, fn() -> Codec);
    let types: &[Named] = {
        macro_rules! types {
            ($($feature:literal $ty:ty,)*) => { &[$(#[cfg(feature = $feature)] (type_name::<$ty>(), <$ty>::__codec),)*] };
        }
        types! {
            "uuid1" uuid::Uuid,
            "chrono04" chrono::DateTime<chrono::FixedOffset>, "chrono04" chrono::DateTime<chrono::Utc>,
            "chrono04" chrono::NaiveDateTime, "chrono04" chrono::NaiveDate, "chrono04" chrono::NaiveTime,
            "time03" time::OffsetDateTime, "time03" time::PrimitiveDateTime, "time03" time::Date, "time03" time::Time,
            "jiff1" jiff::Timestamp, "jiff1" jiff::civil::DateTime, "jiff1" jiff::civil::Date, "jiff1" jiff::civil::Time,
        }
    };
    types.iter().find(|known| known.0 == name).map(|known| known.1())
}

macro_rules! primitives {
    ($($method:ident $ty:ty,)*) => {$(
        fn $method<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Stop> {
            Err(self.note(Some(<$ty>::__codec()), type_name::<V::Value>()))
        }
    )*};
}

impl<'de> Deserializer<'de> for Tracer<'_> {
    type Error = Stop;

    primitives! {
        deserialize_bool bool, deserialize_char char, deserialize_f32 f32, deserialize_f64 f64,
        deserialize_i8 i8, deserialize_i16 i16, deserialize_i32 i32, deserialize_i64 i64, deserialize_i128 i128,
        deserialize_u8 u8, deserialize_u16 u16, deserialize_u32 u32, deserialize_u64 u64,
    }

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Stop> {
        Err(self.note_text(type_name::<V::Value>()))
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Stop> {
        visitor.visit_some(Self {
            nullable: true,
            ..self.deeper()?
        })
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value, Stop> {
        visitor.visit_newtype_struct(self.deeper()?)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        variants: &'static [&'static str],
        _: V,
    ) -> Result<V::Value, Stop> {
        Err(self.note(
            Some(Codec {
                variants,
                ..Codec::TEXT
            }),
            "",
        ))
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, _: V) -> Result<V::Value, Stop> {
        Err(Stop)
    }

    serde_core::forward_to_deserialize_any! {
        u128 str string bytes byte_buf unit unit_struct seq tuple_struct map struct identifier ignored_any
    }
}
