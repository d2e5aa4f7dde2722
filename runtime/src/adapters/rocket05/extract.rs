//! The request guards and the data guards.

use std::str::FromStr;

use percent_encoding::percent_decode_str;
use rocket::data::{self, ByteUnit, Data, FromData};
use rocket::outcome::Outcome;
use rocket::request::{self, FromRequest};
use rocket::tokio::io::AsyncReadExt;
use rocket::{Request, http::Status};

use super::progress::Progress;
use super::{convert, refuse, routing};
use crate::adapters::route::{endpoint, id_segment, updated_parameter};
use crate::adapters::shared::Context;
use crate::api::Api;
use crate::atomic::{self, Operations};
use crate::error::{Error, Result};
use crate::http::{Body, Exchange, Id, Ids, RawBody};
use crate::query::Query;
use crate::read::FromDocument;
use crate::resource::ResourceType;

/// How much of a body is read at a time.
pub(super) const CHUNK_BYTES: usize = 16 << 10;

pub(super) fn negotiate(api: &Api, request: &Request<'_>) -> Result<Exchange> {
    let method = http::Method::from_str(request.method().as_str()).map_err(Error::internal)?;
    Exchange::negotiate(api, &method, &request.uri().to_string(), &convert::headers(request))
}

pub(super) fn exchange(request: &Request<'_>) -> Result<Exchange> {
    let progress = Progress::of(request);
    if let Some(error) = progress.lock().unacceptable() {
        return Err(error);
    }
    let managed = request.rocket().state::<Api>();
    Context::exchange(Some(&progress.context), managed, |api| negotiate(api, request))
}

fn id(request: &Request<'_>) -> Result<(Exchange, String)> {
    let exchange = exchange(request)?;
    let segment = match routing::parameter(request, "id") {
        Some(sent) => sent.to_owned(),
        None => id_segment(&exchange, None)?,
    };
    Ok((exchange, segment))
}

async fn body(request: &Request<'_>, data: Data<'_>, extension: Option<&str>) -> Result<(Exchange, Vec<u8>)> {
    let exchange = exchange(request)?;
    let mut upload = exchange.upload_with(extension)?;

    // At its own limit Rocket would cut the body short, and say nothing. The upload has the `Api`'s.
    let (mut stream, mut chunk) = (data.open(ByteUnit::max_value()), vec![0; CHUNK_BYTES]);
    loop {
        match stream.read(&mut chunk).await.map_err(|error| upload.broken(error))? {
            0 => break,
            count => upload.push(&chunk[..count])?,
        }
    }
    let bytes = upload.finish();
    Ok((exchange, bytes))
}

fn outcome<T, F>(request: &Request<'_>, result: Result<T>) -> Outcome<T, (Status, Error), F> {
    result.map_or_else(|error| refuse(request, error), Outcome::Success)
}

#[rocket::async_trait]
impl<'r> FromRequest<'r> for Exchange {
    type Error = Error;

    async fn from_request(request: &'r Request<'_>) -> request::Outcome<Self, Error> {
        outcome(request, exchange(request))
    }
}

#[rocket::async_trait]
impl<'r> FromRequest<'r> for Api {
    type Error = Error;

    async fn from_request(request: &'r Request<'_>) -> request::Outcome<Self, Error> {
        outcome(request, exchange(request).map(|exchange| exchange.api))
    }
}

#[rocket::async_trait]
impl<'r, T: ResourceType> FromRequest<'r> for Query<T> {
    type Error = Error;

    async fn from_request(request: &'r Request<'_>) -> request::Outcome<Self, Error> {
        let pattern = request.route().map(routing::pattern);
        let query = exchange(request).and_then(|exchange| exchange.query_at(&endpoint(&exchange, pattern.as_deref())));
        outcome(request, query)
    }
}

#[rocket::async_trait]
impl<'r, T: ResourceType<Id: FromStr>> FromRequest<'r> for Id<T> {
    type Error = Error;

    async fn from_request(request: &'r Request<'_>) -> request::Outcome<Self, Error> {
        let id = id(request).and_then(|(exchange, segment)| exchange.id::<T>(&segment));
        outcome(request, id.map(Self))
    }
}

#[rocket::async_trait]
impl<'r, T: ResourceType<Id: FromStr>> FromRequest<'r> for Ids<T> {
    type Error = Error;

    async fn from_request(request: &'r Request<'_>) -> request::Outcome<Self, Error> {
        outcome(
            request,
            id(request).and_then(|(exchange, segment)| exchange.ids(&segment)),
        )
    }
}

#[rocket::async_trait]
impl<'r, T: FromDocument> FromData<'r> for Body<T> {
    type Error = Error;

    async fn from_data(request: &'r Request<'_>, data: Data<'r>) -> data::Outcome<'r, Self> {
        let pattern = request.route().map(routing::pattern);
        let id = updated_parameter(request.method().as_str(), pattern.as_deref())
            .and_then(|name| routing::parameter(request, name))
            .map(|sent| percent_decode_str(sent).decode_utf8_lossy());

        let body = body(request, data, None).await;
        let read = body.and_then(|(exchange, bytes)| exchange.parse(&bytes, id.as_deref()));
        outcome(request, read.map(Self))
    }
}

#[rocket::async_trait]
impl<'r> FromData<'r> for Operations {
    type Error = Error;

    async fn from_data(request: &'r Request<'_>, data: Data<'r>) -> data::Outcome<'r, Self> {
        let body = body(request, data, Some(atomic::URI)).await;
        outcome(request, body.and_then(|(exchange, bytes)| exchange.operations(&bytes)))
    }
}

#[rocket::async_trait]
impl<'r> FromData<'r> for RawBody {
    type Error = Error;

    async fn from_data(request: &'r Request<'_>, data: Data<'r>) -> data::Outcome<'r, Self> {
        let body = body(request, data, None).await;
        outcome(request, body.map(|(_, bytes)| Self(bytes)))
    }
}
