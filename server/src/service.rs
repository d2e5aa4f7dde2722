//! A started server, and one request's way from its head to its response.

use std::convert::Infallible;
use std::fmt::{self, Display};
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;

use bytes::Bytes;
use http::header::{CACHE_CONTROL, CONTENT_TYPE, EXPECT, RETRY_AFTER, WWW_AUTHENTICATE};
use http::request::Parts;
use http::{HeaderValue, Method, Request, StatusCode};
use http_body::Body;
use http_body_util::{BodyExt, Full};
use resourceful::http::{Exchange, Preconditions, Response};
use resourceful::{Api, Error, Result};
use tracing::{Instrument, Span, field};

use crate::call::{Call, Received};
use crate::dispatch::{Dispatch, Handler};
use crate::registry::Registry;
use crate::routing::{Matched, Router};
use crate::{Pending, log};

pub(crate) type Login<C> = Box<dyn Fn(Parts) -> Pending<'static, Result<C>> + Send + Sync>;
pub(crate) type Adapt = Box<dyn Fn(Api, &Parts) -> Api + Send + Sync>;

/// A started [`Server`](crate::Server): a `tower::Service` over the `http` crate's types. It is cheap
/// to clone, and needs a tokio runtime. The [crate's documentation](crate) has examples.
pub struct Service<C = ()>(Arc<App<C>>);

pub(crate) struct App<C> {
    pub api: Api,
    pub registry: Arc<Registry<C>>,
    pub router: Router<Handler<C>>,
    pub login: Login<C>,
    pub adapt: Option<Adapt>,
    /// Whether answers depend on the caller.
    pub is_private: bool,
    pub challenge: HeaderValue,
    pub description: Vec<u8>,
    pub warnings: Vec<String>,
}

impl<C: Send + Sync + 'static> Service<C> {
    pub(crate) fn new(app: App<C>) -> Self {
        Self(Arc::new(app))
    }

    /// Answers one request. It is for a test, or a framework that takes no tower service: the body
    /// need not be `Send`.
    pub async fn respond<B: Body<Error: Display>>(&self, request: Request<B>) -> http::Response<Full<Bytes>> {
        let (head, body) = request.into_parts();
        // The path and the query hold a client's values, so the span has only the route's pattern.
        let span = tracing::info_span!("request", method = %head.method, route = field::Empty, status = field::Empty);
        let (mut body, awaits_leave) = (pin!(body), head.headers.contains_key(EXPECT));
        let mut response = self.answer(head, body.as_mut(), &span).instrument(span.clone()).await;
        if !awaits_leave {
            discard(body).await;
        }

        span.record("status", response.status().as_u16());
        if let Some(error) = response.error().filter(|_| response.status().is_server_error()) {
            span.in_scope(|| log::failure(error));
        }
        match response.status() {
            StatusCode::UNAUTHORIZED => add_header(&mut response, WWW_AUTHENTICATE, self.0.challenge.clone()),
            StatusCode::SERVICE_UNAVAILABLE => add_header(&mut response, RETRY_AFTER, HeaderValue::from_static("1")),
            _ => {}
        }
        if self.0.is_private {
            add_header(&mut response, CACHE_CONTROL, HeaderValue::from_static("private"));
        }
        response.into()
    }

    /// What start-up found that works but would be slow or is suspect. Each was also logged.
    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        self.0.warnings.iter().map(String::as_str)
    }

    async fn answer<B: Body<Error: Display>>(&self, head: Parts, body: B, span: &Span) -> Response {
        let app = &self.0;
        let exchange = match app.negotiate(&head) {
            Ok(exchange) => exchange,
            Err(refusal) => return app.refuse(head, refusal).await,
        };
        let (preconditions, has_body) = (
            Preconditions::new(&head.headers),
            head.headers.contains_key(CONTENT_TYPE),
        );

        // Some frameworks take the prefix off a mounted service's path and some leave it on, so both are tried.
        let matched = app.router.find(exchange.local_path());
        let matched = matched.or_else(|| app.router.find(head.uri.path()));
        let handler = matched.as_ref().and_then(|matched| matched.handler(&exchange));
        if let Some(matched) = &matched {
            span.record("route", &matched.pattern.text);
        }
        if let Some((_, Handler::Description)) = handler {
            return exchange.finish(preconditions.answer(app.description(), None));
        }

        // Whoever has not logged in learns nothing, not even which routes exist.
        let caller = match (app.login)(head).await {
            Ok(caller) => caller,
            Err(error) => return exchange.finish(Err(error)),
        };
        let Some(matched) = matched else {
            return exchange.finish(Err(exchange.not_found()));
        };
        let Some((method, handler)) = handler else {
            let allowed: Vec<_> = matched.pattern.methods.iter().map(|it| it.0.clone()).collect();
            return exchange.not_allowed(&allowed);
        };

        let takes_body = match handler {
            Handler::Resource(_, action) => action.takes_body(),
            Handler::Own(_) => has_body && !method.is_safe(),
            Handler::Operations | Handler::Description => true,
        };
        let received = async {
            Ok(Received {
                body: if takes_body {
                    exchange.gather(body).await?
                } else {
                    Vec::new()
                },
                exchange: exchange.narrow(|api| app.registry.narrowed(api, &caller))?,
                preconditions,
                parameters: matched.parameters,
            })
        };
        match received.await {
            Ok(received) => {
                self.run(matched.index, method.clone(), caller, Call(Arc::new(received)))
                    .await
            }
            Err(error) => exchange.finish(Err(error)),
        }
    }

    /// The work is a task of its own. So a client that hangs up cannot stop it between a commit and the
    /// hooks that follow, or with a connection half used, and a panic in a hook is only a 500.
    async fn run(&self, pattern: usize, method: Method, caller: C, call: Call) -> Response {
        let (app, own_call) = (Arc::clone(&self.0), call.clone());
        let work = async move {
            let pattern = app.router.pattern(pattern);
            let Some((_, handler)) = pattern.methods.iter().find(|it| it.0 == method) else {
                return Err(own_call.exchange().not_found());
            };
            let dispatch = Dispatch {
                registry: &app.registry,
                pattern,
                handler,
                caller: Arc::new(caller),
                call: own_call,
            };
            dispatch.run().await
        };
        let result = tokio::spawn(work.in_current_span()).await;
        let result = result.unwrap_or_else(|panic| Err(Error::internal(panic.to_string())));

        // An error knows its format only once it is finished, and its pointers depend on that.
        let response = call.exchange().finish(result);
        match response.error().filter(|error| has_pointer(error)) {
            Some(error) => error.clone().pointing_into(call.body()).to_response(),
            None => response,
        }
    }
}

impl<C> App<C> {
    fn negotiate(&self, head: &Parts) -> Result<Exchange> {
        let exchange = match &self.adapt {
            Some(adapt) => Exchange::new(&adapt(self.api.clone(), head), head),
            None => Exchange::new(&self.api, head),
        };
        exchange.map(Exchange::mounted_anywhere)
    }

    /// The answer to a request that negotiation refused. A refused login comes first.
    async fn refuse(&self, head: Parts, refusal: Error) -> Response {
        let plain = Exchange::new(&self.api, &Request::new(()).into_parts().0);
        match ((self.login)(head).await.err(), plain) {
            (Some(error), Ok(plain)) => plain.finish(Err(error)),
            _ => refusal.to_response(),
        }
    }

    fn description(&self) -> Response {
        let mut response = http::Response::new(self.description.clone());
        let json = HeaderValue::from_static("application/json");
        response.headers_mut().insert(CONTENT_TYPE, json);
        response.into()
    }
}

impl<'a, H> Matched<'a, H> {
    fn handler(&self, exchange: &Exchange) -> Option<&'a (Method, H)> {
        let of = |method: &Method| self.pattern.methods.iter().find(|it| it.0 == method);
        let on_resource = || of(exchange.method_on_resource()).filter(|_| self.pattern.ends_in_id());
        of(exchange.method()).or_else(on_resource)
    }
}

/// Reads a short body that nothing wanted. Otherwise the HTTP server would close the connection without
/// notice, and the client's next request on it would fail.
async fn discard<B: Body>(mut body: Pin<&mut B>) {
    if body
        .size_hint()
        .exact()
        .is_some_and(|unread| (1..=64 << 10).contains(&unread))
    {
        let to_end = async { while body.frame().await.is_some_and(|frame| frame.is_ok()) {} };
        _ = tokio::time::timeout(Duration::from_secs(1), to_end).await;
    }
}

fn has_pointer(error: &Error) -> bool {
    let mut sources = error.objects().iter().filter_map(|object| object.source.as_ref());
    sources.any(|source| source.pointer.is_some())
}

/// A handler's own value of the header stays.
fn add_header(response: &mut Response, name: http::HeaderName, value: HeaderValue) {
    response.headers_mut().entry(name).or_insert(value);
}

impl<C, B> tower_service::Service<Request<B>> for Service<C>
where
    C: Send + Sync + 'static,
    B: Body<Data: Send, Error: Display + Send> + Send + 'static,
{
    type Response = http::Response<Full<Bytes>>;
    type Error = Infallible;
    type Future = Pending<'static, Result<Self::Response, Infallible>>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, request: Request<B>) -> Self::Future {
        let service = self.clone();
        Box::pin(async move { Ok(service.respond(request).await) })
    }
}

impl<C> Clone for Service<C> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<C> fmt::Debug for Service<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Service")
            .field("api", &self.0.api)
            .finish_non_exhaustive()
    }
}
