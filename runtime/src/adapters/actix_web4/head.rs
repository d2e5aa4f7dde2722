//! Answers HEAD as GET is answered, which actix-web does not do by itself.

use actix_web::HttpResponse;
use actix_web::body::{BodySize, MessageBody};
use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::http::header::{ALLOW, HeaderValue};
use actix_web::http::{Method, StatusCode};
use actix_web::middleware::Next;

use crate::http::allow_list;

/// Calls the application. A HEAD that no route takes is tried again as a GET, so a program's own handler
/// for HEAD still comes first. The server knows that the client sent HEAD, and leaves the body out.
pub(super) async fn call<B: MessageBody>(
    request: ServiceRequest,
    next: &Next<B>,
) -> actix_web::Result<ServiceResponse<B>> {
    if request.method() != Method::HEAD {
        return next.call(request).await;
    }

    // Routing uses the path up, and actix-web has no way to ask whether a route takes a method.
    let unrouted = request.match_info().clone();
    let response = next.call(request).await?;
    if !is_routers_refusal(response.response()) {
        return Ok(response);
    }

    let (request, refusal) = response.into_parts();
    drop(refusal);
    let mut request = ServiceRequest::from_request(request);
    *request.match_info_mut() = unrouted;
    request.head_mut().method = Method::GET;
    next.call(request).await
}

/// Whether it is the bare 405 of a resource, or the bare 404 that routes made by `App::route` or by the
/// macros give for another method.
fn is_routers_refusal(response: &HttpResponse<impl MessageBody>) -> bool {
    let is_empty = matches!(response.body().size(), BodySize::None | BodySize::Sized(0));
    response.status() == StatusCode::METHOD_NOT_ALLOWED || response.status() == StatusCode::NOT_FOUND && is_empty
}

/// Adds HEAD to an `Allow` that has GET.
pub(super) fn allow(response: &mut HttpResponse) {
    let lists = response.headers().get_all(ALLOW).filter_map(|list| list.to_str().ok());
    let list = allow_list(lists.flat_map(|list| list.split(',')).map(str::trim));
    if let (false, Ok(list)) = (list.is_empty(), HeaderValue::try_from(list)) {
        response.headers_mut().insert(ALLOW, list);
    }
}
