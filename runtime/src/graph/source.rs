//! Names one field of one copy of a resource.

use crate::resource::{Descriptor, Field, Handle, Object, Role};

/// One field of one copy of a resource.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub descriptor: &'static Descriptor,
    pub object: &'a dyn Object,
    pub index: usize,
}

impl std::fmt::Debug for Source<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}.{}", self.descriptor.name, self.field().name)
    }
}

impl<'a> Source<'a> {
    #[inline]
    pub(crate) fn field(&self) -> &'static Field {
        self.descriptor.field(self.index)
    }

    #[inline]
    pub(crate) fn relationship(copy: &Handle<'a>, name: &str) -> Option<Self> {
        let (index, ..) = copy
            .descriptor
            .relationships()
            .find(|(_, field, _)| field.name == name && !field.write_only)?;
        Some(Self {
            descriptor: copy.descriptor,
            object: copy.object?,
            index,
        })
    }

    /// Whether the field is in the meta of the relationship that has this name.
    pub(crate) fn is_meta_of(&self, name: &str) -> bool {
        matches!(self.field().role, Role::RelationshipMeta(index) if self.descriptor.field(index).name == name)
    }

    /// Whether the field is in the links of the relationship that has this name.
    pub(crate) fn is_link_of(&self, name: &str) -> bool {
        matches!(self.field().role, Role::RelationshipLink(index) if self.descriptor.field(index).name == name)
    }

    pub(super) fn is_relationship(&self, name: &str) -> bool {
        let field = self.field();
        field.name == name && field.relationship().is_some()
    }
}
