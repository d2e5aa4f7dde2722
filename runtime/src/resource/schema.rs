//! What a descriptor carries for OpenAPI.
//!
//! Cargo may turn on the macro crate's `openapi` feature and not this crate's, as when only a build
//! script uses it. So all that the derive names is here in either case, and holds nothing when it is off.

#![allow(missing_docs)]

use std::marker::PhantomData;
use std::ops::Deref;

#[cfg(feature = "openapi")]
use crate::scalar::Codec;
use crate::scalar::private::Probe;

/// The doc comment and JSON Schema of a type or field.
#[derive(Clone, Copy, Debug)]
pub struct Schema(#[cfg(feature = "openapi")] pub(crate) &'static SchemaDocs);

#[derive(Debug)]
pub struct SchemaDocs {
    /// One item for each `#[doc]` attribute.
    pub doc: &'static [&'static str],
    /// The path of a type, which tells it from others that have its `type`.
    pub rust_name: fn() -> &'static str,
    pub id_type: fn() -> &'static str,
    pub written: fn() -> Generate,
    pub read: fn() -> Generate,
    /// Whether a request that creates the resource may leave the field out.
    pub optional: fn() -> bool,
}

/// `None` is "any value".
#[cfg(feature = "openapi")]
pub type Generate = Option<SchemaSource>;
#[cfg(not(feature = "openapi"))]
pub type Generate = Option<std::convert::Infallible>;

#[cfg(feature = "openapi")]
#[derive(Debug)]
pub enum SchemaSource {
    Schemars(fn(&mut schemars::SchemaGenerator) -> schemars::Schema),
    Serde(Observed),
}

/// What running a type's serde impls has shown.
#[cfg(feature = "openapi")]
#[derive(Debug)]
pub struct Observed {
    pub(crate) rust_type: &'static str,
    pub(crate) codec: Codec,
    /// One value as it is written, if one could be made.
    pub(crate) sample: Option<serde_json::Value>,
    /// Whether a `serialize_with` function wrote it.
    pub(crate) by_function: bool,
}

impl Schema {
    pub const NONE: Self = Self::new(&SchemaDocs::NONE);

    pub const fn new(_notes: &'static SchemaDocs) -> Self {
        Self(
            #[cfg(feature = "openapi")]
            _notes,
        )
    }
}

impl SchemaDocs {
    pub const NONE: Self = Self {
        doc: &[],
        rust_name: || "",
        id_type: || "",
        written: || None,
        read: || None,
        optional: || true,
    };

    pub fn name_of<T>() -> &'static str {
        std::any::type_name::<T>()
    }
}

/// Asks about a type by method resolution, as [`Probe`] explains. Its own methods come first, then those
/// of each rank of the `Probe` that it dereferences to, and last [`NoSchema`]'s.
///
/// | Method | For a type that |
/// |---|---|
/// | `schema` | Owns its data |
/// | `borrowed_schema` | May borrow, so that `Deserialize<'static>` must not be asked of it |
/// | `schema_with` | A function writes |
#[derive(Debug)]
pub struct SchemaOf<T: ?Sized>(PhantomData<T>);

impl<T: ?Sized> SchemaOf<T> {
    pub const NEW: Self = Self(PhantomData);
}

impl<T> SchemaOf<T> {
    /// For the type that a method returns, which the derive cannot name. `method` is not called.
    pub fn returned<'a, R: 'a>(_method: impl FnOnce(&'a R) -> T) -> Self {
        Self::NEW
    }
}

impl<T: ?Sized> Deref for SchemaOf<T> {
    type Target = Probe<T>;

    fn deref(&self) -> &Probe<T> {
        const { &Probe::NEW }
    }
}

impl<T> SchemaOf<Option<T>> {
    pub fn is_option(&self) -> bool {
        true
    }
}

#[cfg(feature = "openapi")]
mod ranks {
    use serde_core::{Deserialize, Serialize};

    use super::{Codec, Generate, Observed, Probe, SchemaOf, SchemaSource, SerializeFn};
    use crate::resource::sample::sample;
    use crate::scalar::{Scalar, traced_codec};

    fn observe<T: Deserialize<'static>>(codec: Codec, write: SerializeFn<T>, by_function: bool) -> Generate {
        Some(SchemaSource::Serde(Observed {
            rust_type: std::any::type_name::<T>(),
            codec,
            sample: sample(write),
            by_function,
        }))
    }

    impl<T: schemars::JsonSchema + ?Sized> SchemaOf<T> {
        pub fn schema(&self) -> Generate {
            Some(SchemaSource::Schemars(schemars::SchemaGenerator::subschema_for::<T>))
        }

        pub fn borrowed_schema(&self) -> Generate {
            self.schema()
        }
    }

    /// The types that this crate knows. A program's own `Scalar` says how a type is stored, and not how it is written.
    impl<T: Scalar<As = T> + Serialize + Deserialize<'static>> Probe<T, 0> {
        pub fn schema(&self) -> Generate {
            observe(T::__codec(), T::serialize, false)
        }

        pub fn borrowed_schema(&self) -> Generate {
            self.schema()
        }

        pub fn schema_with(&self, write: SerializeFn<T>) -> Generate {
            observe(T::__codec(), write, true)
        }
    }

    impl<T: Serialize + Deserialize<'static>> Probe<T, 1> {
        pub fn schema(&self) -> Generate {
            observe(traced_codec::<T>(), T::serialize, false)
        }

        pub fn schema_with(&self, write: SerializeFn<T>) -> Generate {
            observe(traced_codec::<T>(), write, true)
        }
    }
}

/// A `Serialize::serialize`, or a function that a field names in its place.
pub type SerializeFn<T> = fn(&T, serde_json::value::Serializer) -> serde_json::Result<serde_json::Value>;

pub trait NoSchema<T: ?Sized> {
    fn schema(&self) -> Generate {
        None
    }

    fn borrowed_schema(&self) -> Generate {
        None
    }

    fn schema_with(&self, _: SerializeFn<T>) -> Generate {
        None
    }

    fn is_option(&self) -> bool {
        false
    }
}

impl<T: ?Sized> NoSchema<T> for Probe<T, 7> {}
