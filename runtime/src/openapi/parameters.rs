//! Query parameters. Names are proposed from the descriptors, and listed only if the parser takes them,
//! so that its rules are not repeated here.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::components::Components;
use super::schemas::{ObjectSchema, array, of_type, one_of, string, with};
use crate::query::{self, Endpoint, Operator, Parsed, Path};
use crate::resource::Descriptor;
use crate::scalar::{Codec, ScalarKind};
use crate::settings::Limit;
use crate::url::component;

const SORT: &str = "The keys to sort by. A minus sign reverses one. The id breaks ties.";

/// The parameters of one route.
pub(super) struct Parameters<'c, 'a> {
    pub components: &'c mut Components<'a>,
    pub descriptor: &'static Descriptor,
    pub endpoint: &'c Endpoint,
    /// The relationship whose own URL the route is.
    pub relationship: Option<&'c str>,
    pub list: Vec<Value>,
}

impl Components<'_> {
    /// At the URL of a `relationship`, an include path must begin with it.
    pub(super) fn parameters(
        &mut self,
        descriptor: &'static Descriptor,
        endpoint: &Endpoint,
        relationship: Option<&str>,
    ) -> Vec<Value> {
        let mut parameters = Parameters::new(self, descriptor, endpoint);
        parameters.relationship = relationship;

        let paths = parameters.components.paths(descriptor);
        let includes = parameters.include(paths.clone());
        parameters.fields();
        parameters.rows(&paths);
        parameters.of_relationships(&includes);
        parameters.own();
        parameters.list
    }

    /// `sort`, `filter` and `page`, as the URL of a to-many relationship takes them about its linkage.
    pub(super) fn linkage_parameters(&mut self, related: &'static Descriptor, endpoint: &Endpoint) -> Vec<Value> {
        let mut parameters = Parameters::new(self, related, endpoint);
        parameters.rows(&parameters.components.paths(related));

        let first_page = parameters.list.iter_mut().find(|it| it["name"] == "page[number]");
        if let Some(parameter) = first_page.filter(|_| !parameters.components.settings.page_linkage) {
            parameter["description"] = "The page, counted from 1. With no page parameter, the linkage is whole.".into();
        }
        parameters.list
    }

    /// Every dotted path of fields, up to the depth.
    pub(super) fn paths(&self, descriptor: &'static Descriptor) -> BTreeSet<String> {
        let mut paths = BTreeSet::from(["id".to_owned()]);
        let mut pending = vec![(String::new(), descriptor, 1)];
        let most = self
            .depth
            .min(self.settings.limit(Limit::IncludeDepth).saturating_add(1));

        while let Some((start, descriptor, depth)) = pending.pop() {
            for (_, field) in descriptor.structs().flat_map(|owner| self.fields(owner)) {
                let path = format!("{start}{}", field.name);
                if let Some(relationship) = field.relationship().filter(|_| depth < most) {
                    pending.push((format!("{path}."), (relationship.target)(), depth + 1));
                }
                paths.insert(path);
            }
        }
        paths
    }
}

impl<'c, 'a> Parameters<'c, 'a> {
    pub(super) fn new(
        components: &'c mut Components<'a>,
        descriptor: &'static Descriptor,
        endpoint: &'c Endpoint,
    ) -> Self {
        Self {
            components,
            descriptor,
            endpoint,
            relationship: None,
            list: Vec::new(),
        }
    }

    pub(super) fn is_extended(&self) -> bool {
        self.endpoint.is_extended(self.components.settings)
    }

    /// The query of these names and values, if the route takes it.
    pub(super) fn parse(&self, pairs: &[(&str, &str)]) -> Option<Parsed> {
        let (settings, endpoint) = (self.components.settings, self.endpoint);
        let encoded = |(name, value): &(&str, &str)| format!("{}={}&", component(name), component(value));
        let target: String = pairs.iter().map(encoded).collect();

        match self.relationship {
            Some(name) => query::parse_relationship(settings, endpoint, self.descriptor, name, &target).ok(),
            None => query::parse(settings, endpoint, self.descriptor, &target).ok(),
        }
    }

    pub(super) fn takes(&self, name: &str, value: &str) -> bool {
        self.parse(&[(name, value)]).is_some()
    }

    pub(super) fn push(&mut self, name: &str, description: &str, schema: Value) -> &mut Value {
        let last = self.list.len();
        let parameter = json!({"name": name, "in": "query", "required": false, "description": description});
        self.list.push(with(parameter, "schema", schema));
        &mut self.list[last]
    }

    /// The parameters that say which rows are wanted, and in what order.
    fn rows(&mut self, paths: &BTreeSet<String>) {
        self.names("sort", SORT, sort_keys(paths));
        self.filters(paths);
        self.filter_groups();
        self.page();
    }

    /// The program's own parameters, and the keys that it declares for them and for its own filters.
    fn own(&mut self) {
        let endpoint = self.endpoint;
        for name in endpoint.parameters {
            self.push(name, "A parameter of this route.", string());
            for key in endpoint.sub_keys_of(name).unwrap_or_default() {
                self.push(&format!("{name}[{key}]"), "A parameter of this route.", string());
            }
        }

        for name in endpoint.filters {
            if let Some(keys) = endpoint.sub_keys_of(name) {
                let keys = keys
                    .iter()
                    .fold(ObjectSchema::new(), |all, key| all.optional(key, string()));
                self.bracketed(&format!("filter[{name}]"), "A filter of this route.", keys.closed());
            }
        }
    }

    /// A comma-separated list of those `names` that the parameter takes, unless it takes none.
    fn names(&mut self, parameter: &str, description: &str, names: impl IntoIterator<Item = String>) {
        let names: Vec<_> = names.into_iter().filter(|name| self.takes(parameter, name)).collect();
        if !names.is_empty() {
            self.with_commas(parameter, description, array(one_of(&names)));
        }
    }

    /// `NAME=a,b` for the items of `schema`.
    pub(super) fn with_commas(&mut self, name: &str, description: &str, schema: Value) {
        let parameter = self.push(name, description, schema);
        (parameter["style"], parameter["explode"]) = ("form".into(), false.into());
    }

    /// `NAME[member]=value` for each member of `schema`.
    pub(super) fn bracketed(&mut self, name: &str, description: &str, schema: Value) {
        let parameter = self.push(name, description, schema);
        (parameter["style"], parameter["explode"]) = ("deepObject".into(), true.into());
    }

    /// Gives the paths that it lists.
    fn include(&mut self, mut paths: BTreeSet<String>) -> BTreeSet<String> {
        for allowed in self.endpoint.includes.unwrap_or_default() {
            let ends = allowed.match_indices('.').map(|dot| dot.0).chain([allowed.len()]);
            paths.extend(ends.map(|end| allowed[..end].to_owned()));
        }
        paths.retain(|path| self.relationship.is_none() || path.split('.').next() == self.relationship);
        paths.retain(|path| self.takes("include", path));

        let longer = match self.components.settings.limit(Limit::IncludeDepth) {
            most if most > self.components.depth && self.endpoint.includes.is_none() => {
                format!(" A path may go on past those listed, to {most} relationships.")
            }
            _ => String::new(),
        };
        self.names(
            "include",
            &format!("The related resources to include.{longer}"),
            paths.clone(),
        );
        paths
    }

    fn fields(&mut self) {
        let mut structs: Vec<_> = self.descriptor.structs().collect();
        self.fieldset("fields", "The only fields to write of the primary data.", &structs);

        structs.extend(self.components.reachable(self.descriptor));
        structs.sort_by_key(|owner| owner.name);
        for of_one_type in structs.chunk_by(|a, b| a.name == b.name) {
            let name = of_one_type[0].name;
            self.fieldset(
                &format!("fields[{name}]"),
                &format!("The only fields to write of {name}."),
                of_one_type,
            );
        }
    }

    fn fieldset(&mut self, parameter: &str, description: &str, structs: &[&'static Descriptor]) {
        // Only a type that flattens a map takes a name that is no field's.
        if structs.iter().any(|owner| owner.map().is_some()) && self.takes(parameter, "any key of the map") {
            return self.with_commas(parameter, description, array(string()));
        }
        let fields = structs.iter().flat_map(|owner| owner.fields());
        let names: BTreeSet<_> = fields.map(|(_, field)| field.name.to_owned()).collect();
        self.names(parameter, description, names);
    }

    /// OpenAPI has one level of brackets, so `filter` gives `filter[a]=`, and `filter[a]` gives `filter[a][gt]=`.
    fn filters(&mut self, paths: &BTreeSet<String>) {
        let (mut plain, mut fields) = (ObjectSchema::new(), Vec::new());
        for name in paths
            .iter()
            .filter(|name| self.endpoint.filter && !self.endpoint.filters.contains(&name.as_str()))
        {
            if let Ok(path) = query::filter_path(self.components.settings, self.descriptor, name) {
                if path.codec.kind != ScalarKind::List {
                    plain.add(name, value(&path.codec).1, false);
                }
                fields.push((name, path));
            }
        }
        let plain = self
            .endpoint
            .filters
            .iter()
            .fold(plain, |plain, name| plain.optional(name, string()));
        if !fields.is_empty() || !self.endpoint.filters.is_empty() {
            self.bracketed(
                "filter",
                "Keeps the resources whose field equals the value.",
                plain.closed(),
            );
        }
        for (name, path) in &fields {
            let (kind, operators) = self.operators(name, path);
            let nullable = if operators["properties"].get("null").is_some() {
                "Nullable"
            } else {
                ""
            };
            let operators = self.components.shared(&format!("{nullable}{kind}Filter"), operators);
            self.bracketed(
                &format!("filter[{name}]"),
                &format!("Conditions on {name}, all of which must hold."),
                operators,
            );
            self.filters_of_many(name, path);
        }
        // Only a parser that takes bare filters takes a bare `limit`.
        let is_bare = query::parse(self.components.settings, &Endpoint::new(), self.descriptor, "limit=1").is_ok();
        let is_taken = |name: &str| {
            matches!(name, "include" | "fields" | "sort" | "filter" | "page" | "limit")
                || self.endpoint.parameters.contains(&name)
        };
        fields.retain(|(name, path)| is_bare && path.codec.kind != ScalarKind::List && !is_taken(name));
        for (name, _) in fields {
            self.push(
                name,
                "A filter: a value, or an operator and its value, as in ge:10 or in:a,b.",
                string(),
            );
        }
    }

    /// A word for the kind of a field, and an object of the operators that it takes.
    fn operators(&self, name: &str, path: &Path) -> (String, Value) {
        let element = path.codec.element();
        let (kind, one) = value(element.as_ref().unwrap_or(&path.codec));

        let mut operators = ObjectSchema::new();
        for operator in Operator::all(self.is_extended()) {
            let takes = |value| self.takes(&format!("filter[{name}][{operator}]"), value);
            let schema = match operator {
                Operator::Null => (path.is_nullable() && takes("true")).then(|| of_type("boolean")),
                Operator::Has => element.map(|_| one.clone()),
                Operator::Eq | Operator::Ne => element.is_none().then(|| one.clone()),
                Operator::Gt | Operator::Gte | Operator::Lt | Operator::Lte => {
                    path.codec.is_ordered().then(|| one.clone())
                }
                _ => takes("a").then(string),
            };
            if let Some(schema) = schema {
                operators.add(operator.name(), schema, false);
            }
        }

        let (kind, of_several): (_, &[_]) = match element {
            None => (kind.to_owned(), &["in", "nin"]),
            Some(_) if self.is_extended() => (format!("{kind}List"), &["hasAny", "hasAll"]),
            Some(_) => ("List".to_owned(), &[]),
        };
        let several = "Values with commas between them. One may be in double quotes.";
        for name in of_several {
            operators.add(name, with(string(), "description", several), false);
        }
        (kind, operators.closed())
    }

    fn page(&mut self) {
        let settings = self.components.settings;
        let from = |least: u8| with(of_type("integer"), "minimum", least);
        let most = settings.limit(Limit::PageSize).max(1);
        let size = format!(
            "Resources in a page: {} if not given.",
            settings.limit(Limit::DefaultPageSize).clamp(1, most)
        );
        for (name, description, schema) in [
            (
                "page[number]",
                "The page, counted from 1. It goes with page[size].",
                from(1),
            ),
            ("page[size]", &size, with(from(1), "maximum", most)),
            ("page[offset]", "Resources to skip. It goes with page[limit].", from(0)),
            ("page[limit]", &size, with(from(1), "maximum", most)),
            ("limit", &size, with(from(1), "maximum", most)),
        ] {
            if self.takes(name, "1") && !self.endpoint.parameters.contains(&name) {
                self.push(name, description, schema);
            }
        }
        for side in ["after", "before"].into_iter().filter(|_| self.endpoint.page) {
            let description =
                format!("The page {side} this cursor, which comes from a page link. It goes with page[size].");
            self.push(&format!("page[{side}]"), &description, string());
        }
        if self.takes("page[total]", "true") {
            let description = format!(
                "Whether the resources of all pages are counted: {} if not given.",
                !settings.skips_totals
            );
            self.push("page[total]", &description, of_type("boolean"));
        }
    }
}

/// Each key that these paths could give, for the parser to judge.
pub(super) fn sort_keys(paths: &BTreeSet<String>) -> impl Iterator<Item = String> {
    let keys = paths.iter().flat_map(|path| [path.clone(), format!("count({path})")]);
    keys.flat_map(|key| [key.clone(), format!("-{key}")])
}

/// A word for the kind of a filter's values, and the schema of one.
pub(super) fn value(codec: &Codec) -> (&'static str, Value) {
    match codec.kind {
        _ if !codec.variants.is_empty() => ("Enum", one_of(codec.variants)),
        ScalarKind::Bool => ("Boolean", of_type("boolean")),
        ScalarKind::Int { min, max } => {
            // Many tools read a bound as a float, which would round a larger one.
            let mut schema = of_type("integer");
            if i32::try_from(min).is_ok() {
                schema["minimum"] = min.into();
            }
            (
                "Integer",
                if u32::try_from(max).is_ok() {
                    with(schema, "maximum", max)
                } else {
                    schema
                },
            )
        }
        ScalarKind::Float { .. } => ("Number", of_type("number")),
        ScalarKind::Decimal => ("Decimal", with(string(), "format", "decimal")),
        ScalarKind::Bytes => ("Bytes", with(string(), "pattern", "^([0-9a-fA-F]{2})*$")),
        ScalarKind::Unordered(_) => ("Equality", string()),
        ScalarKind::Text | ScalarKind::List | ScalarKind::Unsupported(_) | ScalarKind::Unknown => ("Text", string()),
        #[cfg(feature = "uuid1")]
        ScalarKind::Uuid => ("Uuid", with(string(), "format", "uuid")),
        #[cfg(any(feature = "chrono04", feature = "jiff1", feature = "time03"))]
        ScalarKind::Moment(parts) => {
            use crate::scalar::Parts;
            let schema = with(string(), "description", format!("Takes {}.", codec.expected()));
            match parts {
                Parts::Timestamp => ("Timestamp", with(schema, "format", "date-time")),
                Parts::Date => ("Date", with(schema, "format", "date")),
                Parts::DateTime => ("DateTime", schema),
                Parts::Time => ("Time", schema),
            }
        }
    }
}
