//! Splits `Content-Type` and `Accept` into media types and parameters, by RFC 9110.

use std::borrow::Cow;

/// One media type or range, as it was sent.
#[derive(Clone, Copy, Debug)]
pub(super) struct MediaType<'a> {
    name: &'a str,
    parameters: &'a str,
}

#[derive(Debug)]
pub(super) struct Parameter<'a> {
    pub name: &'a str,
    /// `None` if it is missing, or its quotes do not close at its end.
    pub value: Option<Cow<'a, str>>,
}

impl<'a> MediaType<'a> {
    pub(super) fn parse(text: &'a str) -> Self {
        let (name, parameters) = text.split_once(';').unwrap_or((text, ""));
        Self {
            name: name.trim_ascii(),
            parameters,
        }
    }

    pub(super) fn parse_list(text: &'a str) -> impl Iterator<Item = Self> {
        split(text, b',').map(Self::parse)
    }

    pub(super) fn is(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
    }

    pub(super) fn parameters(&self) -> impl Iterator<Item = Parameter<'a>> + use<'a> {
        split(self.parameters, b';').map(|text| match text.split_once('=') {
            Some((name, value)) => Parameter {
                name: name.trim_ascii(),
                value: unquote(value.trim_ascii()),
            },
            None => Parameter {
                name: text,
                value: None,
            },
        })
    }

    /// Whether it has `q=0`, which means "not this".
    pub(super) fn is_declined(&self) -> bool {
        let is_zero = |weight: &str| weight.contains('0') && weight.bytes().all(|byte| matches!(byte, b'0' | b'.'));
        self.parameters()
            .any(|parameter| parameter.is("q") && parameter.value.as_deref().is_some_and(is_zero))
    }
}

impl Parameter<'_> {
    pub(super) fn is(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
    }
}

/// The pieces between separators that are outside quotes, trimmed, without the empty ones.
fn split(mut rest: &str, separator: u8) -> impl Iterator<Item = &str> {
    let pieces = std::iter::from_fn(move || {
        if rest.is_empty() {
            return None;
        }
        let (mut quoted, mut escaped) = (false, false);
        let end = rest.bytes().position(|byte| {
            match byte {
                _ if escaped => escaped = false,
                b'\\' => escaped = quoted,
                b'"' => quoted = !quoted,
                _ => {}
            }
            byte == separator && !quoted
        });
        let piece;
        (piece, rest) = end.map_or((rest, ""), |end| (&rest[..end], &rest[end + 1..]));
        Some(piece.trim_ascii())
    });
    pieces.filter(|piece| !piece.is_empty())
}

/// A URI must be quoted, but one that is not has only one reading, so it is taken too.
fn unquote(value: &str) -> Option<Cow<'_, str>> {
    let Some(inside) = value.strip_prefix('"') else {
        return (!value.contains('"')).then_some(Cow::Borrowed(value));
    };
    let (mut text, mut rest) = (String::new(), inside.chars());
    loop {
        match rest.next()? {
            '"' => return rest.as_str().is_empty().then_some(Cow::Owned(text)),
            '\\' => text.push(rest.next()?),
            other => text.push(other),
        }
    }
}

/// `text` as the value of a parameter: bare if it is a token, and otherwise in quotes.
pub(super) fn quote(text: &str) -> Cow<'_, str> {
    let is_token = |byte: u8| byte.is_ascii_alphanumeric() || b"!#$%&'*+-.^_`|~".contains(&byte);
    if !text.is_empty() && text.bytes().all(is_token) {
        return Cow::Borrowed(text);
    }
    Cow::Owned(format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"")))
}
