//! serde's traits for `Ref` and `Lazy`, so that a resource can also be cached or logged.
//!
//! They do what serde's derives would. They are written by hand so that the default build need not compile those.

use std::fmt;
use std::marker::PhantomData;

use serde_core::de::{self, DeserializeSeed, EnumAccess, Unexpected, VariantAccess, Visitor};
use serde_core::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Lazy, Ref, ResourceType};

const REF: VariantNames = VariantNames(&["Id", "Loaded"]);
const LAZY: VariantNames = VariantNames(&["NotFetched", "Fetched"]);

impl<T: ResourceType<Id: Serialize> + Serialize> Serialize for Ref<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Id(id) => serializer.serialize_newtype_variant("Ref", 0, REF.0[0], id),
            Self::Loaded(resource) => serializer.serialize_newtype_variant("Ref", 1, REF.0[1], resource),
        }
    }
}

impl<T: Serialize> Serialize for Lazy<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::NotFetched => serializer.serialize_unit_variant("Lazy", 0, LAZY.0[0]),
            Self::Fetched(value) => serializer.serialize_newtype_variant("Lazy", 1, LAZY.0[1], value),
        }
    }
}

impl<'de, T: ResourceType<Id: Deserialize<'de>> + Deserialize<'de>> Deserialize<'de> for Ref<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_enum("Ref", REF.0, EnumVisitor::<Self>(PhantomData))
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Lazy<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_enum("Lazy", LAZY.0, EnumVisitor::<Self>(PhantomData))
    }
}

/// The visitor that builds a `T`, which is a `Ref` or a `Lazy`.
struct EnumVisitor<T>(PhantomData<T>);

impl<'de, T: ResourceType<Id: Deserialize<'de>> + Deserialize<'de>> Visitor<'de> for EnumVisitor<Ref<T>> {
    type Value = Ref<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        REF.expecting(f)
    }

    fn visit_enum<A: EnumAccess<'de>>(self, access: A) -> Result<Ref<T>, A::Error> {
        match access.variant_seed(REF)? {
            (0, content) => content.newtype_variant().map(Ref::Id),
            (_, content) => content.newtype_variant().map(Ref::Loaded),
        }
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for EnumVisitor<Lazy<T>> {
    type Value = Lazy<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        LAZY.expecting(f)
    }

    fn visit_enum<A: EnumAccess<'de>>(self, access: A) -> Result<Lazy<T>, A::Error> {
        match access.variant_seed(LAZY)? {
            (0, content) => content.unit_variant().map(|()| Lazy::NotFetched),
            (_, content) => content.newtype_variant().map(Lazy::Fetched),
        }
    }
}

/// Reads a variant's name or number as its index.
struct VariantNames(&'static [&'static str; 2]);

impl<'de> DeserializeSeed<'de> for VariantNames {
    type Value = usize;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<usize, D::Error> {
        deserializer.deserialize_identifier(self)
    }
}

impl Visitor<'_> for VariantNames {
    type Value = usize;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}` or `{}`", self.0[0], self.0[1])
    }

    fn visit_u64<E: de::Error>(self, index: u64) -> Result<usize, E> {
        if index < 2 {
            Ok(index as usize)
        } else {
            Err(E::invalid_value(Unexpected::Unsigned(index), &self))
        }
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<usize, E> {
        self.0
            .iter()
            .position(|known| *known == name)
            .ok_or_else(|| E::unknown_variant(name, self.0))
    }

    fn visit_bytes<E: de::Error>(self, name: &[u8]) -> Result<usize, E> {
        self.visit_str(&String::from_utf8_lossy(name))
    }
}
