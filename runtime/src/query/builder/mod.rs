//! Writes a query string, for a client.

mod extended;

use std::fmt::{self, Display};

use super::Operator;
use crate::url::component;

/// A query string for a client to send. `Display` writes it, encoded, with no `?`.
///
/// It checks no names, so it serves for any server. [`Query::parse`](super::Query::parse) can check
/// the result against a type.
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
        self.parameter(&format!("filter[{path}][{operator}]"), value)
    }

    /// Adds values to `filter[PATH]`, which matches any of them. They are quoted where they need it.
    ///
    /// A query cannot spell a list of no values: that is sent as one empty value.
    pub fn filter_in(self, path: &str, values: impl IntoIterator<Item: Display>) -> Self {
        self.list(
            format!("filter[{path}]"),
            values.into_iter().map(|value| quote(value.to_string())).collect(),
        )
    }

    /// Adds values to `filter[PATH][nin]`, which matches none of them.
    pub fn filter_not_in(self, path: &str, values: impl IntoIterator<Item: Display>) -> Self {
        let values: Vec<_> = values.into_iter().map(|value| quote(value.to_string())).collect();
        if values.is_empty() {
            self
        } else {
            self.list(format!("filter[{path}][nin]"), values)
        }
    }

    /// Sets `page[KEY]`: `number`, `size`, `offset`, `limit`, `after`, `before` or `total`.
    pub fn page(mut self, key: &str, value: impl Display) -> Self {
        let name = format!("page[{key}]");
        self.pairs.retain(|pair| pair.0 != name);
        self.parameter(&name, value)
    }

    /// Adds any other parameter.
    pub fn parameter(mut self, name: &str, value: impl Display) -> Self {
        self.pairs
            .push((name.to_owned(), component(&value.to_string()).to_string()));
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
