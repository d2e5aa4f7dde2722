//! The `filter` parameters, and bare filters.

use std::borrow::Cow;

use super::list::{self, Item};
use super::{Name, Parser, count, not_taken, refuse};
use crate::error::{Error, Result, quoted, suggest};
use crate::query::path::Use;
use crate::query::target::cut;
use crate::query::{Condition, End, Filter, Operator, Path};
use crate::scalar::Value;
use crate::settings::Limit;

/// How a filter's value is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Plain,
    In,
    Nin,
    One(Operator),
}

/// One filter as it was sent.
struct Sent<'t> {
    parameter: &'t str,
    field: &'t str,
    /// As it was spelt.
    operator: Option<&'t str>,
    form: Form,
    value: &'t str,
    bare: bool,
}

impl Form {
    fn bracketed(name: &str) -> Option<Self> {
        match name {
            "in" => Some(Self::In),
            "nin" => Some(Self::Nin),
            _ => Operator::ALL
                .into_iter()
                .find(|operator| operator.name() == name)
                .map(Self::One),
        }
    }

    fn bare(name: &str) -> Option<Self> {
        Self::bracketed(match name {
            "neq" => "ne",
            "ge" => "gte",
            "le" => "lte",
            "in" | "nin" | "eq" | "ne" | "gt" | "gte" | "lt" | "lte" => name,
            _ => return None,
        })
    }
}

impl Parser<'_> {
    pub(super) fn filter(&mut self, mut name: Name<'_>, value: &str) -> Result<()> {
        let field = name.key().unwrap_or_default();
        if self.endpoint.filters.contains(&field) {
            return self.own_filter(name.whole.to_owned(), field, value);
        } else if !self.endpoint.filter && self.endpoint.filters.is_empty() {
            return Err(not_taken("filters"));
        } else if !self.endpoint.filter {
            let advice = suggest(field, self.endpoint.filters.iter().copied());
            return Err(refuse(format!(
                "{} is not a filter of this endpoint. {advice}",
                quoted(field)
            )));
        } else if field.is_empty() {
            return Err(refuse("A filter must name its field, as in filter[id]."));
        }
        let path = self.path(self.settings, field, Use::Filter, self.endpoint.filters)?;
        let operator = if name.is_list() { None } else { name.key() };
        let form = operator.map_or(Ok(Form::Plain), |name| {
            Form::bracketed(name).ok_or_else(|| no_operator(name))
        })?;
        match form {
            Form::One(_) if !name.is_bare() => return Err(name.unexpected()),
            _ => name.expect_list()?,
        }
        self.add_filter(
            path,
            &Sent {
                parameter: name.whole,
                field,
                operator,
                form,
                value,
                bare: false,
            },
        )
    }

    pub(super) fn bare_filter(&mut self, name: Name<'_>, value: &str) -> Result<()> {
        let field = name.base;
        if self.endpoint.filters.contains(&field) {
            return self.own_filter(format!("filter[{field}]{}", name.rest), field, value);
        }
        let others = [&self.parameter_names(), self.endpoint.filters].concat();
        let path = self.path(self.settings, field, Use::Filter, &others)?;
        name.expect_list()?;
        let (prefix, rest) = cut(value, b':');
        let (operator, form, value) = match Form::bare(prefix).zip(rest) {
            Some((form, rest)) => (Some(prefix), form, rest),
            None => (None, Form::Plain, value),
        };
        self.add_filter(
            path,
            &Sent {
                parameter: name.whole,
                field,
                operator,
                form,
                value,
                bare: true,
            },
        )
    }

    fn own_filter(&mut self, name: String, field: &str, value: &str) -> Result<()> {
        if count(self.settings, &mut self.filter_values, Limit::FilterValues)? {
            if self.settings.echo_query {
                let mut keys = Name::parse(&name)?;
                keys.key();
                let operator = if keys.is_list() { None } else { keys.key() };
                self.parsed.echo.filter(field, operator, false, &[Cow::Borrowed(value)]);
            }
            self.parsed.own.push((name, value.to_owned()));
        }
        Ok(())
    }

    fn add_filter(&mut self, path: Path, sent: &Sent<'_>) -> Result<()> {
        let Form::One(operator) = sent.form else {
            return self.add_list(path, sent);
        };
        if count(self.settings, &mut self.filter_values, Limit::FilterValues)? {
            let item = if sent.bare {
                list::whole(sent.value)?
            } else {
                Item::plain(sent.value)
            };
            let condition = condition(&path, operator, &item)?;
            if self.settings.echo_query {
                self.parsed.echo.filter(sent.field, sent.operator, false, &[item.text]);
            }
            self.parsed.filters.push(Filter { path, condition });
        }
        Ok(())
    }

    fn add_list(&mut self, path: Path, sent: &Sent<'_>) -> Result<()> {
        let (mut values, mut texts, mut rest) = (Vec::new(), Vec::new(), Some(sent.value));
        while let Some(text) = rest.filter(|_| !self.faults.is_full()) {
            if !count(self.settings, &mut self.filter_values, Limit::FilterValues)? {
                return Ok(());
            }
            let (item, after) = list::first(text)?;
            rest = after;
            match value(&path, &item) {
                Ok(value) => values.push(value),
                Err(fault) => self.fault(sent.parameter, fault),
            }
            if self.settings.echo_query {
                texts.push(item.text);
            }
        }
        if self.settings.echo_query {
            self.parsed
                .echo
                .filter(sent.field, sent.operator, sent.form != Form::Plain, &texts);
        }
        let filters = &mut self.parsed.filters;
        let earlier = self
            .lists
            .iter()
            .find(|(index, form)| *form == sent.form && filters[*index].path == path);
        if let Some(Condition::In(list) | Condition::NotIn(list)) = earlier.map(|it| &mut filters[it.0].condition) {
            list.append(&mut values);
        } else {
            self.lists.push((filters.len(), sent.form));
            let condition = if sent.form == Form::Nin {
                Condition::NotIn(values)
            } else {
                Condition::In(values)
            };
            filters.push(Filter { path, condition });
        }
        Ok(())
    }
}

fn condition(path: &Path, operator: Operator, item: &Item<'_>) -> Result<Condition> {
    let bound = || match value(path, item)? {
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
        Operator::Null if is_to_many(path) => return Err(refuse("A to-many relationship is never null.")),
        Operator::Null => Condition::Null(item.text.parse().map_err(|_| expected("true or false", item))?),
    })
}

/// Whether the path names a to-many relationship itself.
fn is_to_many(path: &Path) -> bool {
    matches!(path.end, End::Id) && path.steps.last().is_some_and(|step| step.relationship.cardinality.many)
}

fn value(path: &Path, item: &Item<'_>) -> Result<Value<'static>> {
    let (codec, text) = (&path.codec, storable(&item.text)?);
    let takes_null = || path.is_nullable() && !codec.is_text() && !is_to_many(path);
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

#[cold]
fn no_operator(name: &str) -> Error {
    let valid = Operator::ALL.map(Operator::name).into_iter().chain(["in", "nin"]);
    refuse(format!(
        "{} is not a filter operator. {}",
        quoted(name),
        suggest(name, valid)
    ))
}
