//! The types that a whole document can be read into.

use std::sync::Arc;

use super::request;
use super::response::{self, OnlyMeta};
use crate::error::Result;
use crate::json::parse::Node;
use crate::model::{self, Links, Meta};
use crate::read::body::ParsedBody;
use crate::read::dialect::{Place, open_envelope};
use crate::read::linkage::{Absence, Read};
use crate::read::reader::{Lids, Reader};
use crate::read::value::read_model;
use crate::settings::Settings;

/// What [`from_slice`](crate::from_slice) can give. Only this crate implements it.
///
/// | Type | Reads |
/// |---|---|
/// | A [`FromResource`](trait@crate::FromResource) type, or an `Option`, `Vec` or [`Ref`](crate::Ref) of one | A response |
/// | [`Received`] of any of those | A response, with its top-level `meta` and `links` |
/// | A create or patch type | A request |
/// | [`Submitted`](crate::Submitted) of one, wherever it can stand | A request, and which fields it had |
/// | A `Vec` of a create type | A request with one resource, or Classic's with several |
/// | [`model::Data`] of a resource or a create type | The same as a `Vec`, and tells one from a list of one |
/// | [`model::Document`] | Any JSON:API document, errors too |
/// | `()` | Any response that is not an error |
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read from a document",
    note = "a response is read into a `#[derive(FromResource)]` type, or an `Option` or `Vec` of one",
    note = "a request is read into a type that `#[resource(create = Name, patch = Name)]` generates"
)]
pub trait FromDocument: Sized {
    #[doc(hidden)]
    fn __from_document(body: ParsedBody<'_>) -> Result<Self>;

    /// Reads the body of a response whose status is 2xx.
    #[doc(hidden)]
    fn __from_success(body: ParsedBody<'_>) -> Result<Self> {
        Self::__from_document(body)
    }

    /// The value of a response that has no body, if the type has one.
    #[doc(hidden)]
    fn __from_nothing() -> Option<Self> {
        None
    }

    #[doc(hidden)]
    fn __from_operation<'a>(_: &mut Reader<'a>, _: Place<'a>) -> Option<Self> {
        None
    }
}

#[diagnostic::do_not_recommend]
impl<T: Read> FromDocument for T {
    fn __from_document(body: ParsedBody<'_>) -> Result<Self> {
        if T::PURPOSE.is_some() {
            request::input(body.root, body.settings, body.url_id)
        } else {
            response::read(body, OnlyMeta::IsFault).map(|(data, _)| data)
        }
    }

    fn __from_success(body: ParsedBody<'_>) -> Result<Self> {
        if T::PURPOSE.is_some() {
            return Self::__from_document(body);
        }
        response::read(body, OnlyMeta::IsNothing).map(|(data, _)| data)
    }

    fn __from_nothing() -> Option<Self> {
        T::absent(Absence::LeftOut)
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
    fn __from_document(body: ParsedBody<'_>) -> Result<Self> {
        Self::read(body, OnlyMeta::IsFault)
    }

    fn __from_success(body: ParsedBody<'_>) -> Result<Self> {
        Self::read(body, OnlyMeta::IsNothing)
    }

    fn __from_nothing() -> Option<Self> {
        Some(Self {
            data: T::__from_nothing()?,
            meta: Meta::new(),
            links: Links::new(),
        })
    }
}

impl<T: Read> Received<T> {
    fn read(body: ParsedBody<'_>, only_meta: OnlyMeta) -> Result<Self> {
        const {
            assert!(
                T::PURPOSE.is_none(),
                "`Received` holds a response, and a create or patch type is a request"
            )
        };
        let (data, top) = response::read(body, only_meta)?;
        let (meta, links) =
            response::meta_and_links(top, body.settings).map_err(|error| error.raised_by(body.settings))?;
        Ok(Self { data, meta, links })
    }
}

#[diagnostic::do_not_recommend]
impl FromDocument for () {
    fn __from_document(body: ParsedBody<'_>) -> Result<Self> {
        open_envelope(body.root, body.settings).map(drop)
    }

    fn __from_nothing() -> Option<Self> {
        Some(())
    }
}

impl FromDocument for model::Document {
    fn __from_document(body: ParsedBody<'_>) -> Result<Self> {
        read_model(body.root).map_err(|error| error.raised_by(body.settings))
    }
}

/// Reads an input from the `data` of an atomic operation.
pub(crate) fn input_at<T: FromDocument>(
    data: Node<'_>,
    settings: &Arc<Settings>,
    url_id: Option<&str>,
    lids: Lids<'_>,
) -> Result<T> {
    let mut reader = request::operation_reader(data, settings, url_id, lids);
    let value = T::__from_operation(&mut reader, Place::primary(data));
    reader.finish(value)
}
