//! Filter values: lists, and the double quotes that make a value literal.

use std::borrow::Cow;

use super::refuse;
use crate::error::{Result, quoted};
use crate::query::target::cut;

pub(super) struct Item<'t> {
    pub text: Cow<'t, str>,
    /// Whether it was in quotes, so that `null` is only a word.
    pub literal: bool,
}

impl<'t> Item<'t> {
    pub(super) fn plain(text: &'t str) -> Self {
        Self {
            text: Cow::Borrowed(text),
            literal: false,
        }
    }
}

/// The first value of a list, and the rest of the list if there is a comma.
pub(super) fn first(list: &str) -> Result<(Item<'_>, Option<&str>)> {
    if !list.starts_with('"') {
        let (text, rest) = cut(list, b',');
        return Ok((Item::plain(text), rest));
    }
    match unquote(list)? {
        (item, "") => Ok((item, None)),
        (item, rest) if rest.starts_with(',') => Ok((item, Some(&rest[1..]))),
        (_, rest) => Err(refuse(format!(
            "Expected a comma after the closing quote, but found {}.",
            quoted(rest)
        ))),
    }
}

/// One value, commas and all, which may be in quotes.
pub(super) fn whole(text: &str) -> Result<Item<'_>> {
    if !text.starts_with('"') {
        return Ok(Item::plain(text));
    }
    match unquote(text)? {
        (item, "") => Ok(item),
        (_, rest) => Err(refuse(format!(
            "Expected nothing after the closing quote, but found {}.",
            quoted(rest)
        ))),
    }
}

/// The value in the quotes that `text` starts with, and what follows them.
fn unquote(text: &str) -> Result<(Item<'_>, &str)> {
    let (mut value, mut rest) = (String::new(), text[1..].chars());
    loop {
        value.push(match rest.next() {
            None => return Err(refuse("A value has an opening double quote, but no closing one.")),
            Some('"') => {
                return Ok((
                    Item {
                        text: Cow::Owned(value),
                        literal: true,
                    },
                    rest.as_str(),
                ));
            }
            Some('\\') => match rest.next() {
                Some('n') => '\n',
                Some('r') => '\r',
                Some(escaped @ ('"' | '\\')) => escaped,
                _ => {
                    return Err(refuse(
                        r#"Inside double quotes, a backslash must start \", \\, \n or \r."#,
                    ));
                }
            },
            Some(other) => other,
        });
    }
}
