//! The middleware, as a service in front of the program's router.

use std::convert::Infallible;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{self, Poll};

use axum::Router;
use axum::body::{Body, to_bytes};
use axum::extract::{MatchedPath, Request};
use axum::response::{IntoResponse, Response};
use http::header::{CONTENT_TYPE, VARY};
use http::{StatusCode, Uri, response};
use tower_service::Service;

use super::extract::negotiate;
use crate::adapters::shared::{self, Context, MESSAGE_BYTES, Message, Outcome};
use crate::api::Api;

#[derive(Clone)]
pub(super) struct Middleware(Arc<Routers>);

struct Routers {
    api: Api,
    router: Router,
    /// The same routes, answering only whether they are one resource's. axum has no other way to
    /// match a path without handling the request.
    probe: Router,
}

impl Middleware {
    pub(super) fn new(api: Api, router: Router) -> Self {
        let answer = |request: Request, _: axum::middleware::Next| async move {
            let route = request.extensions().get::<MatchedPath>();
            let is_resource = route.is_some_and(|route| shared::is_resource_route(route.as_str()));
            if is_resource {
                StatusCode::OK
            } else {
                StatusCode::NOT_FOUND
            }
        };
        let probe = router.clone().layer(axum::middleware::from_fn(answer));
        Self(Arc::new(Routers { api, router, probe }))
    }
}

impl Service<Request> for Middleware {
    type Response = Response;
    type Error = Infallible;
    type Future = Pin<Box<dyn Future<Output = Result<Response, Infallible>> + Send>>;

    fn poll_ready(&mut self, _: &mut task::Context<'_>) -> Poll<Result<(), Infallible>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, request: Request) -> Self::Future {
        Box::pin(Arc::clone(&self.0).serve(request))
    }
}

impl Routers {
    async fn serve(self: Arc<Self>, request: Request) -> Result<Response, Infallible> {
        let (mut head, body) = request.into_parts();
        let exchange = match negotiate(&self.api, &head) {
            Ok(exchange) => exchange,
            Err(error) => return Ok(error.into_response()),
        };
        let on_resource = exchange.method_on_resource();
        let is_patch = on_resource != exchange.method() && self.is_resource(head.uri.clone()).await;
        head.method = if is_patch { on_resource } else { exchange.method() }.clone();
        let context = head.extensions.get_or_insert_default::<Context>().clone();
        context.begin(exchange.clone());

        let (head, mut body) = self
            .router
            .clone()
            .call(Request::from_parts(head, body))
            .await?
            .into_parts();
        let outcome = match Outcome::of(head.status, head.extensions.get(), head.extensions.get()) {
            Some(outcome) => outcome,
            None => {
                let text = to_bytes(std::mem::take(&mut body), MESSAGE_BYTES)
                    .await
                    .unwrap_or_default();
                Outcome::Refusal(
                    head.status,
                    Message::new(head.headers.get(CONTENT_TYPE).map(AsRef::as_ref), &text),
                )
            }
        };
        Ok(match context.review(&exchange, outcome) {
            Some(better) => replace(head, better.into()),
            None => Response::from_parts(head, body),
        })
    }

    async fn is_resource(&self, uri: Uri) -> bool {
        let mut request = Request::new(Body::empty());
        *request.uri_mut() = uri;
        self.probe
            .clone()
            .call(request)
            .await
            .is_ok_and(|answer| answer.status().is_success())
    }
}

/// Keeps what the router and its layers added, such as `Allow`, `WWW-Authenticate` and CORS headers.
fn replace(mut head: response::Parts, better: Response) -> Response {
    let (ours, body) = better.into_parts();
    for name in shared::stale_headers(head.status, ours.status) {
        head.headers.remove(name);
    }
    for (name, value) in &ours.headers {
        if name != VARY || !head.headers.get_all(VARY).iter().any(|known| known == value) {
            head.headers.append(name, value.clone());
        }
    }
    head.status = ours.status;
    head.extensions.extend(ours.extensions);
    Response::from_parts(head, body)
}
