//! One request, from negotiation to its response.

use std::fmt::Display;
use std::sync::Arc;

use http::header::CONTENT_TYPE;
use http::request::Parts;
use http::{HeaderMap, HeaderValue, Method};

use super::Response;
use super::negotiation::{Offer, applies_extension};
use super::response::{REQUEST_ID, WrittenBy};
use super::upload::Framing;
use crate::api::Api;
use crate::error::{Error, Result, quoted};
use crate::query::{Endpoint, Query};
use crate::read::{self, FromDocument};
use crate::resource::{Input, ResourceType};
use crate::settings::{Format, Settings};

/// A request that has passed content negotiation. It reads the query, id and body, and checks the response.
///
/// The adapters make one for each request, and it is an extractor there. Without an adapter:
///
/// ```
/// use resourceful::http::Exchange;
/// use resourceful::{Api, Document, Resource};
///
/// #[derive(Resource)]
/// #[resource(type = "tags")]
/// struct Tag { id: u64 }
///
/// let (head, ()) = http::Request::get("/tags/7").header("Accept", "text/html").body(())?.into_parts();
/// let exchange = Exchange::new(&Api::new(), &head)?;
/// let (id, query) = (exchange.id::<Tag>("7")?, exchange.query::<Tag>()?);
/// let response = exchange.finish(Document::one(&Tag { id }).query(&query).to_response());
/// assert_eq!(response.status(), 406);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Exchange {
    pub(crate) api: Api,
    method: Method,
    /// The path and query, as they were sent.
    sent: Arc<str>,
    /// Whether links are made without that path, since a framework may have cut a prefix off it.
    has_relative_links: bool,
    content_type: Option<HeaderValue>,
    pub(crate) framing: Framing,
    /// Whether `Accept` allows the `Api`'s media type.
    is_accepted: bool,
}

impl Exchange {
    pub(crate) const METHOD_OVERRIDE: &str = "x-http-method-override";

    /// Negotiates the request that has this head. A program that decompresses the body removes
    /// `Content-Encoding` from the head first, as tower-http's layer does.
    ///
    /// # Errors
    ///
    /// A 415 or a 406 if `Content-Type` or `Accept` has the `Api`'s media type only with parameters,
    /// extensions or a version that are not supported. In Flat, a 400 for a bad method override.
    pub fn new(api: &Api, head: &Parts) -> Result<Self> {
        Self::negotiate(
            api,
            &head.method,
            head.uri.path_and_query().map_or("/", |sent| sent.as_str()),
            &head.headers,
        )
    }

    pub(crate) fn negotiate(api: &Api, method: &Method, sent: &str, headers: &HeaderMap) -> Result<Self> {
        let mut api = api.clone();
        // Only JSON:API has extensions, so a request that applies one is JSON:API from end to end.
        if api.settings.format != Format::JsonApi && method == Method::POST && applies_extension(&api.settings, headers)
        {
            api = api.format(Format::JsonApi);
        }
        if api.settings.format == Format::Jarspec
            && let Some(id) = headers
                .get(REQUEST_ID)
                .and_then(|id| id.to_str().ok())
                .filter(|id| !id.is_empty())
        {
            api = api.request_id(id);
        }
        let raise = |error: Error| error.raised_by(&api.settings);
        let offer = Offer::of(&api.settings);
        offer.check_content_type(headers).map_err(raise)?;
        let is_accepted = offer.is_accepted(headers).map_err(raise)?;
        let method = routing_method(&api.settings, method, headers).map_err(raise)?;
        Ok(Self {
            api,
            method,
            sent: sent.into(),
            has_relative_links: false,
            content_type: headers.get(CONTENT_TYPE).cloned(),
            framing: Framing::of(headers),
            is_accepted,
        })
    }

    /// The `Api` for this request. In Jarspec it knows the request's `X-Request-Id`.
    pub fn api(&self) -> &Api {
        &self.api
    }

    /// Changes the `Api` for this request, once the caller is known. What was hidden stays hidden.
    ///
    /// ```
    /// use resourceful::{Api, Resource, http::Exchange};
    ///
    /// #[derive(Resource)]
    /// #[resource(type = "people")]
    /// struct Person { id: u64, wage: u32 }
    ///
    /// let (head, ()) = http::Request::get("/people?fields[people]=wage").body(())?.into_parts();
    /// let exchange = Exchange::new(&Api::new(), &head)?.narrow(|api| api.hide::<Person>("wage"))?;
    /// assert!(exchange.query::<Person>().is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// That of `change`, in this request's format.
    pub fn narrow(&self, change: impl FnOnce(Api) -> Result<Api>) -> Result<Self> {
        let api = change(self.api.clone()).map_err(|error| self.raise(error))?;
        let mut narrowed = Self { api, ..self.clone() };
        narrowed.keep_hidden(&self.api);
        Ok(narrowed)
    }

    /// Also hides whatever `other` hides.
    pub(crate) fn keep_hidden(&mut self, other: &Api) {
        for (kind, name) in &other.settings.hidden {
            if !self.api.settings.hides(kind, name) {
                Arc::make_mut(&mut self.api.settings).hidden.push((kind, name.clone()));
            }
        }
    }

    /// For a service that cannot tell under which prefix a framework has mounted it. Unless the `Api` has a
    /// [`base_url`](Api::base_url), page links are then only a query, as in `?page[number]=2`.
    #[must_use]
    pub fn mounted_anywhere(mut self) -> Self {
        self.has_relative_links = self.api.settings.base_url.is_none();
        self
    }

    /// The path to route by: as it was sent, less the path of the `Api`'s [`base_url`](Api::base_url).
    ///
    /// ```
    /// use resourceful::{Api, http::Exchange};
    ///
    /// let (head, ()) = http::Request::get("/v1/tags/7?include=").body(())?.into_parts();
    /// let exchange = Exchange::new(&Api::new().base_url("https://example.com/v1"), &head)?;
    /// assert_eq!(exchange.local_path(), "/tags/7");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn local_path(&self) -> &str {
        self.api.settings.within_base(self.path())
    }

    /// What a query is parsed from, and its links are made of.
    fn target(&self) -> &str {
        let start = if self.has_relative_links { self.path().len() } else { 0 };
        &self.sent[start..]
    }

    /// The path, as it was sent.
    pub(crate) fn path(&self) -> &str {
        self.sent.split_once('?').map_or(&self.sent, |(path, _)| path)
    }

    /// The query string, as it was sent.
    pub(crate) fn query_string(&self) -> &str {
        self.sent.split_once('?').map_or("", |(_, query)| query)
    }

    /// The method to route by. A HEAD is a GET, whose body the HTTP server leaves out. In Flat, a POST is
    /// the method that `X-HTTP-Method-Override` names.
    pub fn method(&self) -> &Method {
        &self.method
    }

    /// The method to route by if the URL is one resource's. There, in Flat, a plain POST is a PATCH.
    pub fn method_on_resource(&self) -> &Method {
        if self.method == Method::POST && self.api.settings.format == Format::Flat {
            &Method::PATCH
        } else {
            &self.method
        }
    }

    /// Parses the request's query.
    ///
    /// # Errors
    ///
    /// Those of [`Api::query`], and a 406 for a write whose answer the client would not take.
    pub fn query<T: ResourceType>(&self) -> Result<Query<T>> {
        self.query_at(&Endpoint::new())
    }

    /// As [`query`](Self::query), for a route that takes less, or more.
    ///
    /// # Errors
    ///
    /// Those of [`Api::query_at`], and the same 406.
    pub fn query_at<T: ResourceType>(&self, endpoint: &Endpoint) -> Result<Query<T>> {
        self.check_before_writing()?;
        self.api
            .query_at(endpoint, self.target())
            .inspect(|query| self.excuse_if_writing(query))
    }

    /// As [`query_at`](Self::query_at), for the URL of `T`'s relationship `name`.
    ///
    /// # Errors
    ///
    /// Those of [`Api::relationship_query`], which has an example, and the same 406.
    pub fn relationship_query<T: ResourceType>(&self, endpoint: &Endpoint, name: &str) -> Result<Query<T>> {
        self.check_before_writing()?;
        self.api
            .relationship_query(endpoint, name, self.target())
            .inspect(|query| self.excuse_if_writing(query))
    }

    /// As [`query_at`](Self::query_at), for the related URL of `T`'s relationship `name`.
    ///
    /// # Errors
    ///
    /// Those of [`Api::related_query`], and the same 406.
    pub fn related_query<T: ResourceType>(&self, endpoint: &Endpoint, name: &str) -> Result<Query<()>> {
        self.check_before_writing()?;
        self.api
            .related_query::<T>(endpoint, name, &self.sent)
            .inspect(|query| self.excuse_if_writing(query))
    }

    fn excuse_if_writing<T>(&self, query: &Query<T>) {
        if !self.method.is_safe() {
            query.parsed.excuse_unread_filters();
        }
    }

    /// Reads the request's body.
    ///
    /// # Errors
    ///
    /// Those of [`Api::from_slice`], a 415 for another media type or for a `Content-Encoding`, and a 406
    /// for a write whose answer the client would not take.
    pub fn read<T: FromDocument>(&self, body: &[u8]) -> Result<T> {
        self.check_body(None, Some(body))?;
        self.parse(body, None)
    }

    /// As [`read`](Self::read), for a PATCH or PUT to the resource that has this id.
    ///
    /// # Errors
    ///
    /// Also a 409 if the body has another id.
    pub fn read_at<I: Input + FromDocument>(&self, id: impl Display, body: &[u8]) -> Result<I> {
        self.check_body(None, Some(body))?;
        self.parse(body, Some(&id.to_string()))
    }

    pub(crate) fn parse<T: FromDocument>(&self, body: &[u8], url_id: Option<&str>) -> Result<T> {
        let settings = &self.api.settings;
        T::__from_document(read::ParsedBody {
            root: read::parse(body, settings)?.root(),
            settings,
            url_id,
        })
    }

    /// The response to send for a handler's result. An error is written in this request's format.
    ///
    /// A document becomes a 406 if the client of a GET does not take it, and a 500 if it was written
    /// without this request's `Api` and so might show a hidden field.
    pub fn finish(&self, result: Result<Response>) -> Response {
        let checked = result.and_then(|response| {
            response
                .written_by()
                .map_or(Ok(()), |writer| self.check_document(writer))?;
            Ok(response.rewritten(&self.api.settings))
        });
        checked.unwrap_or_else(|error| self.raise(error).to_response())
    }

    pub(crate) fn raise(&self, error: Error) -> Error {
        error.raised_by(&self.api.settings)
    }

    /// Checks the head of a request whose body must have applied `extension`. `body` is `None` if it is yet
    /// to be read.
    pub(crate) fn check_body(&self, extension: Option<&str>, body: Option<&[u8]>) -> Result<()> {
        let settings = &self.api.settings;
        let offer = if extension.is_some() {
            Offer::JsonApi(settings)
        } else {
            Offer::of(settings)
        };
        offer
            .check_body(self.content_type.as_ref(), extension)
            .and_then(|()| self.framing.check_coding(body))
            .map_err(|error| self.raise(error))?;
        self.check_before_writing()
    }

    pub(crate) fn check_document(&self, WrittenBy(writer): &WrittenBy) -> Result<()> {
        let ours = &self.api.settings;
        if !Arc::ptr_eq(ours, writer) {
            const ADVICE: &str = "give the document the request's query, or its Api from the extractor";
            if let Some((kind, name)) = ours.hidden.iter().find(|(kind, name)| !writer.hides(kind, name)) {
                return Err(Error::internal(format!(
                    "a document was written without hiding {kind}.{name}: {ADVICE}"
                )));
            }
            if Arc::ptr_eq(writer, Settings::standard()) && ours.format != writer.format {
                return Err(Error::internal(format!(
                    "a document was not written as {}: {ADVICE}",
                    ours.format
                )));
            }
        }
        // Once a write has happened, a 406 would tell the client that it had not.
        if self.method.is_safe() {
            self.check_accept()
        } else {
            Ok(())
        }
    }

    /// A GET can wait until it is known whether its answer is a document at all.
    fn check_before_writing(&self) -> Result<()> {
        if self.method.is_safe() {
            Ok(())
        } else {
            self.check_accept()
        }
    }

    fn check_accept(&self) -> Result<()> {
        if self.is_accepted {
            return Ok(());
        }
        Err(self.raise(Offer::of(&self.api.settings).not_acceptable("None of the accepted media types is served.")))
    }
}

fn routing_method(settings: &Settings, method: &Method, headers: &HeaderMap) -> Result<Method> {
    if method == Method::HEAD {
        return Ok(Method::GET);
    }

    let applies = settings.format == Format::Flat && method == Method::POST;
    let Some(name) = applies.then(|| headers.get(Exchange::METHOD_OVERRIDE)).flatten() else {
        return Ok(method.clone());
    };
    let name = String::from_utf8_lossy(name.as_bytes());
    let named = [Method::PATCH, Method::PUT, Method::DELETE]
        .into_iter()
        .find(|it| name.eq_ignore_ascii_case(it.as_str()));
    named.ok_or_else(|| {
        let detail = format!(
            "A POST cannot stand for {}, only for PATCH, PUT or DELETE.",
            quoted(&name)
        );
        Error::bad_request(detail).with_header("X-HTTP-Method-Override")
    })
}
