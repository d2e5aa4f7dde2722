//! Constructors for the usual statuses.

use http::StatusCode;

use super::Error;
use crate::settings::{Limit, Settings};

macro_rules! constructors {
    ($($(#[$doc:meta])* $name:ident => $status:ident,)*) => {$(
        $(#[$doc])*
        pub fn $name(detail: impl Into<String>) -> Self {
            Self::new(StatusCode::$status).with_detail(detail)
        }
    )*};
}

impl Error {
    constructors! {
        /// 400: the request is malformed.
        bad_request => BAD_REQUEST,
        /// 401: the caller is not known.
        unauthorized => UNAUTHORIZED,
        /// 403: the caller may not do this, or the server does not offer it.
        forbidden => FORBIDDEN,
        /// 404: the resource, or one that the request refers to, does not exist.
        not_found => NOT_FOUND,
        /// 409: the request conflicts with what is stored, or with its own URL.
        conflict => CONFLICT,
        /// 422: the request is well formed, but a value in it is not acceptable.
        unprocessable => UNPROCESSABLE_ENTITY,
    }

    /// 500. The client learns only that; `cause` is the error's [`source`](std::error::Error::source).
    ///
    /// ```
    /// use std::error::Error as _;
    ///
    /// let error = resourceful::Error::internal("the disk is full");
    /// assert_eq!(error.to_vec(), br#"{"errors":[{"status":"500","title":"Internal Server Error"}]}"#);
    /// assert_eq!(error.source().unwrap().to_string(), "the disk is full");
    /// ```
    pub fn internal(cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        Self::new(StatusCode::INTERNAL_SERVER_ERROR).with_cause(cause)
    }

    /// The answer to a request that is past a limit.
    #[cold]
    pub(crate) fn past_limit(settings: &Settings, limit: Limit) -> Self {
        let status = match limit {
            Limit::BodyBytes => StatusCode::PAYLOAD_TOO_LARGE,
            _ => StatusCode::BAD_REQUEST,
        };
        let (value, unit) = (settings.limit(limit), limit.unit());
        Self::new(status).with_detail(format!("This is past the limit of {value} {unit}."))
    }
}
