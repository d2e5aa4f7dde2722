//! The create and patch types of a flattened group.

use std::collections::{BTreeMap, HashMap};

use serde_core::Serialize;
use serde_json::{Map, Value};

use crate::read::resource::ReadGroup;
use crate::resource::{Object, each_map};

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

/// A map is its own create and patch type. A patch sets the entries that it has, and leaves the others.
macro_rules! map_as_input {
    ([$($generics:tt)*] $map:ty, $key:ty, $value:ty) => {
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> CreateGroup for $map where Self: ReadGroup + Serialize {
            type Input = Self;
        }

        #[diagnostic::do_not_recommend]
        impl<$($generics)*> PatchGroup for $map where Self: ReadGroup + Serialize {
            type Input = Self;

            fn apply(target: &mut Self, patch: &mut Self) {
                target.extend(std::mem::take(patch));
            }
        }
    };
}

each_map!(map_as_input);
