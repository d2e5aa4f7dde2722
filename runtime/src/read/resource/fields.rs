//! What derived code asks for the values of one resource.

use std::borrow::Cow;

use crate::error::{Error, quoted};
use crate::json::parse::{Node, Tape};
use crate::read::dialect::{FoundLink, LinkSearch, NodeIndex, ResourceParts, envelope_rules};
use crate::read::reader::{Identified, Reader};
use crate::read::value::{NodeDeserializer, ParseId, ReadAttribute, ValueError};
use crate::resource::{Descriptor, Field, Purpose, Role};
use crate::settings::Limit;

const FEW_SLOTS: usize = 16;

/// Gives the index of the field that has a name as its `#[serde(alias)]`.
pub type Alias = fn(&str) -> Option<usize>;

/// A group of attributes, or one of its inputs.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read as a flattened group",
    label = "not a group that can be read",
    note = "put `#[derive(FromResource)]` and `#[resource(group)]` on it"
)]
pub trait ReadGroup: Sized {
    fn read(fields: &mut Fields<'_, '_>) -> Option<Self>;

    fn alias(_name: &str) -> Option<usize> {
        None
    }
}

/// An open resource, which is closed when this is dropped.
///
/// Fields go by their index in the descriptor. A method that returns `None` has reported a fault.
#[derive(Debug)]
pub struct Fields<'r, 'a> {
    pub(in crate::read) reader: &'r mut Reader<'a>,
    pub(in crate::read) descriptor: &'static Descriptor,
    pub(super) alias: Alias,
    pub(super) node: Node<'a>,
    pub(super) parts: ResourceParts,
    id: Option<Cow<'a, str>>,
    /// Where its slots start, among the reader's.
    pub(super) base: usize,
    /// Its number in the index of a response's resources.
    pub(super) number: Option<usize>,
    /// The index of the first field of the flattened group being read. A group's code counts its fields from 0.
    offset: usize,
    /// How many faults there were when it was opened.
    earlier_faults: usize,
    /// Whether it has an attribute or a relationship that no field took.
    pub(super) has_leftovers: bool,
}

impl Drop for Fields<'_, '_> {
    #[inline]
    fn drop(&mut self) {
        let reader = &mut *self.reader;
        reader.slots.truncate(self.base);
        if reader.request.is_none() {
            reader.budget.depth -= 1;
        }

        if let Some(number) = self.number {
            let resource = &mut reader.index.resources[number];
            resource.open -= 1;
            resource.failed |= reader.faults.len() > self.earlier_faults;
        }
    }
}

impl<'r, 'a> Fields<'r, 'a> {
    /// Gives the resource `node` an empty slot for each of its fields.
    #[inline(always)]
    pub(super) fn new(
        reader: &'r mut Reader<'a>,
        node: Node<'a>,
        Identified { descriptor, parts, .. }: Identified<'a>,
        id: Option<Cow<'a, str>>,
        number: Option<usize>,
        alias: Alias,
    ) -> Self {
        let (base, earlier_faults) = (reader.slots.len(), reader.faults.len());
        // A fixed number of slots is cleared without a call.
        match descriptor.group.len {
            ..=FEW_SLOTS => reader.slots.extend_from_slice(&[NodeIndex::NONE; FEW_SLOTS]),
            count => reader.slots.resize(base + count, NodeIndex::NONE),
        }
        Self {
            reader,
            descriptor,
            alias,
            node,
            parts,
            id,
            base,
            number,
            offset: 0,
            earlier_faults,
            has_leftovers: false,
        }
    }

    #[inline]
    pub fn id<T: ParseId>(&mut self) -> Option<T::Id> {
        let text = self
            .id
            .take()
            .or_else(|| self.reader.local_id(self.node, self.descriptor))?;
        let fault = match T::parse_id(self.descriptor, &text) {
            Ok(id) => return Some(id),
            Err(fault) => fault,
        };

        // An id from the URL has no place in the body to point at.
        if self.reader.request.is_some_and(|request| request.url_id.is_some()) {
            let detail = format!(
                "There is no resource of type \"{}\" with id {}.",
                self.descriptor.name,
                quoted(&text)
            );
            self.reader.faults.push(Error::not_found(detail));
        } else {
            self.reader
                .report_id(self.node, (self.descriptor, &text), fault, Error::unprocessable);
        }
        None
    }

    pub fn optional_id<T: ParseId>(&mut self) -> Option<Option<T::Id>> {
        if self.id.is_some() {
            self.id::<T>().map(Some)
        } else {
            Some(None)
        }
    }

    /// Whether the field came with a value. A request's relationship with no `data` counts, so that it is refused.
    #[inline]
    pub fn has(&mut self, index: usize) -> bool {
        let index = self.offset + index;
        match self.slot(index) {
            Some(value) => self.has_value(index, value) || self.needs_linkage(value),
            // One that is misnamed must not take its default, so the caller goes on to find it missing.
            None => self.is_misnamed(index),
        }
    }

    /// Whether it is a fault for this relationship to have no linkage. In a request it is, except that a patch may send
    /// back a relationship that the server had not fetched. A create or a PUT may not: ignoring it would empty it.
    #[inline]
    pub(in crate::read) fn needs_linkage(&self, relationship: Node<'a>) -> bool {
        self.reader
            .request
            .is_some_and(|it| it.purpose != Some(Purpose::Patch) || !self.reader.dialect.is_unfetched(relationship))
    }

    /// Whether `value` is anything but a relationship that was not fetched.
    #[inline]
    pub(super) fn has_value(&self, index: usize, value: Node<'a>) -> bool {
        self.descriptor.field(index).relationship().is_none() || self.reader.dialect.linkage(value).is_some()
    }

    pub(super) fn is_hidden(&self, field: &Field) -> bool {
        self.reader.settings.hides(self.descriptor.name, field.name)
    }

    /// The attribute or relationship that was matched to this field.
    #[inline]
    pub(in crate::read) fn matched(&self, index: usize) -> Option<Node<'a>> {
        self.reader.node(self.reader.slots[self.base + index])
    }

    /// The value of a field of any role.
    #[inline]
    fn slot(&self, index: usize) -> Option<Node<'a>> {
        self.matched(index).or_else(|| self.member(index))
    }

    /// A member of `meta` or `links`. They have no slots, since few types read them.
    #[inline(never)]
    fn member(&self, index: usize) -> Option<Node<'a>> {
        let field = self.descriptor.field(index);
        if field.is_field() {
            return None;
        }

        let mut named = self
            .section(index)?
            .named()
            .filter(|(name, _)| *name == field.name || (self.alias)(name) == Some(index));
        named.by_ref().last().map(|member| member.1)
    }

    /// The object that would hold a field.
    pub(super) fn section(&self, index: usize) -> Option<Node<'a>> {
        let of_relationship = |relationship: usize, name| {
            let has_own = self.reader.dialect.rules().relationship_meta;
            self.matched(relationship).filter(|_| has_own)?.get(name)
        };
        match self.descriptor.field(index).role {
            Role::Attribute => self.reader.node(self.parts.attributes),
            Role::Relationship(_) => self.reader.node(self.parts.relationships),
            Role::Meta => self.reader.node(self.parts.meta),
            Role::Link => self.reader.node(self.parts.links),
            Role::RelationshipMeta(relationship) => of_relationship(relationship, "meta"),
            Role::RelationshipLink(relationship) => of_relationship(relationship, "links"),
        }
    }

    /// An attribute or a member of `meta`.
    #[inline]
    pub fn value<T: ReadAttribute>(&mut self, index: usize) -> Option<T> {
        let index = self.offset + index;
        let Some(node) = self.slot(index) else {
            return self.nothing(index);
        };
        match NodeDeserializer::read(node, T::from_value) {
            Ok(value) => Some(value),
            Err(mismatch) => {
                self.invalid(index, node, mismatch);
                None
            }
        }
    }

    /// An attribute whose type may have a shortcut, which is given the text of a string.
    #[inline]
    pub fn value_by<T: ReadAttribute>(&mut self, index: usize, shortcut: impl Fn(&[u8]) -> Option<T>) -> Option<T> {
        let text = self.matched(self.offset + index).map(Node::bytes);
        text.filter(|text| !text.is_empty())
            .and_then(shortcut)
            .or_else(|| self.value(index))
    }

    /// An attribute or a member of `meta`, as a `deserialize_with` function reads it.
    pub fn value_with<T>(
        &mut self,
        index: usize,
        read: impl Fn(NodeDeserializer<'a>) -> Result<T, ValueError>,
    ) -> Option<T> {
        let index = self.offset + index;
        let node = self.slot(index).or_else(|| self.missing(index))?;
        NodeDeserializer::read(node, read)
            .map_err(|mismatch| self.invalid(index, node, mismatch))
            .ok()
    }

    /// A link, or `Some(None)` if there is none. A type that wants a string is given the `href` of a link object.
    pub fn link<T: ReadAttribute>(&mut self, index: usize) -> Option<Option<T>> {
        let index = self.offset + index;
        let field = self.descriptor.field(index);
        let (name, member) = match field.role {
            // Where a relationship is itself a link, that leads to the related resources.
            Role::RelationshipLink(of) if self.reader.dialect.rules().links_among_relationships => {
                if field.name != "related" {
                    return Some(None);
                }
                (self.descriptor.field(of).name, self.matched(of))
            }
            _ => (field.name, self.member(index)),
        };
        let search = LinkSearch {
            descriptor: self.descriptor,
            resource: self.node,
            parts: &self.parts,
            name,
            member,
            templates: &self.reader.templates,
        };

        match self.reader.dialect.link(&search, &mut self.reader.budget.bytes) {
            FoundLink::Stated(Some(node)) if !node.is_null() => self.stated_link(index, node).map(Some),
            FoundLink::Stated(_) => Some(None),
            FoundLink::Expanded(url) => self.expanded_link(index, url).map(Some),
            FoundLink::TooCostly => self.reader.exhaust(self.node, None, Limit::Expansion),
        }
    }

    fn stated_link<T: ReadAttribute>(&mut self, index: usize, link: Node<'a>) -> Option<T> {
        let read = NodeDeserializer::read(link, T::from_value).or_else(|mismatch| match link.get("href") {
            Some(href) => NodeDeserializer::read(href, T::from_value),
            None => Err(mismatch),
        });
        read.map_err(|mismatch| self.invalid(index, link, mismatch)).ok()
    }

    /// Attributes are read from a tape, so a URL that is not in the document is given a tape of its own.
    fn expanded_link<T: ReadAttribute>(&mut self, index: usize, url: String) -> Option<T> {
        let json = serde_json::Value::String(url).to_string();
        let read = NodeDeserializer::read(Tape::parse(json.as_bytes(), 0).ok()?.root(), T::from_value);
        read.map_err(|mismatch| self.invalid(index, self.node, mismatch.unplaced()))
            .ok()
    }

    /// The value of a field that is absent and has no default.
    pub fn absent<T: ReadAttribute>(&mut self, index: usize) -> Option<T> {
        self.nothing(self.offset + index)
    }

    #[inline(never)]
    fn nothing<T: ReadAttribute>(&mut self, index: usize) -> Option<T> {
        if self.is_misnamed(index) {
            return None;
        }
        T::from_nothing().or_else(|| self.missing(index))
    }

    /// A flattened group whose first field has index `first`.
    #[inline]
    pub fn group<G: ReadGroup>(&mut self, first: usize) -> Option<G> {
        self.offset += first;
        let group = G::read(self);
        self.offset -= first;
        group
    }

    /// The start of a message about a field: `The attribute "name"`.
    fn subject(&self, index: usize) -> String {
        let field = self.descriptor.field(index);
        let noun = match field.role {
            Role::Attribute => "attribute",
            Role::Relationship(_) => "relationship",
            Role::Link | Role::RelationshipLink(_) => "link",
            Role::Meta | Role::RelationshipMeta(_) => "meta member",
        };
        format!("The {noun} \"{}\"", field.name)
    }

    #[cold]
    fn invalid(&mut self, index: usize, node: Node<'a>, mismatch: ValueError) {
        let detail = format!("{} is not valid: {mismatch}.", self.subject(index));
        self.reader.report(mismatch.place(node), Error::unprocessable(detail));
    }

    pub(in crate::read) fn missing<T>(&mut self, index: usize) -> Option<T> {
        self.report_missing(index);
        None
    }

    /// Reports a field that did not come. The pointer is that of the nearest member that exists.
    #[cold]
    fn report_missing(&mut self, index: usize) {
        if self.matched(index).is_none() && self.is_misnamed(index) {
            return;
        }

        let (field, subject) = (self.descriptor.field(index), self.subject(index));
        let section = match field.role {
            Role::Attribute => self.parts.attributes,
            Role::Relationship(_) => self.parts.relationships,
            Role::Meta => self.parts.meta,
            Role::Link => self.parts.links,
            Role::RelationshipMeta(relationship) | Role::RelationshipLink(relationship) => {
                self.reader.slots[self.base + relationship]
            }
        };
        let unfetched = self.matched(index);

        let error = match self.reader.request.and_then(|request| request.purpose) {
            Some(Purpose::Create) if self.is_hidden(field) => Error::forbidden(format!(
                "Type \"{}\" requires a field that is not open to you.",
                self.descriptor.name
            )),
            Some(_) => {
                let error = Error::unprocessable(format!("{subject} is required."));
                // The field's name would be taken from the pointer, and a pointer cannot name what is missing.
                if envelope_rules(self.reader.settings.format).faults_by_name {
                    error.with_parameter(field.name)
                } else {
                    error
                }
            }
            None if field.relationship().is_some() => Error::unprocessable(format!(
                "{subject} was not fetched. Ask for it with `include` and in any `fields`, or read it into a `Lazy`."
            )),
            None => Error::unprocessable(format!(
                "{subject} is missing. If it may be, make it an `Option` or give it a default."
            )),
        };

        self.reader
            .report(unfetched.or(self.reader.node(section)).unwrap_or(self.node), error);
    }
}
