//! Matches the members of a resource object to the fields of its descriptor.

use super::dialect::{Mark, Parts};
use super::fields::Fields;
use crate::error::{Error, quoted, suggest};
use crate::json::parse::{Kind, Node, same};
use crate::resource::{Field, Role};
use crate::settings::{Limit, WireDialect};

/// The index of the field that has a name as its `#[serde(alias)]`.
pub type Alias = fn(&str) -> Option<usize>;

/// What an object's members may be.
#[derive(Clone, Copy, PartialEq)]
enum Section {
    Attributes,
    Relationships,
    Both,
}

impl Section {
    #[inline]
    fn holds(self, field: &Field) -> bool {
        match field.role {
            Role::Attribute => self != Self::Relationships,
            Role::Relationship(_) => self != Self::Attributes,
            _ => false,
        }
    }

    fn noun(self) -> &'static str {
        match self {
            Self::Attributes => "attribute",
            Self::Relationships => "relationship",
            Self::Both => "field",
        }
    }
}

impl<'a> Fields<'_, 'a> {
    /// Puts each attribute and relationship of `parts` in its slot.
    pub(super) fn gather(&mut self, parts: &Parts) {
        if self.reader.dialect == WireDialect::Classic {
            self.refuse_reserved_names();
        }
        let mut next = 0;
        if parts.attributes == parts.relationships {
            return self.gather_section(parts.attributes, Section::Both, &mut next);
        }
        self.gather_section(parts.attributes, Section::Attributes, &mut next);
        self.gather_section(parts.relationships, Section::Relationships, &mut next);
    }

    /// A field that has one of these names would be given the resource's own URL, or its relationships.
    #[inline(never)]
    fn refuse_reserved_names(&mut self) {
        let is_reserved = |field: &&Field| field.is_field() && matches!(field.name, "id" | "type" | "href" | "links");
        let reserved = self.descriptor.fields().map(|(_, field)| field).find(is_reserved);
        if let Some(Field { name, .. }) = reserved.filter(|_| !self.reader.is_stopped()) {
            let (format, owner) = (self.reader.settings.format, self.descriptor.name);
            let fault =
                format!("The name \"{name}\" is reserved in the {format} format: rename that field of {owner}.");
            self.reader
                .faults
                .push(Error::internal(fault.clone()).with_detail(fault));
            self.reader.graph.stop();
        }
    }

    /// The same for the later copies of a resource, which supply what the first one lacks.
    #[cold]
    pub(super) fn gather_repeats(&mut self, number: usize) {
        for repeat in (0..self.reader.index.resources[number].repeats().len()).rev() {
            let parts = self.reader.index.resources[number].repeats()[repeat];
            let cost = self.reader.node(parts.whole).map_or(0, Node::span);
            let Some(budget) = self.reader.graph.budget.checked_sub(cost) else {
                return self
                    .reader
                    .exhaust(self.node, None, Limit::Expansion)
                    .unwrap_or_default();
            };
            self.reader.graph.budget = budget;
            self.gather(&parts);
        }
    }

    #[inline(always)]
    fn gather_section(&mut self, object: Mark, section: Section, next: &mut usize) {
        let Some(object) = self.reader.node(object) else { return };
        if object.kind() != Kind::Object && !object.is_null() && !object.is_empty() {
            let subject = if section == Section::Attributes {
                "The attributes"
            } else {
                "The relationships"
            };
            return self.reader.malformed(object, subject, "an object");
        }
        for (name, value) in object.keyed() {
            // Members mostly come in the order of the fields.
            let in_order = *next < self.descriptor.group.len && self.is(*next, name, section);
            let index = if in_order {
                Some(*next)
            } else {
                self.search(name, value, section)
            };
            if self.reader.request.is_some() {
                self.gather_sent(index, value.name(), value, section);
            } else if let Some(index) = index
                && (self.reader.slots[self.base + index] == Mark::NONE || self.has_value(index, value))
            {
                self.reader.slots[self.base + index] = Mark::of(value);
            }
            *next = index.map_or(*next, |index| index + 1);
        }
    }

    #[inline(always)]
    fn is(&self, index: usize, name: &[u8], section: Section) -> bool {
        let field = self.descriptor.field(index);
        same(field.name.as_bytes(), name) && section.holds(field)
    }

    #[inline(never)]
    fn search(&self, name: &[u8], value: Node<'a>, section: Section) -> Option<usize> {
        let named = (0..self.descriptor.group.len).find(|index| self.is(*index, name, section));
        named.or_else(|| (self.alias)(value.name()).filter(|index| section.holds(self.descriptor.field(*index))))
    }

    /// Whether `value` is anything but a relationship that was not fetched.
    pub(super) fn has_value(&self, index: usize, value: Node<'a>) -> bool {
        self.descriptor.field(index).relationship().is_none() || self.reader.dialect.linkage(value).is_some()
    }

    pub(super) fn is_hidden(&self, field: &Field) -> bool {
        self.reader.settings.hides(self.descriptor.name, field.name)
    }

    /// A request's member must be a field that the caller can see.
    #[inline(never)]
    fn gather_sent(&mut self, index: Option<usize>, name: &str, value: Node<'a>, section: Section) {
        let Some(index) = index.filter(|index| !self.is_hidden(self.descriptor.field(*index))) else {
            return self.unknown(name, value, section);
        };
        let field = self.descriptor.field(index);
        if self.descriptor.is_read_only(index) {
            return;
        }
        if std::mem::replace(&mut self.reader.slots[self.base + index], Mark::of(value)) != Mark::NONE {
            let detail = format!("The field \"{}\" is given twice, under two of its names.", field.name);
            self.reader.report(value, Error::bad_request(detail));
        }
    }

    #[cold]
    fn unknown(&mut self, name: &str, value: Node<'a>, section: Section) {
        let (descriptor, dialect) = (self.descriptor, self.reader.dialect);
        let visible = || descriptor.fields().filter(|(_, field)| !self.is_hidden(field));
        // A client may send back all that it was sent, and Classic writes links among the relationships.
        let echoed = match section {
            Section::Relationships if dialect == WireDialect::Classic => {
                name == "self" || visible().any(|(_, field)| field.name == name && matches!(field.role, Role::Link))
            }
            _ => dialect.reserved().contains(&name),
        };
        if echoed || name.starts_with('@') || self.reader.settings.ignore_unknown_fields || self.reader.is_stopped() {
            return;
        }
        let advice = match visible().find(|(_, field)| field.name == name && field.is_field()) {
            Some(_) => {
                let pointer = super::pointer(dialect, descriptor, name);
                let other = if section == Section::Attributes {
                    "a relationship"
                } else {
                    "an attribute"
                };
                format!("It is {other}, and belongs at {pointer}.")
            }
            None => {
                let writable =
                    visible().filter(|(index, field)| section.holds(field) && !descriptor.is_read_only(*index));
                suggest(name, writable.map(|(_, field)| field.name))
            }
        };
        let detail = format!(
            "Type \"{}\" has no {} {}. {advice}",
            descriptor.name,
            section.noun(),
            quoted(name)
        );
        self.reader.report(value, Error::bad_request(detail));
    }
}
