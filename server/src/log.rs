//! What an operator must hear of. It goes to `tracing`, or to standard error if nothing listens there.

use tracing::Level;

/// A client never sees the cause of a 5xx, so the log must.
pub(crate) fn failure(error: &resourceful::Error) {
    if tracing::enabled!(Level::ERROR) {
        tracing::error!(?error, "a request failed");
    } else {
        eprintln!("resourceful-server: a request failed: {error:?}");
    }
}

pub(crate) fn warning(text: &str) {
    if tracing::enabled!(Level::ERROR) {
        tracing::warn!("{text}");
    } else {
        eprintln!("resourceful-server: warning: {text}");
    }
}
