//! Filters, and which values pass them.

use std::fmt;

use super::Path;
use super::fold::{fold, fold_text};
use crate::scalar::Value;

/// A condition on one path. Through a to-many relationship, it holds if it does for some related resource.
///
/// ```
/// use resourceful::query::{Condition, Value};
/// use resourceful::{Query, Resource};
///
/// #[derive(Resource)]
/// #[resource(type = "ships")]
/// struct Ship { id: u64 }
///
/// let query = Query::<Ship>::parse("filter[id]=1,2")?;
/// assert_eq!(query.filters()[0].condition(), &Condition::In(vec![Value::Int(1), Value::Int(2)]));
/// # Ok::<(), resourceful::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Filter {
    pub(crate) path: Path,
    pub(crate) condition: Condition,
}

impl Filter {
    /// What is tested.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The test.
    pub fn condition(&self) -> &Condition {
        &self.condition
    }
}

/// What a [`Filter`] asks of a value. Null passes only where that is said, and letter case
/// counts except where that is said.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Condition {
    /// It equals one of these, which may include null: a plain filter, `eq` or `in`.
    In(Vec<Value<'static>>),
    /// It equals none of these: `ne` or `nin`. Null passes unless it is listed.
    NotIn(Vec<Value<'static>>),
    /// It is greater.
    Gt(Value<'static>),
    /// It is greater or equal.
    Gte(Value<'static>),
    /// It is less.
    Lt(Value<'static>),
    /// It is less or equal.
    Lte(Value<'static>),
    /// It holds this text.
    Contains(String),
    /// It starts with this text.
    StartsWith(String),
    /// It ends with this text.
    EndsWith(String),
    /// It is null, or with `false`, it is not.
    Null(bool),
    /// It equals this text once both are folded by Unicode's simple case folding: `ieq`. The text
    /// here is folded already, as it is in the other conditions that ignore case.
    EqualsIgnoringCase(String),
    /// Once folded, it holds this text: `icontains`.
    ContainsIgnoringCase(String),
    /// Once folded, it starts with this text: `istartsWith`.
    StartsWithIgnoringCase(String),
    /// Once folded, it ends with this text: `iendsWith`.
    EndsWithIgnoringCase(String),
    /// It is a list that holds at least one of these: `has` or `hasAny`.
    HasAny(Vec<Value<'static>>),
    /// It is a list that holds each of these: `hasAll`.
    HasAll(Vec<Value<'static>>),
}

impl Condition {
    pub(crate) fn holds(&self, value: &Value<'_>) -> bool {
        match (self, value) {
            (Self::In(values), _) => values.contains(value),
            (Self::NotIn(values), _) => !values.contains(value),
            (Self::Null(wanted), _) => *wanted == matches!(value, Value::Null),
            (_, Value::Null) => false,
            (Self::Gt(bound), _) => value > bound,
            (Self::Gte(bound), _) => value >= bound,
            (Self::Lt(bound), _) => value < bound,
            (Self::Lte(bound), _) => value <= bound,
            (Self::Contains(part), Value::Text(text)) => text.contains(part),
            (Self::StartsWith(part), Value::Text(text)) => text.starts_with(part),
            (Self::EndsWith(part), Value::Text(text)) => text.ends_with(part),
            (Self::EqualsIgnoringCase(whole), Value::Text(text)) => text.chars().map(fold).eq(whole.chars()),
            (Self::ContainsIgnoringCase(part), Value::Text(text)) => fold_text(text).contains(part),
            (Self::StartsWithIgnoringCase(part), Value::Text(text)) => fold_text(text).starts_with(part),
            (Self::EndsWithIgnoringCase(part), Value::Text(text)) => fold_text(text).ends_with(part),
            (Self::HasAny(values), Value::List(elements)) => values.iter().any(|value| elements.contains(value)),
            (Self::HasAll(values), Value::List(elements)) => values.iter().all(|value| elements.contains(value)),
            // Parsing allows an operator only on the kind of value that it is for.
            _ => false,
        }
    }
}

/// An operator that takes one value, for a [`Builder`](super::Builder). `Display` writes its name.
///
/// ```
/// assert_eq!(resourceful::query::Operator::StartsWith.to_string(), "startsWith");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operator {
    /// Equal.
    Eq,
    /// Not equal.
    Ne,
    /// Greater.
    Gt,
    /// Greater or equal.
    Gte,
    /// Less.
    Lt,
    /// Less or equal.
    Lte,
    /// Holds the text.
    Contains,
    /// Starts with the text.
    StartsWith,
    /// Ends with the text.
    EndsWith,
    /// Null, given `true`, or not null, given `false`.
    Null,
    /// Equal, whatever the letter case. A server takes this and those below only with
    /// [extended queries](crate::Api::extended_queries).
    EqIgnoringCase,
    /// Holds the text, whatever the letter case.
    ContainsIgnoringCase,
    /// Starts with the text, whatever the letter case.
    StartsWithIgnoringCase,
    /// Ends with the text, whatever the letter case.
    EndsWithIgnoringCase,
    /// Is a list that holds the value.
    Has,
}

impl Operator {
    /// Those that a parser takes, with or without the extended forms.
    pub(crate) fn all(is_extended: bool) -> impl Iterator<Item = Self> {
        use Operator::*;
        const BASIC: &[Operator] = &[Eq, Ne, Gt, Gte, Lt, Lte, Contains, StartsWith, EndsWith, Null];
        const EXTENDED: &[Operator] = &[
            EqIgnoringCase,
            ContainsIgnoringCase,
            StartsWithIgnoringCase,
            EndsWithIgnoringCase,
            Has,
        ];

        BASIC.iter().chain(if is_extended { EXTENDED } else { &[] }).copied()
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Eq => "eq",
            Self::Ne => "ne",
            Self::Gt => "gt",
            Self::Gte => "gte",
            Self::Lt => "lt",
            Self::Lte => "lte",
            Self::Contains => "contains",
            Self::StartsWith => "startsWith",
            Self::EndsWith => "endsWith",
            Self::Null => "null",
            Self::EqIgnoringCase => "ieq",
            Self::ContainsIgnoringCase => "icontains",
            Self::StartsWithIgnoringCase => "istartsWith",
            Self::EndsWithIgnoringCase => "iendsWith",
            Self::Has => "has",
        }
    }
}

impl fmt::Display for Operator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
