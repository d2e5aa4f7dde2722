//! Mounts a tower service.

use std::convert::Infallible;
use std::fmt::Display;
use std::io;
use std::pin::Pin;
use std::task::{Context, Poll};

use actix_web::web::{self, Payload};
use actix_web::{FromRequest, HttpRequest, HttpResponse, Route};
use bytes::Bytes;
use futures_core::Stream;
use tower_service::Service;

use super::convert;
use crate::adapters::mount::{self, MountedRequest};
use crate::error::{Error, Result};

/// A route that hands each request to a tower service, such as a `resourceful-server`. Make it the `default_service`
/// of a scope, outside the [`middleware`](super::middleware).
///
/// `Caller` is an extractor that authenticates, or `()`. If it fails, its error is the response. Otherwise the service
/// finds it in the request's extensions. The service sees the path below the scope, and sets its own limit on the body.
/// Its response is gathered before it is sent.
///
/// ```
/// use actix_web::{App, web};
/// use resourceful::actix_web4;
///
/// # let server = axum::Router::<()>::new();
/// let app = App::new().service(web::scope("/v1").default_service(actix_web4::service::<()>(server)));
/// ```
pub fn service<Caller: FromRequest + Clone + Send + Sync + 'static>(
    service: impl Service<
        MountedRequest,
        Response = http::Response<impl http_body::Body<Error: Display> + 'static>,
        Error = Infallible,
    > + Clone
    + 'static,
) -> Route {
    web::to(move |caller: Caller, request: HttpRequest, payload: Payload| {
        let service = service.clone();
        async move {
            let response = mount::call(service, head(&request, caller)?, PayloadBody(payload)).await?;
            Ok::<HttpResponse, Error>(convert::response(response))
        }
    })
}

fn head(request: &HttpRequest, caller: impl Clone + Send + Sync + 'static) -> Result<http::Request<()>> {
    // What actix-web has left of the path is half decoded, so it only says how many segments there are.
    let segments = request.match_info().unprocessed().matches('/').count();
    let target = mount::below_prefix(request.uri().path(), segments, request.uri().query());

    let mut head = http::Request::builder().method(request.method().as_str()).uri(target);
    for (name, value) in request.headers() {
        head = head.header(name.as_str(), value.as_bytes());
    }
    let invalid = |cause| Error::bad_request("The request's URL or headers are not valid.").with_cause(cause);
    head.extension(caller).body(()).map_err(invalid)
}

struct PayloadBody(Payload);

impl Stream for PayloadBody {
    type Item = io::Result<Bytes>;

    fn poll_next(mut self: Pin<&mut Self>, task: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        Pin::new(&mut self.0).poll_next(task).map_err(io::Error::other)
    }
}
