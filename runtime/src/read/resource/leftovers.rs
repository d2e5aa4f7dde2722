//! Reports the members of a response that no field took.
//!
//! They are mostly no fault, since a server may add fields at any time. Two things make them one. A member may be a
//! missing field's own, in another letter case. And a program may ask to hear of them all.

use super::fields::Fields;
use crate::error::{Error, quoted, suggest};
use crate::json::parse::Node;
use crate::read::dialect::ResourceParts;
use crate::read::reader::Leftover;
use crate::resource::Role;

impl Fields<'_, '_> {
    /// Whether an absent field did come, in another letter case. That is then reported, once for each type, since one
    /// `rename_all` mends every field of every row.
    #[inline]
    pub(in crate::read) fn is_misnamed(&mut self, index: usize) -> bool {
        (self.has_leftovers || !self.descriptor.field(index).is_field()) && self.find_misnamed(index)
    }

    #[inline(never)]
    fn find_misnamed(&mut self, index: usize) -> bool {
        if self.reader.request.is_some() {
            return false;
        }
        let (descriptor, field) = (self.descriptor, self.descriptor.field(index));
        let is_entry = |name| matches!(field.role, Role::Attribute) && self.map_for(name).is_some();
        let is_meant = |name| differ_in_case(name, field.name) && !self.is_taken(name) && !is_entry(name);
        let mut members = self.section(index).into_iter().flat_map(Node::named);
        let Some((name, value)) = members.find(|(name, _)| is_meant(name)) else {
            return false;
        };

        if self.reader.is_news((descriptor.name, Leftover::Misnamed)) {
            let detail = format!(
                "The server sends {}, where the struct for type \"{}\" reads \"{}\". Give that struct \
                 `#[resource(rename_all = \"{}\")]`, or `rename` the field.",
                quoted(name),
                descriptor.name,
                field.name,
                rule_of(name),
            );
            self.reader.report(value, Error::unprocessable(detail));
        }
        true
    }

    /// Whether some field has this name, or it is one of the dialect's own.
    fn is_taken(&self, name: &str) -> bool {
        self.descriptor.fields().any(|(_, field)| field.name == name)
            || (self.alias)(name).is_some()
            || self.reader.dialect.rules().beside_attributes.contains(&name)
    }

    /// Reports each attribute and relationship that no field takes, and each `next` link of linkage that none does.
    #[cold]
    pub(super) fn report_leftovers(&mut self, parts: &ResourceParts) {
        let (descriptor, rules) = (self.descriptor, self.reader.dialect.rules());
        let relationships = Some(parts.relationships).filter(|it| *it != parts.attributes);

        for (section, is_links) in [
            (Some(parts.attributes), false),
            (relationships, rules.links_among_relationships),
        ] {
            let object = section.and_then(|section| self.reader.node(section));
            for (name, value) in object.into_iter().flat_map(Node::named) {
                let is_own = name.starts_with('@') || rules.beside_attributes.contains(&name);
                let is_link = is_links && (name == "self" || self.has_field(name, |role| matches!(role, Role::Link)));
                let is_entry = section == Some(parts.attributes) && self.map_for(name).is_some();
                if is_own || is_link || is_entry || self.was_matched(name) {
                    continue;
                }

                // One in another letter case gets the better message when its field is found to be absent.
                let mut unfilled = descriptor.fields().filter(|(index, _)| self.matched(*index).is_none());
                if unfilled.any(|(_, field)| field.is_field() && !field.computed && differ_in_case(name, field.name))
                    || !self.reader.is_news((descriptor.name, Leftover::Member(name)))
                {
                    continue;
                }
                let advice = match descriptor.find(name) {
                    Some((_, field)) if field.relationship().is_some() => "The struct has it as a relationship.".into(),
                    Some(_) => "The struct has it as an attribute.".into(),
                    None => suggest(
                        name,
                        descriptor.fields().filter(|it| it.1.is_field()).map(|it| it.1.name),
                    ),
                };
                let detail = format!(
                    "No field of type \"{}\" takes {}. {advice}",
                    descriptor.name,
                    quoted(name)
                );
                self.reader.report(value, Error::unprocessable(detail));
            }
        }

        if rules.relationship_meta {
            self.report_cut_linkage();
        }
    }

    /// Whether the field of this name has something in its slot.
    fn was_matched(&self, name: &str) -> bool {
        let named = self
            .descriptor
            .find(name)
            .map(|found| found.0)
            .or_else(|| (self.alias)(name));
        named.is_some_and(|index| self.matched(index).is_some())
    }

    fn has_field(&self, name: &str, has_role: impl Fn(Role) -> bool) -> bool {
        let mut fields = self.descriptor.fields();
        fields.any(|(_, field)| field.name == name && has_role(field.role))
    }

    fn report_cut_linkage(&mut self) {
        for (index, field, _) in self.descriptor.relationships() {
            let with_linkage = self.matched(index).filter(|value| self.has_value(index, *value));
            let Some(next) = with_linkage.and_then(|value| value.get("links")?.get("next")) else {
                continue;
            };

            let is_held = self.has_field("next", |role| matches!(role, Role::RelationshipLink(of) if of == index));
            if !next.is_null() && !is_held && self.reader.is_news((self.descriptor.name, Leftover::Next(field.name))) {
                let detail = format!(
                    "The relationship \"{}\" goes on at this link, which no field of type \"{}\" takes. \
                     Add one named `next`, with `link_of`.",
                    field.name, self.descriptor.name
                );
                self.reader.report(next, Error::unprocessable(detail));
            }
        }
    }
}

/// Whether two names are the same words, in another letter case or with other separators.
fn differ_in_case(sent: &str, read: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = u8> {
        let letters = name.bytes().filter(|byte| !matches!(byte, b'_' | b'-'));
        letters.map(|byte| byte.to_ascii_lowercase())
    }
    // A leading underscore marks a name as the server's own, as in `_id`, and no rule writes one.
    !sent.starts_with('_') && letters(sent).eq(letters(read)) && sent != read
}

/// The `rename_all` rule that writes such a name.
fn rule_of(name: &str) -> &'static str {
    let (has_lower, has_upper) = (name.contains(char::is_lowercase), name.contains(char::is_uppercase));
    match (has_lower, has_upper) {
        (false, true) if name.contains('-') => "SCREAMING-KEBAB-CASE",
        (false, true) => "SCREAMING_SNAKE_CASE",
        _ if name.contains('-') => "kebab-case",
        (true, true) if name.starts_with(char::is_uppercase) => "PascalCase",
        (true, true) if !name.contains('_') => "camelCase",
        _ => "snake_case",
    }
}
