//! Why a call to another API failed, and on which side.

use std::fmt;

use http::StatusCode;

use crate::model::ErrorObject;

pub(super) type BoxedCause = Box<dyn std::error::Error + Send + Sync>;

/// A call to another API that failed. It keeps what the server said apart from what could not be read.
///
/// In a handler, `?` turns it into a 502 that keeps it as the cause. So the other server's status and words never
/// reach your own client by accident.
///
/// ```
/// use resourceful::client::{self, ErrorKind};
///
/// let page = http::Response::builder().status(404).body("<h1>Not Found</h1>")?;
/// let error = client::read::<()>(&page).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Refused);
/// assert_eq!(error.status(), Some(http::StatusCode::NOT_FOUND));
/// assert!(error.objects().is_empty());
///
/// assert_eq!(resourceful::Error::from(error).status(), 502);
/// # Ok::<(), http::Error>(())
/// ```
pub struct Error(Box<Failure>);

enum Failure {
    Refused { status: StatusCode, said: Explanation },
    Unreadable { status: StatusCode, faults: crate::Error },
    Link(String),
    Transport { url: String, cause: BoxedCause },
}

/// What the body of a refusal holds.
pub(super) struct Explanation {
    /// The error objects of the format.
    pub objects: Option<crate::Error>,
    /// The start of the text, if it says what they do not, as a framework's own JSON does.
    pub excerpt: Option<String>,
}

/// On which side a call failed.
///
/// ```
/// use resourceful::client::{self, ErrorKind};
///
/// let login_page = http::Response::new("<html>Please sign in</html>");
/// assert_eq!(client::read::<()>(&login_page).unwrap_err().kind(), ErrorKind::Unreadable);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The server said that it failed, by a status that is not 2xx or by an error document.
    Refused,
    /// The server said that it succeeded, and its body is not what was asked for.
    Unreadable,
    /// A URL was not followed: it is not valid, is on another origin, or makes the pages go on for ever.
    Link,
    /// The function that sends requests failed. Its error is the [`source`](std::error::Error::source).
    Transport,
}

impl Error {
    pub(super) fn refused(status: StatusCode, said: Explanation) -> Self {
        Self(Box::new(Failure::Refused { status, said }))
    }

    pub(super) fn unreadable(status: StatusCode, faults: crate::Error) -> Self {
        Self(Box::new(Failure::Unreadable { status, faults }))
    }

    pub(super) fn link(why: String) -> Self {
        Self(Box::new(Failure::Link(why)))
    }

    pub(super) fn transport(url: String, cause: BoxedCause) -> Self {
        Self(Box::new(Failure::Transport { url, cause }))
    }

    /// On which side the call failed.
    pub fn kind(&self) -> ErrorKind {
        match *self.0 {
            Failure::Refused { .. } => ErrorKind::Refused,
            Failure::Unreadable { .. } => ErrorKind::Unreadable,
            Failure::Link(_) => ErrorKind::Link,
            Failure::Transport { .. } => ErrorKind::Transport,
        }
    }

    /// The HTTP status of the response, if there was one. It is never guessed from the body.
    pub fn status(&self) -> Option<StatusCode> {
        match *self.0 {
            Failure::Refused { status, .. } | Failure::Unreadable { status, .. } => Some(status),
            Failure::Link(_) | Failure::Transport { .. } => None,
        }
    }

    /// The error objects that the server sent. There are none unless it refused with an error document.
    pub fn objects(&self) -> &[ErrorObject] {
        self.reported().map_or(&[], crate::Error::objects)
    }

    /// The server's error document, for a gateway that means to pass it on. An object with no status is given the
    /// response's.
    pub fn to_reported(&self) -> Option<crate::Error> {
        let (mut error, status) = (self.reported()?.clone(), self.status()?);
        for object in error.objects_mut().iter_mut().filter(|_| !status.is_success()) {
            object.status.get_or_insert_with(|| status.as_str().to_owned());
        }
        Some(error)
    }

    /// What could not be read, each with its pointer into the response. There are none unless it is
    /// [`Unreadable`](ErrorKind::Unreadable). They have no status, since the server did not give one.
    pub fn faults(&self) -> &[ErrorObject] {
        match &*self.0 {
            Failure::Unreadable { faults, .. } => faults.objects(),
            _ => &[],
        }
    }

    fn reported(&self) -> Option<&crate::Error> {
        match &*self.0 {
            Failure::Refused { said, .. } => said.objects.as_ref(),
            _ => None,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &*self.0 {
            Failure::Refused { status, said } => {
                write!(f, "the server answered {status}")?;
                if let Some(objects) = &said.objects {
                    objects.write_objects(f, *status)?;
                }
                said.excerpt.iter().try_for_each(|text| write!(f, ": {text}"))
            }
            Failure::Unreadable { status, faults } => {
                write!(f, "the server answered {status}, but its body could not be read")?;
                faults.write_objects(f, *status)
            }
            Failure::Link(why) => f.write_str(why),
            Failure::Transport { url, .. } => write!(f, "the request for {url} failed"),
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut debug = f.debug_tuple("Error");
        debug.field(&format_args!("{self}"));
        if let Some(cause) = std::error::Error::source(self) {
            debug.field(&cause);
        }
        debug.finish()
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match &*self.0 {
            Failure::Transport { cause, .. } => Some(&**cause),
            Failure::Unreadable { faults, .. } => faults.source(),
            _ => None,
        }
    }
}

impl From<Error> for crate::Error {
    fn from(error: Error) -> Self {
        Self::new(StatusCode::BAD_GATEWAY).with_cause(error)
    }
}
