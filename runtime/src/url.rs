//! Keeps text as text inside URLs.

use percent_encoding::{AsciiSet, CONTROLS, NON_ALPHANUMERIC, PercentEncode, utf8_percent_encode};

const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// What no part of a URI reference may hold as it is. Brackets are legal around an IPv6 host.
const ILLEGAL: &AsciiSet =
    &CONTROLS.add(b' ').add(b'"').add(b'<').add(b'>').add(b'\\').add(b'^').add(b'`').add(b'{').add(b'|').add(b'}');

/// `text` as one path segment, or one name or value of a query. The result needs no escaping in JSON.
pub(crate) fn component(text: &str) -> PercentEncode<'_> {
    // A segment of dots would be resolved as "here" or "up".
    utf8_percent_encode(text, if matches!(text, "." | "..") { NON_ALPHANUMERIC } else { RESERVED })
}

/// A URL or path that is already encoded, with any illegal characters encoded too. The result needs
/// no escaping in JSON or in a header.
pub(crate) fn reference(text: &str) -> String {
    utf8_percent_encode(text, ILLEGAL).collect()
}
