//! The extractors.

use std::future::{Ready, poll_fn, ready};
use std::pin::Pin;
use std::str::FromStr;

use actix_web::dev::Payload;
use actix_web::web::Data;
use actix_web::{FromRequest, HttpMessage, HttpRequest};
use futures_core::Stream;
use futures_core::future::LocalBoxFuture;
use http::{HeaderMap, HeaderValue, Method};
use percent_encoding::percent_decode_str;

use crate::adapters::route::{endpoint, id_segment, updated_parameter};
use crate::adapters::shared::Context;
use crate::api::Api;
use crate::atomic::{self, Operations};
use crate::error::{Error, Result};
use crate::http::{Body, Exchange, Framing, Id, Ids, RawBody};
use crate::query::Query;
use crate::read::FromDocument;
use crate::resource::ResourceType;

/// The nearest bare `Api` in the `app_data`, and the nearest `Data<Api>`. actix-web looks data up by its
/// type and does not say which of two types is nearer, so what either hides must stay hidden.
pub(super) fn app_apis(request: &HttpRequest) -> impl Iterator<Item = &Api> {
    let wrapped = request.app_data::<Data<Api>>().map(Data::get_ref);
    request.app_data::<Api>().into_iter().chain(wrapped)
}

/// The headers that have these names, in the types of the newer `http` crate.
fn headers(request: &HttpRequest, names: &[&'static str]) -> Result<HeaderMap> {
    let mut headers = HeaderMap::new();
    for &name in names {
        for value in request.headers().get_all(name) {
            let value = HeaderValue::from_bytes(value.as_bytes()).map_err(Error::internal)?;
            headers.append(name, value);
        }
    }
    Ok(headers)
}

pub(super) fn negotiate(api: &Api, request: &HttpRequest) -> Result<Exchange> {
    let headers = headers(
        request,
        &["accept", "content-type", "x-request-id", Exchange::METHOD_OVERRIDE],
    )?;
    let method = Method::from_str(request.method().as_str()).map_err(Error::internal)?;
    Exchange::negotiate(
        api,
        &method,
        request.uri().path_and_query().map_or("/", |sent| sent.as_str()),
        &headers,
    )
}

fn exchange(request: &HttpRequest) -> Result<Exchange> {
    let extensions = request.extensions();
    let nearest = extensions.get::<Api>().into_iter().chain(app_apis(request));
    let mut exchange = Context::exchange(extensions.get(), nearest, |api| negotiate(api, request))?;

    // actix-web's own `Bytes` and `String` extractors decompress a body, and leave the header.
    exchange.framing = Framing::of(&headers(request, &["content-length", "content-encoding"])?);
    exchange.framing.may_be_decoded = true;
    Ok(exchange)
}

/// The innermost of the route's parameters that has this name.
fn parameter(request: &HttpRequest, wanted: &str) -> Option<String> {
    // actix-web decodes all but `%25`, `%2F` and `%2B`.
    let parameter = request.match_info().iter().filter(|(name, _)| *name == wanted).last();
    parameter.map(|(_, value)| percent_decode_str(value).decode_utf8_lossy().into_owned())
}

fn id(request: &HttpRequest) -> Result<(Exchange, String)> {
    let exchange = exchange(request)?;
    let segment = id_segment(&exchange, parameter(request, "id").as_deref())?;
    Ok((exchange, segment))
}

fn body<T: 'static>(
    request: &HttpRequest,
    payload: &mut Payload,
    extension: Option<&'static str>,
    read: impl FnOnce(&Exchange, Vec<u8>) -> Result<T> + 'static,
) -> LocalBoxFuture<'static, Result<T>> {
    let (exchange, mut payload) = (exchange(request), payload.take());
    Box::pin(async move {
        let exchange = exchange?;
        let mut upload = exchange.upload_with(extension)?;
        while let Some(chunk) = poll_fn(|task| Pin::new(&mut payload).poll_next(task)).await {
            upload.push(&chunk.map_err(|error| upload.broken(&error))?)?;
        }
        read(&exchange, upload.finish())
    })
}

impl FromRequest for Exchange {
    type Error = Error;
    type Future = Ready<Result<Self>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        ready(exchange(request))
    }
}

impl FromRequest for Api {
    type Error = Error;
    type Future = Ready<Result<Self>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        ready(exchange(request).map(|exchange| exchange.api))
    }
}

impl<T: ResourceType> FromRequest for Query<T> {
    type Error = Error;
    type Future = Ready<Result<Self>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        ready(
            exchange(request)
                .and_then(|exchange| exchange.query_at(&endpoint(&exchange, request.match_pattern().as_deref()))),
        )
    }
}

impl<T: ResourceType<Id: FromStr>> FromRequest for Id<T> {
    type Error = Error;
    type Future = Ready<Result<Self>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        ready(
            id(request)
                .and_then(|(exchange, segment)| exchange.id::<T>(&segment))
                .map(Self),
        )
    }
}

impl<T: ResourceType<Id: FromStr>> FromRequest for Ids<T> {
    type Error = Error;
    type Future = Ready<Result<Self>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        ready(id(request).and_then(|(exchange, segment)| exchange.ids(&segment)))
    }
}

impl<T: FromDocument + 'static> FromRequest for Body<T> {
    type Error = Error;
    type Future = LocalBoxFuture<'static, Result<Self>>;

    fn from_request(request: &HttpRequest, payload: &mut Payload) -> Self::Future {
        let pattern = request.match_pattern();
        let id =
            updated_parameter(request.method().as_str(), pattern.as_deref()).and_then(|name| parameter(request, name));
        body(request, payload, None, move |exchange, bytes| {
            exchange.parse(&bytes, id.as_deref()).map(Self)
        })
    }
}

impl FromRequest for Operations {
    type Error = Error;
    type Future = LocalBoxFuture<'static, Result<Self>>;

    fn from_request(request: &HttpRequest, payload: &mut Payload) -> Self::Future {
        body(request, payload, Some(atomic::URI), |exchange, bytes| {
            exchange.operations(&bytes)
        })
    }
}

impl FromRequest for RawBody {
    type Error = Error;
    type Future = LocalBoxFuture<'static, Result<Self>>;

    fn from_request(request: &HttpRequest, payload: &mut Payload) -> Self::Future {
        body(request, payload, None, |_, bytes| Ok(Self(bytes)))
    }
}
