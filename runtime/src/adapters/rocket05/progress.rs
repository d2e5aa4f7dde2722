//! What the fairing, the guards and the responders tell one another about a request.
//!
//! Rocket's responses have no extensions, and it drops a guard's error. So all of it is in the request's cache.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rocket::Request;
use rocket::http::Status;

use super::fairing::MountPoint;
use crate::adapters::shared::Context;
use crate::error::{Error, Result};
use crate::http::{Exchange, WrittenBy};

#[derive(Default)]
pub(super) struct Progress {
    pub context: Context,
    steps: Mutex<Steps>,
}

#[derive(Default)]
pub(super) struct Steps {
    /// The fairing that took the request, and how its negotiation ended.
    pub begun: Option<(Arc<MountPoint>, Result<Exchange>)>,
    /// The error of the last guard that failed. A handler that took the guard as an `Option` may have gone on.
    pub refusal: Option<Error>,
    pub answer: Answerer,
}

/// Who wrote the response.
#[derive(Clone, Default)]
pub(super) enum Answerer {
    /// Another responder, or a catcher.
    #[default]
    Foreign,
    Error(Error),
    Document(WrittenBy),
    /// A mounted service, which has an `Api` of its own. It may have been an error.
    Service(Option<Error>),
}

impl Progress {
    pub(super) fn of<'r>(request: &'r Request<'_>) -> &'r Self {
        request.local_cache(Self::default)
    }

    pub(super) fn lock(&self) -> MutexGuard<'_, Steps> {
        self.steps.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Steps {
    /// The error with which negotiation refused the request.
    pub(super) fn unacceptable(&self) -> Option<Error> {
        self.begun.as_ref()?.1.as_ref().err().cloned()
    }

    /// A guard's error, if it is what led to a response with this status.
    pub(super) fn refusal_with(&self, status: Status) -> Option<Error> {
        self.refusal.clone().filter(|error| error.status() == status.code)
    }
}

impl Answerer {
    pub(super) fn of(extensions: &http::Extensions) -> Self {
        match (extensions.get::<Error>(), extensions.get::<WrittenBy>()) {
            (Some(error), _) => Self::Error(error.clone()),
            (None, Some(writer)) => Self::Document(writer.clone()),
            (None, None) => Self::Foreign,
        }
    }

    pub(super) fn error(&self) -> Option<&Error> {
        match self {
            Self::Error(error) | Self::Service(Some(error)) => Some(error),
            _ => None,
        }
    }
}
