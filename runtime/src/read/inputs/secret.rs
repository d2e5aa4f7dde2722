//! Writes a `write_only` field of an input, whose type need not be `Serialize`.

/// A `write_only` value in an input.
///
/// Generated code calls `(&&Secret(value)).put(..)`. This is autoref specialization: the compiler finds
/// [`Written`](secrets::Written) first if the value is `Serialize`, and otherwise takes off a `&` and finds
/// [`Unwritable`](secrets::Unwritable), which fails at run time.
#[derive(Debug)]
pub struct Secret<'a, T>(pub &'a T);

pub mod secrets {
    /// What generated code imports. The traits must be in scope, but under their names they could shadow the user's.
    pub mod unnamed {
        pub use super::{Unwritable as _, Written as _};
    }

    use serde_core::ser::{Error, Serialize};

    use super::Secret;
    use crate::json::Members;

    pub trait Written {
        fn put(&self, members: &mut Members<'_>, index: usize, key: &'static str);
    }

    impl<T: Serialize> Written for &Secret<'_, T> {
        fn put(&self, members: &mut Members<'_>, index: usize, key: &'static str) {
            members.put(index, key, self.0);
        }
    }

    pub trait Unwritable {
        fn put(&self, members: &mut Members<'_>, index: usize, key: &'static str) {
            members.put_with(index, key, |_| {
                Err(Error::custom("its type does not implement `Serialize`"))
            });
        }
    }

    impl<T> Unwritable for Secret<'_, T> {}
}
