//! A JSON text with its entries.

use super::entry::{Entry, MAX_BYTES};
use super::scan;
use super::strings::RareStrings;
use super::syntax::{Cause, SyntaxError};

/// A valid JSON text, and one entry for each value in it, in the text's order.
#[derive(Debug)]
pub(crate) struct Tape<'a> {
    pub(super) text: &'a str,
    pub(super) entries: Vec<Entry>,
    pub(super) rare: RareStrings,
}

impl<'a> Tape<'a> {
    /// Checks all of `bytes`, after any byte-order mark. At most `nesting` containers may be open at once.
    pub(crate) fn parse(bytes: &'a [u8], nesting: usize) -> Result<Self, SyntaxError> {
        let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
        if bytes.len() > MAX_BYTES {
            return Err(SyntaxError::whole(Cause::TooLong));
        }
        // The quick check does not say where a fault is.
        let text = simdutf8::basic::from_utf8(bytes).or_else(|_| str::from_utf8(bytes));
        let text = text.map_err(|fault| SyntaxError::encoding(bytes, fault))?;

        let mut rare = RareStrings::default();
        let entries = scan::entries(bytes, nesting, &mut rare).map_err(|stop| SyntaxError::stopped(bytes, stop))?;
        Ok(Self { text, entries, rare })
    }
}
