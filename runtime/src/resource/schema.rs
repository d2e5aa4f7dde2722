//! What a descriptor carries for OpenAPI.
//!
//! Cargo may turn on the macro crate's `openapi` feature and not this crate's, as when only a build
//! script uses it. So all that the derive names is here in either case, and holds nothing when it is off.

#![allow(missing_docs)]

use std::marker::PhantomData;

/// The doc comment and JSON Schema of a type or field.
#[derive(Clone, Copy, Debug)]
pub struct Schema(#[cfg(feature = "openapi")] pub(crate) &'static Notes);

#[derive(Debug)]
pub struct Notes {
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
pub type Generate = Option<fn(&mut schemars::SchemaGenerator) -> schemars::Schema>;
#[cfg(not(feature = "openapi"))]
pub type Generate = Option<std::convert::Infallible>;

impl Schema {
    pub const NONE: Self = Self::new(&Notes::NONE);

    pub const fn new(_notes: &'static Notes) -> Self {
        Self(
            #[cfg(feature = "openapi")]
            _notes,
        )
    }
}

impl Notes {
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

/// Asks about a type by method resolution: an inherent method if it applies, and otherwise [`NoSchema`]'s.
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

#[cfg(feature = "openapi")]
impl<T: schemars::JsonSchema + ?Sized> SchemaOf<T> {
    pub fn schema(self) -> Generate {
        Some(schemars::SchemaGenerator::subschema_for::<T>)
    }
}

impl<T> SchemaOf<Option<T>> {
    pub fn is_option(self) -> bool {
        true
    }
}

#[expect(
    clippy::wrong_self_convention,
    reason = "the receiver must be that of the inherent method"
)]
pub trait NoSchema: Sized {
    fn schema(self) -> Generate {
        None
    }

    fn is_option(self) -> bool {
        false
    }
}

impl<T: ?Sized> NoSchema for SchemaOf<T> {}
