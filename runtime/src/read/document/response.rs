//! Reads a response: opens its envelope, indexes its resources, and reads the primary data.

use std::sync::Arc;

use super::primary::primary;
use crate::error::Result;
use crate::json::parse::Node;
use crate::model::{FromValue, Links, Meta};
use crate::read::body::ParsedBody;
use crate::read::dialect::{Place, Top, envelope_rules, open_envelope};
use crate::read::linkage::{Absence, Read};
use crate::read::reader::{IndexExtent, Reader, ResourceIndex};
use crate::read::value::read_model;
use crate::resource::Descriptor;
use crate::settings::{Format, Settings};

/// How deeply `Ref`s and `Lazy`s are loaded, one inside another, at each attempt. A graph that is too
/// dense to copy is read again more shallowly, so that every primary resource is treated alike.
const OPTIONAL_DEPTHS: [usize; 6] = [usize::MAX, 16, 4, 2, 1, 0];

/// What a document that has `meta` and no primary data is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum OnlyMeta {
    IsFault,
    /// The HTTP status said that all went well, so it is read as a 204 would be.
    IsNothing,
}

/// The primary data, and where the other top-level members are.
pub(super) fn read<'a, T: Read>(body: ParsedBody<'a>, only_meta: OnlyMeta) -> Result<(T, Top<'a>)> {
    let settings = body.settings;
    let document = open_envelope(body.root, settings)?;
    let top = top(document, settings.format, T::target());
    if only_meta == OnlyMeta::IsNothing
        && top.data.is_none()
        && top.meta.is_some()
        && let Some(nothing) = T::absent(Absence::LeftOut)
    {
        return Ok((nothing, top));
    }

    // With nothing included, there is often no identifier to follow, and then an index would go unused.
    if top.included.is_none() {
        let mut reader = reader(document, top, settings);
        reader.index.extent = IndexExtent::Shared;
        if let Some(value) = primary(&mut reader, top.data)
            && !reader.budget.is_exhausted()
            && reader.faults.len() == 0
        {
            return Ok((value, top));
        }
    }

    let mut depths = OPTIONAL_DEPTHS.into_iter().peekable();
    loop {
        let mut reader = indexed_reader(document, top, settings, T::target());
        reader.budget.optional_depth = depths.next().unwrap_or(0);
        let value = primary(&mut reader, top.data);

        let could_load_less = reader.budget.loaded_optional && depths.peek().is_some();
        if !(reader.budget.is_exhausted() && could_load_less) {
            return reader.finish(value).map(|value| (value, top));
        }
    }
}

fn top<'a>(document: Node<'a>, format: Format, target: &'static Descriptor) -> Top<'a> {
    let mut top = format.dialect().top(document, target);
    top.data = if document.is_null() && envelope_rules(format).null_document {
        Some(Place::primary(document))
    } else {
        top.data.map(|data| format.dialect().response_data(data))
    };
    top
}

/// A reader that knows every resource of the document by type and id.
fn indexed_reader<'a>(
    document: Node<'a>,
    top: Top<'a>,
    settings: &'a Arc<Settings>,
    target: &'static Descriptor,
) -> Reader<'a> {
    let mut reader = reader(document, top, settings);

    let wanted = reader.dialect.rules().included;
    if let Some(included) = top.included.filter(|node| is_filled(*node) && node.kind() != wanted) {
        reader.malformed(included, "The included resources", wanted.noun());
    }

    if let Some(data) = top.data {
        reader.index = ResourceIndex::new(reader.dialect, data, top.included, target);
    }
    reader
}

fn reader<'a>(document: Node<'a>, top: Top<'a>, settings: &'a Arc<Settings>) -> Reader<'a> {
    let mut reader = Reader::new(document, settings, None);
    if let Some(links) = top.links {
        reader.templates = reader.dialect.templates(links);
    }
    reader
}

/// The top-level `meta` and `links`, each empty if the document has none.
pub(super) fn meta_and_links(top: Top<'_>, settings: &Settings) -> Result<(Meta, Links)> {
    fn or_empty<T: FromValue + Default>(member: Option<Node<'_>>) -> Result<T> {
        member
            .filter(|node| is_filled(*node))
            .map_or_else(|| Ok(T::default()), read_model)
    }

    let (meta, mut links) = (or_empty(top.meta)?, or_empty(top.links)?);
    settings.format.dialect().add_links_from_meta(&meta, &mut links);
    Ok((meta, links))
}

/// Servers write "nothing" as `null`, `[]` or `{}`, whichever kind of value the member should be.
fn is_filled(node: Node<'_>) -> bool {
    !node.is_null() && !node.is_empty()
}
