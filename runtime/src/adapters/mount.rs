//! Calls a tower service from a framework whose requests are not the `http` crate's.

use std::convert::Infallible;
use std::future::poll_fn;
use std::io;
use std::pin::{Pin, pin};
use std::task::{Context, Poll};

use bytes::Bytes;
use futures_core::Stream;
use http::{Request, Response};
use http_body::{Body, Frame};
use http_body_util::BodyExt;
use http_body_util::combinators::BoxBody;
use tokio::sync::mpsc;
use tower_service::Service;

use crate::error::{Error, Result};

/// The request that a mounted service is given.
pub(super) type MountedRequest = Request<BoxBody<Bytes, io::Error>>;

/// The last `segments` of a request's path, and its query, as they were sent. That is what is left below the prefix.
pub(super) fn below_prefix(path: &str, segments: usize, query: Option<&str>) -> String {
    let start = path.rmatch_indices('/').take(segments).last();
    let rest = start.map_or("/", |(at, _)| &path[at..]);
    query.map_or_else(|| rest.to_owned(), |query| format!("{rest}?{query}"))
}

/// Calls the service, and gathers its response.
///
/// A framework's body borrows from its request or is bound to its thread, so a service cannot own it. Gathering it
/// first would need a limit, which only the service knows. So it is passed through a channel as the service reads it.
pub(super) async fn call<B: Body<Error: std::fmt::Display>>(
    mut service: impl Service<MountedRequest, Response = Response<B>, Error = Infallible>,
    head: Request<()>,
    body: impl Stream<Item = io::Result<Bytes>>,
) -> Result<Response<Bytes>> {
    let (sender, receiver) = mpsc::channel(1);
    let mut passing = pin!(async move {
        let mut body = pin!(body);
        while let Some(chunk) = poll_fn(|task| body.as_mut().poll_next(task)).await {
            let is_broken = chunk.is_err();
            if sender.send(chunk).await.is_err() || is_broken {
                break;
            }
        }
    });

    let Ok(()) = poll_fn(|task| service.poll_ready(task)).await;
    let mut answering = pin!(service.call(head.map(|()| Chunks(receiver).boxed())));

    // The answer does not wait for the rest of the body.
    let mut has_passed = false;
    let Ok(response) = poll_fn(|task| {
        has_passed = has_passed || passing.as_mut().poll(task).is_ready();
        answering.as_mut().poll(task)
    })
    .await;

    let (head, body) = response.into_parts();
    let body = body
        .collect()
        .await
        .map_err(|error| Error::internal(error.to_string()))?;
    Ok(Response::from_parts(head, body.to_bytes()))
}

struct Chunks(mpsc::Receiver<io::Result<Bytes>>);

impl Body for Chunks {
    type Data = Bytes;
    type Error = io::Error;

    fn poll_frame(mut self: Pin<&mut Self>, task: &mut Context<'_>) -> Poll<Option<io::Result<Frame<Bytes>>>> {
        self.0.poll_recv(task).map_ok(Frame::data)
    }
}
