//! What a middleware and its extractors decide, whatever the framework.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use http::StatusCode;
use percent_encoding::percent_decode_str;

use crate::api::Api;
use crate::error::{Error, Result, quoted};
use crate::http::{Exchange, Response, WrittenBy};
use crate::query::Endpoint;
use crate::settings::Limit;

/// The most of a foreign error's body that is kept as its message.
pub(super) const MESSAGE_BYTES: usize = 4096;

type Narrowing = dyn Fn(Api) -> Result<Api> + Send + Sync;

/// What the layers know of one request, in its extensions. They all share one, and the `Api` is worked
/// out each time that it is asked for, so the order of the layers cannot lose a narrowing.
#[derive(Clone, Default)]
pub(super) struct Context(Arc<Mutex<Known>>);

#[derive(Clone, Default)]
struct Known {
    exchange: Option<Exchange>,
    narrowings: Vec<Arc<Narrowing>>,
}

impl Context {
    fn known(&self) -> MutexGuard<'_, Known> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn begin(&self, mut exchange: Exchange) {
        let mut known = self.known();
        if let Some(outer) = &known.exchange {
            keep_hidden(&mut exchange.api, &outer.api);
        }
        known.exchange = Some(exchange);
    }

    pub(super) fn narrow(&self, narrowing: Arc<Narrowing>) {
        self.known().narrowings.push(narrowing);
    }

    /// The request with its narrowed `Api`. `nearest` has each `Api` that the program put where the
    /// extractor can see it, and `negotiate` stands in for a middleware that is not there.
    pub(super) fn exchange<'a>(
        context: Option<&Self>,
        nearest: impl IntoIterator<Item = &'a Api>,
        negotiate: impl FnOnce(&Api) -> Result<Exchange>,
    ) -> Result<Exchange> {
        let known = context.map(|context| context.known().clone()).unwrap_or_default();
        let mut nearest = nearest.into_iter().peekable();
        let mut exchange = match known.exchange {
            Some(exchange) => exchange,
            None => negotiate(nearest.peek().copied().unwrap_or(&Api::new()))?,
        };
        for api in nearest {
            keep_hidden(&mut exchange.api, api);
        }
        for narrowing in known.narrowings {
            let mut api = narrowing(exchange.api.clone()).map_err(|error| exchange.raise(error))?;
            keep_hidden(&mut api, &exchange.api);
            exchange.api = api;
        }
        Ok(exchange)
    }

    /// The response to send in place of the one that came back, if that will not do.
    pub(super) fn review(&self, begun: &Exchange, outcome: Outcome) -> Option<Response> {
        let exchange = match Self::exchange(Some(self), None, |_| Ok(begun.clone())) {
            Ok(exchange) => exchange,
            Err(error) => return Some(error.to_response()),
        };
        let error = match outcome {
            Outcome::Error(error) => error,
            Outcome::Document(writer) => exchange.check_document(&writer).err()?,
            Outcome::Refusal(status, message) => refusal(&exchange, status, message),
            Outcome::Other(StatusCode::NO_CONTENT) if !exchange.method().is_safe() => {
                return Some(Response::no_content(exchange.api())).filter(|envelope| !envelope.body().is_empty());
            }
            Outcome::Other(_) => return None,
        };
        Some(exchange.raise(error).to_response())
    }
}

fn keep_hidden(api: &mut Api, wider: &Api) {
    for &(kind, name) in &wider.settings.hidden {
        if !api.settings.hides(kind, name) {
            Arc::make_mut(&mut api.settings).hidden.push((kind, name));
        }
    }
}

/// What came back to the middleware.
pub(super) enum Outcome {
    Error(Error),
    Document(WrittenBy),
    /// A 4xx or 5xx that this crate did not write.
    Refusal(StatusCode, Message),
    Other(StatusCode),
}

impl Outcome {
    /// `None` for a refusal, whose body must be read.
    pub(super) fn of(status: StatusCode, error: Option<&Error>, writer: Option<&WrittenBy>) -> Option<Self> {
        match (error, writer) {
            (Some(error), _) => Some(Self::Error(error.clone())),
            _ if status.is_client_error() || status.is_server_error() => None,
            (None, Some(writer)) => Some(Self::Document(writer.clone())),
            (None, None) => Some(Self::Other(status)),
        }
    }
}

/// The body of a refusal.
pub(super) struct Message {
    text: String,
    is_plain: bool,
}

impl Message {
    pub(super) fn new(content_type: Option<&[u8]>, body: &[u8]) -> Self {
        let text = str::from_utf8(body).unwrap_or_default().trim().to_owned();
        Self {
            text,
            is_plain: content_type.is_none_or(|name| name.starts_with(b"text/plain")),
        }
    }
}

/// The words of a 4xx were meant for the client. Anything else is kept for the log.
fn refusal(exchange: &Exchange, status: StatusCode, message: Message) -> Error {
    let error = Error::new(status);
    match status {
        StatusCode::NOT_FOUND if message.text.is_empty() => {
            error.with_detail(format!("There is nothing at {}.", quoted(path(exchange))))
        }
        StatusCode::METHOD_NOT_ALLOWED if message.text.is_empty() => error.with_detail(format!(
            "{} is not allowed at {}.",
            exchange.method(),
            quoted(path(exchange))
        )),
        _ if message.text.is_empty() => error,
        _ if message.is_plain && status.is_client_error() => error.with_detail(message.text),
        _ => error.with_cause(message.text),
    }
}

/// The headers of a response that are untrue once another takes its place.
pub(super) fn stale_headers(before: StatusCode, after: StatusCode) -> impl Iterator<Item = &'static str> {
    let of_body = [
        "content-type",
        "content-length",
        "content-encoding",
        "transfer-encoding",
        "x-request-id",
    ];
    let of_success = [
        "location",
        "link",
        "x-total-count",
        "cache-control",
        "etag",
        "last-modified",
    ];
    of_body.into_iter().chain(
        of_success
            .into_iter()
            .filter(move |_| before.is_success() && !after.is_success()),
    )
}

fn path(exchange: &Exchange) -> &str {
    exchange.sent.split('?').next().unwrap_or_default()
}

/// Whether a route's pattern is that of one resource's URL.
pub(super) fn is_resource_route(pattern: &str) -> bool {
    pattern.ends_with("/{id}")
        || pattern
            .rsplit_once('/')
            .is_some_and(|(_, last)| last.starts_with("{id:"))
}

/// What the query of a route takes. One resource, or the answer to a write, has no order, filters or pages.
pub(super) fn endpoint(exchange: &Exchange, pattern: Option<&str>) -> Endpoint {
    let is_collection = exchange.method().is_safe() && !pattern.is_some_and(is_resource_route);
    if is_collection {
        Endpoint::new()
    } else {
        Endpoint::single()
    }
}

/// Whether a request changes the one resource in its URL, so that its body must have the same id.
pub(super) fn is_update(method: &str, pattern: Option<&str>) -> bool {
    matches!(method, "PATCH" | "PUT") && pattern.is_some_and(is_resource_route)
}

/// The route's parameter `{id}` as it was sent. A framework hands it over decoded, and by then the comma
/// between two ids looks like the `%2C` inside one.
pub(super) fn id_segment(exchange: &Exchange, decoded: Option<&str>) -> Result<String> {
    let decoded = decoded.ok_or_else(|| Error::internal("to extract an id, name the route's parameter `{id}`"))?;
    let sent = path(exchange)
        .rsplit('/')
        .find(|segment| percent_decode_str(segment).decode_utf8_lossy() == decoded);
    Ok(sent.map_or_else(|| decoded.replace('%', "%25"), str::to_owned))
}

/// A request's body, gathered within the limit.
pub(super) struct Upload<'a> {
    exchange: &'a Exchange,
    bytes: Vec<u8>,
}

impl<'a> Upload<'a> {
    /// Refuses what the head alone shows to be wrong, before any of the body is read.
    pub(super) fn begin(exchange: &'a Exchange, extension: Option<&str>, length: Option<&[u8]>) -> Result<Self> {
        exchange.check_body(extension)?;
        let upload = Self {
            exchange,
            bytes: Vec::new(),
        };
        let length = length.and_then(|digits| str::from_utf8(digits).ok()?.parse::<u64>().ok());
        upload.check_size(length.map_or(0, |length| length.try_into().unwrap_or(usize::MAX)))?;
        Ok(upload)
    }

    pub(super) fn push(&mut self, chunk: &[u8]) -> Result<()> {
        self.check_size(self.bytes.len().saturating_add(chunk.len()))?;
        self.bytes.extend_from_slice(chunk);
        Ok(())
    }

    pub(super) fn broken(&self, cause: &dyn std::fmt::Display) -> Error {
        self.exchange
            .raise(Error::bad_request("The body could not be read to its end.").with_cause(cause.to_string()))
    }

    pub(super) fn finish(self) -> Vec<u8> {
        self.bytes
    }

    fn check_size(&self, size: usize) -> Result<()> {
        let (settings, limit) = (&self.exchange.api.settings, Limit::BodyBytes);
        if size > settings.limit(limit) {
            Err(self.exchange.raise(Error::past_limit(settings, limit)))
        } else {
            Ok(())
        }
    }
}
