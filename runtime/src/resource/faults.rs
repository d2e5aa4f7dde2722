//! Finds the mistakes in a type's options that the compiler cannot, since only running serde shows them.

use super::{Descriptor, Field};
use crate::scalar::{Codec, ScalarKind};

impl Descriptor {
    /// The structs that a value of this type can be, and all that their relationships lead to, each once.
    pub(crate) fn reachable(&'static self) -> Vec<&'static Self> {
        let (mut found, mut pending) = (Vec::<&Self>::new(), Vec::from_iter(self.structs()));
        while let Some(descriptor) = pending.pop() {
            if found.iter().any(|known| std::ptr::eq(*known, descriptor)) {
                continue;
            }
            found.push(descriptor);
            let targets = descriptor
                .relationships()
                .map(|(_, _, relationship)| (relationship.target)());
            pending.extend(targets.flat_map(Self::structs));
        }
        found
    }

    /// Why a field cannot be sorted by, or if `sorting` is false, filtered by. `None` if it can.
    pub(crate) fn comparison_fault(&self, field: &Field, codec: &Codec, sorting: bool) -> Option<String> {
        let (owner, name) = (self.name, field.name);
        match codec.kind {
            ScalarKind::Unordered(rust_type) if sorting => Some(format!(
                "{owner}.{name} is marked `sort`, but the order of {rust_type} is not known. If it is that of its \
                 text, add `sql_type = \"text\"` to the field. Otherwise turn on the feature for its crate, if there is \
                 one, or implement `resourceful::query::Scalar` for it."
            )),
            ScalarKind::List if sorting => Some(format!("{owner}.{name} is marked `sort`, but a list has no order.")),
            ScalarKind::Unsupported(rust_type) => Some(self.incomparable(field, rust_type)),
            ScalarKind::Unknown => Some(self.incomparable(field, "its type")),
            _ => None,
        }
    }

    #[cold]
    pub(crate) fn incomparable(&self, field: &Field, rust_type: &str) -> String {
        format!(
            "{}.{} is marked `sort` or `filter`, but {rust_type} does not hold one value with a known order. Turn on \
             the feature for its crate, if there is one, or implement `resourceful::query::Scalar` for it, whose value \
             is also what SQL stores.",
            self.name, field.name
        )
    }

    /// The faults of all its fields that are marked `sort` or `filter`.
    pub(crate) fn comparison_faults(&self) -> impl Iterator<Item = String> {
        let marked = self
            .fields()
            .filter(|(_, field)| (field.sort || field.filter) && field.relationship().is_none());
        marked.filter_map(|(_, field)| self.comparison_fault(field, &field.stored_codec(), field.sort))
    }
}
