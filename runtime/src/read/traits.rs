//! What derived code demands of a field's type, under names whose absence is reported in our words.

use serde_core::de::DeserializeOwned;

use super::fields::Fields;
use super::value::{Mismatch, Missing, Value};
use crate::resource::Object;

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read as an attribute, because it does not implement `Deserialize`",
    label = "not `Deserialize`, or it borrows",
    note = "derive `serde::Deserialize` for it, or leave the field out with `#[resource(skip)]`",
    note = "if it holds other resources, mark the field `#[resource(relationship)]`"
)]
pub trait ReadAttribute: Sized {
    fn from_value(value: Value<'_>) -> Result<Self, Mismatch>;

    /// `None`, for an `Option` under any name.
    fn from_nothing() -> Option<Self>;
}

#[diagnostic::do_not_recommend]
impl<T: DeserializeOwned> ReadAttribute for T {
    #[inline]
    fn from_value(value: Value<'_>) -> Result<Self, Mismatch> {
        T::deserialize(value)
    }

    fn from_nothing() -> Option<Self> {
        T::deserialize(Missing).ok()
    }
}

/// A group of attributes, or one of its inputs.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read as a flattened group",
    label = "not a group that can be read",
    note = "put `#[derive(FromResource)]` and `#[resource(group)]` on it"
)]
pub trait ReadGroup: Sized {
    fn read(fields: &mut Fields<'_, '_>) -> Option<Self>;

    fn alias(_name: &str) -> Option<usize> {
        None
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` has no value for a field that a response does not have",
    label = "skipped or write-only, and not `Default`",
    note = "implement `Default` for it, or name a function with `#[resource(default = \"path\")]`"
)]
pub trait Unread {
    fn value() -> Self;
}

#[diagnostic::do_not_recommend]
impl<T: Default> Unread for T {
    fn value() -> Self {
        T::default()
    }
}

#[diagnostic::on_unimplemented(
    message = "the group `{Self}` has no create type",
    label = "flattened into a type that has one",
    note = "put `#[resource(create = Name)]` on the group, or mark this field `read_only`"
)]
pub trait CreateGroup {
    type Input: ReadGroup + Object;
}

#[diagnostic::on_unimplemented(
    message = "the group `{Self}` has no patch type",
    label = "flattened into a type that has one",
    note = "put `#[resource(patch = Name)]` on the group, or mark this field `read_only`"
)]
pub trait PatchGroup {
    type Input: ReadGroup + Object;

    /// Moves what was sent out of `patch`.
    fn apply(target: &mut Self, patch: &mut Self::Input);
}

/// A `write_only` value in an input. `(&&Secret(value)).put(..)` writes it, or fails if it is not `Serialize`.
#[derive(Debug)]
pub struct Secret<'a, T>(pub &'a T);

pub mod secrets {
    /// What generated code imports. With names, they would shadow the user's types.
    pub mod unnamed {
        pub use super::{Withheld as _, Written as _};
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

    pub trait Withheld {
        fn put(&self, members: &mut Members<'_>, index: usize, key: &'static str) {
            members.put_with(index, key, |_| {
                Err(Error::custom("its type does not implement `Serialize`"))
            });
        }
    }

    impl<T> Withheld for Secret<'_, T> {}
}
