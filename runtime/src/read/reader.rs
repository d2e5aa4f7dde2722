//! The state of one reading, and the checks that every identifier passes.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use super::dialect::{Mark, Parts, Place, Templates};
use super::id::{self, IdFault, ParseId};
use super::index::Index;
use super::request::Request;
use super::resolve::Graph;
use crate::error::{Error, Faults, Result, quoted};
use crate::json::parse::{Kind, Node, same};
use crate::resource::Descriptor;
use crate::settings::{Settings, WireDialect};

/// Whatever returns `None` here has reported why, so that reading goes on and finds every fault.
pub struct Reader<'a> {
    pub(super) settings: &'a Arc<Settings>,
    pub(super) dialect: WireDialect,
    /// What holds the data.
    pub(super) root: Node<'a>,
    /// `None` while a response is read.
    pub(super) request: Option<Request<'a>>,
    pub(super) faults: Faults<'a>,
    pub(super) index: Index<'a>,
    pub(super) templates: Templates<'a>,
    pub(super) graph: Graph,
    /// The value of each field, for each resource that is open.
    pub(super) slots: Vec<Mark>,
}

/// A resource or an identifier whose type was checked.
pub(super) struct Identifier<'a> {
    /// Always a struct's.
    pub descriptor: &'static Descriptor,
    pub id: Option<&'a str>,
    pub parts: Parts,
}

impl<'a> Reader<'a> {
    pub(super) fn new(root: Node<'a>, settings: &'a Arc<Settings>, request: Option<Request<'a>>) -> Self {
        Self {
            settings,
            dialect: settings.format.dialect(),
            root,
            request,
            faults: Faults::new(settings),
            index: Index::default(),
            templates: Templates::default(),
            graph: Graph::new(settings, root.span()),
            slots: Vec::new(),
        }
    }

    pub(super) fn finish<T>(self, value: Option<T>) -> Result<T> {
        self.faults.finish()?;
        value.ok_or_else(|| Error::internal("the reader gave up with no fault").raised_by(self.settings))
    }

    #[inline]
    pub(super) fn node(&self, mark: Mark) -> Option<Node<'a>> {
        mark.on(self.root)
    }

    /// Whether going on would find nothing that could be reported.
    #[inline]
    pub(super) fn is_stopped(&self) -> bool {
        self.graph.is_exhausted() || self.faults.is_full()
    }

    #[cold]
    pub(super) fn report(&mut self, at: Node<'_>, error: Error) {
        if !self.is_stopped() {
            self.faults.push(error.with_pointer(at.pointer()));
        }
    }

    pub(super) fn fail<T>(&mut self, at: Node<'_>, error: Error) -> Option<T> {
        self.report(at, error);
        None
    }

    /// Reports, as a 400, that `node` is the wrong kind of JSON value.
    #[cold]
    pub(super) fn malformed(&mut self, node: Node<'_>, subject: &str, wanted: &str) {
        self.report(
            node,
            Error::bad_request(format!("{subject} must be {wanted}, not {}.", node.kind().noun())),
        );
    }

    /// Checks that `place` is one resource or identifier, of a type that `target` can be.
    #[inline]
    pub(super) fn identify(&mut self, place: Place<'a>, target: &'static Descriptor) -> Option<Identifier<'a>> {
        let kind = place.node.kind();
        let bare = matches!(kind, Kind::String | Kind::Number) && self.dialect != WireDialect::JsonApi;
        if kind != Kind::Object && !bare {
            self.report_not_one(place, target);
            return None;
        }
        let parts = self.dialect.parts(place);
        let descriptor = match self.node(parts.kind) {
            Some(name) if same(name.bytes(), target.name.as_bytes()) && !target.is_enum() => target,
            _ => self.other_type(place, &parts, target)?,
        };
        let id = match self.node(parts.id).map(|node| (node, id::text(node))) {
            Some((_, Some(id))) => Some(id),
            Some((node, None)) if !node.is_null() => {
                self.malformed(node, "An id", "a string");
                return None;
            }
            _ => None,
        };
        Some(Identifier { descriptor, id, parts })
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
        let well_formed = !place.primary && matches!(found, Kind::Null | Kind::Array);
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
    fn other_type(
        &mut self,
        place: Place<'a>,
        parts: &Parts,
        target: &'static Descriptor,
    ) -> Option<&'static Descriptor> {
        let Some(stated) = self.node(parts.kind) else {
            if self.dialect != WireDialect::JsonApi && !target.is_enum() {
                return Some(target);
            }
            let detail = format!("The member \"type\" is missing. It must be {}.", types(target));
            return self.fail(place.node, Error::bad_request(detail));
        };
        let Some(name) = stated.text() else {
            self.malformed(stated, "A type", "a string");
            return None;
        };
        target.structs().find(|it| it.name == name).or_else(|| {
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
        let Identifier { descriptor, id, .. } = self.identify(place, target)?;
        Some((
            descriptor,
            id.map(Cow::Borrowed)
                .or_else(|| self.local_id(place.node, descriptor))?,
        ))
    }

    #[cold]
    pub(super) fn local_id(&mut self, node: Node<'a>, descriptor: &Descriptor) -> Option<Cow<'a, str>> {
        let Some((at, lid)) = node.get("lid").and_then(|at| Some((at, id::text(at)?))) else {
            return self.fail(node, Error::bad_request("The member \"id\" is missing."));
        };
        let id = self.request.and_then(|request| (request.lids)(descriptor.name, lid));
        id.map(Cow::Owned).or_else(|| {
            let detail = format!(
                "No earlier resource of type \"{}\" has the lid {}.",
                descriptor.name,
                quoted(lid)
            );
            self.fail(at, Error::bad_request(detail))
        })
    }

    /// The id of the `T` that `place` identifies.
    #[inline]
    pub(super) fn key<T: ParseId>(&mut self, place: Place<'a>) -> Option<T::Id> {
        self.key_with(place, T::descriptor(), T::parse_id)
    }

    #[inline]
    pub(super) fn key_with<I>(
        &mut self,
        place: Place<'a>,
        target: &'static Descriptor,
        parse: impl FnOnce(&'static Descriptor, &str) -> Result<I, IdFault>,
    ) -> Option<I> {
        let (descriptor, text) = match self.dialect.usual_id(place, target) {
            Some(id) => (target, Cow::Borrowed(id)),
            None => self.type_and_id(place, target)?,
        };
        let parsed = parse(descriptor, &text);
        // A request refers to a resource that cannot exist.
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
    pub(super) fn report_id(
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

    /// Reads each item of an array.
    #[inline]
    pub(super) fn many<T>(
        &mut self,
        place: Place<'a>,
        read: impl Fn(&mut Self, Place<'a>) -> Option<T>,
    ) -> Option<Vec<T>> {
        if place.node.kind() != Kind::Array {
            return self.lone_item(place).then(|| read(self, place))?.map(|item| vec![item]);
        }
        // Tiny items that are about to fail must not reserve room for large values.
        let most = place.node.span().saturating_mul(64) / size_of::<T>().max(1);
        let mut items = Vec::with_capacity(place.node.items().count().min(most));
        let mut whole = true;
        for node in place.node.items() {
            match read(self, Place { node, ..place }) {
                Some(item) => items.push(item),
                None if self.is_stopped() => return None,
                None => whole = false,
            }
        }
        whole.then_some(items)
    }

    /// Whether one resource may stand where a list is wanted. It is reported if not.
    #[cold]
    fn lone_item(&mut self, place: Place<'a>) -> bool {
        let is_input = self.request.is_some_and(|request| request.purpose.is_some());
        let allowed = place.primary && (is_input || self.dialect == WireDialect::Classic && !place.node.is_null());
        if !allowed {
            let detail = format!("This must be an array, not {}.", place.node.kind().noun());
            let well_formed = !place.primary && matches!(place.node.kind(), Kind::Null | Kind::Object);
            self.report(
                place.node,
                if well_formed {
                    Error::unprocessable(detail)
                } else {
                    Error::bad_request(detail)
                },
            );
        }
        allowed
    }

    /// The name of the struct that `place` is, among an enum's.
    pub fn variant(&mut self, place: Place<'a>, target: &'static Descriptor) -> Option<Variant> {
        self.identify(place, target)
            .map(|identifier| Variant(identifier.descriptor.name))
    }
}

/// The type of a resource that is read into an enum.
#[derive(Clone, Copy, Debug)]
pub struct Variant(&'static str);

impl Variant {
    pub fn is(self, descriptor: &'static Descriptor) -> bool {
        descriptor.structs().any(|it| it.name == self.0)
    }
}

/// `"crates" or "tanks"`
fn types(target: &'static Descriptor) -> String {
    target
        .structs()
        .map(|it| format!("\"{}\"", it.name))
        .collect::<Vec<_>>()
        .join(" or ")
}

impl fmt::Debug for Reader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader")
            .field("faults", &self.faults)
            .finish_non_exhaustive()
    }
}
