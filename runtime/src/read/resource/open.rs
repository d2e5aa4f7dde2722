//! Opens a resource: the object of a request, or the one in a response that an identifier leads to.

use std::borrow::Cow;

use super::fields::{Alias, Fields};
use crate::error::{Error, quoted};
use crate::json::parse::{JsonKind, Node, same};
use crate::read::dialect::{NodeIndex, Place, TypeIndex};
use crate::read::reader::{Identified, IndexExtent, Reader};
use crate::resource::{Descriptor, Field, Purpose};

impl<'a> Reader<'a> {
    /// Opens the resource of a response that `place` is or identifies. Derived code then calls [`Fields::gather_all`],
    /// which it can do without moving the value.
    pub fn resource(&mut self, place: Place<'a>, target: &'static Descriptor, alias: Alias) -> Option<Fields<'_, 'a>> {
        if self.budget.is_exhausted() {
            return None;
        }
        let (found, number) = match self.usual_number(place, target) {
            Some(number) => {
                let known = &self.index.resources[number];
                let found = Identified {
                    descriptor: target,
                    id: Some(known.id),
                    parts: known.parts,
                };
                (found, Some(number))
            }
            None => self.search(place, target)?,
        };
        let parts = found.parts;

        // The faults of a resource are reported once, however many others link to it.
        let known = number.map(|number| &self.index.resources[number]);
        if known.is_some_and(|known| known.failed) {
            return None;
        }

        let node = self.node(parts.whole)?;
        if let Err(limit) = self.budget.enter(node.span()) {
            return self.exhaust(place.node, number, limit);
        }
        if let Some(number) = number {
            self.index.resources[number].open += 1;
            *(if place.primary {
                &mut self.index.next_primary
            } else {
                &mut self.index.next_related
            }) = number + 1;
        }

        let id = found.id.map(Cow::Borrowed);
        Some(Fields::new(self, node, found, id, number, alias))
    }

    /// The shortcut to a resource in the index: the next of the primary data, or one whose identifier is spelt as usual.
    #[inline(always)]
    fn usual_number(&self, place: Place<'a>, target: &'static Descriptor) -> Option<usize> {
        let index = &self.index;
        if index.extent != IndexExtent::All {
            return None;
        }

        if place.primary {
            let next = index.resources.get(index.next_primary)?;
            let is_typed = match next.parts.kind {
                TypeIndex::NONE => self.dialect.rules().implied_types,
                stated => stated.text(self.root).is_some(),
            };
            let is_this =
                next.parts.whole == NodeIndex::of(place.node) && same(next.kind.as_bytes(), target.name.as_bytes());
            return (is_this && is_typed && next.parts.has_content()).then_some(index.next_primary);
        }

        let id = self.dialect.usual_id(place, target)?.id_bytes()?;
        match index.resources.get(index.next_related) {
            Some(next) if next.is(target.name, id) => Some(index.next_related),
            _ => index.find(target.name, id),
        }
    }

    /// The copy of the resource to read, and its number in the index.
    #[inline(never)]
    fn search(&mut self, place: Place<'a>, target: &'static Descriptor) -> Option<(Identified<'a>, Option<usize>)> {
        let mut found = self.identify(place, target)?;
        let is_embedded = found.parts.has_content() && (place.primary || self.dialect.rules().embeds);
        if is_embedded && self.index.extent == IndexExtent::Shared {
            return Some((found, None));
        } else if self.lacks_index() {
            return None;
        }

        let number = found.id.and_then(|id| {
            let number = self.index.find(found.descriptor.name, id.as_bytes());
            number.or_else(|| self.index.find_respelt(found.descriptor, id))
        });

        match number {
            Some(number) if !is_embedded => found.parts = self.index.resources[number].parts,
            _ if found.parts.has_content() || stands_alone(place, found.descriptor) => {}
            _ => return self.not_included(place, found.descriptor, found.id),
        }
        Some((found, number))
    }

    #[cold]
    fn not_included<T>(&mut self, place: Place<'a>, descriptor: &Descriptor, id: Option<&str>) -> Option<T> {
        let id = id.map(Into::into).or_else(|| self.local_id(place.node, descriptor))?;
        let detail = format!(
            "The document does not include the resource of type \"{}\" with id {}. Ask for it with `include`, \
             or read the relationship into a `Ref`, a `Lazy` or its id.",
            descriptor.name,
            quoted(&id)
        );
        self.fail(place.node, Error::unprocessable(detail))
    }

    /// Opens the resource object of a create or patch request.
    pub fn input(&mut self, place: Place<'a>, target: &'static Descriptor, alias: Alias) -> Option<Fields<'_, 'a>> {
        if place.node.kind() != JsonKind::Object {
            self.malformed(place.node, "A resource", "an object");
            return None;
        }
        let found = self.identify(place, target)?;
        let parts = found.parts;

        // Where the type is also the key of the primary data, the two must agree.
        if let Some(key) = place.kind.on(self.root)
            && place.kind.text(self.root).is_some_and(|key| key != target.name)
        {
            let detail = format!("The resource must be keyed by \"{}\".", target.name);
            return self.fail(key, Error::conflict(detail));
        }

        let id = self.sent_id(place.node, found.descriptor, found.id.map(Cow::Borrowed), parts.id);
        Some(Fields::new(self, place.node, found, id, None, alias))
    }

    /// The id that an input gets: that of the URL if there is one, or else the one that was sent, which is `at`.
    fn sent_id(
        &mut self,
        node: Node<'a>,
        of: &'static Descriptor,
        id: Option<Cow<'a, str>>,
        at: NodeIndex,
    ) -> Option<Cow<'a, str>> {
        let (request, at) = (self.request?, self.node(at).unwrap_or(node));
        let patch = request.purpose == Some(Purpose::Patch);
        let Some(url_id) = request.url_id else {
            if id.is_some() && !patch && !of.client_ids {
                let detail = format!("The server gives the ids of type \"{}\". Leave \"id\" out.", of.name);
                return self.fail(at, Error::forbidden(detail));
            }
            if !patch {
                if let Some(id) = id.as_deref().filter(|id| !crate::url::can_hold(id)) {
                    let detail = format!("No URL can hold the id {}. Choose another.", quoted(id));
                    return self.fail(at, Error::unprocessable(detail));
                }
                self.request.as_mut()?.created = Some((of.name, node));
            }
            return id;
        };

        // A patch that must repeat its id may give a `lid` instead. If it has neither, that is reported here.
        let must_repeat = patch && self.dialect.rules().patch_repeats_id;
        let id = id.or_else(|| must_repeat.then(|| self.local_id(node, of))?);
        if let Some(id) = id.filter(|id| id != url_id && of.written_id(id) != of.written_id(url_id)) {
            self.report(at, other_id(&id, url_id));
        }
        Some(Cow::Borrowed(url_id))
    }
}

fn other_id(sent: &str, url_id: &str) -> Error {
    Error::conflict(format!(
        "The id {} is not that of the URL, {}.",
        quoted(sent),
        quoted(url_id)
    ))
}

/// Whether an identifier is all there is to read: it is the primary data, or its type has nothing more to write.
fn stands_alone(place: Place<'_>, descriptor: &Descriptor) -> bool {
    let unwritten = |field: &Field| {
        field.write_only || !field.is_field() || field.relationship().is_some_and(|it| it.cardinality.lazy)
    };
    place.primary && place.node.kind() == JsonKind::Object || descriptor.fields().all(|(_, field)| unwritten(field))
}
