//! The middleware, as a router in front of the program's.
//!
//! A method override must take effect before routing, so the middleware cannot be a layer. Nor can it be
//! a mere fallback, which an outer `route_layer` would pass by. So a request is routed twice. The *front*
//! router has the program's paths, and is what the program nests, merges and guards. Each of its routes
//! negotiates, and then hands the request to the program's own router.

use std::sync::Arc;

use axum::Router;
use axum::body::to_bytes;
use axum::extract::{MatchedPath, Request};
use axum::middleware::{Next, from_fn};
use axum::response::{IntoResponse, Response};
use http::header::VARY;
use http::{Extensions, StatusCode, response};
use tower_service::Service;

use super::extract::{WholePattern, negotiate};
use crate::adapters::refusal::{MESSAGE_BYTES, Message};
use crate::adapters::route::is_resource_route;
use crate::adapters::shared::{self, Context, InnerAnswer};
use crate::api::Api;
use crate::http::Exchange;

/// The front router.
pub(super) fn front(api: Api, router: Router) -> Router {
    let inner = Arc::new(Behind::new(api, router.clone()));
    let fallback = Arc::clone(&inner);

    // The layer never calls what it wraps, so only the paths of these routes are left. A wrong method has a
    // handler of its own so that an outer `method_not_allowed_fallback` cannot take a method override away.
    let paths = router.reset_fallback().method_not_allowed_fallback(async || ());
    let enter = move |request: Request, _: Next| Arc::clone(&inner).serve_route(request);
    paths
        .layer(from_fn(enter))
        .reset_fallback()
        .fallback(move |request: Request| fallback.serve_fallback(request))
}

/// The program's router, once for each way in.
struct Behind {
    api: Api,
    /// For a request that matched a route of the front router. It has no fallbacks.
    routes: Router,
    /// For any other. No `route_layer` has seen such a request, so here every route is a 404, whatever
    /// became of the path on the way.
    fallbacks: Router,
}

/// The extensions of a request, kept aside while it is routed for the second time. axum adds to the path
/// parameters that it finds there, so they would all be there twice.
#[derive(Clone)]
struct KeptAside(Extensions);

/// The request as this middleware negotiated it.
#[derive(Clone)]
struct Begun(Context, Exchange);

impl Behind {
    fn new(api: Api, router: Router) -> Self {
        let routes = router.clone().reset_fallback();
        let fallbacks = if router.has_routes() {
            router.route_layer(from_fn(async |_: Request, _: Next| StatusCode::NOT_FOUND))
        } else {
            router
        };

        // As a layer, the review sees the body of an answer to HEAD before axum drops it.
        Self {
            api,
            routes: routes.layer(from_fn(review)),
            fallbacks: fallbacks.layer(from_fn(review)),
        }
    }

    async fn serve_route(self: Arc<Self>, mut request: Request) -> Response {
        let extensions = request.extensions_mut();
        if let Some(pattern) = extensions.remove::<MatchedPath>()
            // A middleware further out may have seen more of the same pattern.
            && !extensions.get().is_some_and(|whole: &WholePattern| whole.ends_with(&pattern))
        {
            extensions.insert(WholePattern(pattern));
        }

        match self.begin(request) {
            Ok(mut request) => {
                let kept = KeptAside(std::mem::take(request.extensions_mut()));
                request.extensions_mut().insert(kept);
                self.routes.clone().call(request).await.into_response()
            }
            Err(error) => error.into_response(),
        }
    }

    async fn serve_fallback(self: Arc<Self>, request: Request) -> Response {
        match self.begin(request) {
            Ok(request) => self.fallbacks.clone().call(request).await.into_response(),
            Err(error) => error.into_response(),
        }
    }

    /// Negotiates, and applies any method override.
    fn begin(&self, request: Request) -> crate::Result<Request> {
        let (mut head, body) = request.into_parts();
        let exchange = negotiate(&self.api, &head)?;

        let pattern = head.extensions.get::<WholePattern>();
        let is_resource = pattern.is_some_and(|pattern| is_resource_route(pattern.0.as_str()));
        if let Some(method) = shared::overriding_method(&exchange, || is_resource) {
            head.method = method.clone();
        }

        let context = head.extensions.get_or_insert_default::<Context>().clone();
        context.begin(exchange.clone());
        head.extensions.insert(Begun(context, exchange));
        Ok(Request::from_parts(head, body))
    }
}

/// Gives a request its extensions back, and says whether both routers chose the same route. They may not
/// have, if an outer layer rewrote the path in between.
fn restore(extensions: &mut Extensions) -> bool {
    let Some(KeptAside(kept)) = extensions.remove() else {
        return true;
    };
    let Some(own) = std::mem::replace(extensions, kept).remove::<MatchedPath>() else {
        return true;
    };

    let is_same = extensions
        .get()
        .is_none_or(|whole: &WholePattern| whole.ends_with(&own));
    extensions.insert(own);
    is_same
}

/// Runs the program's layers and handler, and replaces their response if it will not do.
async fn review(mut request: Request, next: Next) -> Response {
    let is_same_route = restore(request.extensions_mut());
    let Some(Begun(context, exchange)) = request.extensions_mut().remove() else {
        return crate::Error::internal("a request reached the routes without negotiation").into_response();
    };
    if !is_same_route {
        return exchange.not_found().into_response();
    }

    let (head, mut body) = next.run(request).await.into_parts();
    let outcome = match InnerAnswer::of(head.status, head.extensions.get(), head.extensions.get()) {
        Some(outcome) => outcome,
        None => {
            let text = to_bytes(std::mem::take(&mut body), MESSAGE_BYTES).await;
            let header = |name: &str| head.headers.get(name).map(AsRef::as_ref);
            InnerAnswer::Refusal(head.status, Message::new(header, &text.unwrap_or_default()))
        }
    };

    match context.review(&exchange, None, outcome) {
        Some(better) => replace(head, better.into()),
        None => Response::from_parts(head, body),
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
