//! The one error type.

mod faults;
mod jarspec;
mod members;
mod pointers;
mod statuses;
mod suggest;

use std::fmt;
use std::sync::Arc;

use http::StatusCode;

pub(crate) use faults::Faults;
pub use jarspec::JarspecStatus;
#[cfg(feature = "sea-query1")]
pub(crate) use suggest::is_slip_of;
pub(crate) use suggest::{nearest, quoted, suggest};

use crate::model::ErrorObject;
use crate::settings::Settings;

/// A result whose error is [`Error`] unless another is named.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// One or more error objects, and the HTTP status that they add up to.
///
/// A 5xx never shows its cause to the client, or in `Display`. The cause is its
/// [`source`](std::error::Error::source), for the log.
///
/// ```
/// use resourceful::Error;
///
/// let error = Error::unprocessable("must not be empty").with_pointer("/data/attributes/title");
/// assert_eq!(error.status(), 422);
/// assert_eq!(error.to_string(), "422 Unprocessable Entity: must not be empty (at /data/attributes/title)");
///
/// let both = error.merge(Error::not_found("There is no person 9."));
/// assert_eq!(both.status(), 400);
/// assert_eq!(both.objects().len(), 2);
/// ```
#[derive(Clone)]
pub struct Error(Box<ErrorContents>);

/// The contents are boxed so that `Result<T, Error>` stays small on the path that succeeds.
#[derive(Clone)]
struct ErrorContents {
    /// There is always at least one.
    objects: Vec<ErrorObject>,
    cause: Option<Arc<dyn std::error::Error + Send + Sync>>,
    /// The settings of the `Api` that raised it, which say in what format it is written.
    settings: Option<Arc<Settings>>,
    jarspec: Option<JarspecStatus>,
}

impl Error {
    /// An error with this status, titled by it. A status that is not 4xx or 5xx becomes 500.
    pub fn new(status: StatusCode) -> Self {
        let status = if is_failure(status) {
            status
        } else {
            StatusCode::INTERNAL_SERVER_ERROR
        };
        Self::from(ErrorObject {
            status: Some(status.as_str().to_owned()),
            title: Some(status.canonical_reason().unwrap_or("Error").to_owned()),
            ..ErrorObject::default()
        })
    }

    /// The objects' status if they share one, 500 if all are 5xx, and otherwise 400.
    /// If none has a status, 500.
    pub fn status(&self) -> StatusCode {
        let statuses = self.0.objects.iter().filter_map(status_of);
        let general = statuses.reduce(
            |so_far, next| match (so_far.is_server_error(), next.is_server_error()) {
                _ if so_far == next => next,
                (true, true) => StatusCode::INTERNAL_SERVER_ERROR,
                _ => StatusCode::BAD_REQUEST,
            },
        );
        general.unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
    }

    /// The error objects. There is at least one.
    pub fn objects(&self) -> &[ErrorObject] {
        &self.0.objects
    }

    /// One error with the objects of both. It keeps the first cause.
    #[must_use]
    pub fn merge(mut self, other: Self) -> Self {
        let (ours, theirs) = (&mut *self.0, *other.0);
        ours.objects.extend(theirs.objects);
        ours.cause = ours.cause.take().or(theirs.cause);
        ours.settings = ours.settings.take().or(theirs.settings);
        ours.jarspec = ours.jarspec.or(theirs.jarspec);
        self
    }

    /// Keeps `cause` for the log. A client never sees it.
    #[must_use]
    pub fn with_cause(mut self, cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        self.0.cause = Some(Arc::from(cause.into()));
        self
    }

    pub(crate) fn objects_mut(&mut self) -> &mut [ErrorObject] {
        &mut self.0.objects
    }

    /// Makes `to_vec` write it by these settings.
    pub(crate) fn raised_by(mut self, settings: &Arc<Settings>) -> Self {
        self.0.settings = Some(Arc::clone(settings));
        self
    }

    /// The settings of the `Api` that raised it, if one did.
    pub(crate) fn settings(&self) -> Option<&Arc<Settings>> {
        self.0.settings.as_ref()
    }
}

fn is_failure(status: StatusCode) -> bool {
    status.is_client_error() || status.is_server_error()
}

pub(crate) fn status_of(object: &ErrorObject) -> Option<StatusCode> {
    object
        .status
        .as_ref()?
        .parse()
        .ok()
        .filter(|status| is_failure(*status))
}

impl From<ErrorObject> for Error {
    fn from(object: ErrorObject) -> Self {
        Self(Box::new(ErrorContents {
            objects: vec![object],
            cause: None,
            settings: None,
            jarspec: None,
        }))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let status = self.status();
        write!(f, "{}", status.as_str())?;
        if let Some(reason) = status.canonical_reason() {
            write!(f, " {reason}")?;
        }

        self.write_objects(f, status)
    }
}

impl Error {
    /// Writes a colon and what each object says, on one line. A title that only repeats `status` is left out.
    pub(crate) fn write_objects(&self, f: &mut fmt::Formatter<'_>, status: StatusCode) -> fmt::Result {
        let mut separator = ": ";
        for object in &self.0.objects {
            let own_title = object
                .title
                .as_ref()
                .filter(|title| Some(title.as_str()) != status.canonical_reason());
            if let Some(text) = object.detail.as_ref().or(own_title).or(object.code.as_ref()) {
                // A line for a log must stay one line, whatever a client sent.
                write!(f, "{separator}{}", text.replace(char::is_control, " "))?;
                separator = "; ";
            }

            let source = object.source.as_ref();
            let place = source.and_then(|at| at.pointer.as_ref().or(at.parameter.as_ref()).or(at.header.as_ref()));
            if let Some(place) = place.filter(|place| !place.is_empty()) {
                write!(f, " (at {})", place.replace(char::is_control, " "))?;
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut debug = f.debug_tuple("Error");
        debug.field(&format_args!("{self}"));
        if let Some(cause) = &self.0.cause {
            debug.field(cause);
        }
        debug.finish()
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.0.cause.as_deref().map(|cause| cause as _)
    }
}
