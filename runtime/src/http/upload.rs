//! Gathers a request's body, and refuses one that is too long or still encoded.

use std::fmt::Display;

use http::header::{CONTENT_ENCODING, CONTENT_LENGTH};
use http::{HeaderMap, StatusCode};

use super::Exchange;
use crate::error::{Error, Result, quoted};
use crate::settings::Limit;

/// A request's body, gathered chunk by chunk within [`Limit::BodyBytes`].
///
/// ```
/// use resourceful::http::Exchange;
/// use resourceful::{Api, Limit};
///
/// let request = http::Request::post("/tags").header("Content-Type", "application/vnd.api+json");
/// let (head, ()) = request.body(())?.into_parts();
/// let exchange = Exchange::new(&Api::new().limit(Limit::BodyBytes, 16), &head)?;
///
/// let mut upload = exchange.upload()?;
/// upload.push(br#"{"data": "#)?;
/// upload.push(b"null}")?;
/// assert_eq!(upload.push(b"        ").unwrap_err().status(), 413);
/// assert_eq!(upload.finish(), br#"{"data": null}"#);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Upload<'a> {
    exchange: &'a Exchange,
    bytes: Vec<u8>,
}

impl Exchange {
    /// Starts to gather the request's body. [`Upload`] has an example.
    ///
    /// # Errors
    ///
    /// What the head alone shows to be wrong, before any of the body is read: a 415 for another media type
    /// or for a `Content-Encoding`, a 413 for a `Content-Length` past the limit, and a 406 for a write
    /// whose answer the client would not take.
    pub fn upload(&self) -> Result<Upload<'_>> {
        self.upload_with(None)
    }

    /// Starts to gather a body whose media type must name `extension`.
    pub(crate) fn upload_with(&self, extension: Option<&str>) -> Result<Upload<'_>> {
        self.check_body(extension, None)?;

        let upload = Upload {
            exchange: self,
            bytes: Vec::new(),
        };
        upload.check_size(self.framing.length)?;
        Ok(upload)
    }
}

impl Upload<'_> {
    /// Adds the next chunk.
    ///
    /// # Errors
    ///
    /// A 413 if the body would then be past the limit.
    pub fn push(&mut self, chunk: &[u8]) -> Result<()> {
        self.check_size(self.bytes.len().saturating_add(chunk.len()))?;
        self.bytes.extend_from_slice(chunk);
        Ok(())
    }

    /// The 400 for a body that broke off. `cause` is kept for the log.
    pub fn broken(&self, cause: impl Display) -> Error {
        let error = Error::bad_request("The body could not be read to its end.");
        self.exchange.raise(error.with_cause(cause.to_string()))
    }

    /// The whole body.
    pub fn finish(self) -> Vec<u8> {
        self.bytes
    }

    fn check_size(&self, size: usize) -> Result<()> {
        let (settings, limit) = (&self.exchange.api.settings, Limit::BodyBytes);
        if size > settings.limit(limit) {
            Err(self.exchange.raise(Error::past_limit(settings, limit)))
        } else {
            Ok(())
        }
    }
}

/// What the headers say of a body's bytes. A layer that decompresses the body changes them, so the
/// adapters read them again where the body is extracted.
#[derive(Clone, Debug)]
pub(crate) struct Framing {
    /// Zero if it is not declared.
    length: usize,
    /// The first content coding other than `identity`.
    coding: Option<String>,
    /// Whether the framework may have decoded the body and left the header as it was.
    pub may_be_decoded: bool,
}

impl Framing {
    pub(crate) fn of(headers: &HeaderMap) -> Self {
        let length = headers
            .get(CONTENT_LENGTH)
            .and_then(|digits| digits.to_str().ok()?.parse::<u64>().ok());
        let coding = headers.get_all(CONTENT_ENCODING).iter().find_map(|list| {
            let list = String::from_utf8_lossy(list.as_bytes());
            let mut names = list.split(',').map(str::trim);
            names
                .find(|name| !name.is_empty() && !name.eq_ignore_ascii_case("identity"))
                .map(str::to_owned)
        });

        Self {
            length: length.map_or(0, |length| length.try_into().unwrap_or(usize::MAX)),
            coding,
            may_be_decoded: false,
        }
    }

    /// Refuses a body that nothing has decoded. `body` is `None` if it is yet to be read.
    pub(super) fn check_coding(&self, body: Option<&[u8]>) -> Result<()> {
        let is_decoded = self.may_be_decoded && body.is_some_and(|body| body.trim_ascii_start().starts_with(b"{"));
        let Some(coding) = self.coding.as_ref().filter(|_| !is_decoded) else {
            return Ok(());
        };

        let detail = format!(
            "The content coding {} is not supported. Send the body as it is.",
            quoted(coding)
        );
        Err(Error::new(StatusCode::UNSUPPORTED_MEDIA_TYPE)
            .with_detail(detail)
            .with_header("Content-Encoding"))
    }
}
