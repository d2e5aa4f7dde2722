//! The parameters of extended queries.
//!
//! OpenAPI describes one level of brackets, and groups nest without end. So each kind of group is
//! listed once, with the plain filters that it takes, and its description says what else may follow.

use std::collections::BTreeSet;

use serde_json::Value;

use super::components::Components;
use super::parameters::{Parameters, sort_keys, value};
use super::schemas::{ObjectSchema, array, of_type, one_of, with};
use crate::query::{self, Endpoint, Path};
use crate::resource::Descriptor;
use crate::settings::Limit;

const NESTING: &str = "Whatever may follow the word filter may follow this name: an operator, or another group.";

impl Parameters<'_, '_> {
    pub(super) fn filter_groups(&mut self) {
        let any = "One of the numbered groups of which at least one must hold. Other numbers may be used.";
        let all = "One of the numbered groups that must all hold. Other numbers may be used.";
        for (key, number, description) in [
            ("or", "[0]", any),
            ("or", "[1]", any),
            ("and", "[0]", all),
            ("and", "[1]", all),
            ("not", "", "Keeps exactly the resources that these filters leave out."),
        ] {
            // A field or an own filter of the same name keeps its meaning, and then there is no group.
            let name = format!("filter[{key}]{number}");
            let probe = self.parse(&[(&format!("{name}[id][null]"), "true")]);
            if probe.is_some_and(|query| !query.groups.is_empty()) {
                self.group(&name, description, self.descriptor);
            }
        }
    }

    /// `some`, `none` and `count`, if `name` is that of a to-many relationship.
    pub(super) fn filters_of_many(&mut self, name: &str, path: &Path) {
        let count = format!("filter[{name}][count]");
        let Some(step) = path.steps.last().filter(|_| self.takes(&count, "1")) else {
            return;
        };

        for (key, how_many) in [("some", "at least one"), ("none", "none")] {
            let description = format!("Keeps the resources of whose {name} {how_many} meets all these filters.");
            let related = (step.relationship.target)();
            self.group(&format!("filter[{name}][{key}]"), &description, related);
        }

        let number = with(of_type("integer"), "minimum", 0);
        let operators = ["eq", "ne", "gt", "gte", "lt", "lte"].into_iter();
        let operators = operators.fold(ObjectSchema::new(), |all, name| all.optional(name, number.clone()));
        let operators = self.components.shared("CountFilter", operators.closed());
        self.bracketed(&count, &format!("Conditions on how many {name} there are."), operators);
    }

    /// `withCount`, and the parameters of each to-many relationship among the include `paths`.
    pub(super) fn of_relationships(&mut self, paths: &BTreeSet<String>) {
        if !self.is_extended() {
            return;
        }

        let is_counted = |path: &&String| {
            let owners = path.rsplit_once('.').map_or("", |(owners, _)| owners);
            let probe = self.parse(&[("include", owners), ("withCount", path)]);
            probe.is_some_and(|query| !query.counts.is_empty())
        };
        let counted: Vec<_> = paths.iter().filter(is_counted).collect();
        if !counted.is_empty() {
            let description = "The relationships to count. What comes before a path's last dot must be included.";
            self.with_commas("withCount", description, array(one_of(&counted)));
        }

        for path in paths {
            self.of_included(path);
        }
    }

    fn of_included(&mut self, path: &str) {
        let size = format!("page[{path}][size]");
        let Some(query) = self.parse(&[("include", path), (&size, "1")]) else {
            return;
        };
        let Some(related) = query.related.iter().find(|related| related.path == path) else {
            return;
        };
        let related = related.query.descriptor;

        let most = self.components.settings.limit(Limit::PageSize).max(1);
        let description = format!("With {path} included, the most that each owner has. A next link leads to the rest.");
        let sizes = with(with(of_type("integer"), "minimum", 1), "maximum", most);
        self.push(&size, &description, sizes);

        if self.means_included("sortIncluded", path, "", "id") {
            let keys = self.components.named(related, "SortKeys", sort_list);
            let description = format!("With {path} included, the keys to sort each owner's by.");
            self.with_commas(&format!("sortIncluded[{path}]"), &description, keys);
        }
        if self.means_included("filterIncluded", path, "[id][null]", "true") {
            let description = format!("With {path} included, keeps those that meet these filters.");
            self.group(&format!("filterIncluded[{path}]"), &description, related);
        }
    }

    /// Whether the parameter is about an included relationship, and is not the program's own or a bare filter.
    fn means_included(&self, base: &str, path: &str, keys: &str, value: &str) -> bool {
        !self.endpoint.parameters.contains(&base)
            && !self.endpoint.filters.contains(&base)
            && self
                .parse(&[("include", path), (&format!("{base}[{path}]{keys}"), value)])
                .is_some()
    }

    fn group(&mut self, name: &str, description: &str, of: &'static Descriptor) {
        let filters = self.components.named(of, "FilterGroup", plain_filters);
        self.bracketed(name, &format!("{description} {NESTING}"), filters);
    }
}

/// An object of the fields that a type can be filtered by, each with the schema of one value.
fn plain_filters(components: &mut Components<'_>, descriptor: &'static Descriptor) -> Value {
    let mut filters = ObjectSchema::new();
    for name in components.paths(descriptor) {
        if let Ok(path) = query::filter_path(components.settings, descriptor, &name)
            && path.codec.element().is_none()
        {
            filters.add(&name, value(&path.codec).1, false);
        }
    }
    filters.open()
}

/// A list of the keys that a type can be sorted by.
fn sort_list(components: &mut Components<'_>, descriptor: &'static Descriptor) -> Value {
    let (paths, endpoint) = (components.paths(descriptor), Endpoint::new().extended_queries(true));
    let parameters = Parameters::new(components, descriptor, &endpoint);

    let keys: Vec<_> = sort_keys(&paths).filter(|key| parameters.takes("sort", key)).collect();
    array(one_of(&keys))
}
