//! The text of a request's path and query string: taking it apart, and making links from it.

use std::borrow::Cow;

use super::Parsed;

/// The path, if there is one, and the query string.
pub(super) fn split(target: &str) -> (Option<&str>, &str) {
    // The host of a whole URL is the client's word, so no link uses it.
    if let Some(rest) = target
        .strip_prefix("http://")
        .or_else(|| target.strip_prefix("https://"))
    {
        let (before, query) = rest.split_once('?').unwrap_or((rest, ""));
        return (Some(before.find('/').map_or("/", |start| &before[start..])), query);
    }
    let end = if target.starts_with('/') {
        Some(target.find('?').unwrap_or(target.len()))
    } else {
        // A `?` in a name or a value is only text.
        target
            .bytes()
            .position(|byte| matches!(byte, b'?' | b'=' | b'&' | b'['))
            .filter(|end| target[*end..].starts_with('?'))
    };
    match end {
        None => (None, target),
        Some(end) => (
            (end > 0).then(|| &target[..end]),
            target.get(end + 1..).unwrap_or_default(),
        ),
    }
}

/// The pieces of `text` between one ASCII `separator` and the next. On a query's short texts, this
/// is quicker than `str::split`.
#[inline]
pub(super) fn pieces(text: &str, separator: u8) -> impl Iterator<Item = &str> + Clone {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let (piece, after) = cut(rest?, separator);
        rest = after;
        Some(piece)
    })
}

/// The text before the first ASCII `separator`, and the text after it if there is one.
#[inline]
pub(super) fn cut(text: &str, separator: u8) -> (&str, Option<&str>) {
    match text.bytes().position(|byte| byte == separator) {
        Some(at) => (&text[..at], Some(&text[at + 1..])),
        None => (text, None),
    }
}

/// Decodes a name or a value. `None` if it is not UTF-8, which form_urlencoded would pass over.
#[inline]
pub(super) fn decode(text: &str) -> Option<Cow<'_, str>> {
    if !text.bytes().any(|byte| matches!(byte, b'%' | b'+')) {
        return Some(Cow::Borrowed(text));
    }
    let (mut decoded, mut rest) = (Vec::with_capacity(text.len()), text.as_bytes());
    while let [first, after @ ..] = rest {
        let (byte, length) = match (first, escaped(after)) {
            (b'%', Some(byte)) => (byte, 3),
            (b'+', _) => (b' ', 1),
            _ => (*first, 1),
        };
        decoded.push(byte);
        rest = &rest[length..];
    }
    String::from_utf8(decoded).ok().map(Cow::Owned)
}

/// The byte that the two hexadecimal digits at the start spell.
#[inline]
fn escaped(bytes: &[u8]) -> Option<u8> {
    let digit = |nth: usize| char::from(*bytes.get(nth)?).to_digit(16);
    Some((digit(0)? << 4 | digit(1)?) as u8)
}

/// Appends a path or a query as a client sent it, encoding only what a URI may not hold there.
pub(super) fn push_legal(link: &mut String, text: &str) {
    let bytes = text.as_bytes();
    for (at, &byte) in bytes.iter().enumerate() {
        let legal = match byte {
            b'%' => escaped(&bytes[at + 1..]).is_some(),
            b'!' | b'$' | b'&'..=b';' | b'=' | b'?'..=b'Z' | b'_' | b'a'..=b'z' | b'~' => true,
            _ => false,
        };
        if legal {
            link.push(char::from(byte))
        } else {
            link.push_str(percent_encoding::percent_encode_byte(byte))
        }
    }
}

impl Parsed {
    /// The link to the request itself, if it came with a path. It needs no escaping in JSON or a header.
    pub(crate) fn self_link(&self) -> Option<String> {
        let (path, query) = split(&self.target);
        let mut link = self.link_to(path?);
        if !query.is_empty() {
            link.push('?');
            push_legal(&mut link, query);
        }
        Some(link)
    }

    pub(super) fn link_to(&self, path: &str) -> String {
        let base = self.settings.base_url.as_deref().unwrap_or_default();
        let path = self.settings.within_base(path);
        let mut link = String::with_capacity(base.len() + self.target.len() + 64);
        link.push_str(base);
        if base.is_empty() && path.starts_with("//") {
            // Otherwise the first segment would be read as a host.
            link.push_str("/.");
        } else if !path.is_empty() && !path.starts_with('/') {
            link.push('/');
        }
        push_legal(&mut link, path);
        link
    }
}
