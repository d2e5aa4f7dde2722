//! Serves resources from axum 0.8.
//!
//! [`Api`], [`Query`](crate::Query), and [`Exchange`], [`Id`](crate::http::Id), [`Ids`](crate::http::Ids),
//! [`Body`](crate::http::Body), [`RawBody`](crate::http::RawBody) and [`Operations`](crate::atomic::Operations)
//! are extractors. [`Response`] and [`Error`] are responses. [`middleware`] goes round the router.
//!
//! ```
//! use axum::{Router, routing::get};
//! use resourceful::http::{Id, Response};
//! use resourceful::{Api, Document, Query, Resource, Result, axum08};
//!
//! #[derive(Resource)]
//! #[resource(type = "tags")]
//! struct Tag { id: u64 }
//!
//! async fn show(Id(id): Id<Tag>, query: Query<Tag>) -> Result<Response> {
//!     Document::one(&Tag { id }).query(&query).to_response()
//! }
//!
//! let app: Router = axum08::middleware(Router::new().route("/tags/{id}", get(show)), Api::new());
//! ```

mod extract;
mod service;

use std::sync::Arc;

use axum::Router;
use axum::extract::FromRef;
use axum::response::IntoResponse;

use super::shared::Context;
use crate::api::Api;
use crate::error::{Error, Result};
#[cfg(doc)]
use crate::http::Exchange;
use crate::http::Response;

/// Gives `router` its state, as [`Router::with_state`] does, and puts the middleware round it.
///
/// The middleware negotiates content, applies method override, and writes each error and each refusal
/// by axum or a layer in the format of the state's [`Api`]. The state may be an `Api` itself, or `()` for
/// `Api::new()`. It is a function and not a layer because a router's layers run after routing.
///
/// The result has the routes of `router`, so it can be nested or merged, and a `route_layer` outside it
/// guards them. It also has a fallback, and axum merges no two routers that both have one.
///
/// ```
/// use axum::{Router, extract::FromRef};
/// use resourceful::{Api, Format, axum08};
///
/// #[derive(Clone)]
/// struct App { api: Api }
///
/// impl FromRef<App> for Api {
///     fn from_ref(app: &App) -> Api { app.api.clone() }
/// }
///
/// let app = axum08::middleware(Router::new(), App { api: Api::new().format(Format::Flat) });
/// ```
pub fn middleware<S>(router: Router<S>, state: S) -> Router
where
    S: Clone + Send + Sync + 'static,
    Api: FromRef<S>,
{
    let api = Api::from_ref(&state);
    service::front(api, router.with_state(state))
}

/// Changes the [`Api`] for one request, from a layer on either side of the [`middleware`].
///
/// Calls add up, and a field that one hides no other can show. `change` runs each time that the `Api`
/// is needed. If it fails, its error is the response.
///
/// ```
/// use axum::extract::Request;
/// use resourceful::{Resource, axum08};
///
/// #[derive(Resource)]
/// #[resource(type = "people")]
/// struct Person { id: u64, wage: u32 }
///
/// async fn authorize(mut request: Request) -> Request {
///     if !request.headers().contains_key("Authorization") {
///         axum08::narrow(&mut request, |api| api.hide::<Person>("wage"));
///     }
///     request
/// }
///
/// let router: axum::Router = axum::Router::new().layer(axum::middleware::map_request(authorize));
/// ```
pub fn narrow<B>(request: &mut http::Request<B>, change: impl Fn(Api) -> Result<Api> + Send + Sync + 'static) {
    request
        .extensions_mut()
        .get_or_insert_default::<Context>()
        .narrow(Arc::new(change));
}

impl FromRef<()> for Api {
    fn from_ref((): &()) -> Self {
        Self::new()
    }
}

impl IntoResponse for Response {
    fn into_response(self) -> axum::response::Response {
        self.into()
    }
}

impl IntoResponse for Error {
    fn into_response(self) -> axum::response::Response {
        self.to_response().into()
    }
}
