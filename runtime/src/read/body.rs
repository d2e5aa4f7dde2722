//! From bytes to a tape, within the limits.

use std::sync::Arc;

use crate::error::{Error, Faults, Result, quoted};
use crate::json::parse::{Cause, Node, Tape};
use crate::settings::{Limit, Settings};

/// A parsed body. No other crate can name it, which seals [`FromDocument`].
#[derive(Clone, Copy, Debug)]
pub struct ParsedBody<'a> {
    pub(crate) root: Node<'a>,
    pub(crate) settings: &'a Arc<Settings>,
    pub(crate) url_id: Option<&'a str>,
}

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

/// A proxy and a server may keep different copies of a repeated member, so a request may have none.
pub(crate) fn refuse_duplicates(document: Node<'_>, settings: &Arc<Settings>) -> Result<()> {
    let mut faults = Faults::new(settings);
    document.duplicates(|name, value| {
        let detail = format!("The member {} is given twice.", quoted(name));
        faults.push(Error::bad_request(detail).with_pointer(value.pointer()));
        !faults.is_full()
    });
    faults.finish()
}
