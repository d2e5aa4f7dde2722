//! The fairing: negotiation before routing, and the review of each response.

use std::sync::{Arc, PoisonError, RwLock};

use rocket::fairing::{self, Fairing, Info, Kind};
use rocket::http::uri::Origin;
use rocket::http::{Method, Status};
use rocket::tokio::io::AsyncReadExt;
use rocket::{Build, Data, Request, Rocket, Route, route};

use super::progress::{Answerer, Progress};
use super::{convert, extract, routing, service};
use crate::adapters::refusal::{MESSAGE_BYTES, Message};
use crate::adapters::route::is_resource_route;
use crate::adapters::shared::{self, InnerAnswer};
use crate::api::Api;
use crate::http::{Exchange, Response};

/// A fairing cannot answer a request. To keep one from its handler, it sends it to this route.
const REFUSED: &str = "/__resourceful/refused";

/// The fairing for the requests whose path starts with `base`. The [module](super) has an example.
///
/// It negotiates content, applies method override, and answers a wrong method with 405. It writes each error, and
/// whatever a catcher answers, in the format of `api`. Where the bases of several overlap, the longest decides, and
/// what any of them hides is hidden. A mounted [`service`](super::service()) is left to its own `Api`.
pub fn fairing(base: &str, api: Api) -> impl Fairing + use<> {
    let base = routing::segments(base).map(Into::into).collect();
    ApiFairing(Arc::new(MountPoint { base, api }))
}

struct ApiFairing(Arc<MountPoint>);

pub(super) struct MountPoint {
    base: Vec<String>,
    api: Api,
}

/// The scopes of all the fairings, in Rocket's state.
#[derive(Default)]
struct Scopes(RwLock<Vec<Arc<MountPoint>>>);

impl Scopes {
    /// Those that the request's path is in, the innermost last.
    fn around(request: &Request<'_>) -> Vec<Arc<MountPoint>> {
        let Some(Self(all)) = request.rocket().state() else {
            return Vec::new();
        };
        let holds_path =
            |scope: &&Arc<MountPoint>| request.uri().path().segments().take(scope.base.len()).eq(&scope.base);
        let all = all.read().unwrap_or_else(PoisonError::into_inner);
        all.iter().filter(holds_path).cloned().collect()
    }
}

#[rocket::async_trait]
impl Fairing for ApiFairing {
    fn info(&self) -> Info {
        Info {
            name: "resourceful",
            kind: Kind::Ignite | Kind::Request | Kind::Response,
        }
    }

    async fn on_ignite(&self, mut rocket: Rocket<Build>) -> fairing::Result {
        if rocket.state::<Scopes>().is_none() {
            let refused = Route::ranked(isize::MIN, Method::Get, REFUSED, answer_refused);
            rocket = rocket.manage(Scopes::default()).mount("/", [refused]);
        }
        if let Some(Scopes(all)) = rocket.state() {
            let mut all = all.write().unwrap_or_else(PoisonError::into_inner);
            all.push(Arc::clone(&self.0));
            all.sort_by_key(|scope| scope.base.len());
        }
        Ok(rocket)
    }

    async fn on_request(&self, request: &mut Request<'_>, _: &mut Data<'_>) {
        let scopes = Scopes::around(request);
        let is_innermost = scopes.last().is_some_and(|last| Arc::ptr_eq(last, &self.0));
        if !is_innermost || Progress::of(request).lock().begun.is_some() {
            return;
        }

        let mut negotiated = extract::negotiate(&self.0.api, request);
        match &mut negotiated {
            Ok(exchange) => {
                scopes.iter().for_each(|scope| exchange.keep_hidden(&scope.api));
                Progress::of(request).context.begin(exchange.clone());
                override_method(exchange, request);
            }
            Err(_) if goes_to_service(request) => {}
            Err(_) => {
                if request.method() != Method::Head {
                    request.set_method(Method::Get);
                }
                request.set_uri(Origin::parse(REFUSED).unwrap_or(Origin::ROOT));
            }
        }
        Progress::of(request).lock().begun = Some((Arc::clone(&self.0), negotiated));
    }

    async fn on_response<'r>(&self, request: &'r Request<'_>, response: &mut rocket::Response<'r>) {
        let begun = Progress::of(request).lock().begun.clone();
        let Some((_, Ok(exchange))) = begun.filter(|(scope, _)| Arc::ptr_eq(scope, &self.0)) else {
            return;
        };
        let Some(better) = review(request, &exchange, response).await else {
            return;
        };

        // What the handler and other fairings added is kept, such as `WWW-Authenticate` and CORS headers.
        for name in shared::stale_headers(convert::status(response.status()), better.status()) {
            response.remove_header(name);
        }
        convert::write_own(better, request, response);
    }
}

fn answer_refused<'r>(request: &'r Request<'_>, data: Data<'r>) -> route::BoxFuture<'r> {
    let refusal = Progress::of(request).lock().unacceptable();
    Box::pin(async move {
        match refusal {
            Some(error) => route::Outcome::from(request, error),
            None => route::Outcome::forward(data, Status::NotFound),
        }
    })
}

fn override_method(exchange: &Exchange, request: &mut Request<'_>) {
    let first_route = || routing::at_path(request).min_by_key(|route| route.rank);
    let is_resource = || first_route().is_some_and(|route| is_resource_route(&routing::pattern(route)));
    let method = shared::overriding_method(exchange, is_resource).and_then(|method| method.as_str().parse().ok());

    if let Some(method) = method {
        request.set_method(method);
    }
}

/// Whether the first route that Rocket would try is a mounted service's.
fn goes_to_service(request: &Request<'_>) -> bool {
    let method = request.method();
    let takes_method = |route: &&Route| route.method == method || (route.method, method) == (Method::Get, Method::Head);
    let first = routing::at_path(request)
        .filter(takes_method)
        .min_by_key(|route| route.rank);
    first.is_some_and(|route| route.name.as_deref() == Some(service::ROUTE_NAME))
}

/// The response to send in place of this one, if it will not do.
async fn review(request: &Request<'_>, exchange: &Exchange, response: &mut rocket::Response<'_>) -> Option<Response> {
    let (progress, status) = (Progress::of(request), convert::status(response.status()));
    let answer = progress.lock().answer.clone();
    let known = match answer {
        Answerer::Service(_) => return None,
        // Rocket has no 405, and tells a catcher 404 for any request that no route took.
        _ if request.route().is_none() && response.status() == Status::NotFound => {
            Some(InnerAnswer::Error(unrouted(request, exchange, response)))
        }
        Answerer::Error(error) => Some(InnerAnswer::Error(error)),
        Answerer::Document(writer) => InnerAnswer::of(status, None, Some(&writer)),
        Answerer::Foreign => InnerAnswer::of(status, progress.lock().refusal_with(response.status()).as_ref(), None),
    };

    let outcome = match known {
        Some(outcome) => outcome,
        None => InnerAnswer::Refusal(status, message(response).await),
    };
    progress.context.review(exchange, request.rocket().state(), outcome)
}

/// The 404 or 405 of a request that no route took. A 405's `Allow` is set on `response`.
fn unrouted(request: &Request<'_>, exchange: &Exchange, response: &mut rocket::Response<'_>) -> crate::Error {
    let methods = routing::methods(request);
    if methods.is_empty() || methods.contains(&request.method()) {
        return exchange.not_found();
    }
    response.set_raw_header("Allow", crate::http::allow_list(methods.iter().map(|it| it.as_str())));
    exchange.wrong_method()
}

async fn message(response: &mut rocket::Response<'_>) -> Message {
    let (body, mut text) = (response.body_mut().take(), Vec::new());
    _ = AsyncReadExt::take(body, MESSAGE_BYTES as u64 + 1)
        .read_to_end(&mut text)
        .await;
    Message::new(|name| response.headers().get_one(name).map(str::as_bytes), &text)
}
