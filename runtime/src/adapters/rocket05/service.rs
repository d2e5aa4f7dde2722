//! Mounts a tower service.

use std::convert::Infallible;
use std::fmt::Display;
use std::marker::PhantomData;

use bytes::{Bytes, BytesMut};
use http_body::Body;
use rocket::data::{ByteUnit, Data};
use rocket::futures::{Stream, stream};
use rocket::http::Method;
use rocket::outcome::Outcome;
use rocket::request::{self, FromRequest};
use rocket::route::{self, Handler};
use rocket::tokio::io::AsyncReadExt;
use rocket::{Request, Route};
use tower_service::Service;

use super::extract::CHUNK_BYTES;
use super::progress::{Answerer, Progress};
use super::{convert, routing};
use crate::adapters::mount::{self, MountedRequest};
use crate::error::{Error, Result};

pub(super) const ROUTE_NAME: &str = "resourceful::service";

/// After a program's own routes, and before a `FileServer`.
const RANK: isize = 9;

/// The routes that hand each request below their base to a tower service, such as a `resourceful-server`. The
/// [module](super) has an example.
///
/// `Caller` is a request guard that authenticates, or [`Anyone`]. If it fails, Rocket answers as it would for any
/// route. Otherwise the service finds it in the request's extensions. The service sees the path below the base, and sets
/// its own limit on the body. Its response is gathered before it is sent. Your own routes at that base come first.
pub fn service<Caller: for<'r> FromRequest<'r> + Clone + Send + Sync + 'static>(
    service: impl Service<
        MountedRequest,
        Response = http::Response<impl Body<Data: Send, Error: Display + Send> + Send + 'static>,
        Error = Infallible,
        Future: Send,
    > + Clone
    + Send
    + Sync
    + 'static,
) -> Vec<Route> {
    // Rocket routes a HEAD as a GET. A CORS preflight has no credentials, so OPTIONS is left to the program.
    let methods = [Method::Get, Method::Post, Method::Put, Method::Patch, Method::Delete];
    let route = |method| {
        let mut route = Route::ranked(RANK, method, "/<_..>", Mounted(service.clone(), PhantomData::<Caller>));
        route.name = Some(ROUTE_NAME.into());
        route
    };
    methods.map(route).into()
}

/// A guard that lets every request pass, for a [`service`] that needs no login or has its own. The [module](super)
/// has an example.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Anyone;

#[rocket::async_trait]
impl<'r> FromRequest<'r> for Anyone {
    type Error = Infallible;

    async fn from_request(_: &'r Request<'_>) -> request::Outcome<Self, Infallible> {
        Outcome::Success(Self)
    }
}

#[derive(Clone)]
struct Mounted<S, Caller>(S, PhantomData<Caller>);

#[rocket::async_trait]
impl<S, B, Caller> Handler for Mounted<S, Caller>
where
    S: Service<MountedRequest, Response = http::Response<B>, Error = Infallible, Future: Send>,
    S: Clone + Send + Sync + 'static,
    B: Body<Data: Send, Error: Display + Send> + Send + 'static,
    Caller: for<'r> FromRequest<'r> + Clone + Send + Sync + 'static,
{
    async fn handle<'r>(&self, request: &'r Request<'_>, mut data: Data<'r>) -> route::Outcome<'r> {
        let caller = match Caller::from_request(request).await {
            Outcome::Success(caller) => caller,
            Outcome::Error((status, _)) => return Outcome::Error(status),
            Outcome::Forward(status) => return Outcome::Forward((data, status)),
        };

        let answered = match head(request, sent_method(request, &mut data).await, caller) {
            Ok(head) => mount::call(self.0.clone(), head, chunks(data)).await,
            Err(error) => Err(error),
        };
        match answered {
            Ok(answer) => {
                Progress::of(request).lock().answer = Answerer::Service(answer.extensions().get().cloned());
                let mut response = rocket::Response::new();
                convert::write(answer, &mut response);
                Outcome::Success(response)
            }
            Err(error) => route::Outcome::from(request, error),
        }
    }
}

/// Rocket takes a form's POST for the method that its field `_method` names. Any site can make a browser send
/// that, with its cookies, so the service sees the POST.
async fn sent_method(request: &Request<'_>, data: &mut Data<'_>) -> Method {
    let is_form = request.content_type().is_some_and(|it| it.is_form());
    if is_form && String::from_utf8_lossy(data.peek("_method=delete".len()).await).contains("_method") {
        Method::Post
    } else {
        request.method()
    }
}

fn head(
    request: &Request<'_>,
    method: Method,
    caller: impl Clone + Send + Sync + 'static,
) -> Result<http::Request<()>> {
    let path: String = routing::segments(request.uri().path().as_str())
        .flat_map(|it| ["/", it])
        .collect();
    let query = request.uri().query().map(|query| query.as_str());
    let target = mount::below_prefix(&path, request.routed_segments(0..).len(), query);

    let head = http::Request::builder().method(method.as_str()).uri(target);
    let invalid = |cause| Error::bad_request("The request's URL is not valid.").with_cause(cause);
    let mut head = head.extension(caller).body(()).map_err(invalid)?;
    *head.headers_mut() = convert::headers(request);
    Ok(head)
}

fn chunks(data: Data<'_>) -> impl Stream<Item = std::io::Result<Bytes>> + Send {
    stream::try_unfold(data.open(ByteUnit::max_value()), |mut body| async move {
        let mut chunk = BytesMut::with_capacity(CHUNK_BYTES);
        let count = body.read_buf(&mut chunk).await?;
        Ok((count > 0).then(|| (chunk.freeze(), body)))
    })
}
