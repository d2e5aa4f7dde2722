//! Responses, across the two versions of the `http` crate: actix-web 4 is on 0.2.

use actix_web::body::{BoxBody, MessageBody};
use actix_web::http::StatusCode;
use actix_web::{HttpRequest, HttpResponse, Responder, ResponseError};

use crate::error::Error;
use crate::http::{Response, WrittenBy};

pub(super) fn status<B>(response: &HttpResponse<B>) -> http::StatusCode {
    http::StatusCode::from_u16(response.status().as_u16()).unwrap_or(http::StatusCode::INTERNAL_SERVER_ERROR)
}

fn old_status(status: http::StatusCode) -> StatusCode {
    StatusCode::from_u16(status.as_u16()).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
}

/// Of the extensions it keeps only this crate's, since neither map can list what it holds.
pub(super) fn response(response: http::Response<impl MessageBody + 'static>) -> HttpResponse {
    let (mut head, body) = response.into_parts();
    let mut builder = HttpResponse::build(old_status(head.status));
    for (name, value) in &head.headers {
        builder.append_header((name.as_str(), value.as_bytes()));
    }

    let mut response = builder.body(body);
    if let Some(error) = head.extensions.remove::<Error>() {
        response.extensions_mut().insert(error);
    }
    if let Some(writer) = head.extensions.remove::<WrittenBy>() {
        response.extensions_mut().insert(writer);
    }
    response
}

impl From<Response> for HttpResponse {
    fn from(own: Response) -> Self {
        response(http::Response::<Vec<u8>>::from(own))
    }
}

impl Responder for Response {
    type Body = BoxBody;

    fn respond_to(self, _: &HttpRequest) -> HttpResponse {
        self.into()
    }
}

impl ResponseError for Error {
    fn status_code(&self) -> StatusCode {
        old_status(self.status())
    }

    fn error_response(&self) -> HttpResponse {
        self.to_response().into()
    }
}
