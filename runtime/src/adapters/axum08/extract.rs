//! The extractors.

use std::str::FromStr;

use axum::extract::{FromRequest, FromRequestParts, MatchedPath, OriginalUri, RawPathParams, Request};
use http::request::Parts;
use http_body_util::{BodyExt, LengthLimitError};

use crate::adapters::route::{endpoint, id_segment, updated_parameter};
use crate::adapters::shared::Context;
use crate::api::Api;
use crate::atomic::{self, Operations};
use crate::error::{Error, Result};
use crate::http::{Body, Exchange, Framing, Id, Ids, RawBody};
use crate::query::Query;
use crate::read::FromDocument;
use crate::resource::ResourceType;

/// The pattern of the request's route, with the prefixes under which the middleware is nested. The
/// `MatchedPath` that a handler sees has only the part inside the middleware.
#[derive(Clone)]
pub(super) struct WholePattern(pub MatchedPath);

impl WholePattern {
    /// Whether `part` is this pattern, without some prefix.
    pub(super) fn ends_with(&self, part: &MatchedPath) -> bool {
        let (whole, part) = (self.0.as_str(), part.as_str());
        whole.trim_end_matches('/').ends_with(part.trim_end_matches('/'))
    }
}

/// Negotiates by the URI that was sent, since a nested router sees only its end.
pub(super) fn negotiate(api: &Api, head: &Parts) -> Result<Exchange> {
    let uri = head.extensions.get().map_or(&head.uri, |OriginalUri(uri)| uri);
    Exchange::negotiate(
        api,
        &head.method,
        uri.path_and_query().map_or("/", |sent| sent.as_str()),
        &head.headers,
    )
}

fn exchange(head: &Parts) -> Result<Exchange> {
    let nearest = head.extensions.get::<Api>();
    let mut exchange = Context::exchange(head.extensions.get(), nearest, |api| negotiate(api, head))?;
    exchange.framing = Framing::of(&head.headers);
    Ok(exchange)
}

fn pattern(head: &Parts) -> Option<&MatchedPath> {
    // A router that is a service behind one of the routes knows more than the middleware did.
    let own = head.extensions.get::<MatchedPath>();
    let whole = head.extensions.get::<WholePattern>();
    let whole = whole.filter(|whole| own.is_none_or(|own| whole.ends_with(own)));
    whole.map(|whole| &whole.0).or(own)
}

/// The innermost of the route's parameters that has this name.
async fn parameter(head: &mut Parts, wanted: &str) -> Result<Option<String>> {
    match RawPathParams::from_request_parts(head, &()).await {
        Ok(all) => Ok(all
            .iter()
            .filter(|(name, _)| *name == wanted)
            .last()
            .map(|(_, value)| value.to_owned())),
        Err(rejection) if rejection.status().is_server_error() => Ok(None),
        Err(_) => Err(exchange(head)?.raise(Error::not_found("The path is not UTF-8."))),
    }
}

async fn id(head: &mut Parts) -> Result<(Exchange, String)> {
    let exchange = exchange(head)?;
    let segment = id_segment(&exchange, parameter(head, "id").await?.as_deref())?;
    Ok((exchange, segment))
}

async fn body(request: Request, extension: Option<&str>) -> Result<(Exchange, Vec<u8>)> {
    let (head, mut body) = request.into_parts();
    let exchange = exchange(&head)?;
    let mut upload = exchange.upload_with(extension)?;
    while let Some(frame) = body.frame().await {
        let frame = frame.map_err(|error| {
            let mut causes = std::iter::successors(Some(&error as &dyn std::error::Error), |error| error.source());
            if causes.any(<dyn std::error::Error>::is::<LengthLimitError>) {
                // A layer's own limit.
                return exchange.raise(Error::new(http::StatusCode::PAYLOAD_TOO_LARGE));
            }
            upload.broken(&error)
        })?;
        if let Some(chunk) = frame.data_ref() {
            upload.push(chunk)?;
        }
    }
    let bytes = upload.finish();
    Ok((exchange, bytes))
}

impl<S: Sync> FromRequestParts<S> for Exchange {
    type Rejection = Error;

    async fn from_request_parts(head: &mut Parts, _: &S) -> Result<Self> {
        exchange(head)
    }
}

impl<S: Sync> FromRequestParts<S> for Api {
    type Rejection = Error;

    async fn from_request_parts(head: &mut Parts, _: &S) -> Result<Self> {
        Ok(exchange(head)?.api)
    }
}

impl<S: Sync, T: ResourceType> FromRequestParts<S> for Query<T> {
    type Rejection = Error;

    async fn from_request_parts(head: &mut Parts, _: &S) -> Result<Self> {
        let exchange = exchange(head)?;
        exchange.query_at(&endpoint(&exchange, pattern(head).map(MatchedPath::as_str)))
    }
}

impl<S: Sync, T: ResourceType<Id: FromStr>> FromRequestParts<S> for Id<T> {
    type Rejection = Error;

    async fn from_request_parts(head: &mut Parts, _: &S) -> Result<Self> {
        let (exchange, segment) = id(head).await?;
        exchange.id::<T>(&segment).map(Self)
    }
}

impl<S: Sync, T: ResourceType<Id: FromStr>> FromRequestParts<S> for Ids<T> {
    type Rejection = Error;

    async fn from_request_parts(head: &mut Parts, _: &S) -> Result<Self> {
        let (exchange, segment) = id(head).await?;
        exchange.ids(&segment)
    }
}

impl<S: Sync, T: FromDocument> FromRequest<S> for Body<T> {
    type Rejection = Error;

    async fn from_request(request: Request, _: &S) -> Result<Self> {
        let (mut head, content) = request.into_parts();
        let pattern = pattern(&head).cloned();
        let id = match updated_parameter(head.method.as_str(), pattern.as_ref().map(MatchedPath::as_str)) {
            Some(name) => parameter(&mut head, name).await?,
            None => None,
        };

        let (exchange, bytes) = body(Request::from_parts(head, content), None).await?;
        exchange.parse(&bytes, id.as_deref()).map(Self)
    }
}

impl<S: Sync> FromRequest<S> for Operations {
    type Rejection = Error;

    async fn from_request(request: Request, _: &S) -> Result<Self> {
        let (exchange, bytes) = body(request, Some(atomic::URI)).await?;
        exchange.operations(&bytes)
    }
}

impl<S: Sync> FromRequest<S> for RawBody {
    type Rejection = Error;

    async fn from_request(request: Request, _: &S) -> Result<Self> {
        Ok(Self(body(request, None).await?.1))
    }
}
