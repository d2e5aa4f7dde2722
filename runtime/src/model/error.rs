//! Error objects.

use super::convert::object;
use super::{Links, Meta};

object! {
    /// One problem, in the `errors` of a document.
    ///
    /// ```
    /// use resourceful::model::ErrorObject;
    ///
    /// let object: ErrorObject = serde_json::from_str(r#"{"status": 404, "detail": "There is no ship 9."}"#)?;
    /// assert_eq!(object.status.as_deref(), Some("404"));
    /// assert_eq!(resourceful::Error::from(object).status(), 404);
    /// # Ok::<(), serde_json::Error>(())
    /// ```
    ErrorObject {
        /// Identifies this occurrence.
        id: String = "id",
        /// `about` and `type`.
        links: Links = "links",
        /// The HTTP status.
        status: String = "status",
        /// The application's own code.
        code: String = "code",
        /// A summary that is the same for each occurrence.
        title: String = "title",
        /// What is wrong in this occurrence.
        detail: String = "detail",
        /// The part of the request that caused it.
        source: ErrorSource = "source",
        /// Anything else.
        meta: Meta = "meta",
    }
}

object! {
    /// The part of a request that caused an error.
    ErrorSource {
        /// A JSON Pointer into the request's document.
        pointer: String = "pointer",
        /// A query parameter's name.
        parameter: String = "parameter",
        /// A header's name.
        header: String = "header",
    }
}
