//! Between Rocket's requests and responses and those of the `http` crate.

use std::io::Cursor;

use http::{HeaderMap, HeaderName, HeaderValue, StatusCode};
use rocket::Request;
use rocket::http::Status;
use rocket::response::{self, Responder};

use super::extract;
use super::progress::{Answerer, Progress, Steps};
use crate::error::Error;
use crate::http::Response;

pub(super) fn status(status: Status) -> StatusCode {
    StatusCode::from_u16(status.code).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
}

/// A request's headers. Only a fairing can have added one that HTTP does not allow, and that is left out.
pub(super) fn headers(request: &Request<'_>) -> HeaderMap {
    let mut headers = HeaderMap::new();
    for header in request.headers().iter() {
        let name = HeaderName::try_from(header.name().as_str());
        if let (Ok(name), Ok(value)) = (name, HeaderValue::from_bytes(header.value().as_bytes())) {
            _ = headers.try_append(name, value);
        }
    }
    headers
}

/// Gives `target` the status and body of `response`, and adds its headers.
pub(super) fn write(
    response: http::Response<impl AsRef<[u8]> + Send + Unpin + 'static>,
    target: &mut rocket::Response<'_>,
) {
    let (head, body) = response.into_parts();
    target.set_status(Status::new(head.status.as_u16()));
    target.set_sized_body(body.as_ref().len(), Cursor::new(body));

    for (name, value) in &head.headers {
        let value = String::from_utf8_lossy(value.as_bytes());
        if name != http::header::VARY || !target.headers().get("vary").any(|known| known == value) {
            target.adjoin_raw_header(name.as_str().to_owned(), value.into_owned());
        }
    }
}

/// Writes one of this crate's responses, and notes what it was.
pub(super) fn write_own(response: Response, request: &Request<'_>, target: &mut rocket::Response<'_>) {
    let response = http::Response::<Vec<u8>>::from(response);
    Progress::of(request).lock().answer = Answerer::of(response.extensions());
    write(response, target);
}

impl<'r> Responder<'r, 'static> for Response {
    fn respond_to(self, request: &'r Request<'_>) -> response::Result<'static> {
        let mut response = rocket::Response::new();
        write_own(self, request, &mut response);

        if let Some(refusal) = review_without_fairing(request) {
            response = rocket::Response::new();
            write_own(refusal, request, &mut response);
        }
        Ok(response)
    }
}

/// The 500 for a document that shows what the request's `Api` hides, where no fairing is there to find that.
fn review_without_fairing(request: &Request<'_>) -> Option<Response> {
    let writer = match &*Progress::of(request).lock() {
        Steps {
            begun: None,
            answer: Answerer::Document(writer),
            ..
        } => writer.clone(),
        _ => return None,
    };
    let checked = Progress::of(request).context.is_narrowed().then(|| {
        let exchange = extract::exchange(request)?;
        exchange.check_document(&writer).map_err(|error| exchange.raise(error))
    });
    Some(checked?.err()?.to_response())
}

impl<'r> Responder<'r, 'static> for Error {
    fn respond_to(self, request: &'r Request<'_>) -> response::Result<'static> {
        self.to_response().respond_to(request)
    }
}
