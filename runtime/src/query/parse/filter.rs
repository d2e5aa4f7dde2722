//! The names of `filter` parameters and of bare filters, and their lists of values.

use std::borrow::Cow;

use super::condition::{condition, is_to_many, value};
use super::group::{GroupIndex, Opening};
use super::list::{self, Item};
use super::path::PathStart;
use super::{ParameterName, Parser, count, not_taken, refuse};
use crate::error::{Error, Result, quoted, suggest};
use crate::query::path::Use;
use crate::query::target::cut;
use crate::query::{Condition, Filter, Operator, Path};
use crate::scalar::{ScalarKind, Value};
use crate::settings::Limit;

/// The keys that open a group where a field could stand.
const GROUP_KEYS: [&str; 3] = ["or", "and", "not"];

/// The keys that may follow a to-many relationship, where an operator could stand.
const TO_MANY_KEYS: [&str; 3] = ["some", "none", "count"];

/// How a filter's value is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Plain,
    In,
    Nin,
    HasAny,
    HasAll,
    One(Operator),
}

/// One filter as it was sent.
struct SentFilter<'t> {
    parameter: &'t str,
    /// The keys before the operator, with their brackets. Empty for a bare filter, which has only its name.
    keys: &'t str,
    group: GroupIndex,
    /// As it was spelt.
    operator: Option<&'t str>,
    form: Form,
    value: &'t str,
}

impl Form {
    /// Each that a key can name, with that name.
    fn named(is_extended: bool) -> impl Iterator<Item = (&'static str, Self)> {
        let operators = Operator::all(is_extended).map(|operator| (operator.name(), Self::One(operator)));
        let of_lists = [("hasAny", Self::HasAny), ("hasAll", Self::HasAll)];
        operators
            .chain(of_lists.into_iter().filter(move |_| is_extended))
            .chain([("in", Self::In), ("nin", Self::Nin)])
    }

    /// Whether it looks inside a list attribute.
    fn is_for_lists(self) -> bool {
        matches!(self, Self::One(Operator::Has) | Self::HasAny | Self::HasAll)
    }

    fn bracketed(name: &str, is_extended: bool) -> Option<Self> {
        Self::named(is_extended)
            .find(|known| known.0 == name)
            .map(|known| known.1)
    }

    fn bare(name: &str) -> Option<Self> {
        let name = match name {
            "neq" => "ne",
            "ge" => "gte",
            "le" => "lte",
            "in" | "nin" | "eq" | "ne" | "gt" | "gte" | "lt" | "lte" => name,
            _ => return None,
        };
        Self::bracketed(name, false)
    }

    fn of_list(self, values: Vec<Value<'static>>) -> Condition {
        match self {
            Self::Nin => Condition::NotIn(values),
            Self::HasAny => Condition::HasAny(values),
            Self::HasAll => Condition::HasAll(values),
            _ => Condition::In(values),
        }
    }
}

impl Parser<'_> {
    pub(super) fn filter(&mut self, mut name: ParameterName<'_>, value: &str) -> Result<()> {
        let mut after_first = name;
        let first = after_first.key().unwrap_or_default();
        if self.endpoint.filters.contains(&first) {
            return self.own_filter(first, after_first, value);
        } else if !self.endpoint.filter && self.endpoint.filters.is_empty() {
            return Err(not_taken("filters"));
        } else if !self.endpoint.filter {
            let advice = suggest(first, self.endpoint.filters.iter().copied());
            return Err(refuse(format!(
                "{} is not a filter of this endpoint. {advice}",
                quoted(first)
            )));
        }

        let all_keys = name.rest;
        let Some((group, path)) = self.groups_and_path(&mut name)? else {
            return Ok(());
        };
        let keys = &all_keys[..all_keys.len() - name.rest.len()];

        let operator = if name.is_list() { None } else { name.key() };
        let form = match operator {
            Some(operator) => {
                Form::bracketed(operator, self.is_extended).ok_or_else(|| self.no_operator(operator, &path))?
            }
            None => Form::Plain,
        };
        match form {
            Form::One(_) if !name.is_bare() => return Err(name.unexpected()),
            _ => name.expect_list()?,
        }
        self.add_filter(
            path,
            &SentFilter {
                parameter: name.whole,
                keys,
                group,
                operator,
                form,
                value,
            },
        )
    }

    /// Takes the keys before a filter's operator: the groups that it is in, and its path. `None` if
    /// the limit on groups was passed, and has been reported already.
    fn groups_and_path(&mut self, name: &mut ParameterName<'_>) -> Result<Option<(GroupIndex, Path)>> {
        let (mut group, mut origin) = (None, self.start_path());
        loop {
            let Some(key) = name.key().filter(|key| !key.is_empty()) else {
                return Err(no_field(name.whole, group));
            };

            let opening = if self.is_extended && GROUP_KEYS.contains(&key) && !self.is_filter_field(key) {
                logical_group(key, name)?
            } else {
                let path = self.filter_path(key, origin, group)?;
                let mut after = *name;
                let is_relationship = self.is_extended && names_to_many(&path, key);
                let Some(word) = after
                    .key()
                    .filter(|word| is_relationship && TO_MANY_KEYS.contains(word))
                else {
                    return Ok(Some((group, path)));
                };
                *name = after;

                // The paths inside `some` and `none` go on from the structs that this one has led to.
                origin = origin.after(&path);
                match word {
                    "some" => Opening::Some(path),
                    "none" => Opening::None(path),
                    _ => return Ok(Some((group, super::path::counted(path)))),
                }
            };

            group = self.open_group(group, opening)?;
            if group.is_none() {
                return Ok(None);
            }
        }
    }

    fn filter_path(&mut self, key: &str, origin: PathStart, group: GroupIndex) -> Result<Path> {
        let own = self.endpoint.filters;
        if group.is_some() && origin.is_start() && own.contains(&key) {
            return Err(refuse(format!("The filter {} cannot be in a group.", quoted(key))));
        }

        let others = [
            if group.is_none() { own } else { &[] },
            if self.is_extended { &GROUP_KEYS } else { &[] },
        ];
        self.path_from(origin, self.settings, key, Use::Filter, &others)
    }

    pub(super) fn bare_filter(&mut self, name: ParameterName<'_>, value: &str) -> Result<()> {
        if self.endpoint.filters.contains(&name.base) {
            return self.own_filter(name.base, name, value);
        }
        let others = [&self.parameter_names(), self.endpoint.filters];
        let path = self.path(self.settings, name.base, Use::Filter, &others)?;
        name.expect_list()?;

        let (prefix, rest) = cut(value, b':');
        let (operator, form, value) = match Form::bare(prefix).zip(rest) {
            Some((form, rest)) => (Some(prefix), form, rest),
            None => (None, Form::Plain, value),
        };
        self.add_filter(
            path,
            &SentFilter {
                parameter: name.whole,
                keys: "",
                group: None,
                operator,
                form,
                value,
            },
        )
    }

    fn add_filter(&mut self, path: Path, sent: &SentFilter<'_>) -> Result<()> {
        let is_list = path.codec.kind == ScalarKind::List;
        if is_list != sent.form.is_for_lists() && sent.form != Form::One(Operator::Null) {
            return Err(self.wrong_kind(&path, sent));
        }

        let Form::One(operator) = sent.form else {
            return self.add_list(path, sent);
        };
        if !count(self.settings, &mut self.totals.filter_values, Limit::FilterValues)? {
            return Ok(());
        }

        let item = if sent.keys.is_empty() {
            list::whole(sent.value)?
        } else {
            Item::plain(sent.value)
        };
        let condition = condition(&path, operator, &item)?;
        self.echo_filter(sent, &[item.text]);
        self.filters_of(sent.group).push(Filter { path, condition });
        Ok(())
    }

    fn add_list(&mut self, path: Path, sent: &SentFilter<'_>) -> Result<()> {
        let (mut values, mut texts, mut rest) = (Vec::new(), Vec::new(), Some(sent.value));
        while let Some(text) = rest.filter(|_| !self.faults.is_full()) {
            if !count(self.settings, &mut self.totals.filter_values, Limit::FilterValues)? {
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
        self.echo_filter(sent, &texts);

        // Repeats of one key make one list.
        let mut lists = std::mem::take(&mut self.lists);
        let filters = self.filters_of(sent.group);
        let earlier = lists
            .iter()
            .find(|&&(group, index, form)| group == sent.group && form == sent.form && filters[index].path == path);
        match earlier.map(|&(_, index, _)| &mut filters[index].condition) {
            Some(Condition::In(list) | Condition::NotIn(list) | Condition::HasAny(list) | Condition::HasAll(list)) => {
                list.append(&mut values)
            }
            _ => {
                lists.push((sent.group, filters.len(), sent.form));
                filters.push(Filter {
                    path,
                    condition: sent.form.of_list(values),
                });
            }
        }
        self.lists = lists;
        Ok(())
    }

    fn echo_filter(&mut self, sent: &SentFilter<'_>, values: &[Cow<'_, str>]) {
        if !self.settings.echo_query {
            return;
        }
        let keys: Vec<_> = match sent.keys.strip_prefix('[').and_then(|keys| keys.strip_suffix(']')) {
            Some(keys) => keys.split("][").collect(),
            None => vec![cut(sent.parameter, b'[').0],
        };
        let is_list = !matches!(sent.form, Form::Plain | Form::One(_));
        self.parsed.echo.filter(&keys, sent.operator, is_list, values);
    }

    /// The fault of a list with an operator that is for one value, or the other way round.
    #[cold]
    fn wrong_kind(&self, path: &Path, sent: &SentFilter<'_>) -> Error {
        let path = path.to_string();
        refuse(match sent.operator.filter(|_| sent.form.is_for_lists()) {
            Some(operator) => format!(
                "The operator {operator} is for lists, and {} is not a list.",
                quoted(&path)
            ),
            None => {
                let extended = if self.is_extended { "has, hasAny, hasAll, " } else { "" };
                format!("{} is a list. Valid operators are: {extended}null.", quoted(&path))
            }
        })
    }

    #[cold]
    fn no_operator(&self, name: &str, path: &Path) -> Error {
        let to_many_keys = if self.is_extended && is_to_many(path) {
            &TO_MANY_KEYS[..]
        } else {
            &[]
        };
        if self.is_extended && TO_MANY_KEYS.contains(&name) {
            return refuse(format!("{} can follow only a to-many relationship.", quoted(name)));
        }

        let valid = to_many_keys
            .iter()
            .copied()
            .chain(Form::named(self.is_extended).map(|known| known.0));
        refuse(format!(
            "{} is not a filter operator. {}",
            quoted(name),
            suggest(name, valid)
        ))
    }
}

/// The group that `or`, `and` or `not` opens. The first two take their number from `name`.
fn logical_group(key: &str, name: &mut ParameterName<'_>) -> Result<Opening> {
    if key == "not" {
        return Ok(Opening::Not);
    }

    let digits = name
        .key()
        .filter(|number| number.bytes().all(|byte| byte.is_ascii_digit()));
    match digits.and_then(|digits| digits.parse().ok()) {
        Some(number) if key == "or" => Ok(Opening::Or(number)),
        Some(number) => Ok(Opening::And(number)),
        None => Err(refuse(format!(
            "[{key}] must be followed by the number of a group, as in filter[{key}][0][id]."
        ))),
    }
}

/// Whether the text ends at a to-many relationship. `lines.id` gives the path that `lines` does, but ends at an id.
fn names_to_many(path: &Path, text: &str) -> bool {
    is_to_many(path) && !text.ends_with(".id")
}

#[cold]
fn no_field(parameter: &str, group: GroupIndex) -> Error {
    match group {
        None if parameter.starts_with("filter[") || parameter == "filter" => {
            refuse("A filter must name its field, as in filter[id].")
        }
        _ => refuse("A filter must name its field, so a key such as [id] must come next."),
    }
}
