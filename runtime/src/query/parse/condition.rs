//! Reads a filter's value as the kind of value that its path leads to.

use super::list::Item;
use super::refuse;
use crate::error::{Error, Result, quoted};
use crate::query::fold::fold_text;
use crate::query::{Condition, End, Operator, Path};
use crate::scalar::Value;

/// The most characters in a text whose case does not count. In SQLite each becomes a class of up to
/// 12 bytes in a pattern, and a pattern may have 50,000.
const LONGEST_FOLDED: usize = 4_000;

pub(super) fn condition(path: &Path, operator: Operator, item: &Item<'_>) -> Result<Condition> {
    let bound = || match value(path, item)? {
        _ if !path.codec.is_ordered() => Err(refuse(format!(
            "{} has no order, so it does not take the operator {operator}.",
            quoted(&path.to_string())
        ))),
        Value::Null => Err(refuse(format!(
            "Null has no order, so {operator} cannot take it. Use the operator null."
        ))),
        value => Ok(value),
    };
    let part = || match path.codec.is_text() {
        true => storable(&item.text).map(str::to_owned),
        false => Err(refuse(format!(
            "The operator {operator} is for text, and {} is not text.",
            quoted(&path.to_string())
        ))),
    };
    let folded = || match part()? {
        text if text.chars().count() <= LONGEST_FOLDED => Ok(fold_text(&text)),
        _ => Err(refuse(format!(
            "This is past the limit of {LONGEST_FOLDED} characters for the operator {operator}."
        ))),
    };

    Ok(match operator {
        Operator::Eq => Condition::In(vec![value(path, item)?]),
        Operator::Ne => Condition::NotIn(vec![value(path, item)?]),
        Operator::Gt => Condition::Gt(bound()?),
        Operator::Gte => Condition::Gte(bound()?),
        Operator::Lt => Condition::Lt(bound()?),
        Operator::Lte => Condition::Lte(bound()?),
        Operator::Contains => Condition::Contains(part()?),
        Operator::StartsWith => Condition::StartsWith(part()?),
        Operator::EndsWith => Condition::EndsWith(part()?),
        Operator::EqIgnoringCase => Condition::EqualsIgnoringCase(folded()?),
        Operator::ContainsIgnoringCase => Condition::ContainsIgnoringCase(folded()?),
        Operator::StartsWithIgnoringCase => Condition::StartsWithIgnoringCase(folded()?),
        Operator::EndsWithIgnoringCase => Condition::EndsWithIgnoringCase(folded()?),
        Operator::Has => Condition::HasAny(vec![value(path, item)?]),
        Operator::Null if is_to_many(path) => return Err(refuse("A to-many relationship is never null.")),
        Operator::Null => Condition::Null(item.text.parse().map_err(|_| expected("true or false", item))?),
    })
}

/// Whether the path names a to-many relationship itself.
pub(super) fn is_to_many(path: &Path) -> bool {
    matches!(path.end, End::Id) && path.steps.last().is_some_and(|step| step.relationship.cardinality.many)
}

/// One value of the kind that the path leads to. For a list, that is one element.
pub(super) fn value(path: &Path, item: &Item<'_>) -> Result<Value<'static>> {
    let element = path.codec.element();
    let (codec, text) = (element.as_ref().unwrap_or(&path.codec), storable(&item.text)?);
    let takes_null = || path.is_nullable() && element.is_none() && !codec.is_text() && !is_to_many(path);
    if text == "null" && !item.literal && takes_null() {
        return Ok(Value::Null);
    }
    match codec.parse(text) {
        Some(Value::Float(number)) if !number.is_finite() => {}
        Some(value) if codec.kind.is_moment() && has_odd_year(&value.to_string()) => {
            return Err(expected("a year from 0001 to 9999", item));
        }
        Some(value) => return Ok(value.into_owned()),
        None => {}
    }
    let what = match path.end {
        End::Id if codec.is_checked() => format!("an id of {}", path.descriptor.name),
        _ if codec.variants.is_empty() && codec.parse(text).is_none() && codec.restore(text).is_some() => {
            "a value that this field can hold".to_owned()
        }
        _ => codec.expected(),
    };
    Err(expected(&(what + if takes_null() { ", or null" } else { "" }), item))
}

/// PostgreSQL has no year 0, and a store that keeps times as text misorders years with a sign.
fn has_odd_year(moment: &str) -> bool {
    moment.starts_with(['+', '-']) || moment.starts_with("0000")
}

/// PostgreSQL cannot hold NUL, and SQLite ends some comparisons at it.
fn storable(text: &str) -> Result<&str> {
    if text.as_bytes().contains(&0) {
        Err(refuse("A filter value cannot hold the NUL character."))
    } else {
        Ok(text)
    }
}

#[cold]
fn expected(what: &str, item: &Item<'_>) -> Error {
    refuse(format!("{} is not valid here. Expected {what}.", quoted(&item.text)))
}
