//! One file for each format. `errors` and `inline` hold what several of them share.

mod classic;
mod errors;
mod flat;
mod inline;
mod jarspec;
mod jsend;
mod jsonapi;
mod notes;

use http::StatusCode;

use super::layout::Layout;
use crate::error::Error;
use crate::settings::{Format, Settings};

pub(super) fn layout(format: Format) -> &'static Layout {
    match format {
        Format::JsonApi => &jsonapi::LAYOUT,
        Format::Flat => &flat::LAYOUT,
        Format::Classic => &classic::LAYOUT,
        Format::JSend => &jsend::LAYOUT,
        Format::Jarspec => &jarspec::LAYOUT,
    }
}

/// An error's document in these settings' format, and the status to send it with.
pub(crate) fn error(error: &Error, settings: &Settings) -> (StatusCode, Vec<u8>) {
    let mut out = Vec::new();
    let status = (layout(settings.format).error)(&mut out, &error.clone().capped(settings), settings);
    (status, out)
}

/// The body of an answer that has no document, in a format that always sends one.
pub(crate) fn empty(settings: &Settings, status: StatusCode) -> Option<Vec<u8>> {
    let mut out = Vec::new();
    layout(settings.format).empty?(&mut out, status, settings);
    Some(out)
}

impl Error {
    /// The error's document, in the format of the `Api` that raised it, or else in JSON:API.
    ///
    /// ```
    /// let error = resourceful::Error::not_found("There is no article 7.");
    /// assert_eq!(
    ///     error.to_vec(),
    ///     br#"{"errors":[{"status":"404","title":"Not Found","detail":"There is no article 7."}]}"#
    /// );
    /// ```
    pub fn to_vec(&self) -> Vec<u8> {
        error(self, self.settings().unwrap_or(Settings::standard())).1
    }
}
