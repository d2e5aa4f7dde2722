//! Serves resources from actix-web 4.
//!
//! [`Api`], [`Query`](crate::Query), and [`Exchange`](crate::http::Exchange), [`Id`](crate::http::Id),
//! [`Ids`](crate::http::Ids), [`Body`](crate::http::Body), [`RawBody`](crate::http::RawBody) and
//! [`Operations`](crate::atomic::Operations) are extractors. [`Response`] and [`Error`] are responses.
//! [`middleware`] goes round the application, and [`service()`] mounts a tower service.
//!
//! ```
//! use actix_web::{App, middleware::from_fn, web};
//! use resourceful::http::{Id, Response};
//! use resourceful::{Api, Document, Query, Resource, Result, actix_web4};
//!
//! #[derive(Resource)]
//! #[resource(type = "tags")]
//! struct Tag { id: u64 }
//!
//! async fn show(Id(id): Id<Tag>, query: Query<Tag>) -> Result<Response> {
//!     Document::one(&Tag { id }).query(&query).to_response()
//! }
//!
//! let app = App::new()
//!     .app_data(Api::new())
//!     .wrap(from_fn(actix_web4::middleware))
//!     .service(web::resource("/tags/{id}").get(show));
//! ```

mod convert;
mod extract;
mod head;
mod service;

use std::sync::Arc;

use actix_web::body::{BoxBody, MessageBody, to_bytes_limited};
use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::error::InternalError;
use actix_web::http::header::VARY;
use actix_web::middleware::Next;
use actix_web::{HttpMessage, HttpRequest, HttpResponse};

pub use self::service::service;
use super::refusal::{MESSAGE_BYTES, Message};
use super::route::is_resource_route;
use super::shared::{self, Context, InnerAnswer};
use crate::api::Api;
use crate::error::{Error, Result};
use crate::http::{Exchange, Response};

/// The middleware, for [`from_fn`](actix_web::middleware::from_fn) on an `App` or a `Scope`.
///
/// It negotiates content, applies method override, answers HEAD as GET, and writes each error and each
/// refusal by actix-web or another middleware in the format of the application's [`Api`]. That is the `Api`
/// or `Data<Api>` in the `app_data` of what it wraps, or else `Api::new()`.
///
/// # Errors
///
/// Only that of a middleware inside it, whose response is then an error document too.
pub async fn middleware(
    mut request: ServiceRequest,
    next: Next<impl MessageBody + 'static>,
) -> actix_web::Result<ServiceResponse> {
    let api = own_api(&request);
    let exchange = match extract::negotiate(&api, request.request()) {
        Ok(exchange) => exchange,
        Err(error) => return Ok(request.error_response(error)),
    };

    let is_resource = || {
        request
            .match_pattern()
            .is_some_and(|pattern| is_resource_route(&pattern))
    };
    if let Some(method) = shared::overriding_method(&exchange, is_resource) {
        request.head_mut().method = method.as_str().parse().map_err(Error::internal)?;
    }
    let context = context(&request);
    context.begin(exchange.clone());

    match head::call(request, &next).await {
        Ok(response) => {
            let (request, response) = response.map_into_boxed_body().into_parts();
            let mut response = review(&context, &exchange, Some(&request), response).await;
            head::allow(&mut response);
            Ok(ServiceResponse::new(request, response))
        }
        // The request is gone, and a copy of it would have stopped actix-web from routing.
        Err(error) => {
            let response = review(&context, &exchange, None, error.error_response()).await;
            Err(InternalError::from_response(error, response).into())
        }
    }
}

/// The `Api`s that a middleware further out could see.
struct OuterApis(Vec<Api>);

/// The `Api` that the middleware speaks by. If there is one in each wrapper, the nearer is the one that a
/// middleware further out did not see. Failing that, it is taken to be the bare one.
fn own_api(request: &ServiceRequest) -> Api {
    let visible: Vec<_> = extract::app_apis(request.request()).cloned().collect();
    let outer = request.extensions_mut().insert(OuterApis(visible.clone()));

    let is_new = |api: &&Api| {
        let mut seen = outer.iter().flat_map(|outer| &outer.0);
        !seen.any(|seen| Arc::ptr_eq(&seen.settings, &api.settings))
    };
    visible
        .iter()
        .find(is_new)
        .or(visible.first())
        .cloned()
        .unwrap_or_default()
}

/// Changes the [`Api`] for one request, from a middleware on either side of [`middleware`].
///
/// Calls add up, and a field that one hides no other can show. `change` runs each time that the `Api`
/// is needed. If it fails, its error is the response.
///
/// ```
/// use actix_web::{App, dev::Service};
/// use resourceful::{Resource, actix_web4};
///
/// #[derive(Resource)]
/// #[resource(type = "people")]
/// struct Person { id: u64, wage: u32 }
///
/// let app = App::new().wrap_fn(|request, next| {
///     if !request.headers().contains_key("Authorization") {
///         actix_web4::narrow(&request, |api| api.hide::<Person>("wage"));
///     }
///     next.call(request)
/// });
/// ```
pub fn narrow(request: &impl HttpMessage, change: impl Fn(Api) -> Result<Api> + Send + Sync + 'static) {
    context(request).narrow(Arc::new(change));
}

fn context(request: &impl HttpMessage) -> Context {
    let known = request.extensions().get::<Context>().cloned();
    known.unwrap_or_else(|| {
        let context = Context::default();
        request.extensions_mut().insert(context.clone());
        context
    })
}

async fn review(
    context: &Context,
    exchange: &Exchange,
    request: Option<&HttpRequest>,
    response: HttpResponse,
) -> HttpResponse {
    let (head, mut body) = response.into_parts();
    let status = convert::status(&head);
    let known = InnerAnswer::of(status, head.extensions().get(), head.extensions().get());
    let outcome = match known {
        Some(outcome) => outcome,
        None => {
            let text = to_bytes_limited(std::mem::replace(&mut body, BoxBody::new(())), MESSAGE_BYTES).await;
            let text = text.ok().and_then(Result::ok).unwrap_or_default();
            let header = |name: &str| head.headers().get(name).map(AsRef::as_ref);
            InnerAnswer::Refusal(status, Message::new(header, &text))
        }
    };

    // The request has been routed by now, so it has the data of the scopes that it went through.
    match context.review(exchange, request.into_iter().flat_map(extract::app_apis), outcome) {
        Some(better) => replace(head, better),
        None => head.set_body(body),
    }
}

/// Keeps what the router and other middleware added, such as `Allow`, `WWW-Authenticate` and CORS headers.
fn replace(mut head: HttpResponse<()>, better: Response) -> HttpResponse {
    for name in shared::stale_headers(convert::status(&head), better.status()) {
        head.headers_mut().remove(name);
    }
    let (mut ours, body) = HttpResponse::from(better).into_parts();
    for (name, value) in ours.headers() {
        if name != VARY || !head.headers().get_all(VARY).any(|known| known == value) {
            head.headers_mut().append(name.clone(), value.clone());
        }
    }
    *head.status_mut() = ours.status();
    head.extensions_mut()
        .extend(std::mem::take(&mut *ours.extensions_mut()));
    head.set_body(body)
}
