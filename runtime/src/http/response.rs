//! A document, an error or no content, with its status and headers.

use std::borrow::Cow;
use std::sync::Arc;

use http::header::{CONTENT_TYPE, LINK, LOCATION, VARY};
use http::{HeaderMap, HeaderName, HeaderValue, StatusCode};

use super::negotiation::Offer;
use crate::api::Api;
use crate::error::{Error, Result};
use crate::settings::{Format, Settings};
use crate::write::{self, Document};

pub(super) const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");
const TOTAL_COUNT: HeaderName = HeaderName::from_static("x-total-count");
const CURSOR_PROFILE: &str = "https://jsonapi.org/profiles/ethanresnick/cursor-pagination";

/// A status, headers and bytes. It is owned and `Send`, so a handler can build it from local values.
///
/// It converts into an [`http::Response`] of any body that can be made from a `Vec<u8>`. If it is an
/// error's, the [`Error`] is in that response's extensions, for a layer that logs.
///
/// ```
/// use resourceful::{Api, Document, Resource};
///
/// #[derive(Resource)]
/// #[resource(type = "tags")]
/// struct Tag { id: u64 }
///
/// let api = Api::new().base_url("https://example.com");
/// let response = Document::one(&Tag { id: 7 }).api(&api).status(resourceful::http::StatusCode::CREATED).to_response()?;
/// assert_eq!(response.headers()["Location"], "https://example.com/tags/7");
/// let response: http::Response<Vec<u8>> = response.into();
/// assert_eq!(response.headers()["Content-Type"], "application/vnd.api+json");
/// # Ok::<(), resourceful::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Response(http::Response<Vec<u8>>);

/// In the extensions of a success that has a document: the settings that it was written by.
#[derive(Clone, Debug)]
pub(crate) struct WrittenBy(pub Arc<Settings>);

impl Response {
    /// 204, for a delete, or for a write to which the server added nothing. In JSend and Jarspec it is
    /// 200, with null in the envelope.
    pub fn no_content(api: &Api) -> Self {
        let envelope = write::empty(&api.settings, StatusCode::OK);
        let status = if envelope.is_some() {
            StatusCode::OK
        } else {
            StatusCode::NO_CONTENT
        };
        Self::new(status, envelope, &api.settings, None)
    }

    /// 202, for a request that will be carried out later. To say more, give a [`Document`] that status.
    pub fn accepted(api: &Api) -> Self {
        Self::new(
            StatusCode::ACCEPTED,
            write::empty(&api.settings, StatusCode::ACCEPTED),
            &api.settings,
            None,
        )
    }

    /// 200, with a document to which the extension that has this URI is applied.
    pub(crate) fn extended(body: Vec<u8>, settings: &Arc<Settings>, extension: &str) -> Self {
        Self::new(StatusCode::OK, Some(body), settings, Some(("ext", extension))).written(Arc::clone(settings))
    }

    fn new(status: StatusCode, body: Option<Vec<u8>>, settings: &Settings, applied: Option<(&str, &str)>) -> Self {
        let has_body = body.is_some();
        let mut response = Self(http::Response::new(body.unwrap_or_default()));
        *response.0.status_mut() = status;
        if has_body {
            let media_type = match Offer::of(settings).media_type(applied) {
                Cow::Borrowed(text) => HeaderValue::from_static(text),
                // Only a vendor's name or version with a control character fails.
                Cow::Owned(text) => text.try_into().unwrap_or(HeaderValue::from_static("application/json")),
            };
            response.headers_mut().insert(CONTENT_TYPE, media_type);
        }
        response
            .headers_mut()
            .insert(VARY, const { HeaderValue::from_static("Accept") });
        if let (Format::Jarspec, Some(id)) = (settings.format, &settings.request_id) {
            // An id that no header can hold is still in the envelope.
            response
                .headers_mut()
                .extend(HeaderValue::from_str(id).map(|id| (REQUEST_ID, id)));
        }
        response
    }

    fn written(mut self, settings: Arc<Settings>) -> Self {
        self.0.extensions_mut().insert(WrittenBy(settings));
        self
    }

    fn set_links(&mut self, name: HeaderName, links: &str) -> Result<()> {
        self.headers_mut()
            .insert(name, links.try_into().map_err(Error::internal)?);
        Ok(())
    }

    /// The status.
    pub fn status(&self) -> StatusCode {
        self.0.status()
    }

    /// The headers.
    pub fn headers(&self) -> &HeaderMap {
        self.0.headers()
    }

    /// The headers, to add to.
    pub fn headers_mut(&mut self) -> &mut HeaderMap {
        self.0.headers_mut()
    }

    /// The document, or nothing.
    pub fn body(&self) -> &[u8] {
        self.0.body()
    }

    /// The error that it is the response for, with its cause: what a log wants of a 5xx.
    pub fn error(&self) -> Option<&Error> {
        self.0.extensions().get()
    }

    /// Drops the body, and keeps the headers.
    #[cfg(feature = "etag")]
    pub(super) fn empty_as(&mut self, status: StatusCode) {
        (*self.0.status_mut(), *self.0.body_mut()) = (status, Vec::new());
    }

    /// If it is an error's, that error by these settings, with any headers that were added.
    pub(super) fn rewritten(mut self, settings: &Arc<Settings>) -> Self {
        let Some(error) = self.0.extensions_mut().remove::<Error>() else {
            return self;
        };
        let mut response = error.raised_by(settings).to_response();
        std::mem::swap(response.headers_mut(), self.headers_mut());
        response.headers_mut().extend(self.0.into_parts().0.headers);
        response
    }

    pub(super) fn written_by(&self) -> Option<&WrittenBy> {
        self.0.extensions().get()
    }
}

impl<B: From<Vec<u8>>> From<Response> for http::Response<B> {
    fn from(response: Response) -> Self {
        response.0.map(B::from)
    }
}

/// For an answer that is no document, such as a file.
impl From<http::Response<Vec<u8>>> for Response {
    fn from(response: http::Response<Vec<u8>>) -> Self {
        Self(response)
    }
}

impl<T> Document<'_, T> {
    /// Writes the document as a response, in its `Api`'s media type.
    ///
    /// A 201 has `Location`. In Jarspec, a page has `Link` and `X-Total-Count`.
    ///
    /// # Errors
    ///
    /// As [`to_vec`](Self::to_vec).
    pub fn to_response(&self) -> Result<Response> {
        respond(self.render()?)
    }
}

fn respond(rendered: write::Rendered) -> Result<Response> {
    let write::Rendered {
        body,
        status,
        settings,
        page,
        total,
        location,
    } = rendered;
    let profile = page
        .as_ref()
        .filter(|page| page.cursors)
        .map(|_| ("profile", CURSOR_PROFILE));
    let mut response = match status {
        StatusCode::NO_CONTENT => Response::no_content(&Api {
            settings: Arc::clone(&settings),
        }),
        _ => Response::new(status, Some(body), &settings, profile),
    };
    if let (StatusCode::CREATED, Some(location)) = (status, location) {
        response.set_links(LOCATION, &location)?;
    }
    if let (Format::Jarspec, Some(page)) = (settings.format, page) {
        let links = [
            ("first", Some(page.first)),
            ("prev", page.prev),
            ("next", page.next),
            ("last", page.last),
        ];
        let links = links
            .into_iter()
            .filter_map(|(relation, url)| Some(format!("<{}>; rel=\"{relation}\"", url?)));
        let links = links.collect::<Vec<_>>().join(", ");
        if !links.is_empty() {
            response.set_links(LINK, &links)?;
        }
    }
    if let (Format::Jarspec, Some(total)) = (settings.format, total) {
        response.headers_mut().insert(TOTAL_COUNT, total.into());
    }
    Ok(response.written(settings))
}

impl Error {
    /// The error document as a response, in the format of the `Api` that raised it, or else in JSON:API.
    ///
    /// ```
    /// let response = resourceful::Error::not_found("There is no tag 7.").to_response();
    /// assert_eq!(response.status(), 404);
    /// assert_eq!(response.headers()["Content-Type"], "application/vnd.api+json");
    /// ```
    pub fn to_response(&self) -> Response {
        let settings = self.settings().unwrap_or(Settings::standard());
        let (status, body) = write::error(self, settings);
        let mut response = Response::new(status, Some(body), settings, None);
        response.0.extensions_mut().insert(self.clone());
        response
    }
}
