//! From bytes to a tape, within the limits.

use std::sync::Arc;

use crate::error::{Error, Result};
use crate::json::parse::{Cause, Tape};
use crate::settings::{Limit, Settings};

/// Parses a body. What is not JSON is a 400 that names the cause, and what is too long a 413.
pub(crate) fn parse<'a>(bytes: &'a [u8], settings: &Arc<Settings>) -> Result<Tape<'a>> {
    if bytes.len() > settings.limit(Limit::BodyBytes) {
        return Err(Error::past_limit(settings, Limit::BodyBytes).raised_by(settings));
    }
    Tape::parse(bytes, settings.limit(Limit::Nesting)).map_err(|fault| {
        let error = match fault.cause {
            Cause::TooDeep => {
                let limit = Error::past_limit(settings, Limit::Nesting);
                let detail = format!("{fault} {}", limit.objects()[0].detail.as_deref().unwrap_or_default());
                limit.with_detail(detail)
            }
            Cause::TooLong => Error::past_limit(settings, Limit::BodyBytes).with_detail(fault.to_string()),
            _ => Error::bad_request(fault.to_string()),
        };
        error.raised_by(settings)
    })
}
