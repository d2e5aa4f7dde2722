//! Writes a query string, for a client.

mod extended;
mod spelling;
mod term;
mod text;
mod typed;

use std::fmt::{self, Display};

pub use spelling::Spelling;
use term::Term;

use super::Operator;
use crate::url::component;

/// A query string for a client to send. `Display` writes it, encoded, with no `?`.
///
/// JSON:API does not say how filters are spelt. `Display` spells them for a server that is built on this crate, and
/// [`spelt`](Self::spelt) for some others. No name is checked unless you call [`check`](Self::check).
///
/// A value is written by its `Display`, except that the timestamps of chrono, time and jiff are written in RFC 3339.
///
/// ```
/// use resourceful::query::{Builder, Operator};
///
/// let query = Builder::new().include(["port"]).filter("tons", Operator::Gt, 100).sort(["-tons"]).page("size", 10);
/// assert_eq!(query.to_string(), "include=port&filter%5Btons%5D%5Bgt%5D=100&sort=-tons&page%5Bsize%5D=10");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Builder {
    /// Names, with values that are already encoded.
    pairs: Vec<(String, String)>,
    /// What the filters among them mean, for another spelling and for checking.
    terms: Vec<Term>,
}

impl Builder {
    /// An empty query.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds dotted paths to `include`. With none, it turns the default includes off.
    pub fn include(self, paths: impl IntoIterator<Item: Display>) -> Self {
        self.list(
            "include".to_owned(),
            paths.into_iter().map(|path| path.to_string()).collect(),
        )
    }

    /// Adds names to `fields[TYPE]`.
    pub fn fields(self, resource_type: &str, names: impl IntoIterator<Item: Display>) -> Self {
        self.list(
            format!("fields[{resource_type}]"),
            names.into_iter().map(|name| name.to_string()).collect(),
        )
    }

    /// Adds keys to `sort`. One that starts with `-` is descending.
    pub fn sort(self, keys: impl IntoIterator<Item: Display>) -> Self {
        self.list("sort".to_owned(), keys.into_iter().map(|key| key.to_string()).collect())
    }

    /// Adds `filter[PATH][OPERATOR]=VALUE`.
    pub fn filter(self, path: &str, operator: Operator, value: impl Display) -> Self {
        let value = text::of(value);
        self.pair(format!("filter[{path}][{operator}]"), &value)
            .meaning(Term::Compare(path.to_owned(), operator, value))
    }

    /// Adds values to `filter[PATH]`, which matches any of them. They are quoted where they need it.
    ///
    /// A query cannot spell a list of no values. `Display` writes one empty value, and [`spelt`](Self::spelt) refuses it.
    pub fn filter_in(mut self, path: &str, values: impl IntoIterator<Item: Display>) -> Self {
        let values = Vec::from_iter(values.into_iter().map(text::of));
        self = self.list(format!("filter[{path}]"), values.iter().cloned().map(quote).collect());

        for term in &mut self.terms {
            if let Term::In(known, earlier) = term
                && known == path
            {
                earlier.extend(values);
                return self;
            }
        }
        self.meaning(Term::In(path.to_owned(), values))
    }

    /// Adds values to `filter[PATH][nin]`, which matches none of them.
    pub fn filter_not_in(self, path: &str, values: impl IntoIterator<Item: Display>) -> Self {
        let values = Vec::from_iter(values.into_iter().map(text::of));
        if values.is_empty() {
            return self;
        }
        self.list(
            format!("filter[{path}][nin]"),
            values.iter().cloned().map(quote).collect(),
        )
        .meaning(Term::NotIn(path.to_owned(), values))
    }

    /// Sets `page[KEY]`: `number`, `size`, `offset`, `limit`, `after`, `before` or `total`.
    pub fn page(mut self, key: &str, value: impl Display) -> Self {
        let name = format!("page[{key}]");
        self.pairs.retain(|pair| pair.0 != name);
        self.parameter(&name, value)
    }

    /// Adds any other parameter. It is the same in every spelling.
    pub fn parameter(mut self, name: &str, value: impl Display) -> Self {
        let value = text::of(value);
        self = self.pair(name.to_owned(), &value);
        if spelling::is_filter(name) {
            self.terms.push(Term::Verbatim(name.to_owned(), value));
        }
        self
    }

    fn pair(mut self, name: String, value: &str) -> Self {
        self.pairs.push((name, component(value).to_string()));
        self
    }

    /// Notes what the filter that was just added means.
    fn meaning(mut self, term: Term) -> Self {
        self.terms.push(term);
        self
    }

    fn list(mut self, name: String, items: Vec<String>) -> Self {
        let known = self.pairs.iter().position(|pair| pair.0 == name).unwrap_or_else(|| {
            self.pairs.push((name, String::new()));
            self.pairs.len() - 1
        });
        let list = &mut self.pairs[known].1;
        for item in &items {
            list.push_str(if list.is_empty() { "" } else { "," });
            list.extend(component(item));
        }
        self
    }
}

fn quote(value: String) -> String {
    if value.is_empty() || value.starts_with('"') || value.contains(',') {
        format!("\"{}\"", value.replace('\\', "\\\\").replace('"', "\\\""))
    } else {
        value
    }
}

impl Display for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (nth, (name, value)) in self.pairs.iter().enumerate() {
            write!(f, "{}{}={value}", if nth == 0 { "" } else { "&" }, component(name))?;
        }
        Ok(())
    }
}
