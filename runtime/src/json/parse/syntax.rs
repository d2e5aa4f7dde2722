//! Says why some bytes are not JSON.

use std::fmt;
use std::str::Utf8Error;

/// Where the scan gave up.
#[derive(Clone, Copy, Debug)]
pub(super) struct ScanError {
    pub cause: Cause,
    pub at: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    Empty,
    Utf16,
    Utf32,
    Gzip,
    OtherEncoding,
    Markup,
    CutOff,
    NotFinite,
    Comment,
    TrailingComma,
    Fence,
    TooDeep,
    TooLong,
    Expected(&'static str),
}

/// `Display` gives one or two whole sentences.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SyntaxError {
    pub cause: Cause,
    /// Line and column, in characters, both from 1.
    place: Option<(usize, usize)>,
}

impl SyntaxError {
    pub(super) fn whole(cause: Cause) -> Self {
        Self { cause, place: None }
    }

    #[cold]
    pub(super) fn encoding(bytes: &[u8], fault: Utf8Error) -> Self {
        let cause = if fault.error_len().is_some() {
            Cause::OtherEncoding
        } else {
            Cause::CutOff
        };
        foreign(bytes).map_or_else(|| Self::placed(cause, &bytes[..fault.valid_up_to()]), Self::whole)
    }

    #[cold]
    pub(super) fn stopped(bytes: &[u8], ScanError { cause, at }: ScanError) -> Self {
        if let Some(cause) = foreign(bytes) {
            return Self::whole(cause);
        }

        let (before, rest) = bytes.split_at(at.min(bytes.len()));
        let before_comma = before.trim_ascii_end().strip_suffix(b",");
        match (rest, before_comma) {
            ([], _) => Self::placed(Cause::CutOff, before),
            _ if rest.starts_with(b"NaN") || rest.starts_with(b"Infinity") => Self::placed(Cause::NotFinite, before),
            _ if is_fenced(before, rest) => Self::whole(Cause::Fence),
            _ if ends_in_string(before) => Self::placed(cause, before),
            ([b'/', b'/' | b'*', ..] | [b'#', ..], _) => Self::placed(Cause::Comment, before),
            ([b'}' | b']', ..], Some(before_comma)) => Self::placed(Cause::TrailingComma, before_comma),
            _ => Self::placed(cause, before),
        }
    }

    fn placed(cause: Cause, before: &[u8]) -> Self {
        let line = 1 + memchr::memchr_iter(b'\n', before).count();
        let on_line = &before[memchr::memrchr(b'\n', before).map_or(0, |newline| newline + 1)..];
        let column = 1 + on_line.iter().filter(|byte| *byte & 0xC0 != 0x80).count();
        Self {
            cause,
            place: Some((line, column)),
        }
    }
}

/// Whether the scan stopped at a Markdown code fence, or at words that introduce one.
fn is_fenced(before: &[u8], rest: &[u8]) -> bool {
    let is_fence = |line: &[u8]| matches!(line.trim_ascii_start(), [b'`', b'`', b'`', ..] | [b'~', b'~', b'~', ..]);
    let mut lines = rest.split(|byte| *byte == b'\n');
    if before.trim_ascii().is_empty() {
        lines.any(is_fence)
    } else {
        lines.next().is_some_and(is_fence) && !ends_in_string(before)
    }
}

/// Whether the start of a JSON text, valid so far, ends inside a string.
fn ends_in_string(json: &[u8]) -> bool {
    let (mut inside, mut bytes) = (false, json.iter());
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => inside = !inside,
            b'\\' => _ = bytes.next(),
            _ => {}
        }
    }
    inside
}

/// What the bytes are instead, if their start tells. JSON starts with ASCII, so a wide encoding has zeros there.
fn foreign(bytes: &[u8]) -> Option<Cause> {
    Some(match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=255, ..] | [1..=255, 0, 0, 0, ..] => {
            Cause::Utf32
        }
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [0, 1..=255, ..] | [1..=255, 0, ..] => Cause::Utf16,
        [0x1F, 0x8B, ..] => Cause::Gzip,
        _ => match bytes.trim_ascii_start() {
            [] => Cause::Empty,
            [b'<', ..] => Cause::Markup,
            _ => return None,
        },
    })
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.cause {
            Cause::Empty => "The body is empty, and must be a JSON document",
            Cause::Utf16 => "The body is in UTF-16, and JSON must be in UTF-8",
            Cause::Utf32 => "The body is in UTF-32, and JSON must be in UTF-8",
            Cause::Gzip => "The body is compressed with gzip, and must be decompressed first",
            Cause::OtherEncoding => "The body is not in UTF-8: it has a byte of another encoding, such as Latin-1,",
            Cause::Markup => "The body is HTML or XML, not JSON",
            Cause::CutOff => "The JSON is cut off: it ends too soon,",
            Cause::NotFinite => "The body is not valid JSON, which has no NaN or Infinity,",
            Cause::Comment => "The body is not valid JSON, which has no comments: remove the one",
            Cause::TrailingComma => "The body is not valid JSON, which has no trailing commas: remove the one",
            Cause::Fence => "The JSON is inside a Markdown code fence: send only what is between the fences",
            Cause::TooDeep => "The JSON is nested too deeply",
            Cause::TooLong => "The body is past the limit of 512 MiB that any document has",
            Cause::Expected(_) => "The body is not valid JSON: expected ",
        })?;
        if let Cause::Expected(what) = self.cause {
            f.write_str(what)?;
        }
        if let Some((line, column)) = self.place {
            write!(f, " at line {line}, column {column}")?;
        }
        f.write_str(".")
    }
}
