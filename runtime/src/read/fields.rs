//! What derived code asks for the values of one resource.

use std::borrow::Cow;

use super::dialect::{Mark, Parts, Place};
use super::id::ParseId;
use super::members::Alias;
use super::reader::Reader;
use super::shapes::{Absence, Read, ReadKeys};
use super::traits::{ReadAttribute, ReadGroup};
use super::value::{Mismatch, Value};
use crate::error::{Error, quoted};
use crate::json::parse::{Node, Tape};
use crate::resource::{Descriptor, Purpose, Role};
use crate::settings::{Format, Limit, WireDialect};

/// An open resource. Fields go by their index in the descriptor. `None` means that a fault was reported.
#[derive(Debug)]
pub struct Fields<'r, 'a> {
    pub(super) reader: &'r mut Reader<'a>,
    pub(super) descriptor: &'static Descriptor,
    pub(super) alias: Alias,
    pub(super) node: Node<'a>,
    parts: Parts,
    id: Option<Cow<'a, str>>,
    /// Where its slots start.
    pub(super) base: usize,
    /// Its number among the response's resources.
    number: Option<usize>,
    /// The index of the first field of the group being read.
    offset: usize,
    earlier_faults: usize,
}

impl Drop for Fields<'_, '_> {
    #[inline]
    fn drop(&mut self) {
        self.reader
            .close(self.base, self.number, self.reader.faults.len() > self.earlier_faults);
    }
}

impl<'r, 'a> Fields<'r, 'a> {
    #[inline]
    pub(super) fn new(
        reader: &'r mut Reader<'a>,
        descriptor: &'static Descriptor,
        alias: Alias,
        (node, parts): (Node<'a>, Parts),
        id: Option<Cow<'a, str>>,
        (base, number): (usize, Option<usize>),
    ) -> Self {
        let earlier_faults = reader.faults.len();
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
    pub fn has(&self, index: usize) -> bool {
        let index = self.offset + index;
        self.slot(index)
            .is_some_and(|value| self.needs_linkage(value) || self.has_value(index, value))
    }

    /// A request's relationship must have linkage, unless a patch sends back one that was not fetched.
    /// In a PUT, passing that over would empty it.
    #[inline]
    fn needs_linkage(&self, relationship: Node<'a>) -> bool {
        self.reader
            .request
            .is_some_and(|it| it.purpose != Some(Purpose::Patch) || !self.is_unfetched(relationship))
    }

    fn is_unfetched(&self, relationship: Node<'a>) -> bool {
        match self.reader.dialect {
            WireDialect::JsonApi => {
                let mut names = relationship
                    .named()
                    .map(|member| member.0)
                    .filter(|name| !name.starts_with('@'))
                    .peekable();
                names.peek().is_some() && names.all(|name| matches!(name, "links" | "meta"))
            }
            _ => relationship.get("href").is_some(),
        }
    }

    #[inline]
    fn slot(&self, index: usize) -> Option<Node<'a>> {
        self.reader
            .node(self.reader.slots[self.base + index])
            .or_else(|| self.member(index))
    }

    /// A member of `meta` or `links`. They have no slots, since few types read them.
    fn member(&self, index: usize) -> Option<Node<'a>> {
        let field = self.descriptor.field(index);
        let object = match field.role {
            Role::Attribute | Role::Relationship(_) => None,
            Role::Meta => self.reader.node(self.parts.meta),
            Role::Link => self.reader.node(self.parts.links),
            // In the other formats, a `meta` there is the related resource's own.
            Role::RelationshipMeta(_) if self.reader.dialect != WireDialect::JsonApi => None,
            Role::RelationshipMeta(relationship) => self.slot(relationship)?.get("meta"),
        };
        let mut named = object?
            .named()
            .filter(|(name, _)| *name == field.name || (self.alias)(name) == Some(index));
        named.by_ref().last().map(|member| member.1)
    }

    /// An attribute or a member of `meta`.
    #[inline]
    pub fn value<T: ReadAttribute>(&mut self, index: usize) -> Option<T> {
        let index = self.offset + index;
        match self.slot(index) {
            Some(node) => T::from_value(Value(node))
                .map_err(|mismatch| self.invalid(index, node, mismatch))
                .ok(),
            None => T::from_nothing().or_else(|| self.missing(index)),
        }
    }

    /// The same, by a `deserialize_with` function.
    pub fn value_with<T>(&mut self, index: usize, read: impl FnOnce(Value<'a>) -> Result<T, Mismatch>) -> Option<T> {
        let index = self.offset + index;
        let node = self.slot(index).or_else(|| self.missing(index))?;
        read(Value(node))
            .map_err(|mismatch| self.invalid(index, node, mismatch))
            .ok()
    }

    /// A link, or `Some(None)` if there is none. A string takes the `href` of a link object.
    pub fn link<T: ReadAttribute>(&mut self, index: usize) -> Option<Option<T>> {
        let index = self.offset + index;
        let (name, mut found) = (self.descriptor.field(index).name, self.member(index));
        if self.reader.dialect == WireDialect::Classic {
            let own = self.node.get("href").filter(|_| name == "self");
            let spelt_out = own.or_else(|| found?.get("href"));
            if spelt_out.is_none() {
                let Reader { templates, graph, .. } = &mut *self.reader;
                if let Some(url) =
                    templates.expand((self.descriptor.name, self.node, &self.parts), name, &mut graph.budget)
                {
                    let json = serde_json::Value::String(url).to_string();
                    let read = T::from_value(Value(Tape::parse(json.as_bytes(), 0).ok()?.root()));
                    return read
                        .map(Some)
                        .map_err(|mismatch| self.invalid(index, self.node, mismatch.unplaced()))
                        .ok();
                } else if graph.budget == 0 {
                    return self.reader.exhaust(self.node, None, Limit::Expansion);
                }
            }
            // A relationship of the same name has ids there, not a URL.
            found = spelt_out.or(found.filter(|_| self.descriptor.find(name).is_none()));
        }
        let Some(node) = found.filter(|node| !node.is_null()) else {
            return Some(None);
        };
        let by_href = |mismatch| {
            node.get("href")
                .map_or(Err(mismatch), |href| T::from_value(Value(href)))
        };
        T::from_value(Value(node))
            .or_else(by_href)
            .map(Some)
            .map_err(|mismatch| self.invalid(index, node, mismatch))
            .ok()
    }

    /// The value of a field that is absent and has no default.
    pub fn absent<T: ReadAttribute>(&mut self, index: usize) -> Option<T> {
        T::from_nothing().or_else(|| self.missing(self.offset + index))
    }

    /// A relationship that holds resources.
    #[inline]
    pub fn related<S: Read>(&mut self, index: usize) -> Option<S> {
        match self.linkage(index) {
            Ok(place) => S::read(self.reader, place),
            Err(absence) => S::absent(absence?).or_else(|| self.missing(index)),
        }
    }

    /// A relationship that holds ids.
    #[inline]
    pub fn keys<K: ReadKeys<T, Depth>, T, Depth>(&mut self, index: usize) -> Option<K> {
        match self.linkage(index) {
            Ok(place) => K::read(self.reader, place),
            Err(absence) => K::absent(absence?).or_else(|| self.missing(index)),
        }
    }

    /// `Err(None)` means that a fault was reported.
    #[inline]
    fn linkage(&mut self, index: usize) -> Result<Place<'a>, Option<Absence>> {
        let value = self.reader.node(self.reader.slots[self.base + index]);
        match value.and_then(|value| self.reader.dialect.linkage(value)) {
            Some(place) if self.reader.dialect == WireDialect::Classic => Ok(self.typed_by_template(index, place)),
            Some(place) => Ok(place),
            None => Err(self.absence(index, value)),
        }
    }

    /// Bare ids of a polymorphic relationship have the type that its template states.
    fn typed_by_template(&self, index: usize, place: Place<'a>) -> Place<'a> {
        let field = self.descriptor.field(index);
        let polymorphic = field.relationship().is_some_and(|it| (it.target)().is_enum());
        let stated = polymorphic
            .then(|| self.reader.templates.kind(self.descriptor.name, field.name))
            .flatten();
        Place {
            kind: place.kind.or(stated.map_or(Mark::NONE, Mark::of)),
            ..place
        }
    }

    fn absence(&mut self, index: usize, value: Option<Node<'a>>) -> Option<Absence> {
        let name = self.descriptor.field(index).name;
        match (value, self.reader.request) {
            (Some(value), _) if self.needs_linkage(value) => {
                let wanted = match self.reader.dialect {
                    WireDialect::JsonApi => "an object with a \"data\" member",
                    _ => "ids, or an object with \"id\" or \"ids\"",
                };
                let detail = format!("The relationship \"{name}\" must be {wanted}.");
                self.reader.fail(value, Error::bad_request(detail))
            }
            (_, Some(_)) => Some(Absence::NotSent),
            (Some(_), None) => Some(Absence::NotFetched),
            (None, None) => Some(Absence::LeftOut),
        }
    }

    /// A flattened group whose first field has index `first`.
    #[inline]
    pub fn group<G: ReadGroup>(&mut self, first: usize) -> Option<G> {
        self.offset += first;
        let group = G::read(self);
        self.offset -= first;
        group
    }

    fn subject(&self, index: usize) -> String {
        let field = self.descriptor.field(index);
        let noun = match field.role {
            Role::Attribute => "attribute",
            Role::Relationship(_) => "relationship",
            Role::Link => "link",
            Role::Meta | Role::RelationshipMeta(_) => "meta member",
        };
        format!("The {noun} \"{}\"", field.name)
    }

    #[cold]
    fn invalid(&mut self, index: usize, node: Node<'a>, mismatch: Mismatch) {
        let detail = format!("{} is not valid: {mismatch}.", self.subject(index));
        self.reader.report(mismatch.place(node), Error::unprocessable(detail));
    }

    fn missing<T>(&mut self, index: usize) -> Option<T> {
        self.report_missing(index);
        None
    }

    /// The pointer is that of the nearest member that exists.
    #[cold]
    fn report_missing(&mut self, index: usize) {
        let (field, subject) = (self.descriptor.field(index), self.subject(index));
        let section = match field.role {
            Role::Attribute => self.parts.attributes,
            Role::Relationship(_) => self.parts.relationships,
            Role::Meta => self.parts.meta,
            Role::Link => self.parts.links,
            Role::RelationshipMeta(relationship) => self.reader.slots[self.base + relationship],
        };
        let unfetched = self.reader.node(self.reader.slots[self.base + index]);
        let error = match self.reader.request.and_then(|request| request.purpose) {
            Some(Purpose::Create) if self.is_hidden(field) => Error::forbidden(format!(
                "Type \"{}\" requires a field that is not open to you.",
                self.descriptor.name
            )),
            Some(_) => {
                let error = Error::unprocessable(format!("{subject} is required."));
                // JSend keys a message by its field, which the pointer to a missing one cannot name.
                if self.reader.settings.format == Format::JSend {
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
