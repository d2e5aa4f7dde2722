//! The escapes of JSON strings.

use super::syntax::{Cause, Stop};

/// The character that the backslash at `at` stands for, and where the escape ends.
#[inline]
pub(super) fn escape(bytes: &[u8], at: usize) -> Result<(char, usize), Stop> {
    let character = match bytes.get(at + 1) {
        Some(&same @ (b'"' | b'\\' | b'/')) => char::from(same),
        Some(b'n') => '\n',
        Some(b't') => '\t',
        Some(b'r') => '\r',
        Some(b'b') => '\u{8}',
        Some(b'f') => '\u{c}',
        Some(b'u') => return unicode(bytes, at),
        _ => return Err(Stop { cause: Cause::Expected("one of `\"\\/bfnrtu` after a backslash"), at: at + 1 }),
    };
    Ok((character, at + 2))
}

fn unicode(bytes: &[u8], at: usize) -> Result<(char, usize), Stop> {
    let half = |at| Stop { cause: Cause::Expected("both halves of a surrogate pair"), at };
    let (mut code, mut end) = (hex(bytes, at + 2)?, at + 6);
    if (0xD800..0xDC00).contains(&code) {
        let rest = &bytes[end..];
        if !rest.starts_with(b"\\u") {
            return Err(half(if b"\\u".starts_with(rest) { bytes.len() } else { at }));
        }
        let low = hex(bytes, end + 2)?.checked_sub(0xDC00).filter(|low| *low < 0x400).ok_or(half(at))?;
        (code, end) = (0x1_0000 + ((code - 0xD800) << 10) + low, end + 6);
    }
    Ok((char::from_u32(code).ok_or(half(at))?, end))
}

fn hex(bytes: &[u8], start: usize) -> Result<u32, Stop> {
    (start..start + 4).try_fold(0, |code, at| {
        let digit = bytes.get(at).and_then(|byte| char::from(*byte).to_digit(16));
        Ok(code << 4 | digit.ok_or(Stop { cause: Cause::Expected("a hexadecimal digit"), at })?)
    })
}

/// The text of a string that the scan accepted, given without its quotes.
pub(super) fn unescape(raw: &str) -> String {
    let mut text = String::with_capacity(raw.len());
    let mut done = 0;
    for at in memchr::memchr_iter(b'\\', raw.as_bytes()) {
        if at >= done
            && let Ok((character, end)) = escape(raw.as_bytes(), at)
        {
            text.push_str(&raw[done..at]);
            text.push(character);
            done = end;
        }
    }
    text.push_str(&raw[done..]);
    text
}
