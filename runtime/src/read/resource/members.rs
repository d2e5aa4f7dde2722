//! Matches the members of a resource object to the fields of its descriptor.

use std::borrow::Cow;

use super::fields::Fields;
use crate::error::{Error, quoted, suggest};
use crate::json::parse::{JsonKind, Node, ObjectMembers, same};
use crate::read::dialect::{self, NodeIndex};
use crate::resource::{Field, Role};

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
    /// Puts each attribute and relationship of the resource that was just opened in its slot.
    pub fn gather_all(&mut self) {
        if let Some(number) = self.number
            && let known = &self.reader.index.resources[number]
            && !known.repeats().is_empty()
            && known.parts.whole == self.parts.whole
        {
            self.gather_repeats(number);
        }

        self.gather();
        if self.reader.settings.strict_responses && self.reader.request.is_none() {
            let parts = self.parts;
            self.report_leftovers(&parts);
        }
    }

    /// Fills the slots from the copy of the resource that `self.parts` is of.
    #[inline(always)]
    fn gather(&mut self) {
        if self.descriptor.group.has_reserved_name {
            self.refuse_reserved_names();
        }

        let (attributes, relationships) = (self.parts.attributes, self.parts.relationships);
        if attributes == relationships {
            self.gather_section(attributes, Section::Both, 0);
        } else {
            let next = self.gather_section(attributes, Section::Attributes, 0);
            self.gather_section(relationships, Section::Relationships, next);
        }
    }

    /// Stops at a field whose name means something else in this dialect. That is the program's fault, so it is a 500.
    #[inline(never)]
    fn refuse_reserved_names(&mut self) {
        let forbidden = self.reader.dialect.rules().forbidden_fields;
        let is_reserved = |field: &&Field| field.is_field() && forbidden.contains(&field.name);
        let reserved = self.descriptor.fields().map(|(_, field)| field).find(is_reserved);
        if let Some(Field { name, .. }) = reserved.filter(|_| !self.reader.is_stopped()) {
            let (format, owner) = (self.reader.settings.format, self.descriptor.name);
            let fault =
                format!("The name \"{name}\" is reserved in the {format} format: rename that field of {owner}.");
            self.reader
                .faults
                .push(Error::internal(fault.clone()).with_detail(fault));
            self.reader.budget.stop();
        }
    }

    /// Fills the slots from the later copies of a resource, last first. The first copy is gathered after them, and so
    /// wins: they only supply what it lacks.
    #[cold]
    fn gather_repeats(&mut self, number: usize) {
        for repeat in (0..self.reader.index.resources[number].repeats().len()).rev() {
            let parts = self.reader.index.resources[number].repeats()[repeat];
            let cost = self.reader.node(parts.whole).map_or(0, Node::span);
            if let Err(limit) = self.reader.budget.spend(cost) {
                self.reader.exhaust::<()>(self.node, None, limit);
                return;
            }

            let first = std::mem::replace(&mut self.parts, parts);
            self.gather();
            self.parts = first;
        }
    }

    /// `next` is the field that is likeliest to come first. This gives the one that is likeliest to come after these.
    #[inline(always)]
    fn gather_section(&mut self, object: NodeIndex, section: Section, mut next: usize) -> usize {
        let Some(object) = self.reader.node(object) else {
            return next;
        };
        let mut members = object.keyed();
        if object.kind() == JsonKind::Object && self.reader.request.is_none() {
            next = self.gather_in_order(&mut members, section, next);
            if members.is_done() {
                return next;
            }
        }
        self.gather_rest(object, members, section, next)
    }

    /// Fills the slots of a response's members for as long as they come in the order of the fields, as they mostly do.
    #[inline(always)]
    fn gather_in_order(&mut self, members: &mut ObjectMembers<'a>, section: Section, mut next: usize) -> usize {
        // In some dialects the id comes before the attributes, and the links after them, in the same object.
        let is_mixed = section != Section::Relationships && self.parts.attributes == self.parts.whole;
        if is_mixed {
            self.pass_if_no_field(members, self.parts.id, "id");
        }

        let own = self.descriptor.group.own;
        let slots = &mut self.reader.slots[self.base..][..own.len()];
        while let Some(field) = own.get(next)
            && let Some((name, value)) = members.peek()
            && same(field.name.as_bytes(), name)
            && section.holds(field)
            && slots[next] == NodeIndex::NONE
        {
            slots[next] = NodeIndex::of(value);
            next += 1;
            members.pass();
        }

        if is_mixed && self.parts.links != NodeIndex::NONE {
            self.pass_if_no_field(members, self.parts.links, "links");
        }
        next
    }

    /// Moves past the dialect's own member `name`, which `at` leads to, if it is next and no field takes it.
    #[inline(always)]
    fn pass_if_no_field(&self, members: &mut ObjectMembers<'a>, at: NodeIndex, name: &str) {
        if at.on(self.node).is_some_and(|member| members.is_at(member))
            && !self.descriptor.group.has_reserved_name
            && (self.alias)(name).is_none()
        {
            members.pass();
        }
    }

    /// Gathers members in any order, or of a request.
    #[inline(never)]
    fn gather_rest(
        &mut self,
        object: Node<'a>,
        mut members: ObjectMembers<'a>,
        section: Section,
        mut next: usize,
    ) -> usize {
        if object.kind() != JsonKind::Object && !object.is_null() && !object.is_empty() {
            let subject = if section == Section::Attributes {
                "The attributes"
            } else {
                "The relationships"
            };
            self.reader.malformed(object, subject, "an object");
        }

        while let Some((name, value)) = members.next() {
            next = self.gather_member(name, value, section, next);
            if self.reader.request.is_none() {
                next = self.gather_in_order(&mut members, section, next);
            }
        }
        next
    }

    /// Puts any member in its slot, and gives the field that is likeliest to come after it.
    #[inline]
    fn gather_member(&mut self, name: &[u8], value: Node<'a>, section: Section, next: usize) -> usize {
        let index = self.search(name, value, section, next);
        if self.reader.request.is_some() {
            self.gather_sent(index, value.name(), value, section);
        } else if let Some(index) = index
            && (self.reader.slots[self.base + index] == NodeIndex::NONE || self.has_value(index, value))
        {
            self.reader.slots[self.base + index] = NodeIndex::of(value);
        }
        index.map_or(next, |index| index + 1)
    }

    #[inline(always)]
    fn is(&self, index: usize, name: &[u8], section: Section) -> bool {
        let field = self.descriptor.field(index);
        same(field.name.as_bytes(), name) && section.holds(field)
    }

    /// The field that has this name or alias. It is sought from `next` on, since a fieldset only leaves fields out.
    #[inline]
    fn search(&mut self, name: &[u8], value: Node<'a>, section: Section, next: usize) -> Option<usize> {
        let is_named = |index: &usize| self.is(*index, name, section);
        let named = (next..self.descriptor.group.len)
            .find(is_named)
            .or_else(|| (0..next).find(is_named));
        let aliased = || (self.alias)(value.name()).filter(|index| section.holds(self.descriptor.field(*index)));
        let found = named.or_else(aliased);
        self.has_leftovers |= found.is_none();
        found
    }

    /// A request's member must be a field that the caller can see.
    #[inline(never)]
    fn gather_sent(&mut self, index: Option<usize>, name: &str, value: Node<'a>, section: Section) {
        if let Some(map) = self.map_for(name).filter(|_| section != Section::Relationships) {
            if !self.descriptor.is_read_only(map) {
                self.note_sent(|| name.to_owned().into(), value, section);
            }
            return;
        }

        let is_known = |field: &Field| !self.is_hidden(field) && !field.is_map();
        let Some(index) = index.filter(|index| is_known(self.descriptor.field(*index))) else {
            return self.unknown(name, value, section);
        };
        let field = self.descriptor.field(index);
        if self.descriptor.is_read_only(index) {
            return;
        }
        if std::mem::replace(&mut self.reader.slots[self.base + index], NodeIndex::of(value)) != NodeIndex::NONE {
            let detail = format!("The field \"{}\" is given twice, under two of its names.", field.name);
            self.reader.report(value, Error::bad_request(detail));
        }

        if self.reader.sent.is_some() && self.has_value(index, value) {
            self.note_sent(|| field.name.into(), value, section);
        }
    }

    /// Notes that a request sets a field, if it is read into a [`Submitted`](crate::Submitted).
    fn note_sent(&mut self, name: impl FnOnce() -> Cow<'static, str>, value: Node<'a>, section: Section) {
        let rules = self.reader.dialect.rules();
        let at = match section {
            Section::Relationships => rules.relationships_at,
            _ => rules.attributes_at,
        };
        if let Some(sent) = &mut self.reader.sent {
            sent.add(name(), at, value);
        }
    }

    /// Reports a member of a request that is no field, with advice.
    #[cold]
    fn unknown(&mut self, name: &str, value: Node<'a>, section: Section) {
        let (descriptor, dialect) = (self.descriptor, self.reader.dialect);
        let visible = || {
            descriptor
                .fields()
                .filter(|(_, field)| !self.is_hidden(field) && !field.is_map())
        };

        // A client may send back all that it was sent, so what the writer puts beside the fields is no fault.
        let echoed = match section {
            Section::Relationships if dialect.rules().links_among_relationships => {
                name == "self" || visible().any(|(_, field)| field.name == name && matches!(field.role, Role::Link))
            }
            _ => dialect.rules().beside_attributes.contains(&name),
        };
        if echoed || name.starts_with('@') || self.reader.settings.ignore_unknown_fields || self.reader.is_stopped() {
            return;
        }

        let advice = match visible().find(|(_, field)| field.name == name && field.is_field()) {
            Some(_) => {
                let pointer = dialect::pointer(dialect, descriptor, name);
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
