//! Works out once, for each type in a document, which of its fields are written.

use crate::json::Mask;
use crate::query::{Fieldset, Scope};
use crate::resource::{Descriptor, Role};
use crate::settings::Settings;

/// The parts of a resource object that hold fields.
#[derive(Clone, Copy)]
pub(super) enum Part {
    Attributes,
    Relationships,
    Meta,
    Links,
    RelationshipMeta,
}

pub(super) struct Plan {
    pub descriptor: &'static Descriptor,
    /// The index of the fieldset of the relationship that the resources are embedded by.
    pub embedded_by: Option<usize>,
    parts: [Mask; 5],
    /// Whether the type gives its own `self` link.
    pub has_self_link: bool,
}

impl Plan {
    pub(super) fn new(
        descriptor: &'static Descriptor,
        embedded_by: Option<usize>,
        fieldsets: &[Fieldset],
        settings: &Settings,
        is_request: bool,
    ) -> Self {
        let of_type = || fieldsets.iter().find(|fieldset| fieldset.scope == Scope::Type(descriptor.name));
        let fieldset = embedded_by.map(|index| &fieldsets[index]).or_else(of_type);
        let mut plan = Self { descriptor, embedded_by, parts: Default::default(), has_self_link: false };
        for (index, field) in descriptor.fields() {
            let part = match field.role {
                Role::Attribute => Part::Attributes,
                Role::Relationship(_) => Part::Relationships,
                Role::Meta => Part::Meta,
                Role::Link => Part::Links,
                Role::RelationshipMeta(_) => Part::RelationshipMeta,
            };
            let is_selected = !field.is_field() || fieldset.is_none_or(|fieldset| fieldset.names.contains(&field.name));
            if is_selected && (is_request || !field.write_only) && !settings.hides(descriptor.name, field.name) {
                plan.parts[part as usize].insert(index);
                plan.has_self_link |= matches!(part, Part::Links) && field.name == "self";
            }
        }
        plan
    }

    #[inline]
    pub(super) fn mask(&self, part: Part) -> &Mask {
        &self.parts[part as usize]
    }
}
