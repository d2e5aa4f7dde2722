//! One filter's condition, as a test of one value.

mod list;

use std::collections::BTreeSet;

use sea_query::{BinOper, Expr, ExprTrait, Func, LikeExpr};

use self::list::Wanted;
use super::Sql;
use super::operand::{Operand, Side};
use crate::query::{Condition, other_cases};
use crate::scalar::{Codec, Value};
use crate::sql::Dialect;

/// `translate` changes any number of letters in one call, but goes byte by byte in a database whose
/// encoding is `SQL_ASCII`. `replace` is right there too, so up to this many letters beyond ASCII use it.
const MOST_REPLACED: usize = 64;

impl Sql {
    /// It may be unknown where the value is null, which counts as not passing.
    pub(super) fn passes(&self, operand: &Operand, codec: &Codec, condition: &Condition) -> Expr {
        let beyond = |value, above, inclusive| operand.is_beyond(value, Side { above, inclusive });
        match condition {
            Condition::In(values) if values.contains(&Value::Null) => operand.or_null(operand.is_among(values)),
            Condition::In(values) => operand.is_among(values),
            Condition::NotIn(values) if values.contains(&Value::Null) => {
                operand.is_null(false).and(operand.is_among(values).not())
            }
            Condition::NotIn(values) => operand.or_null(operand.is_among(values).not()),
            Condition::Gt(value) => beyond(value, true, false),
            Condition::Gte(value) => beyond(value, true, true),
            Condition::Lt(value) => beyond(value, false, false),
            Condition::Lte(value) => beyond(value, false, true),
            Condition::Contains(part) => self.has_text(operand, "%", part, "%"),
            Condition::StartsWith(part) => self.has_text(operand, "", part, "%"),
            Condition::EndsWith(part) => self.has_text(operand, "%", part, ""),
            Condition::Null(wanted) => operand.is_null(*wanted),
            Condition::EqualsIgnoringCase(whole) => self.has_folded_text(operand, "", whole, ""),
            Condition::ContainsIgnoringCase(part) => self.has_folded_text(operand, "%", part, "%"),
            Condition::StartsWithIgnoringCase(part) => self.has_folded_text(operand, "", part, "%"),
            Condition::EndsWithIgnoringCase(part) => self.has_folded_text(operand, "%", part, ""),
            Condition::HasAny(values) => self.list_holds(operand.plain.clone(), codec, values, Wanted::Any),
            Condition::HasAll(values) => self.list_holds(operand.plain.clone(), codec, values, Wanted::All),
        }
    }

    /// `before` and `after` are `%` where other text may be.
    fn has_text(&self, operand: &Operand, before: &str, part: &str, after: &str) -> Expr {
        let text = operand.text.clone();
        match self.dialect {
            _ if part.is_empty() => operand.is_null(false),
            _ if before.is_empty() => starts_with(text, part),
            Dialect::Postgres => like(text, before, part, after),
            // SQLite's LIKE ignores the case of ASCII letters, and its GLOB refuses a long pattern.
            Dialect::Sqlite if after.is_empty() => Func::cust("substr")
                .arg(text)
                .arg(-(part.chars().count() as i64))
                .eq(part),
            Dialect::Sqlite => Func::cust("instr").arg(text).arg(part).gte(Expr::Constant(1.into())),
        }
    }

    /// Like [`has_text`](Self::has_text), whatever the letter case. `part` is folded already.
    ///
    /// What a database's own `lower` does depends on its locale, and SQLite's knows only ASCII. So
    /// the statement itself lists the other cases of each letter in `part`.
    fn has_folded_text(&self, operand: &Operand, before: &str, part: &str, after: &str) -> Expr {
        let text = operand.text.clone();
        match self.dialect {
            Dialect::Postgres => like(with_letters_folded(text, part), before, part, after),
            Dialect::Sqlite => {
                let [before, after] = [before, after].map(|any| any.replace('%', "*"));
                text.binary(
                    BinOper::Custom("GLOB"),
                    format!("{before}{}{after}", glob_of_any_case(part)),
                )
            }
        }
    }
}

/// In the order of code points, the texts that start with `prefix` are one range, which an index serves.
fn starts_with(text: Expr, prefix: &str) -> Expr {
    let mut end = prefix.trim_end_matches(char::MAX).to_owned();
    let next = end.pop().and_then(|last| (last..=char::MAX).nth(1));
    match next {
        Some(next) => text.clone().gte(prefix).and(text.lt(format!("{end}{next}"))),
        None => text.gte(prefix),
    }
}

fn like(text: Expr, before: &str, part: &str, after: &str) -> Expr {
    let plain = part.replace('\\', r"\\").replace('%', r"\%").replace('_', r"\_");
    text.like(LikeExpr::new(format!("{before}{plain}{after}")))
}

/// In PostgreSQL, `text` with each other case of a letter of `part` changed to that letter.
fn with_letters_folded(mut text: Expr, part: &str) -> Expr {
    let letters: BTreeSet<char> = part.chars().collect();
    let (mut from, mut to, mut replaced) = (String::new(), String::new(), 0);

    for (other, letter) in letters
        .into_iter()
        .flat_map(|letter| other_cases(letter).map(move |other| (other, letter)))
    {
        if other.is_ascii() || replaced == MOST_REPLACED {
            from.push(other);
            to.push(letter);
        } else {
            text = Func::cust("replace")
                .arg(text)
                .arg(other.to_string())
                .arg(letter.to_string())
                .into();
            replaced += 1;
        }
    }
    if from.is_empty() {
        text
    } else {
        Func::cust("translate").arg(text).arg(from).arg(to).into()
    }
}

/// A pattern for SQLite's `GLOB` in which each letter is a class of all its cases: `[éÉ][cC]`.
fn glob_of_any_case(part: &str) -> String {
    let mut pattern = String::new();
    for letter in part.chars() {
        let mut others = other_cases(letter).peekable();
        if others.peek().is_some() || matches!(letter, '*' | '?' | '[') {
            pattern.extend(['[', letter].into_iter().chain(others).chain([']']));
        } else {
            pattern.push(letter);
        }
    }
    pattern
}
