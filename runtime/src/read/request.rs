//! The rules that only the body of a request has.

use std::borrow::Cow;
use std::sync::Arc;

use super::dialect::{Mark, Place};
use super::document::primary;
use super::fields::Fields;
use super::id::IdFault;
use super::members::Alias;
use super::reader::{Identifier, Reader};
use super::shapes::Read;
use crate::error::{Error, Faults, Result, quoted, suggest};
use crate::json::parse::{Kind, Node};
use crate::resource::{Descriptor, Purpose, Relationship, TypedId};
use crate::settings::{Settings, WireDialect};

/// The id that a type and a `lid` stand for.
pub(crate) type Lids<'a> = &'a dyn Fn(&str, &str) -> Option<String>;

#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    /// `None` at a relationship's URL.
    pub purpose: Option<Purpose>,
    pub url_id: Option<&'a str>,
    pub lids: Lids<'a>,
}

/// A proxy and a server may keep different copies of a repeated member, so a request may have none.
pub(crate) fn refuse_duplicates(document: Node<'_>, settings: &Arc<Settings>) -> Result<()> {
    let mut faults = Faults::new(settings);
    document.duplicates(|name, value| {
        let detail = format!("The member {} is given twice.", quoted(name));
        faults.push(Error::bad_request(detail).with_pointer(value.pointer()));
        !faults.is_full()
    });
    faults.finish()
}

/// Reads a whole request into an input, or a list of them.
pub(super) fn input<T: Read>(document: Node<'_>, settings: &Arc<Settings>, url_id: Option<&str>) -> Result<T> {
    refuse_duplicates(document, settings)?;
    let dialect = settings.format.dialect();
    let top = dialect.top(document, T::target());
    let mut reader = Reader::new(
        document,
        settings,
        Some(Request {
            purpose: T::PURPOSE,
            url_id,
            lids: &|_, _| None,
        }),
    );
    let value = match top.data {
        Some(place) if place.node.kind() == Kind::Array && dialect != WireDialect::Classic => {
            reader.malformed(place.node, "The primary data", "one resource");
            None
        }
        data => primary(&mut reader, data),
    };
    reader.finish(value)
}

/// Reads an input from the `data` of an atomic operation, which is JSON:API in any format.
pub(crate) fn input_at<T: super::document::FromDocument>(
    data: Node<'_>,
    settings: &Arc<Settings>,
    url_id: Option<&str>,
    lids: Lids<'_>,
) -> Result<T> {
    let mut reader = Reader::new(
        data,
        settings,
        Some(Request {
            purpose: None,
            url_id,
            lids,
        }),
    );
    reader.dialect = WireDialect::JsonApi;
    let value = T::__from_operation(&mut reader, Place::primary(data));
    reader.finish(value)
}

/// Reads the `data` of an atomic operation on a relationship.
pub(crate) fn linkage_at(
    data: Node<'_>,
    parent: &'static Descriptor,
    name: &str,
    settings: &Arc<Settings>,
    lids: Lids<'_>,
) -> Result<Vec<TypedId>> {
    let relationship = writable(parent, name, settings)?;
    let mut reader = Reader::new(
        data,
        settings,
        Some(Request {
            purpose: None,
            url_id: None,
            lids,
        }),
    );
    reader.dialect = WireDialect::JsonApi;
    let ids = reader.ids(Place::linkage(data), relationship, &|found, id| {
        Ok(TypedId::new(found, id.to_owned()))
    });
    reader.finish(ids)
}

/// Reads the body that was sent to a relationship's URL.
pub(crate) fn linkage<I>(
    body: &[u8],
    (parent, name): (&'static Descriptor, &str),
    settings: &Arc<Settings>,
    parse: &dyn Fn(&'static Descriptor, &str) -> Result<I, IdFault>,
) -> Result<Vec<I>> {
    let relationship = writable(parent, name, settings)?;
    let tape = super::parse(body, settings)?;
    let (document, dialect, target) = (tape.root(), settings.format.dialect(), (relationship.target)());
    refuse_duplicates(document, settings)?;
    let mut reader = Reader::new(
        document,
        settings,
        Some(Request {
            purpose: None,
            url_id: None,
            lids: &|_, _| None,
        }),
    );
    let mut data = dialect.top(document, target).data;
    if dialect == WireDialect::Classic {
        let by_name = document
            .get(name)
            .filter(|_| target.structs().all(|it| it.name != name));
        data = by_name.map(Place::linkage).or(data).map(spelt_out);
    }
    let ids = match data {
        // Classic lets one id stand for a list of one.
        Some(place) => reader.ids(
            Place {
                primary: dialect == WireDialect::Classic,
                ..place
            },
            relationship,
            parse,
        ),
        None => reader.no_data(target),
    };
    reader.finish(ids)
}

/// Looks inside Classic's `{"href", "ids", "type"}`.
pub(super) fn spelt_out(place: Place<'_>) -> Place<'_> {
    let inner = WireDialect::Classic
        .linkage(place.node)
        .filter(|inner| inner.node.index() != place.node.index());
    let is_link = place
        .node
        .named()
        .all(|(name, _)| matches!(name, "href" | "id" | "ids" | "type" | "meta"));
    inner.filter(|_| is_link).map_or(place, |inner| Place {
        node: inner.node,
        kind: inner.kind.or(place.kind),
        ..place
    })
}

fn writable(parent: &'static Descriptor, name: &str, settings: &Arc<Settings>) -> Result<&'static Relationship> {
    let all = || {
        parent
            .structs()
            .flat_map(|it| it.relationships().map(move |found| (it, found)))
    };
    let visible = || all().filter(|(it, (_, field, _))| !settings.hides(it.name, field.name));
    let error = match visible().find(|(_, (_, field, _))| field.name == name) {
        Some((it, (index, _, relationship))) if !it.is_read_only(index) => return Ok(relationship),
        Some(_) => Error::forbidden(format!("The relationship \"{name}\" is read-only.")),
        None => {
            let advice = suggest(name, visible().map(|(_, (_, field, _))| field.name));
            Error::not_found(format!(
                "Type \"{}\" has no relationship {}. {advice}",
                parent.name,
                quoted(name)
            ))
        }
    };
    Err(error.raised_by(settings))
}

fn other_id(sent: &str, url_id: &str) -> Error {
    Error::conflict(format!(
        "The id {} is not that of the URL, {}.",
        quoted(sent),
        quoted(url_id)
    ))
}

impl<'a> Reader<'a> {
    /// Opens the resource object of a create or patch request.
    pub fn input(&mut self, place: Place<'a>, target: &'static Descriptor, alias: Alias) -> Option<Fields<'_, 'a>> {
        if place.node.kind() != Kind::Object {
            self.malformed(place.node, "A resource", "an object");
            return None;
        }
        let Identifier { descriptor, id, parts } = self.identify(place, target)?;
        if let Some(key) = self
            .node(place.kind)
            .filter(|key| key.text().is_some_and(|key| key != target.name))
        {
            return self.fail(
                key,
                Error::conflict(format!("The resource must be keyed by \"{}\".", target.name)),
            );
        }
        let id = self.sent_id(place.node, descriptor, id.map(Cow::Borrowed), parts.id);
        let base = self.slots.len();
        self.slots.resize(base + descriptor.group.len, Mark::NONE);
        let mut fields = Fields::new(self, descriptor, alias, (place.node, parts), id, (base, None));
        fields.gather(&parts);
        Some(fields)
    }

    /// The id that the input gets.
    fn sent_id(&mut self, node: Node<'a>, of: &Descriptor, id: Option<Cow<'a, str>>, at: Mark) -> Option<Cow<'a, str>> {
        let (request, at) = (self.request?, self.node(at).unwrap_or(node));
        let patch = request.purpose == Some(Purpose::Patch);
        let Some(url_id) = request.url_id else {
            if id.is_some() && !patch && !of.client_ids {
                let detail = format!("The server gives the ids of type \"{}\". Leave \"id\" out.", of.name);
                return self.fail(at, Error::forbidden(detail));
            }
            return id;
        };
        // Only JSON:API demands that a patch repeat the id of its URL.
        let id = id.or_else(|| (patch && self.dialect == WireDialect::JsonApi).then(|| self.local_id(node, of))?);
        if let Some(id) = id.filter(|id| id != url_id) {
            self.report(at, other_id(&id, url_id));
        }
        Some(Cow::Borrowed(url_id))
    }

    fn ids<I>(
        &mut self,
        place: Place<'a>,
        relationship: &Relationship,
        parse: &dyn Fn(&'static Descriptor, &str) -> Result<I, IdFault>,
    ) -> Option<Vec<I>> {
        let read = |reader: &mut Self, place| reader.key_with(place, (relationship.target)(), parse);
        if relationship.cardinality.many {
            self.many(place, read)
        } else if relationship.cardinality.nullable && place.node.is_null() {
            Some(Vec::new())
        } else {
            read(
                self,
                Place {
                    primary: false,
                    ..place
                },
            )
            .map(|id| vec![id])
        }
    }
}
