//! The extractors.

use std::future::{Ready, poll_fn, ready};
use std::pin::Pin;
use std::str::FromStr;

use actix_web::dev::Payload;
use actix_web::http::header::CONTENT_LENGTH;
use actix_web::web::Data;
use actix_web::{FromRequest, HttpMessage, HttpRequest};
use futures_core::Stream;
use futures_core::future::LocalBoxFuture;
use http::{HeaderMap, HeaderValue, Method};
use percent_encoding::percent_decode_str;

use crate::adapters::shared::{Context, Upload, endpoint, id_segment, is_update};
use crate::api::Api;
use crate::atomic::{self, Operations};
use crate::error::{Error, Result};
use crate::http::{Body, Exchange, Id, Ids, RawBody};
use crate::query::Query;
use crate::read::FromDocument;
use crate::resource::ResourceType;

pub(super) fn app_api(request: &HttpRequest) -> Option<&Api> {
    request
        .app_data()
        .or_else(|| request.app_data::<Data<Api>>().map(Data::get_ref))
}

pub(super) fn negotiate(api: &Api, request: &HttpRequest) -> Result<Exchange> {
    let mut headers = HeaderMap::new();
    for name in ["accept", "content-type", "x-request-id", Exchange::METHOD_OVERRIDE] {
        for value in request.headers().get_all(name) {
            headers.append(
                name,
                HeaderValue::from_bytes(value.as_bytes()).map_err(Error::internal)?,
            );
        }
    }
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
    let nearest = extensions.get::<Api>().into_iter().chain(app_api(request));
    Context::exchange(extensions.get(), nearest, |api| negotiate(api, request))
}

fn id_parameter(request: &HttpRequest) -> Option<String> {
    // actix-web decodes all but `%25`, `%2F` and `%2B`.
    let parameter = request.match_info().iter().filter(|(name, _)| *name == "id").last();
    parameter.map(|(_, value)| percent_decode_str(value).decode_utf8_lossy().into_owned())
}

fn id(request: &HttpRequest) -> Result<(Exchange, String)> {
    let exchange = exchange(request)?;
    let segment = id_segment(&exchange, id_parameter(request).as_deref())?;
    Ok((exchange, segment))
}

fn body<T: 'static>(
    request: &HttpRequest,
    payload: &mut Payload,
    extension: Option<&'static str>,
    read: impl FnOnce(&Exchange, Vec<u8>) -> Result<T> + 'static,
) -> LocalBoxFuture<'static, Result<T>> {
    let (exchange, length, mut payload) = (
        exchange(request),
        request.headers().get(CONTENT_LENGTH).cloned(),
        payload.take(),
    );
    Box::pin(async move {
        let exchange = exchange?;
        let mut upload = Upload::begin(&exchange, extension, length.as_ref().map(AsRef::as_ref))?;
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
        let id =
            id_parameter(request).filter(|_| is_update(request.method().as_str(), request.match_pattern().as_deref()));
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
            exchange.api.operations(&bytes)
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
