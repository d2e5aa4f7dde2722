//! Reads a request: a resource to create or patch, or the linkage of a relationship.

use std::sync::Arc;

use super::primary::{no_data, primary};
use crate::error::{Error, Result, quoted, suggest};
use crate::json::parse::{JsonKind, Node};
use crate::read::body::{parse, refuse_duplicates};
use crate::read::dialect::{self, Place};
use crate::read::linkage::Read;
use crate::read::reader::{Lids, Reader, RequestContext};
use crate::read::value::IdFault;
use crate::resource::{Descriptor, Relationship, TypedId};
use crate::settings::Settings;

/// Parses the text of an id, given the struct that its identifier's type names.
type IdReader<'a, I> = &'a dyn Fn(&'static Descriptor, &str) -> Result<I, IdFault>;

/// Outside atomic operations, no `lid` stands for anything.
const NO_LIDS: Lids<'static> = &|_, _| None;

/// Reads a whole request into an input, or a list of them.
pub(super) fn input<T: Read>(document: Node<'_>, settings: &Arc<Settings>, url_id: Option<&str>) -> Result<T> {
    refuse_duplicates(document, settings)?;
    let context = RequestContext {
        purpose: T::PURPOSE,
        url_id,
        lids: NO_LIDS,
        created: None,
    };
    let mut reader = Reader::new(document, settings, Some(context));

    let value = match reader.dialect.top(document, T::target()).data {
        Some(place) if place.node.kind() == JsonKind::Array && !reader.dialect.rules().loose_lists => {
            reader.malformed(place.node, "The primary data", "one resource");
            None
        }
        data => primary(&mut reader, data),
    };
    reader.finish(value)
}

/// Reads the body that was sent to the URL of the relationship `name` of `parent`.
pub(crate) fn linkage<I>(
    body: &[u8],
    (parent, name): (&'static Descriptor, &str),
    settings: &Arc<Settings>,
    read_id: IdReader<'_, I>,
) -> Result<Vec<I>> {
    let relationship = writable(parent, name, settings)?;
    let target = (relationship.target)();

    let tape = parse(body, settings)?;
    let document = tape.root();
    refuse_duplicates(document, settings)?;

    let context = RequestContext {
        purpose: None,
        url_id: None,
        lids: NO_LIDS,
        created: None,
    };
    let mut reader = Reader::new(document, settings, Some(context));
    let ids = match reader.dialect.sent_linkage(document, name, target) {
        Some(place) => ids(&mut reader, place, relationship, read_id),
        None => no_data(&mut reader, target),
    };
    reader.finish(ids)
}

/// Reads the `data` of an atomic operation on the relationship `name` of `parent`.
pub(crate) fn linkage_at(
    data: Node<'_>,
    parent: &'static Descriptor,
    name: &str,
    settings: &Arc<Settings>,
    lids: Lids<'_>,
) -> Result<Vec<TypedId>> {
    let relationship = writable(parent, name, settings)?;
    let mut reader = operation_reader(data, settings, None, lids);

    let typed = |found: &'static Descriptor, id: &str| Ok(TypedId::new(found, found.written_id(id).into_owned()));
    let ids = ids(&mut reader, Place::linkage(data), relationship, &typed);
    reader.finish(ids)
}

/// A reader for the `data` of an atomic operation.
pub(super) fn operation_reader<'a>(
    data: Node<'a>,
    settings: &'a Arc<Settings>,
    url_id: Option<&'a str>,
    lids: Lids<'a>,
) -> Reader<'a> {
    let context = RequestContext {
        purpose: None,
        url_id,
        lids,
        created: None,
    };
    let mut reader = Reader::new(data, settings, Some(context));
    reader.dialect = dialect::OF_OPERATIONS;
    reader
}

/// The ids in `place`, as many as the relationship can hold.
fn ids<'a, I>(
    reader: &mut Reader<'a>,
    place: Place<'a>,
    relationship: &Relationship,
    read_id: IdReader<'_, I>,
) -> Option<Vec<I>> {
    let one = |reader: &mut Reader<'a>, place| reader.key_with(place, (relationship.target)(), read_id);
    if relationship.cardinality.many {
        reader.many(place, one)
    } else if relationship.cardinality.nullable && place.node.is_null() {
        Some(Vec::new())
    } else {
        one(
            reader,
            Place {
                primary: false,
                ..place
            },
        )
        .map(|id| vec![id])
    }
}

/// The relationship `name` of `parent`, if the caller may see and change it.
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
