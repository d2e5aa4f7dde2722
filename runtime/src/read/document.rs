//! Reads a whole document.

use std::sync::Arc;

use super::dialect::{Place, Templates, Top};
use super::index::Index;
use super::reader::Reader;
use super::shapes::{Absence, Read};
use super::{envelope, failure, request};
use crate::error::{Error, Result};
use crate::json::parse::{Kind, Node};
use crate::model::{self, Links, Meta};
use crate::resource::Descriptor;
use crate::settings::{Format, Settings, WireDialect};

/// How deeply `Ref`s and `Lazy`s are loaded, one inside another, at each attempt. A graph that is too
/// dense to copy is read again more shallowly, so that every primary resource is treated alike.
const OPTIONAL_DEPTHS: [usize; 6] = [usize::MAX, 16, 4, 2, 1, 0];

/// What [`from_slice`](crate::from_slice) can give. Only this crate implements it.
///
/// | Type | Reads |
/// |---|---|
/// | A [`FromResource`](trait@crate::FromResource) type, or an `Option`, `Vec` or [`Ref`](crate::Ref) of one | A response |
/// | [`Received`] of any of those | A response, with its top-level `meta` and `links` |
/// | A create or patch type | A request |
/// | A `Vec` of a create type | A request with one resource, or Classic's with several |
/// | [`model::Data`] of a resource or a create type | The same as a `Vec`, and tells one from a list of one |
/// | [`model::Document`] | Any JSON:API document, errors too |
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read from a document",
    note = "a response is read into a `#[derive(FromResource)]` type, or an `Option` or `Vec` of one",
    note = "a request is read into a type that `#[resource(create = Name, patch = Name)]` generates"
)]
pub trait FromDocument: Sized {
    #[doc(hidden)]
    fn __from_document(body: Body<'_>) -> Result<Self>;

    #[doc(hidden)]
    fn __from_operation<'a>(_: &mut Reader<'a>, _: Place<'a>) -> Option<Self> {
        None
    }
}

/// A parsed body. No other crate can name it, which seals [`FromDocument`].
#[derive(Clone, Copy, Debug)]
pub struct Body<'a> {
    pub(crate) root: Node<'a>,
    pub(crate) settings: &'a Arc<Settings>,
    pub(crate) url_id: Option<&'a str>,
}

#[diagnostic::do_not_recommend]
impl<T: Read> FromDocument for T {
    fn __from_document(body: Body<'_>) -> Result<Self> {
        if T::PURPOSE.is_some() {
            request::input(body.root, body.settings, body.url_id)
        } else {
            response(body).map(|(data, _)| data)
        }
    }

    fn __from_operation<'a>(reader: &mut Reader<'a>, data: Place<'a>) -> Option<Self> {
        reader.request.as_mut()?.purpose = T::PURPOSE;
        T::read(reader, data)
    }
}

/// The primary data of a response, with the top-level `meta` and `links`.
///
/// ```
/// use resourceful::{FromResource, Received};
///
/// #[derive(FromResource)]
/// #[resource(type = "tags", client)]
/// struct Tag { id: u32 }
///
/// let body = br#"{"data": [{"type": "tags", "id": "1"}], "meta": {"totalCount": 9}, "links": {"next": "/tags?page=2"}}"#;
/// let page: Received<Vec<Tag>> = resourceful::from_slice(body)?;
/// assert_eq!(page.data[0].id, 1);
/// assert_eq!(page.meta["totalCount"], 9);
/// assert_eq!(page.links.href("next"), Some("/tags?page=2"));
/// # Ok::<(), resourceful::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Received<T> {
    /// The primary data.
    pub data: T,
    /// Empty if the document has none.
    pub meta: Meta,
    /// Empty if the document has none. Classic's page links, which it keeps in `meta`, are here too.
    pub links: Links,
}

#[diagnostic::do_not_recommend]
impl<T: Read> FromDocument for Received<T> {
    fn __from_document(body: Body<'_>) -> Result<Self> {
        const {
            assert!(
                T::PURPOSE.is_none(),
                "`Received` holds a response, and a create or patch type is a request"
            )
        };
        let (data, top) = response(body)?;
        let (meta, links) = meta_and_links(top, body.settings).map_err(|error| error.raised_by(body.settings))?;
        Ok(Self { data, meta, links })
    }
}

fn meta_and_links(top: Top<'_>, settings: &Settings) -> Result<(Meta, Links)> {
    let filled = |node: &Node<'_>| !node.is_null() && !node.is_empty();
    let meta: Meta = top
        .meta
        .filter(filled)
        .map(failure::model)
        .transpose()?
        .unwrap_or_default();
    let mut links: Links = top
        .links
        .filter(filled)
        .map(failure::model)
        .transpose()?
        .unwrap_or_default();
    if settings.format.dialect() == WireDialect::Classic {
        for name in ["self", "first", "prev", "next", "last"] {
            let link = meta.get(name).or_else(|| meta.get("links")?.get(name));
            if let Some(link) = link.filter(|link| link.is_string() || link.is_null()) {
                links.entry(name.to_owned()).or_insert(link.as_str().map(Into::into));
            }
        }
    }
    Ok((meta, links))
}

impl FromDocument for model::Document {
    fn __from_document(body: Body<'_>) -> Result<Self> {
        failure::model(body.root).map_err(|error| error.raised_by(body.settings))
    }
}

fn response<T: Read>(Body { root, settings, .. }: Body<'_>) -> Result<(T, Top<'_>)> {
    let document = envelope::open(root, settings).map_err(|error| error.capped(settings).raised_by(settings))?;
    let top = top(document, settings.format, T::target());
    let mut depths = OPTIONAL_DEPTHS.into_iter().peekable();
    loop {
        let mut reader = Reader::for_response(document, top, settings, T::target());
        reader.graph.optional_depth = depths.next().unwrap_or(0);
        let value = primary(&mut reader, top.data);
        if !(reader.graph.is_exhausted() && reader.graph.loaded_optional && depths.peek().is_some()) {
            return reader.finish(value).map(|value| (value, top));
        }
    }
}

fn top<'a>(document: Node<'a>, format: Format, target: &'static Descriptor) -> Top<'a> {
    let mut top = format.dialect().top(document, target);
    if format == Format::JSend && document.is_null() {
        top.data = Some(Place::primary(document));
    } else if format.dialect() == WireDialect::Classic {
        top.data = top.data.map(request::spelt_out);
    }
    top
}

/// Reads the primary data. Some formats put even one resource in an array.
pub(super) fn primary<'a, T: Read>(reader: &mut Reader<'a>, data: Option<Place<'a>>) -> Option<T> {
    let Some(mut place) = data else {
        return reader.no_data(T::target());
    };
    let boxed = reader.dialect == WireDialect::Classic || reader.settings.format == Format::Jarspec;
    if boxed && !T::HOLDS.many && place.node.kind() == Kind::Array {
        let mut items = place.node.items();
        match (items.next(), items.next()) {
            (Some(only), None) => place.node = only,
            (None, _) => return T::absent(Absence::LeftOut).or_else(|| T::read(reader, place)),
            _ => {}
        }
    }
    T::read(reader, place)
}

impl<'a> Reader<'a> {
    fn for_response(
        document: Node<'a>,
        top: Top<'a>,
        settings: &'a Arc<Settings>,
        target: &'static Descriptor,
    ) -> Self {
        let mut reader = Self::new(document, settings, None);
        let wanted = if reader.dialect == WireDialect::Classic {
            Kind::Object
        } else {
            Kind::Array
        };
        if let Some(included) = top
            .included
            .filter(|node| node.kind() != wanted && !node.is_null() && !node.is_empty())
        {
            reader.malformed(included, "The included resources", wanted.noun());
        }
        if let Some(data) = top.data {
            reader.index = Index::new(reader.dialect, data, top.included, target);
        }
        if let Some(links) = top.links.filter(|_| reader.dialect == WireDialect::Classic) {
            reader.templates = Templates::new(links);
        }
        reader
    }

    #[cold]
    pub(super) fn no_data<T>(&mut self, target: &'static Descriptor) -> Option<T> {
        if self.root.kind() != Kind::Object {
            self.malformed(self.root, "A document", "an object");
            return None;
        }
        let key = if self.dialect == WireDialect::Classic && !target.is_enum() {
            target.name
        } else {
            "data"
        };
        self.fail(
            self.root,
            Error::bad_request(format!("The member \"{key}\" is missing.")),
        )
    }
}
