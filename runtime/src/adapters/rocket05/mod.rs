#![doc = include_str!("README.md")]

mod convert;
mod extract;
mod fairing;
mod progress;
mod routing;
mod service;

use std::sync::Arc;

pub use fairing::fairing;
use rocket::http::Status;
use rocket::outcome::Outcome;
use rocket::response::Responder;
use rocket::{Catcher, Request};
pub use service::{Anyone, service};

use self::progress::Progress;
use crate::api::Api;
use crate::error::{Error, Result};

/// Changes the [`Api`] for one request, from a fairing or a guard. The [module](self) has an example.
///
/// Calls add up, and a field that one hides no other can show. `change` runs each time that the `Api` is needed. If it
/// fails, its error is the response. Rocket runs guards from left to right, so name yours before a `Query`.
pub fn narrow(request: &Request<'_>, change: impl Fn(Api) -> Result<Api> + Send + Sync + 'static) {
    Progress::of(request).context.narrow(Arc::new(change));
}

/// The outcome of a guard that refuses a request with `error`. The [module](self) has an example.
///
/// Rocket keeps only the status of a guard's error. This keeps the rest, for the [`fairing`] or the [`catcher`].
pub fn refuse<S, F>(request: &Request<'_>, error: Error) -> Outcome<S, (Status, Error), F> {
    Progress::of(request).lock().refusal = Some(error.clone());
    Outcome::Error((Status::new(error.status().as_u16()), error))
}

/// The error that a request was answered with, for a fairing that logs. The [module](self) has an example.
pub fn error(request: &Request<'_>) -> Option<Error> {
    Progress::of(request).lock().answer.error().cloned()
}

/// A catcher of every status, which writes a guard's error as a document. It is for routes that have no [`fairing`]:
/// `rocket.register("/", [rocket05::catcher()])`.
pub fn catcher() -> Catcher {
    fn catch<'r>(status: Status, request: &'r Request<'_>) -> rocket::catcher::BoxFuture<'r> {
        let refusal = Progress::of(request).lock().refusal_with(status);
        let error = refusal.unwrap_or_else(|| Error::new(convert::status(status)));
        let error = match extract::exchange(request) {
            Ok(exchange) => exchange.raise(error),
            Err(_) => error,
        };
        Box::pin(async move { error.respond_to(request) })
    }
    Catcher::new(None, catch)
}
