//! Values that can be sorted, filtered and bound in SQL, and how a field's type yields them.

use std::borrow::Cow;

/// A value that can be compared.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// No value.
    Null,
    /// True or false.
    Bool(bool),
    /// An integer.
    Int(i128),
    /// A floating-point number.
    Float(f64),
    /// Text.
    Text(Cow<'a, str>),
}

/// How a query's text becomes a value of one field's type.
#[derive(Clone, Copy, Debug)]
pub struct Codec;

pub(crate) mod private {
    pub use super::{Codec, Value};
    use std::marker::PhantomData;

    /// Asks what a type can do, by method resolution.
    #[derive(Debug)]
    pub struct Probe<T: ?Sized>(PhantomData<T>);

    impl<T: ?Sized> Probe<T> {
        pub const NEW: Self = Self(PhantomData);
    }

    /// Generated code imports all of this, then calls `Probe::<T>::NEW.method(..)`.
    pub mod probes {
        use super::{Codec, Probe, Value};

        pub trait Anything<T: ?Sized>: Sized {
            /// For a field marked `sort` or `filter`.
            fn codec(self) -> Codec {
                Codec
            }
            /// For an id, which may be no more than `Display`.
            fn id_codec(self) -> Codec {
                Codec
            }
            /// For any field. `None` if it is not a scalar.
            fn value(self, _: &T) -> Option<Value<'_>> {
                None
            }
        }

        impl<T: ?Sized> Anything<T> for Probe<T> {}
    }
}
