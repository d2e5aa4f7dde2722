//! The text of a filter's value.

use std::fmt::Display;

/// A value as `Display` writes it, except that a time crate's own timestamps become RFC 3339.
///
/// chrono displays `2024-05-17 09:30:00 UTC`, and time `2024-05-17 9:30:00.0 +00:00:00`, which servers refuse. Stable
/// Rust cannot give those types an impl apart from `Display`'s, and text that only looks like a timestamp must stay as
/// it is. So they are told by their type's name, which also needs none of those crates as a dependency.
pub(super) fn of<T: Display>(value: T) -> String {
    let text = value.to_string();
    let path = std::any::type_name::<T>().trim_start_matches('&');
    let mut segments = path.split('<').next().unwrap_or(path).split("::");

    let standard = match (segments.next(), segments.last()) {
        (Some("chrono" | "time"), Some(name)) if name.ends_with("DateTime") => date_and_time(&text),
        (Some("time"), Some("Time")) => clock(&text),
        // The name of its zone follows in brackets.
        (Some("jiff"), Some("Zoned" | "ZonedDateTime")) => text.split('[').next().map(Into::into),
        _ => None,
    };
    standard.unwrap_or(text)
}

/// From `DATE TIME`, or `DATE TIME OFFSET`. It is `None` for a zone's abbreviation, which does not give the offset.
fn date_and_time(text: &str) -> Option<String> {
    let mut parts = text.split(' ');
    let (date, time) = (parts.next()?, clock(parts.next()?)?);
    let offset = match parts.next() {
        None => "",
        Some("UTC" | "+00" | "+00:00" | "+00:00:00") => "Z",
        Some(offset) if offset.len() == "+01:00".len() && offset.contains(':') => offset,
        Some(offset) => offset.strip_suffix(":00")?,
    };
    Some(format!("{date}T{time}{offset}"))
}

/// With two digits for the hour, and no fraction that is zero.
fn clock(text: &str) -> Option<String> {
    let (hour, rest) = text.split_once(':')?;
    Some(format!("{hour:0>2}:{}", rest.strip_suffix(".0").unwrap_or(rest)))
}
