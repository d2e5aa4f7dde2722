//! The extended forms: filter groups, counts, and the queries of included relationships.

use std::fmt::Display;

use super::term::Term;
use super::{Builder, quote, text};
use crate::query::Operator;

/// A server takes these only with [extended queries](crate::Api::extended_queries).
///
/// A group is given as a `Builder` of its own, whose filters must all hold. Its other parameters, such
/// as a sort, are added to the outer query as they are.
impl Builder {
    /// Asks that at least one of these groups holds: `filter[or][N]`. With no groups, nothing matches.
    ///
    /// ```
    /// use resourceful::query::{Builder, Operator};
    ///
    /// let paid = Builder::new().filter_in("status", ["paid"]);
    /// let large = Builder::new().filter("total", Operator::Gt, 100);
    /// assert_eq!(
    ///     Builder::new().filter_any([paid, large]).to_string(),
    ///     "filter%5Bor%5D%5B0%5D%5Bstatus%5D=paid&filter%5Bor%5D%5B1%5D%5Btotal%5D%5Bgt%5D=100"
    /// );
    /// ```
    pub fn filter_any(self, groups: impl IntoIterator<Item = Self>) -> Self {
        let groups = Vec::from_iter(groups);
        if groups.is_empty() {
            return self.filter("id", Operator::Null, true);
        }

        let start = self.unused("filter", "[or]");
        let term = Term::Any(groups.iter().map(|group| group.terms.clone()).collect());
        let numbered = groups.into_iter().enumerate();
        numbered.fold(self.meaning(term), |all, (nth, group)| {
            all.nest(&format!("{start}[{nth}]"), group)
        })
    }

    /// Asks that each of these groups holds: `filter[and][N]`. Lists on one path stay apart in groups,
    /// where they would otherwise be joined.
    pub fn filter_all(self, groups: impl IntoIterator<Item = Self>) -> Self {
        groups.into_iter().fold(self, |all, group| {
            let start = all.next_and("filter");
            all.meaning(Term::All(group.terms.clone())).nest(&start, group)
        })
    }

    /// Asks for exactly the rows that the group leaves out: `filter[not]`.
    pub fn filter_not(self, group: Self) -> Self {
        let start = self.unused("filter", "[not]");
        self.meaning(Term::Not(group.terms.clone())).nest(&start, group)
    }

    /// Asks that one resource of the to-many relationship meets the whole group: `filter[PATH][some]`.
    pub fn filter_some(self, path: &str, group: Self) -> Self {
        let start = self.unused("filter", &format!("[{path}][some]"));
        self.meaning(Term::Some(path.to_owned(), group.terms.clone()))
            .nest(&start, group)
    }

    /// Asks that no resource of the to-many relationship meets the whole group: `filter[PATH][none]`.
    pub fn filter_none(self, path: &str, group: Self) -> Self {
        let start = self.unused("filter", &format!("[{path}][none]"));
        let some = Term::Some(path.to_owned(), group.terms.clone());
        self.meaning(Term::Not(vec![some])).nest(&start, group)
    }

    /// Asks that a list attribute holds at least one of these values: `filter[PATH][hasAny]`. With no
    /// values, nothing matches. For one value, there is [`Operator::Has`].
    pub fn filter_has_any(self, path: &str, values: impl IntoIterator<Item: Display>) -> Self {
        let values = Vec::from_iter(values.into_iter().map(text::of));
        if values.is_empty() {
            return self.filter_any([]);
        }

        let each = values.iter().map(|value| vec![has(path, value)]);
        let name = self.unused("filter", &format!("[{path}][hasAny]"));
        self.meaning(Term::Any(each.collect()))
            .list(name, values.into_iter().map(quote).collect())
    }

    /// Asks that a list attribute holds each of these values: `filter[PATH][hasAll]`.
    pub fn filter_has_all(self, path: &str, values: impl IntoIterator<Item: Display>) -> Self {
        let values = Vec::from_iter(values.into_iter().map(text::of));
        if values.is_empty() {
            return self;
        }

        let each = values.iter().map(|value| has(path, value));
        let name = format!("filter[{path}][hasAll]");
        self.meaning(Term::All(each.collect()))
            .list(name, values.into_iter().map(quote).collect())
    }

    /// Adds `filter[PATH][count][OPERATOR]=COUNT`. To sort by a count, give [`sort`](Self::sort) the key `count(PATH)`.
    pub fn filter_count(self, path: &str, operator: Operator, count: u64) -> Self {
        self.pair(format!("filter[{path}][count][{operator}]"), &count.to_string())
            .meaning(Term::Count(path.to_owned(), operator, count))
    }

    /// Adds dotted paths to `withCount`.
    pub fn with_count(self, paths: impl IntoIterator<Item: Display>) -> Self {
        let paths = paths.into_iter().map(|path| path.to_string());
        self.list("withCount".to_owned(), paths.collect())
    }

    /// Narrows what an included to-many relationship holds: `filterIncluded[PATH]`.
    pub fn filter_included(self, path: &str, group: Self) -> Self {
        let start = self.unused(&format!("filterIncluded[{path}]"), "");
        self.meaning(Term::Included(path.to_owned(), group.terms.clone()))
            .nest(&start, group)
    }

    /// Adds keys to `sortIncluded[PATH]`, the order of an included to-many relationship.
    pub fn sort_included(self, path: &str, keys: impl IntoIterator<Item: Display>) -> Self {
        let keys = keys.into_iter().map(|key| key.to_string());
        self.list(format!("sortIncluded[{path}]"), keys.collect())
    }

    /// Sets `page[PATH][size]`: how many resources of an included to-many relationship each owner has at most.
    ///
    /// ```
    /// use resourceful::query::Builder;
    ///
    /// let newest = Builder::new().include(["lines"]).sort_included("lines", ["-id"]).page_included("lines", 3);
    /// assert_eq!(newest.to_string(), "include=lines&sortIncluded%5Blines%5D=-id&page%5Blines%5D%5Bsize%5D=3");
    /// ```
    pub fn page_included(self, path: &str, size: u64) -> Self {
        self.page(&format!("{path}][size"), size)
    }

    /// The start of the names in a new group. A server would take a second `filter[not]` for more
    /// members of the first, so a later group of one kind goes inside an `and` of its own.
    fn unused(&self, base: &str, keys: &str) -> String {
        let start = format!("{base}{keys}");
        if self.has_name_from(&start) {
            self.next_and(base) + keys
        } else {
            start
        }
    }

    fn next_and(&self, base: &str) -> String {
        let mut starts = (0..).map(|nth| format!("{base}[and][{nth}]"));
        starts.find(|start| !self.has_name_from(start)).unwrap_or_default()
    }

    fn has_name_from(&self, start: &str) -> bool {
        self.pairs.iter().any(|pair| pair.0.starts_with(start))
    }

    /// Adds the group's parameters, with `start` in place of the word `filter`.
    fn nest(mut self, start: &str, mut group: Self) -> Self {
        // A group with no filters holds for every row, which has to be said with a filter that does.
        if !group.has_name_from("filter[") {
            group = group.filter("id", Operator::Null, false);
        }

        for (name, value) in group.pairs {
            let nested = name.strip_prefix("filter[").map(|keys| format!("{start}[{keys}"));
            self.pairs.push((nested.unwrap_or(name), value));
        }
        self
    }
}

fn has(path: &str, value: &str) -> Term {
    Term::Compare(path.to_owned(), Operator::Has, value.to_owned())
}
