//! Writes a builder's filters as another server spells them. JSON:API leaves that to each server.

use super::Builder;
use super::term::Term;
use crate::error::{Error, Result, quoted};
use crate::query::Operator;
use crate::url::component;

/// How a server spells filters, for [`Builder::spelt`].
///
/// ```
/// use resourceful::query::{Builder, Operator, Spelling};
///
/// let heavy = Builder::new().filter("tons", Operator::Gt, 100);
/// assert_eq!(heavy.spelt(Spelling::Django)?, "filter%5Btons.gt%5D=100");
/// assert!(heavy.spelt(Spelling::Plain).is_err());
/// # Ok::<(), resourceful::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Spelling {
    /// This crate's, which `Display` writes: `filter[tons][gt]=100`, and quotes round a value that has a comma.
    #[default]
    Resourceful,
    /// That of django-rest-framework-json-api with django-filter: `filter[tons.gt]=100` and `filter[id.in]=1,2`.
    Django,
    /// That of JsonApiDotNetCore: `filter=and(greaterThan(tons,'100'),any(id,'1','2'))`.
    JsonApiDotNetCore,
    /// Only `filter[id]=1,2`, with no operators and no quoting, which most servers take.
    Plain,
}

/// Names, with values that are not yet encoded.
type SpeltParameters = Vec<(String, String)>;

/// What a spelling cannot express, as the object of a sentence.
type Spelt<T> = std::result::Result<T, String>;

impl Builder {
    /// The query string for a server that spells filters in this way. It is encoded, and has no `?`.
    ///
    /// ```
    /// use resourceful::query::{Builder, Spelling};
    ///
    /// let two = Builder::new().filter_in("name", ["Salt, Ltd", "Pepper"]);
    /// assert_eq!(
    ///     two.spelt(Spelling::JsonApiDotNetCore)?,
    ///     "filter=any%28name%2C%27Salt%2C%20Ltd%27%2C%27Pepper%27%29"
    /// );
    /// assert!(two.spelt(Spelling::Django).is_err());
    /// # Ok::<(), resourceful::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// A 400 that names the first operator, group or value that the spelling cannot express. Sent anyway, it would
    /// have matched other rows than were meant.
    pub fn spelt(&self, spelling: Spelling) -> Result<String> {
        let written = match spelling {
            Spelling::Resourceful => refuse_empty_lists(&self.terms).map(|()| self.to_string()),
            Spelling::Django => by_key(&self.terms, django).and_then(|filters| self.with(filters, spelling)),
            Spelling::Plain => by_key(&self.terms, plain).and_then(|filters| self.with(filters, spelling)),
            Spelling::JsonApiDotNetCore => dot_net(&self.terms).and_then(|filters| self.with(filters, spelling)),
        };
        written.map_err(|what| Error::bad_request(format!("The spelling {spelling:?} cannot express {what}.")))
    }

    /// The parameters that are not filters, and then `filters`.
    fn with(&self, filters: SpeltParameters, spelling: Spelling) -> Spelt<String> {
        let mut all = Self::new();
        for (name, value) in self.pairs.iter().filter(|pair| !is_filter(&pair.0)) {
            let name = match name.strip_prefix("sortIncluded[") {
                Some(path) if spelling == Spelling::JsonApiDotNetCore => format!("sort[{path}"),
                None if name != "withCount" && !(name.starts_with("page[") && name.contains("][")) => name.clone(),
                _ => return Err(format!("the parameter {}", quoted(name))),
            };
            all.pairs.push((name, value.clone()));
        }

        for (name, value) in filters {
            all.pairs.push((name, component(&value).to_string()));
        }
        Ok(all.to_string())
    }
}

pub(super) fn is_filter(name: &str) -> bool {
    name.starts_with("filter[") || name.starts_with("filterIncluded[")
}

fn refuse_empty_lists(terms: &[Term]) -> Spelt<()> {
    terms.iter().try_for_each(|term| match term {
        Term::In(path, values) if values.is_empty() => Err(no_values(path)),
        Term::Any(groups) => groups.iter().try_for_each(|group| refuse_empty_lists(group)),
        Term::All(group) | Term::Not(group) | Term::Some(_, group) | Term::Included(_, group) => {
            refuse_empty_lists(group)
        }
        _ => Ok(()),
    })
}

/// Spells each term as one parameter. Such a server keeps only one value of a name that is repeated.
fn by_key(terms: &[Term], spell: fn(&Term) -> Spelt<(String, String)>) -> Spelt<SpeltParameters> {
    let mut parameters = SpeltParameters::new();
    for term in terms {
        let spelt = match term {
            Term::Verbatim(name, value) => {
                parameters.push((name.clone(), value.clone()));
                continue;
            }
            Term::All(group) => by_key(group, spell)?,
            _ => vec![spell(term)?],
        };

        for (name, value) in spelt {
            if parameters.iter().any(|earlier| earlier.0 == name) {
                return Err(format!("two conditions as {}", quoted(&name)));
            }
            parameters.push((name, value));
        }
    }
    Ok(parameters)
}

fn plain(term: &Term) -> Spelt<(String, String)> {
    match term {
        Term::Compare(path, Operator::Eq, value) => Ok((key(path, "")?, listed(path, std::slice::from_ref(value))?)),
        Term::In(path, values) => Ok((key(path, "")?, listed(path, values)?)),
        _ => Err(describe(term)),
    }
}

fn django(term: &Term) -> Spelt<(String, String)> {
    let (path, lookup, values) = match term {
        Term::In(path, values) if values.len() == 1 => (path, "", &values[..]),
        Term::In(path, values) => (path, ".in", &values[..]),
        Term::Compare(path, operator, value) => {
            let lookup = django_lookup(*operator).ok_or_else(|| describe(term))?;
            if *operator == Operator::Null {
                is_null(path, value)?;
            }
            (path, lookup, std::slice::from_ref(value))
        }
        _ => return Err(describe(term)),
    };

    // Django's forms trim a value, and then take an empty one for no filter at all.
    if let Some(value) = values.iter().find(|value| value.is_empty() || value.trim() != *value) {
        return Err(bad_value(path, value, "is empty or has space at an end"));
    }
    let value = match values {
        [only] => only.clone(),
        _ => listed(path, values)?,
    };
    Ok((key(path, lookup)?, value))
}

fn django_lookup(operator: Operator) -> Option<&'static str> {
    Some(match operator {
        Operator::Eq => "",
        Operator::Gt => ".gt",
        Operator::Gte => ".gte",
        Operator::Lt => ".lt",
        Operator::Lte => ".lte",
        Operator::Contains => ".contains",
        Operator::StartsWith => ".startswith",
        Operator::EndsWith => ".endswith",
        Operator::Null => ".isnull",
        Operator::EqIgnoringCase => ".iexact",
        Operator::ContainsIgnoringCase => ".icontains",
        Operator::StartsWithIgnoringCase => ".istartswith",
        Operator::EndsWithIgnoringCase => ".iendswith",
        _ => return None,
    })
}

/// JsonApiDotNetCore takes repeated `filter` parameters as alternatives, so all terms go in one.
fn dot_net(terms: &[Term]) -> Spelt<SpeltParameters> {
    let (mut parameters, mut own) = (SpeltParameters::new(), Vec::new());
    let mut included: Vec<(&str, Vec<Term>)> = Vec::new();
    for term in terms {
        match term {
            Term::Verbatim(name, value) => parameters.push((name.clone(), value.clone())),
            Term::Included(path, group) => match included.iter_mut().find(|earlier| earlier.0 == path) {
                Some(earlier) => earlier.1.extend_from_slice(group),
                None => included.push((path, group.clone())),
            },
            _ => own.push(term.clone()),
        }
    }

    if !own.is_empty() {
        parameters.push(("filter".to_owned(), all_of(&own)?));
    }
    for (path, group) in included.iter().filter(|included| !included.1.is_empty()) {
        parameters.push((key(path, "")?, all_of(group)?));
    }
    Ok(parameters)
}

fn all_of(terms: &[Term]) -> Spelt<String> {
    joined("and", terms.iter().map(expression).collect::<Spelt<_>>()?)
}

fn joined(function: &str, mut operands: Vec<String>) -> Spelt<String> {
    match operands.len() {
        0 => Err("a group with no filters".to_owned()),
        1 => Ok(operands.remove(0)),
        _ => Ok(format!("{function}({})", operands.join(","))),
    }
}

fn expression(term: &Term) -> Spelt<String> {
    let literal = |value: &String| format!("'{}'", value.replace('\'', "''"));
    let any = |path: &str, values: &[String]| match values {
        [] => Err(no_values(path)),
        _ => Ok(format!(
            "any({},{})",
            name(path)?,
            Vec::from_iter(values.iter().map(literal)).join(",")
        )),
    };
    let compare = |left: &str, operator, right: &str| match (operator, dot_net_function(operator)) {
        (Operator::Ne, _) => Ok(format!("not(equals({left},{right}))")),
        (_, Some(function)) => Ok(format!("{function}({left},{right})")),
        (_, None) => Err(describe(term)),
    };

    match term {
        Term::Compare(path, Operator::Null, value) => {
            let operator = if is_null(path, value)? {
                Operator::Eq
            } else {
                Operator::Ne
            };
            compare(name(path)?, operator, "null")
        }
        Term::Compare(path, operator, value) => compare(name(path)?, *operator, &literal(value)),
        Term::Count(path, operator, count) => {
            compare(&format!("count({})", name(path)?), *operator, &format!("'{count}'"))
        }
        Term::In(path, values) if values.len() == 1 => compare(name(path)?, Operator::Eq, &literal(&values[0])),
        Term::In(path, values) => any(path, values),
        Term::NotIn(path, values) if values.len() == 1 => compare(name(path)?, Operator::Ne, &literal(&values[0])),
        Term::NotIn(path, values) => Ok(format!("not({})", any(path, values)?)),
        Term::Any(groups) => joined("or", groups.iter().map(|group| all_of(group)).collect::<Spelt<_>>()?),
        Term::All(group) => all_of(group),
        Term::Not(group) => Ok(format!("not({})", all_of(group)?)),
        Term::Some(path, group) if group.is_empty() => Ok(format!("has({})", name(path)?)),
        Term::Some(path, group) => Ok(format!("has({},{})", name(path)?, all_of(group)?)),
        _ => Err(describe(term)),
    }
}

fn dot_net_function(operator: Operator) -> Option<&'static str> {
    Some(match operator {
        Operator::Eq => "equals",
        Operator::Gt => "greaterThan",
        Operator::Gte => "greaterOrEqual",
        Operator::Lt => "lessThan",
        Operator::Lte => "lessOrEqual",
        Operator::Contains => "contains",
        Operator::StartsWith => "startsWith",
        Operator::EndsWith => "endsWith",
        _ => return None,
    })
}

/// A path that cannot be taken for a part of the syntax around it.
fn name(path: &str) -> Spelt<&str> {
    if path.is_empty() || path.contains(['[', ']', '(', ')', ',', '\'', ':']) {
        return Err(format!("the path {}", quoted(path)));
    }
    Ok(path)
}

fn key(path: &str, lookup: &str) -> Spelt<String> {
    Ok(format!("filter[{}{lookup}]", name(path)?))
}

/// Values between commas, where there is no quoting.
fn listed(path: &str, values: &[String]) -> Spelt<String> {
    match values.iter().find(|value| value.is_empty() || value.contains(',')) {
        Some(value) => Err(bad_value(path, value, "is empty or has a comma")),
        None if values.is_empty() => Err(no_values(path)),
        None => Ok(values.join(",")),
    }
}

fn is_null(path: &str, value: &str) -> Spelt<bool> {
    value
        .parse()
        .map_err(|_| bad_value(path, value, "is not true or false"))
}

fn bad_value(path: &str, value: &str, why: &str) -> String {
    format!("the value {} for {}, which {why}", quoted(value), quoted(path))
}

fn no_values(path: &str) -> String {
    format!("a list of no values for {}", quoted(path))
}

fn describe(term: &Term) -> String {
    match term {
        Term::Compare(path, operator, _) => format!("the operator \"{operator}\" on {}", quoted(path)),
        Term::In(path, _) => format!("a list of values for {}", quoted(path)),
        Term::NotIn(path, _) => format!("a list of values to leave out for {}", quoted(path)),
        Term::Count(path, ..) => format!("this count of {}", quoted(path)),
        Term::Any(_) => "a group of alternatives".to_owned(),
        Term::All(_) => "a group".to_owned(),
        Term::Not(_) => "a negated group".to_owned(),
        Term::Some(path, _) => format!("a group of filters on {}", quoted(path)),
        Term::Included(path, _) => format!("a filter on the included {}", quoted(path)),
        Term::Verbatim(name, _) => format!("the parameter {} inside a group", quoted(name)),
    }
}
