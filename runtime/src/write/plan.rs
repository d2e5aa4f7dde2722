//! Works out once, for each type in a document, which of its fields are written.

use std::cell::OnceCell;
use std::ptr;

use super::notes::RelationshipNotes;
use crate::json::Mask;
use crate::query::{Fieldset, Scope};
use crate::resource::{Descriptor, Field, Object, Role};
use crate::settings::Settings;

/// The parts of a resource object that hold fields.
#[derive(Clone, Copy)]
pub(super) enum Part {
    Attributes,
    Relationships,
    Meta,
    Links,
    /// What stands beside a relationship's linkage: its meta and its links.
    RelationshipMeta,
}

const PARTS: usize = Part::RelationshipMeta as usize + 1;

impl Part {
    #[inline]
    pub(super) fn bit(self) -> u8 {
        1 << self as u8
    }
}

/// How a resource's fields are reached.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum FieldAccess {
    /// They are one value's, and each mask is one word.
    Plain,
    /// They are one value's, and more than 64 or with a flattened map.
    Wide,
    /// They come from several copies.
    Merged,
}

/// Which fields of one struct a document shows, and in which part. Each part has a mask, with a bit for
/// each field.
pub(super) struct Plan {
    pub descriptor: &'static Descriptor,
    /// The index of the fieldset of the relationship that the resources are embedded by.
    pub embedded_by: Option<usize>,
    /// The bit of each part that has a field.
    pub parts: u8,
    pub access: FieldAccess,
    /// Whether the resource has only an id, attributes and linkage: no meta, and no URL unless a
    /// relationship itself asks for links.
    pub is_bare: bool,
    /// The first word of each part's mask.
    low: [u64; PARTS],
    /// For a type with more than 64 fields, the further words of each part in turn.
    high: Vec<u64>,
    /// `BASE/TYPE/`, once a link has needed it.
    pub collection_url: OnceCell<Vec<u8>>,
    merged: OnceCell<Box<Plan>>,
}

/// The plans of one document. They form a list that only grows, so one can be in use while the
/// next is made.
pub(super) struct Plans<'a> {
    pub fieldsets: &'a [Fieldset],
    pub settings: &'a Settings,
    /// `None` unless the query asks about relationships.
    pub notes: Option<&'a RelationshipNotes>,
    /// The create or patch value that a request is written from.
    pub input: Option<&'a dyn Object>,
    is_request: bool,
    first: PlanPage,
}

/// A few plans. Most documents need one page, and so allocate none.
#[derive(Default)]
struct PlanPage {
    plans: [OnceCell<Plan>; 4],
    next: OnceCell<Box<PlanPage>>,
}

impl<'a> Plans<'a> {
    #[inline]
    pub(super) fn new(fieldsets: &'a [Fieldset], settings: &'a Settings, is_request: bool) -> Self {
        Self {
            fieldsets,
            settings,
            notes: None,
            input: None,
            is_request,
            first: PlanPage::default(),
        }
    }

    #[inline(always)]
    pub(super) fn get(&self, descriptor: &'static Descriptor, embedded_by: Option<usize>) -> &Plan {
        for cell in &self.first.plans {
            if let Some(plan) = cell.get()
                && plan.is_for(descriptor, embedded_by)
            {
                return plan;
            }
        }
        self.find_or_add(descriptor, embedded_by)
    }

    #[inline(never)]
    fn find_or_add(&self, descriptor: &'static Descriptor, embedded_by: Option<usize>) -> &Plan {
        let mut page = &self.first;
        loop {
            for cell in &page.plans {
                let plan = cell.get_or_init(|| self.make(descriptor, embedded_by));
                if plan.is_for(descriptor, embedded_by) {
                    return plan;
                }
            }
            page = page.next.get_or_init(Box::default);
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Plan> {
        let pages = std::iter::successors(Some(&self.first), |page| page.next.get().map(Box::as_ref));
        pages.flat_map(|page| &page.plans).map_while(OnceCell::get)
    }

    /// The fieldset that applies to a struct, where it is embedded by that relationship.
    #[inline]
    pub(super) fn fieldset(&self, descriptor: &Descriptor, embedded_by: Option<usize>) -> Option<&'a Fieldset> {
        let is_of_type = |set: &&Fieldset| matches!(set.scope, Scope::Type(name) if same_name(name, descriptor.name));
        embedded_by
            .map(|index| &self.fieldsets[index])
            .or_else(|| self.fieldsets.iter().find(is_of_type))
    }

    #[inline]
    fn make(&self, descriptor: &'static Descriptor, embedded_by: Option<usize>) -> Plan {
        let fieldset = self.fieldset(descriptor, embedded_by);
        let mut plan = Plan::empty(descriptor, embedded_by);
        let is_simple = descriptor.group.len == descriptor.group.own.len()
            && plan.access == FieldAccess::Plain
            && self.settings.hidden.is_empty()
            && self.input.is_none();
        match fieldset.map_or(Some(u64::MAX), |set| set.bits_in(descriptor)) {
            Some(listed) if is_simple => self.fill_by_bits(&mut plan, listed),
            _ => self.fill(&mut plan, fieldset),
        }

        // These are written where a relationship's own meta is, which keeps them off the common path.
        if self.notes.is_some() || descriptor.group.has_identifier_meta {
            plan.parts |= Part::RelationshipMeta.bit();
        }

        let Settings {
            base_url,
            relationship_links,
            link_objects,
            ..
        } = self.settings;
        plan.is_bare = plan.parts & !(Part::Attributes.bit() | Part::Relationships.bit()) == 0
            && base_url.is_none()
            && !relationship_links
            && !link_objects
            && !self.is_request;
        plan
    }

    /// Selects the ordinary attributes all at once, so that a wide type costs no more than a narrow one.
    #[inline]
    fn fill_by_bits(&self, plan: &mut Plan, listed: u64) {
        let group = &plan.descriptor.group;
        let all = !u64::MAX.unbounded_shl(group.len as u32);
        let (attributes, mut unusual) = (all & listed & !group.unusual, group.unusual);
        if attributes != 0 {
            plan.parts = Part::Attributes.bit();
            plan.low[Part::Attributes as usize] = attributes;
        }

        while unusual != 0 {
            let index = unusual.trailing_zeros() as usize;
            if let Some(part) = self.part(&group.own[index], || listed >> index & 1 == 1) {
                plan.parts |= part.bit();
                plan.low[part as usize] |= 1 << index;
            }
            unusual &= unusual - 1;
        }
    }

    /// Selects the fields of any type, one by one.
    #[inline(never)]
    fn fill(&self, plan: &mut Plan, fieldset: Option<&Fieldset>) {
        let descriptor = plan.descriptor;
        let words = descriptor.group.len.saturating_sub(1) / 64;
        plan.high.resize(words * PARTS, 0);
        for (index, field) in descriptor
            .fields()
            .filter(|(_, field)| !self.settings.hides(descriptor.name, field.name))
            .filter(|(index, _)| !self.input.is_some_and(|input| input.omits(*index)))
        {
            let is_listed = || fieldset.is_none_or(|set| set.names.iter().any(|name| same_name(name, field.name)));
            let Some(part) = self.part(field, is_listed) else {
                continue;
            };
            plan.parts |= part.bit();
            match index / 64 {
                0 => plan.low[part as usize] |= 1 << index,
                word => plan.high[part as usize * words + word - 1] |= 1 << (index % 64),
            }
        }
    }

    /// Where a field that is not hidden is written, if it is.
    #[inline]
    fn part(&self, field: &Field, is_listed: impl FnOnce() -> bool) -> Option<Part> {
        match field.role {
            _ if field.write_only && !self.is_request => None,
            Role::Attribute => (is_listed() || field.is_map()).then_some(Part::Attributes),
            Role::Relationship(_) => is_listed().then_some(Part::Relationships),
            Role::Meta => Some(Part::Meta),
            Role::Link => Some(Part::Links),
            Role::RelationshipMeta(_) | Role::RelationshipLink(_) => Some(Part::RelationshipMeta),
        }
    }
}

/// Compares two names without a call to `memcmp`. A parsed query holds the descriptor's own strings, so
/// equal names mostly have one address, and others mostly differ in length or in their first bytes.
#[inline]
pub(super) fn same_name(a: &str, b: &str) -> bool {
    a.len() == b.len() && (a.as_ptr() == b.as_ptr() || a.bytes().eq(b.bytes()))
}

impl Plan {
    #[inline]
    fn empty(descriptor: &'static Descriptor, embedded_by: Option<usize>) -> Self {
        let access = if descriptor.group.len <= 64 && descriptor.map().is_none() {
            FieldAccess::Plain
        } else {
            FieldAccess::Wide
        };
        Self {
            descriptor,
            embedded_by,
            parts: 0,
            access,
            is_bare: false,
            low: [0; PARTS],
            high: Vec::new(),
            collection_url: OnceCell::new(),
            merged: OnceCell::new(),
        }
    }

    /// What stands in for this plan when a resource has several copies. Each field is then selected
    /// by the plan of the copy that gives it.
    #[cold]
    pub(super) fn for_merged(&self) -> &Self {
        let make = || Self {
            parts: u8::MAX,
            access: FieldAccess::Merged,
            ..Self::empty(self.descriptor, self.embedded_by)
        };
        self.merged.get_or_init(|| Box::new(make()))
    }

    #[inline(always)]
    fn is_for(&self, descriptor: &Descriptor, embedded_by: Option<usize>) -> bool {
        ptr::eq(self.descriptor, descriptor) && self.embedded_by == embedded_by
    }

    pub(super) fn is_merged(&self) -> bool {
        self.access == FieldAccess::Merged
    }

    /// The selected fields among the first 64.
    #[inline]
    pub(super) fn low(&self, part: Part) -> u64 {
        self.low[part as usize]
    }

    #[inline]
    pub(super) fn mask(&self, part: Part) -> Mask<'_> {
        let words = self.high.len() / PARTS;
        Mask::new(self.low(part), &self.high[part as usize * words..][..words])
    }
}
