//! The create and patch types of a flattened group.

use crate::read::resource::ReadGroup;
use crate::resource::Object;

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
