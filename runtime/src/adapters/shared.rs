//! What a middleware and its extractors decide, whatever the framework.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use http::{Method, StatusCode};

use super::refusal::Message;
use crate::api::Api;
use crate::error::{Error, Result};
use crate::http::{Exchange, Response, WrittenBy};

type ApiChange = dyn Fn(Api) -> Result<Api> + Send + Sync;

/// What the layers know of one request, in its extensions. They all share one, and the `Api` is worked
/// out each time that it is asked for, so the order of the layers cannot lose a narrowing.
#[derive(Clone, Default)]
pub(super) struct Context(Arc<Mutex<Known>>);

#[derive(Clone, Default)]
struct Known {
    exchange: Option<Exchange>,
    narrowings: Vec<Arc<ApiChange>>,
}

impl Context {
    fn known(&self) -> MutexGuard<'_, Known> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn begin(&self, mut exchange: Exchange) {
        let mut known = self.known();
        if let Some(outer) = &known.exchange {
            exchange.keep_hidden(&outer.api);
        }
        known.exchange = Some(exchange);
    }

    pub(super) fn narrow(&self, narrowing: Arc<ApiChange>) {
        self.known().narrowings.push(narrowing);
    }

    #[cfg(feature = "rocket05")]
    pub(super) fn is_narrowed(&self) -> bool {
        !self.known().narrowings.is_empty()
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
            exchange.keep_hidden(api);
        }
        for narrowing in known.narrowings {
            exchange = exchange.narrow(&*narrowing)?;
        }
        Ok(exchange)
    }

    /// The response to send in place of the one that came back, if that will not do. `nearest` has each
    /// `Api` that the handler could see.
    pub(super) fn review<'a>(
        &self,
        begun: &Exchange,
        nearest: impl IntoIterator<Item = &'a Api>,
        outcome: InnerAnswer,
    ) -> Option<Response> {
        let exchange = match Self::exchange(Some(self), nearest, |_| Ok(begun.clone())) {
            Ok(exchange) => exchange,
            Err(error) => return Some(error.to_response()),
        };
        let error = match outcome {
            InnerAnswer::Error(error) => error,
            InnerAnswer::Document(writer) => exchange.check_document(&writer).err()?,
            InnerAnswer::Refusal(status, message) => message.into_error(status, &exchange),
            InnerAnswer::Other(StatusCode::NO_CONTENT) if !exchange.method().is_safe() => {
                return Some(Response::no_content(exchange.api())).filter(|envelope| !envelope.body().is_empty());
            }
            InnerAnswer::Other(_) => return None,
        };
        Some(exchange.raise(error).to_response())
    }
}

/// The method that a POST stands for in Flat, if it is another. `is_resource` says whether the URL is one
/// resource's.
pub(super) fn overriding_method(exchange: &Exchange, is_resource: impl FnOnce() -> bool) -> Option<&Method> {
    let (anywhere, on_resource) = (exchange.method(), exchange.method_on_resource());
    let method = if anywhere != on_resource && is_resource() {
        on_resource
    } else {
        anywhere
    };

    // The frameworks must still see a HEAD, which an `Exchange` calls a GET.
    matches!(*method, Method::PATCH | Method::PUT | Method::DELETE).then_some(method)
}

/// What came back to the middleware.
pub(super) enum InnerAnswer {
    Error(Error),
    Document(WrittenBy),
    /// A 4xx or 5xx that this crate did not write.
    Refusal(StatusCode, Message),
    Other(StatusCode),
}

impl InnerAnswer {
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
