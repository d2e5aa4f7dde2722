//! Finds what a type wraps, by watching what its `Deserialize` asks for.
//!
//! A visitor is used up by one answer. So where one answer does not settle the matter, as with the
//! variants of an enum, the type is run again and given the next.

use std::any::type_name;
use std::cell::Cell;
use std::iter::empty;

use serde_core::de::value::{MapDeserializer, SeqDeserializer};
use serde_core::de::{self, Deserialize, DeserializeSeed, Deserializer, IntoDeserializer, Visitor};

use super::stop::Stop;
use crate::scalar::{Codec, Scalar, ScalarKind};

/// Stops a type that wraps itself.
const DEEPEST: u8 = 8;

#[derive(Clone, Copy)]
pub(super) struct Traced {
    pub codec: Codec,
    /// Whether the type can be built from a plain value, to check one.
    pub can_be_built: bool,
}

/// Whether to make sure that no variant of an enum holds data, which takes a run for each.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Variants {
    Visited,
    Trusted,
}

pub(super) fn trace<T: Deserialize<'static>>(variants: Variants) -> Traced {
    let mut run = 0;
    loop {
        let findings = Findings {
            run,
            variants,
            traced: Cell::new(Traced {
                codec: Codec::new(ScalarKind::Unsupported(type_name::<T>()), |_| None),
                can_be_built: false,
            }),
            needs_another_run: Cell::new(false),
        };
        _ = T::deserialize(Tracer {
            findings: &findings,
            list: None,
            nullable: false,
            depth: 0,
        });
        if !findings.needs_another_run.get() {
            return findings.traced.get();
        }
        run += 1;
    }
}

/// What one run has found.
struct Findings {
    /// How many runs came before it.
    run: usize,
    variants: Variants,
    traced: Cell<Traced>,
    needs_another_run: Cell<bool>,
}

#[derive(Clone, Copy)]
struct Tracer<'f> {
    findings: &'f Findings,
    /// The list whose element is being traced, if there is one.
    list: Option<ListLength>,
    nullable: bool,
    depth: u8,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum ListLength {
    Any,
    Fixed,
}

impl Tracer<'_> {
    fn settle(self, codec: Codec, can_be_built: bool) -> Stop {
        let outer = self.findings.traced.get().codec;
        let codec = Codec {
            nullable: self.nullable,
            ..codec
        };
        self.findings.traced.set(match self.list {
            None => Traced { codec, can_be_built },
            Some(length) => Traced {
                codec: codec.listed(outer.nullable),
                can_be_built: can_be_built && length == ListLength::Any,
            },
        });
        Stop::Other
    }

    fn run_again(self) -> Stop {
        self.findings.needs_another_run.set(true);
        Stop::Other
    }

    /// Notes a request for a number or a `bool`, by a visitor that builds the type `built`.
    fn note_primitive(self, asked: Codec, built: &str) -> Stop {
        match known(built) {
            // A time that is kept as a number is not supported: its text could not be read.
            Some(_) => Stop::Other,
            None => self.settle(asked, true),
        }
    }

    /// Notes a request for a string. A version or an IP address also makes one, but is not ordered as text.
    fn note_string(self, built: &'static str) -> Stop {
        let ordered_as_text = [
            type_name::<String>(),
            type_name::<std::path::PathBuf>(),
            "url::Url",
            "ulid::Ulid",
        ];
        match known(built) {
            Some(known) => self.settle(known, false),
            None if built == type_name::<&str>() => self.settle(Codec::TEXT, false),
            None if ordered_as_text.contains(&built) => self.settle(Codec::TEXT, true),
            None => self.settle(
                Codec {
                    kind: ScalarKind::Unordered(built),
                    ..Codec::TEXT
                },
                true,
            ),
        }
    }

    fn deeper(self) -> Result<Self, Stop> {
        if self.depth < DEEPEST {
            Ok(Self {
                depth: self.depth + 1,
                ..self
            })
        } else {
            Err(Stop::Other)
        }
    }

    /// The tracer of a list's first element. A list of lists is not supported.
    fn into_list(self, length: ListLength) -> Result<Self, Stop> {
        match self.list {
            Some(_) => Err(Stop::Other),
            None => Ok(Self {
                list: Some(length),
                nullable: false,
                ..self
            }),
        }
    }
}

/// The codec of the UUID, time or decimal type of this name. A visitor's type need not be `'static`,
/// so it has no `TypeId`; both names come from one compiler, so they are spelt alike.
fn known(name: &str) -> Option<Codec> {
    type Named = (&'static str, fn() -> Codec);
    let types: &[Named] = {
        macro_rules! types {
            ($($feature:literal $ty:ty,)*) => { &[$(#[cfg(feature = $feature)] (type_name::<$ty>(), <$ty>::__codec),)*] };
        }
        types! {
            "uuid1" uuid::Uuid, "rust_decimal1" rust_decimal::Decimal, "bigdecimal04" bigdecimal::BigDecimal,
            "chrono04" chrono::DateTime<chrono::FixedOffset>, "chrono04" chrono::DateTime<chrono::Utc>,
            "chrono04" chrono::NaiveDateTime, "chrono04" chrono::NaiveDate, "chrono04" chrono::NaiveTime,
            "time03" time::OffsetDateTime, "time03" time::PrimitiveDateTime, "time03" time::Date, "time03" time::Time,
            "jiff1" jiff::Timestamp, "jiff1" jiff::civil::DateTime, "jiff1" jiff::civil::Date, "jiff1" jiff::civil::Time,
        }
    };
    types.iter().find(|known| known.0 == name).map(|known| known.1())
}

/// These crates' types read several kinds of value and write a string, with or without their feature here.
fn writes_a_string(name: &str) -> bool {
    ["rust_decimal::", "bigdecimal::", "time::"]
        .iter()
        .any(|prefix| name.starts_with(prefix))
}

macro_rules! primitives {
    ($($method:ident $ty:ty,)*) => {$(
        fn $method<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Stop> {
            Err(self.note_primitive(<$ty>::__codec(), type_name::<V::Value>()))
        }
    )*};
}

macro_rules! unsupported {
    ($($method:ident($($argument:ty),*),)*) => {$(
        fn $method<V: Visitor<'de>>(self, $(_: $argument,)* _: V) -> Result<V::Value, Stop> {
            Err(Stop::Other)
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

    unsupported! {
        deserialize_u128(), deserialize_unit(), deserialize_map(), deserialize_identifier(), deserialize_ignored_any(),
        deserialize_unit_struct(&str), deserialize_tuple_struct(&str, usize), deserialize_struct(&str, &[&str]),
    }

    /// A type that does not say what it wants is string-like if it takes a string and nothing else.
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Stop> {
        let built = type_name::<V::Value>();
        if writes_a_string(built) || known(built).is_some() {
            return Err(self.note_string(built));
        }

        let answer = match self.findings.run {
            0 => visitor.visit_map(MapDeserializer::new(empty::<((), ())>())),
            1 => visitor.visit_seq(SeqDeserializer::new(empty::<()>())),
            2 => visitor.visit_u64(0),
            3 => visitor.visit_f64(0.0),
            4 => visitor.visit_bool(false),
            _ => match visitor.visit_str("") {
                Err(Stop::WrongType) => return Err(Stop::Other),
                _ => return Err(self.note_string(built)),
            },
        };
        match answer {
            Err(Stop::WrongType) => Err(self.run_again()),
            _ => Err(Stop::Other),
        }
    }

    fn deserialize_str<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Stop> {
        Err(self.note_string(type_name::<V::Value>()))
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Stop> {
        self.deserialize_str(visitor)
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Stop> {
        match self.list {
            _ if known(type_name::<V::Value>()).is_some() => self.deserialize_str(visitor),
            None => Err(self.settle(Codec::BYTES, false)),
            Some(_) => Err(Stop::Other),
        }
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Stop> {
        self.deserialize_bytes(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Stop> {
        // Noted at once, since what follows may be a list, or may turn out not to be supported.
        if self.list.is_none() {
            let mut traced = self.findings.traced.get();
            traced.codec.nullable = true;
            self.findings.traced.set(traced);
        }
        visitor.visit_some(Self {
            nullable: true,
            ..self.deeper()?
        })
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value, Stop> {
        visitor.visit_newtype_struct(self.deeper()?)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Stop> {
        visitor.visit_seq(self.into_list(ListLength::Any)?)
    }

    /// An array asks for a tuple too, and only its elements are sure to be of one type.
    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Stop> {
        if !type_name::<V::Value>().starts_with('[') {
            return Err(Stop::Other);
        }
        visitor.visit_seq(self.into_list(ListLength::Fixed)?)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Stop> {
        let index = self.findings.run;
        if self.findings.variants == Variants::Trusted || index >= variants.len() {
            return Err(self.settle(
                Codec {
                    variants,
                    ..Codec::TEXT
                },
                true,
            ));
        }

        let has_data = Cell::new(false);
        _ = visitor.visit_enum(VariantByIndex {
            index,
            has_data: &has_data,
        });
        Err(if has_data.get() { Stop::Other } else { self.run_again() })
    }
}

impl<'de> de::SeqAccess<'de> for Tracer<'_> {
    type Error = Stop;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>, Stop> {
        _ = seed.deserialize(*self);
        Err(Stop::Other)
    }
}

/// Selects one variant of an enum, and notes whether that asks for data.
struct VariantByIndex<'f> {
    index: usize,
    has_data: &'f Cell<bool>,
}

impl VariantByIndex<'_> {
    fn note_data<T>(self) -> Result<T, Stop> {
        self.has_data.set(true);
        Err(Stop::Other)
    }
}

impl<'de> de::EnumAccess<'de> for VariantByIndex<'_> {
    type Error = Stop;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self), Stop> {
        let index = IntoDeserializer::<Stop>::into_deserializer(self.index as u64);
        Ok((seed.deserialize(index)?, self))
    }
}

impl<'de> de::VariantAccess<'de> for VariantByIndex<'_> {
    type Error = Stop;

    fn unit_variant(self) -> Result<(), Stop> {
        Err(Stop::Other)
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, _: S) -> Result<S::Value, Stop> {
        self.note_data()
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, _: V) -> Result<V::Value, Stop> {
        self.note_data()
    }

    fn struct_variant<V: Visitor<'de>>(self, _: &[&str], _: V) -> Result<V::Value, Stop> {
        self.note_data()
    }
}
