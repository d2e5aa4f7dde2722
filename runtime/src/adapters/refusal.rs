//! Turns a 4xx or 5xx that this crate did not write into an `Error`.

use std::io::Read;

use http::StatusCode;

use crate::error::Error;
use crate::http::Exchange;

/// The most of a foreign error's body that is kept as its message.
pub(super) const MESSAGE_BYTES: usize = 4096;

/// The body of a refusal.
pub(super) struct Message {
    text: String,
    is_plain: bool,
}

impl Message {
    /// `header` gives the value of a header of the refusal.
    pub(super) fn new<'a>(header: impl Fn(&str) -> Option<&'a [u8]>, body: &[u8]) -> Self {
        let text = decoded(header("content-encoding").unwrap_or_default(), body).unwrap_or_default();
        Self {
            text: text.trim().to_owned(),
            is_plain: header("content-type").is_none_or(|name| name.starts_with(b"text/plain")),
        }
    }

    /// The words of a 4xx were meant for the client. Anything else is kept for the log.
    pub(super) fn into_error(self, status: StatusCode, exchange: &Exchange) -> Error {
        let error = Error::new(status);
        match status {
            StatusCode::NOT_FOUND if self.text.is_empty() => exchange.not_found(),
            StatusCode::METHOD_NOT_ALLOWED if self.text.is_empty() => exchange.wrong_method(),
            _ if self.text.is_empty() => error,
            _ if self.is_plain && status.is_client_error() => error.with_detail(self.text),
            _ => error.with_cause(self.text),
        }
    }
}

/// The text of a body that a compression layer inside the middleware may have encoded. These are all the
/// codings that tower-http and actix-web write.
fn decoded(coding: &[u8], body: &[u8]) -> Option<String> {
    let decoder: Box<dyn Read> = match coding {
        b"gzip" => Box::new(flate2::bufread::GzDecoder::new(body)),
        b"deflate" => Box::new(flate2::bufread::ZlibDecoder::new(body)),
        b"br" => Box::new(brotli_decompressor::Decompressor::new(body, MESSAGE_BYTES)),
        b"zstd" => Box::new(ruzstd::decoding::StreamingDecoder::new(body).ok()?),
        _ => Box::new(body),
    };

    let text = std::io::read_to_string(decoder.take(MESSAGE_BYTES as u64 + 1)).ok()?;
    (text.len() <= MESSAGE_BYTES).then_some(text)
}
