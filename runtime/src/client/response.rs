//! Reads an HTTP response: its status first, and then its body.

use http::{Response, StatusCode};

use super::error::{Error, Explanation};
use crate::api::Api;
use crate::model::ErrorObject;
use crate::read::{self, FromDocument, ParsedBody};

/// The most characters that a message repeats of a body that is no error document.
const EXCERPT: usize = 200;

/// Reads a JSON:API response by its status and its body. For another format or other settings, call
/// [`Api::read_response`].
///
/// `T` is what [`from_slice`](crate::from_slice) reads a response into, or `()` if only success matters. A success
/// with no primary data, such as a 204 or a document with only `meta`, is `None` for an `Option`.
///
/// ```
/// use resourceful::{FromResource, client};
///
/// #[derive(FromResource)]
/// #[resource(type = "tags", client)]
/// struct Tag { id: u32 }
///
/// let found = http::Response::new(r#"{"data": {"type": "tags", "id": "7"}}"#);
/// assert_eq!(client::read::<Tag>(&found)?.id, 7);
///
/// let unchanged = http::Response::builder().status(204).body("")?;
/// assert!(client::read::<Option<Tag>>(&unchanged)?.is_none());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// [`Refused`](super::ErrorKind::Refused) if the status is not 2xx or the body is an error document, and
/// [`Unreadable`](super::ErrorKind::Unreadable) if the body of a success is not a `T`.
pub fn read<T: FromDocument>(response: &Response<impl AsRef<[u8]>>) -> Result<T, Error> {
    Api::new().read_response(response)
}

impl Api {
    /// [`client::read`](read), in this `Api`'s format and with its settings.
    ///
    /// ```
    /// use resourceful::{Api, Format};
    ///
    /// let failed = http::Response::new(r#"{"status": "fail", "data": {"name": "is taken"}}"#);
    /// let error = Api::new().format(Format::JSend).read_response::<()>(&failed).unwrap_err();
    /// assert_eq!(error.to_string(), "the server answered 200 OK: is taken (at name)");
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`client::read`](read).
    pub fn read_response<T: FromDocument>(&self, response: &Response<impl AsRef<[u8]>>) -> Result<T, Error> {
        let (status, bytes, settings) = (response.status(), response.body().as_ref(), &self.settings);
        let tape = read::parse(bytes, settings);

        let root = tape.as_ref().ok().map(|tape| tape.root());
        let objects = root.and_then(|root| read::reported_error(root, settings, Some(status)));
        if objects.is_some() || !status.is_success() {
            let says_more = objects
                .as_ref()
                .is_none_or(|it| it.objects().iter().any(speaks_its_own_way));
            let excerpt = excerpt(bytes).filter(|_| says_more);
            return Err(Error::refused(status, Explanation { objects, excerpt }));
        }

        let read = match &tape {
            Ok(tape) => T::__from_success(ParsedBody {
                root: tape.root(),
                settings,
                url_id: None,
            }),
            Err(_) if bytes.trim_ascii().is_empty() => T::__from_nothing().ok_or_else(no_body),
            Err(fault) => Err(fault.clone()),
        };
        read.map_err(|faults| unreadable(status, faults))
    }
}

fn no_body() -> crate::Error {
    crate::Error::bad_request("There is no body. Where that is fine, read the response into an `Option` or `()`.")
}

/// The reader gives each fault the status that a server would answer it with. Here that would look like the server's.
fn unreadable(status: StatusCode, mut faults: crate::Error) -> Error {
    for fault in faults.objects_mut() {
        (fault.status, fault.title) = (None, None);
    }
    Error::unreadable(status, faults)
}

/// Whether all that it says is in members of the server's own, as in `{"name": ["is blank"]}`.
fn speaks_its_own_way(object: &ErrorObject) -> bool {
    let has_words = object.detail.is_some() || object.title.is_some() || object.code.is_some();
    !has_words && (!object.extra.is_empty() || object.meta.is_some())
}

/// The start of a body, on one line. That of a web page would say nothing.
fn excerpt(body: &[u8]) -> Option<String> {
    let text = std::str::from_utf8(body).unwrap_or_default().trim();
    if text.is_empty() || text.starts_with('<') {
        return None;
    }

    let mut characters = text.chars().map(|it| if it.is_control() { ' ' } else { it });
    let mut start: String = characters.by_ref().take(EXCERPT).collect();
    start.extend(characters.next().map(|_| '…'));
    Some(start)
}
