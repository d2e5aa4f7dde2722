//! The checks that every identifier passes: that it is one, that its type fits, and that its id parses.

use std::borrow::Cow;

use super::state::Reader;
use crate::error::{Error, quoted};
use crate::json::parse::{JsonKind, Node, same};
use crate::read::dialect::{Place, ResourceParts, TypeIndex};
use crate::read::value::{IdFault, ParseId};
use crate::resource::Descriptor;

/// A resource or an identifier whose type was checked.
pub(in crate::read) struct Identified<'a> {
    /// The struct that its type names. This is never an enum's descriptor.
    pub descriptor: &'static Descriptor,
    pub id: Option<&'a str>,
    pub parts: ResourceParts,
}

impl<'a> Reader<'a> {
    /// Checks that `place` is one resource or identifier, of a type that `target` can be.
    #[inline(always)]
    pub(in crate::read) fn identify(
        &mut self,
        place: Place<'a>,
        target: &'static Descriptor,
    ) -> Option<Identified<'a>> {
        let kind = place.node.kind();
        let bare = matches!(kind, JsonKind::String | JsonKind::Number) && self.dialect.rules().implied_types;
        if kind != JsonKind::Object && !bare {
            self.report_not_one(place, target);
            return None;
        }

        let parts = self.dialect.parts(place);
        let descriptor = match parts.kind.text(self.root) {
            Some(name) if same(name.as_bytes(), target.name.as_bytes()) && !target.is_enum() => target,
            None if parts.kind == TypeIndex::NONE && self.dialect.rules().implied_types && !target.is_enum() => target,
            _ => self.other_type(place, &parts, target)?,
        };

        let id = match self.node(parts.id).map(|node| (node, node.text_or_number())) {
            Some((_, Some(id))) => Some(id),
            Some((node, None)) if !node.is_null() => {
                self.malformed(node, "An id", "a string");
                return None;
            }
            _ => None,
        };
        Some(Identified { descriptor, id, parts })
    }

    #[cold]
    fn report_not_one(&mut self, place: Place<'a>, target: &'static Descriptor) {
        let found = place.node.kind();
        let detail = format!(
            "This must be one resource of type {}, not {}.",
            types(target),
            found.noun()
        );

        // The document is well formed if the same value would suit another relationship.
        let well_formed = !place.primary && matches!(found, JsonKind::Null | JsonKind::Array);
        self.report(
            place.node,
            if well_formed {
                Error::unprocessable(detail)
            } else {
                Error::bad_request(detail)
            },
        );
    }

    /// The struct that `place` is, when its `type` is not simply that of `target`.
    #[inline(never)]
    fn other_type(
        &mut self,
        place: Place<'a>,
        parts: &ResourceParts,
        target: &'static Descriptor,
    ) -> Option<&'static Descriptor> {
        let Some(stated) = parts.kind.on(self.root) else {
            let detail = format!("The member \"type\" is missing. It must be {}.", types(target));
            return self.fail(place.node, Error::bad_request(detail));
        };

        let Some(name) = parts.kind.text(self.root) else {
            self.malformed(stated, "A type", "a string");
            return None;
        };
        target.struct_named(name).or_else(|| {
            self.fail(
                stated,
                Error::conflict(format!("The type must be {}, not {}.", types(target), quoted(name))),
            )
        })
    }

    /// An identifier's struct, and the id that it has or that its `lid` stands for.
    fn type_and_id(
        &mut self,
        place: Place<'a>,
        target: &'static Descriptor,
    ) -> Option<(&'static Descriptor, Cow<'a, str>)> {
        let Identified { descriptor, id, .. } = self.identify(place, target)?;
        Some((
            descriptor,
            id.map(Cow::Borrowed)
                .or_else(|| self.local_id(place.node, descriptor))?,
        ))
    }

    /// The id that the `lid` of `node` stands for. That is an earlier operation's, or a create's own.
    #[cold]
    pub(in crate::read) fn local_id(&mut self, node: Node<'a>, descriptor: &Descriptor) -> Option<Cow<'a, str>> {
        let Some((at, lid)) = node.get("lid").and_then(|at| Some((at, at.text_or_number()?))) else {
            return self.fail(node, Error::bad_request("The member \"id\" is missing."));
        };
        let id = self.request.and_then(|request| (request.lids)(descriptor.name, lid));
        if let Some(id) = id {
            return Some(Cow::Owned(id));
        }

        let member = |resource: Node<'a>, name| resource.get(name)?.text_or_number();
        let created = self.request.and_then(|request| request.created);
        let Some((_, itself)) =
            created.filter(|(name, it)| *name == descriptor.name && member(*it, "lid") == Some(lid))
        else {
            let detail = format!(
                "No earlier resource of type \"{}\" has the lid {}.",
                descriptor.name,
                quoted(lid)
            );
            return self.fail(at, Error::bad_request(detail));
        };
        member(itself, "id").map(Cow::Borrowed).or_else(|| {
            let detail = "A resource cannot link to itself before it has an id. Create it, and then link it.";
            self.fail(at, Error::forbidden(detail))
        })
    }

    /// The id of the `T` that `place` identifies.
    #[inline]
    pub(in crate::read) fn key<T: ParseId>(&mut self, place: Place<'a>) -> Option<T::Id> {
        self.key_with(place, T::descriptor(), T::parse_id)
    }

    /// The id of the `target` that `place` identifies, as `parse` reads it.
    #[inline]
    pub(in crate::read) fn key_with<I>(
        &mut self,
        place: Place<'a>,
        target: &'static Descriptor,
        parse: impl FnOnce(&'static Descriptor, &str) -> Result<I, IdFault>,
    ) -> Option<I> {
        let (descriptor, text) = match self.dialect.usual_id(place, target).and_then(Node::text) {
            Some(id) => (target, Cow::Borrowed(id)),
            None => self.type_and_id(place, target)?,
        };
        let parsed = parse(descriptor, &text);

        // In a request, an id that does not parse refers to a resource that cannot exist.
        let error = if self.request.is_some() {
            Error::not_found
        } else {
            Error::unprocessable
        };
        parsed
            .map_err(|fault| self.report_id(place.node, (descriptor, &text), fault, error))
            .ok()
    }

    #[cold]
    pub(in crate::read) fn report_id(
        &mut self,
        holder: Node<'a>,
        (descriptor, text): (&Descriptor, &str),
        fault: IdFault,
        error: fn(String) -> Error,
    ) {
        let invalid = format!("{} is not a valid id for type \"{}\"", quoted(text), descriptor.name);
        let error = match fault {
            IdFault::Invalid => error(format!("{invalid}.")),
            IdFault::Spelling(id) => error(format!("{invalid}. Did you mean {}?", quoted(&id))),
            IdFault::Unreadable => Error::internal(format!(
                "the id of \"{}\" cannot be read: implement `FromStr` for it",
                descriptor.name
            )),
        };
        self.report(holder.get("id").unwrap_or(holder), error);
    }

    /// The name of the struct that `place` is, among an enum's.
    pub fn variant(&mut self, place: Place<'a>, target: &'static Descriptor) -> Option<FoundType> {
        self.identify(place, target)
            .map(|identifier| FoundType(identifier.descriptor.name))
    }
}

/// The type of a resource that is read into an enum.
#[derive(Clone, Copy, Debug)]
pub struct FoundType(&'static str);

impl FoundType {
    pub fn is(self, descriptor: &'static Descriptor) -> bool {
        descriptor.struct_named(self.0).is_some()
    }
}

/// The types that `target` can be, for a message: `"crates" or "tanks"`.
fn types(target: &'static Descriptor) -> String {
    target
        .structs()
        .map(|it| format!("\"{}\"", it.name))
        .collect::<Vec<_>>()
        .join(" or ")
}
