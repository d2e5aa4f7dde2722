//! The `page` parameters, and the bare `limit`.

use super::{ParameterName, Parser, REPEATED, not_taken, refuse};
use crate::error::{Error, Result, quoted, suggest};
use crate::query::cursor::{self, Refusal};
use crate::query::window::{Cursor, Start, Window};
use crate::settings::{Limit, Paging};

const MAX_SIZE_EXCEEDED: &str = "https://jsonapi.org/profiles/ethanresnick/cursor-pagination/max-size-exceeded";

/// The most that a SQL store can skip and fetch.
const MOST_ROWS: u64 = i64::MAX as u64 - 1;

/// What the request said so far, each with the parameter that said it.
#[derive(Default)]
pub(super) struct PageParameters {
    style: Option<(Paging, &'static str)>,
    size: Option<(u64, &'static str)>,
    /// The number or the offset.
    position: Option<(u64, &'static str)>,
    after: Option<(String, &'static str)>,
    before: Option<(String, &'static str)>,
    pub total: Option<(bool, &'static str)>,
    /// The endpoint's own size for a relationship, in place of the `Api`'s default.
    pub default_size: Option<u64>,
}

/// Whether it is `page[PATH][KEY]`, which is about an included relationship.
pub(super) fn names_a_path(mut name: ParameterName<'_>) -> bool {
    let is_paging_key = name
        .key()
        .is_none_or(|key| key == "total" || PARAMETERS.iter().any(|known| known.0 == key));
    // A relationship may be named `size` or `after`, but `page[size][]` is only a mistake.
    if is_paging_key {
        name.rest == "[size]"
    } else {
        !name.is_bare()
    }
}

const PARAMETERS: [(&str, &str, Option<Paging>); 7] = [
    ("number", "page[number]", Some(Paging::Number)),
    ("size", "page[size]", None),
    ("offset", "page[offset]", Some(Paging::Offset)),
    ("limit", "page[limit]", Some(Paging::Offset)),
    ("cursor", "page[cursor]", Some(Paging::Cursor)),
    ("after", "page[after]", Some(Paging::Cursor)),
    ("before", "page[before]", Some(Paging::Cursor)),
];

impl Parser<'_> {
    pub(super) fn page(&mut self, mut name: ParameterName<'_>, value: &str) -> Result<()> {
        if !self.endpoint.page {
            return Err(not_taken("paging"));
        }
        let key = name
            .key()
            .ok_or_else(|| refuse("Paging takes a key, as in page[number] or page[size]."))?;
        if key == "total" && self.is_extended {
            return self.total(name, value);
        }

        let Some(&(_, parameter, style)) = PARAMETERS.iter().find(|known| known.0 == key) else {
            let advice = suggest(
                key,
                PARAMETERS
                    .iter()
                    .map(|known| known.0)
                    .chain(self.is_extended.then_some("total")),
            );
            return Err(refuse(format!("{} is not a paging parameter. {advice}", quoted(key))));
        };
        if !name.is_bare() {
            return Err(name.unexpected());
        }
        match (self.page.style, style) {
            (Some((earlier, other)), Some(style)) if earlier != style => return Err(mixed(other)),
            (None, Some(style)) => self.page.style = Some((style, parameter)),
            _ => {}
        }
        match key {
            "number" => once(&mut self.page.position, integer(value, 1)?, parameter),
            "offset" => once(&mut self.page.position, integer(value, 0)?, parameter),
            "size" | "limit" => self.size(value, parameter),
            "before" => once(&mut self.page.before, value.to_owned(), parameter),
            _ => once(&mut self.page.after, value.to_owned(), parameter),
        }
    }

    fn total(&mut self, name: ParameterName<'_>, value: &str) -> Result<()> {
        if !name.is_bare() {
            return Err(name.unexpected());
        }

        let invalid = |_| refuse(format!("{} is not valid here. Expected true or false.", quoted(value)));
        self.parsed.wants_total = value.parse().map_err(invalid)?;
        once(&mut self.page.total, self.parsed.wants_total, "page[total]")
    }

    pub(super) fn bare_limit(&mut self, value: &str) -> Result<()> {
        if self.endpoint.page {
            self.size(value, "limit")
        } else {
            Err(not_taken("paging"))
        }
    }

    fn size(&mut self, value: &str, parameter: &'static str) -> Result<()> {
        let most = self.most_size();
        match integer(value, 1) {
            Ok(size) if size <= most => once(&mut self.page.size, size, parameter),
            Err(fault) if !is_digits(value) || value.bytes().all(|digit| digit == b'0') => Err(fault),
            _ => Err(Error::past_limit(self.settings, Limit::PageSize)
                .with_type_link(MAX_SIZE_EXCEEDED)
                .with_meta("page", serde_json::json!({"maxSize": most}))),
        }
    }

    fn most_size(&self) -> u64 {
        (self.settings.limit(Limit::PageSize) as u64).clamp(1, MOST_ROWS)
    }

    pub(super) fn finish_page(&mut self) {
        if !self.endpoint.page {
            return;
        }
        let sent = std::mem::take(&mut self.page);
        let position = sent.position.map(|position| position.0);
        let start = match sent.style.map_or(self.settings.paging, |style| style.0) {
            Paging::Number => Start::Number(position.unwrap_or(1)),
            Paging::Offset => Start::Offset(position.unwrap_or(0)),
            Paging::Cursor => Start::Cursor {
                after: self.cursor(sent.after),
                before: self.cursor(sent.before),
            },
        };
        let size = match (sent.size, &start) {
            (Some((size, _)), _) => size,
            // The profile's rule for a range.
            (
                None,
                Start::Cursor {
                    after: Some(_),
                    before: Some(_),
                },
            ) => self.most_size(),
            (None, _) => sent
                .default_size
                .unwrap_or(self.settings.limit(Limit::DefaultPageSize) as u64)
                .clamp(1, self.most_size()),
        };
        let end = match start {
            Start::Number(number) => number.saturating_mul(size),
            Start::Offset(offset) => offset.saturating_add(size),
            Start::Cursor { .. } => size,
        };
        if let Some((_, parameter)) = sent.position.filter(|_| end > MOST_ROWS) {
            self.fault(
                parameter,
                refuse(format!(
                    "This page would end past row {MOST_ROWS}, the last that can be reached."
                )),
            );
        }
        self.parsed.window = Some(Window { size, start });
    }

    fn cursor(&mut self, sent: Option<(String, &'static str)>) -> Option<Cursor> {
        // An empty `page[cursor]` asks for the first page, where cursors are not the default style.
        // And against a sort that was refused, no cursor can be judged.
        let (text, parameter) =
            sent.filter(|(text, name)| (&**text, *name) != ("", "page[cursor]") && !self.sort_failed)?;
        let detail = match cursor::decode(self.parsed.descriptor, &self.parsed.sort, &text) {
            Ok(cursor) if cursor.values.is_some() || parameter == "page[before]" => return Some(cursor),
            Ok(_) | Err(Refusal::Malformed) => "This is not a cursor. Take one from a page link, unchanged.",
            Err(Refusal::OtherSort) => {
                "This cursor is for another sort or type. Keep the sort, or start from the first page."
            }
        };
        self.fault(parameter, refuse(detail));
        None
    }
}

fn once<T>(slot: &mut Option<(T, &'static str)>, value: T, parameter: &'static str) -> Result<()> {
    match slot.replace((value, parameter)) {
        None => Ok(()),
        Some((_, other)) if other == parameter => Err(refuse(REPEATED)),
        Some((_, other)) => Err(refuse(format!(
            "This means the same as {other}. Give only one of them."
        ))),
    }
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn integer(text: &str, least: u64) -> Result<u64> {
    let number = text
        .parse()
        .ok()
        .filter(|number| is_digits(text) && (least..=MOST_ROWS).contains(number));
    number.ok_or_else(|| {
        let most = if is_digits(text) && text.len() > 18 {
            format!("to {MOST_ROWS}")
        } else {
            "up".to_owned()
        };
        refuse(format!(
            "{} is not valid here. Expected an integer from {least} {most}.",
            quoted(text)
        ))
    })
}

#[cold]
fn mixed(other: &str) -> Error {
    refuse(format!(
        "This cannot be used with {other}. Page by number and size, by offset and limit, or by cursors and size."
    ))
}
