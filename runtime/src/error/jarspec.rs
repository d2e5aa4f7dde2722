//! The statuses that Jarspec names.

use http::StatusCode;

use super::Error;

macro_rules! statuses {
    ($($variant:ident $name:literal $code:literal,)*) => {
        /// A failure by its Jarspec name. In any other format it is an error with the HTTP status below.
        ///
        /// ```
        /// use resourceful::{Error, JarspecStatus};
        ///
        /// let error = Error::from(JarspecStatus::Aborted).with_detail("Another writer got there first.");
        /// assert_eq!(error.status(), 409);
        /// assert_eq!(error.jarspec_status(), JarspecStatus::Aborted);
        /// ```
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum JarspecStatus {$(
            #[doc = concat!("`", $name, "`, ", $code, ".")]
            $variant,
        )*}

        /// The statuses in the order of the variants, so that a variant is its own index. Where several share an
        /// HTTP code, an error that has only the code gets the first.
        const STATUSES: &[(JarspecStatus, &str, u16)] = &[$((JarspecStatus::$variant, $name, $code)),*];
    };
}

statuses! {
    InvalidArgument "invalid-argument" 400,
    FailedPrecondition "failed-precondition" 400,
    OutOfRange "out-of-range" 400,
    Unauthenticated "unauthenticated" 401,
    PermissionDenied "permission-denied" 403,
    NotFound "not-found" 404,
    AlreadyExists "already-exists" 409,
    Aborted "aborted" 409,
    ResourceExhausted "resource-exhausted" 429,
    Cancelled "cancelled" 499,
    Internal "internal" 500,
    Unknown "unknown" 500,
    DataLoss "data-loss" 500,
    NotImplemented "not-implemented" 501,
    Na "na" 502,
    Unavailable "unavailable" 503,
    DeadlineExceeded "deadline-exceeded" 504,
}

impl JarspecStatus {
    pub(crate) fn name(self) -> &'static str {
        STATUSES[self as usize].1
    }

    pub(crate) fn code(self) -> StatusCode {
        StatusCode::from_u16(STATUSES[self as usize].2).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
    }

    pub(crate) fn from_name(name: &str) -> Option<Self> {
        STATUSES.iter().find(|status| status.1 == name).map(|status| status.0)
    }
}

impl From<JarspecStatus> for Error {
    fn from(status: JarspecStatus) -> Self {
        Self::new(status.code()).named(status)
    }
}

impl Error {
    /// The Jarspec status that it was made from, or else the first that has its HTTP status. Any other 4xx is
    /// `invalid-argument`, and any other 5xx `internal`.
    pub fn jarspec_status(&self) -> JarspecStatus {
        let code = self.status();
        let listed = || STATUSES.iter().find(|status| code == status.2).map(|status| status.0);
        let general = if code.is_client_error() {
            JarspecStatus::InvalidArgument
        } else {
            JarspecStatus::Internal
        };
        self.0
            .jarspec
            .filter(|named| named.code() == code)
            .or_else(listed)
            .unwrap_or(general)
    }

    /// Remembers the status by name, since several share one HTTP code.
    pub(crate) fn named(mut self, status: JarspecStatus) -> Self {
        self.0.jarspec = Some(status);
        self
    }
}
