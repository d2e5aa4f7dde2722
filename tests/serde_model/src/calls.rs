//! Whichever `deserialize_*` a type asks for, its visitor gets the calls that serde_json would make.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::fmt;

use fastrand::Rng;
use serde::de::{DeserializeSeed, EnumAccess, Error, MapAccess, SeqAccess, VariantAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::value::RawValue;

use crate::{read, text};

/// The methods of `Deserializer`, and `RawValue`, which has a protocol of its own.
const METHODS: u64 = 32;

thread_local! {
    static PLAN: Cell<u64> = const { Cell::new(0) };
}

/// The calls that a visitor was given, as text.
#[derive(Debug, PartialEq, Serialize)]
struct Calls(String);

impl<'de> Deserialize<'de> for Calls {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Recorder(PLAN.get()).deserialize(deserializer).map(Self)
    }
}

/// A type that accepts anything. Its number decides which method it asks for, and the numbers of its parts.
#[derive(Clone, Copy)]
struct Recorder(u64);

impl Recorder {
    fn part(self, position: u64) -> Self {
        Self(Rng::with_seed(self.0 ^ position).u64(..))
    }
}

impl<'de> DeserializeSeed<'de> for Recorder {
    type Value = String;

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<String, D::Error> {
        match self.0 % METHODS {
            0 => from.deserialize_any(self),
            1 => from.deserialize_bool(self),
            2 => from.deserialize_i8(self),
            3 => from.deserialize_i16(self),
            4 => from.deserialize_i32(self),
            5 => from.deserialize_i64(self),
            6 => from.deserialize_i128(self),
            7 => from.deserialize_u8(self),
            8 => from.deserialize_u16(self),
            9 => from.deserialize_u32(self),
            10 => from.deserialize_u64(self),
            11 => from.deserialize_u128(self),
            12 => from.deserialize_f32(self),
            13 => from.deserialize_f64(self),
            14 => from.deserialize_char(self),
            15 => from.deserialize_str(self),
            16 => from.deserialize_string(self),
            17 => from.deserialize_bytes(self),
            18 => from.deserialize_byte_buf(self),
            19 => from.deserialize_option(self),
            20 => from.deserialize_unit(self),
            21 => from.deserialize_unit_struct("Name", self),
            22 => from.deserialize_newtype_struct("Name", self),
            23 => from.deserialize_seq(self),
            24 => from.deserialize_tuple(2, self),
            25 => from.deserialize_tuple_struct("Name", 2, self),
            26 => from.deserialize_map(self),
            27 => from.deserialize_struct("Name", &["x", "y"], self),
            28 => from.deserialize_enum("Name", &["Unit"], self),
            29 => from.deserialize_identifier(self),
            30 => from.deserialize_ignored_any(self),
            _ => Box::<RawValue>::deserialize(from).map(|raw| format!("raw {raw}")),
        }
    }
}

macro_rules! record {
    ($($method:ident $ty:ty,)*) => {$(
        fn $method<E: Error>(self, value: $ty) -> Result<String, E> {
            Ok(format!("{} {value:?}", stringify!($method)))
        }
    )*};
}

// The methods that are left out forward to these: `visit_f32` to `visit_f64`, and the borrowed ones to the others.
impl<'de> Visitor<'de> for Recorder {
    type Value = String;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("anything")
    }

    record! {
        visit_bool bool, visit_i64 i64, visit_i128 i128, visit_u64 u64, visit_u128 u128, visit_f64 f64, visit_bytes &[u8],
    }

    fn visit_str<E: Error>(self, value: &str) -> Result<String, E> {
        // With `arbitrary_precision`, serde_json respells the exponent of a number that it hands over as text.
        Ok(format!("visit_str {:?}", value.replace('E', "e").replace("e+", "e")))
    }

    fn visit_unit<E: Error>(self) -> Result<String, E> {
        Ok("unit".to_owned())
    }

    fn visit_none<E: Error>(self) -> Result<String, E> {
        Ok("none".to_owned())
    }

    fn visit_some<D: Deserializer<'de>>(self, inner: D) -> Result<String, D::Error> {
        Ok(format!("some({})", self.part(1).deserialize(inner)?))
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inner: D) -> Result<String, D::Error> {
        Ok(format!("newtype({})", self.part(1).deserialize(inner)?))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<String, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = seq.next_element_seed(self.part(items.len() as u64))? {
            items.push(item);
        }
        Ok(format!("seq {items:?}"))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<String, A::Error> {
        let mut entries = Vec::new();
        while let Some(entry) = map.next_entry_seed(self.part(1), self.part(2))? {
            entries.push(entry);
        }
        Ok(format!("map {entries:?}"))
    }

    fn visit_enum<A: EnumAccess<'de>>(self, data: A) -> Result<String, A::Error> {
        let (name, variant) = data.variant_seed(self.part(1))?;
        let content = match self.part(2).0 % 4 {
            0 => variant.unit_variant().map(|()| String::new()),
            1 => variant.newtype_variant_seed(self.part(3)),
            2 => variant.tuple_variant(2, self.part(3)),
            _ => variant.struct_variant(&["x"], self.part(3)),
        };
        Ok(format!("variant {name} ({})", content?))
    }
}

#[test]
fn a_visitor_gets_the_calls_that_serde_json_makes() {
    let mut rng = Rng::with_seed(1);
    let (mut compared, mut methods) = (0, BTreeSet::new());

    for _ in 0..4_000 {
        let json = text::value(&mut rng, 2);
        for _ in 0..100 {
            PLAN.set(rng.u64(..));
            let Ok(theirs) = serde_json::from_str::<Calls>(&json) else {
                continue;
            };
            assert_eq!(read::<Calls>(&json).ok(), Some(theirs), "{json} by plan {}", PLAN.get());
            compared += 1;
            methods.insert(PLAN.get() % METHODS);
        }
    }
    assert!(
        compared > 50_000 && methods.len() as u64 == METHODS,
        "{compared} {methods:?}"
    );
}
