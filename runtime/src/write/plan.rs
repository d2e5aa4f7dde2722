//! Works out once, for each type in a document, which of its fields are written.

use std::cell::OnceCell;
use std::ptr;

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

const PARTS: usize = Part::RelationshipMeta as usize + 1;

impl Part {
    #[inline]
    pub(super) fn bit(self) -> u8 {
        1 << self as u8
    }
}

pub(super) struct Plan {
    pub descriptor: &'static Descriptor,
    /// The index of the fieldset of the relationship that the resources are embedded by.
    pub embedded_by: Option<usize>,
    /// The bit of each part that has a field.
    pub parts: u8,
    low: [u64; PARTS],
    /// For a type with more than 64 fields, the further words of each part in turn.
    high: Vec<u64>,
    next: OnceCell<Box<Plan>>,
}

/// The plans of one document. They form a list that only grows, so one can be in use while the
/// next is made.
pub(super) struct Plans<'a> {
    pub fieldsets: &'a [Fieldset],
    settings: &'a Settings,
    is_request: bool,
    first: OnceCell<Plan>,
}

impl<'a> Plans<'a> {
    #[inline]
    pub(super) fn new(fieldsets: &'a [Fieldset], settings: &'a Settings, is_request: bool) -> Self {
        Self { fieldsets, settings, is_request, first: OnceCell::new() }
    }

    #[inline]
    pub(super) fn get(&self, descriptor: &'static Descriptor, embedded_by: Option<usize>) -> &Plan {
        let mut plan = self.first.get_or_init(|| self.make(descriptor, embedded_by));
        while !ptr::eq(plan.descriptor, descriptor) || plan.embedded_by != embedded_by {
            plan = plan.next.get_or_init(|| Box::new(self.make(descriptor, embedded_by)));
        }
        plan
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Plan> {
        std::iter::successors(self.first.get(), |plan| plan.next.get().map(Box::as_ref))
    }

    #[inline(never)]
    fn make(&self, descriptor: &'static Descriptor, embedded_by: Option<usize>) -> Plan {
        // A query's names are the descriptor's own, so their addresses mostly settle it.
        let same = |a: &str, b: &str| ptr::eq(a, b) || a == b;
        let is_of_type = |set: &&Fieldset| matches!(set.scope, Scope::Type(name) if same(name, descriptor.name));
        let fieldset =
            embedded_by.map(|index| &self.fieldsets[index]).or_else(|| self.fieldsets.iter().find(is_of_type));
        let words = descriptor.group.len.saturating_sub(1) / 64;
        let (mut parts, mut low, mut high) = (0, [0; PARTS], Vec::new());
        if words > 0 {
            high.resize(words * PARTS, 0);
        }
        for (index, field) in descriptor.fields() {
            let is_listed = || fieldset.is_none_or(|set| set.names.iter().any(|name| same(name, field.name)));
            let part = match field.role {
                Role::Attribute if is_listed() => Part::Attributes,
                Role::Relationship(_) if is_listed() => Part::Relationships,
                Role::Attribute | Role::Relationship(_) => continue,
                Role::Meta => Part::Meta,
                Role::Link => Part::Links,
                Role::RelationshipMeta(_) => Part::RelationshipMeta,
            };
            if (field.write_only && !self.is_request) || self.settings.hides(descriptor.name, field.name) {
                continue;
            }
            parts |= part.bit();
            match index / 64 {
                0 => low[part as usize] |= 1 << index,
                word => high[part as usize * words + word - 1] |= 1 << (index % 64),
            }
        }
        Plan { descriptor, embedded_by, parts, low, high, next: OnceCell::new() }
    }
}

impl Plan {
    #[inline]
    pub(super) fn mask(&self, part: Part) -> Mask<'_> {
        if self.is_narrow() {
            return Mask::new(self.low[part as usize], &[]);
        }
        let words = self.high.len() / PARTS;
        Mask::new(self.low[part as usize], &self.high[part as usize * words..][..words])
    }

    /// Whether each mask is one word.
    #[inline]
    pub(super) fn is_narrow(&self) -> bool {
        self.high.is_empty()
    }
}
