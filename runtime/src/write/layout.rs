//! What a format provides.

use http::StatusCode;

use super::content::Content;
use super::writer::Writer;
use crate::error::{Error, Result};
use crate::settings::Settings;

/// The functions that write one format. Each file in `formats` has one of these.
pub(super) struct Layout {
    /// Appends a document that has data or meta.
    pub document: for<'a> fn(&mut Writer<'a>, &Content<'a>) -> Result<()>,
    /// Appends an error's document, and gives the status to send it with.
    pub error: fn(&mut Vec<u8>, &Error, &Settings) -> StatusCode,
    /// Appends the body of an answer with no content, if the format has one.
    pub empty: Option<fn(&mut Vec<u8>, StatusCode, &Settings)>,
}
