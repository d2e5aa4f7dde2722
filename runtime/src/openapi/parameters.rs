//! Query parameters. Names are proposed from the descriptors, and listed only if the parser takes them,
//! so that its rules are not repeated here.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::components::Components;
use super::schemas::{ObjectSchema, array, of_type, one_of, string, with};
use crate::query::{self, Endpoint, Operator};
use crate::resource::Descriptor;
use crate::scalar::{Codec, Kind};
use crate::settings::Limit;
use crate::url::component;

/// The parameters of one route.
struct Parameters<'c, 'a> {
    components: &'c mut Components<'a>,
    descriptor: &'static Descriptor,
    endpoint: &'c Endpoint,
    list: Vec<Value>,
}

impl Components<'_> {
    /// At the URL of a `relationship`, an include path must begin with it.
    pub(super) fn parameters(
        &mut self,
        descriptor: &'static Descriptor,
        endpoint: &Endpoint,
        relationship: Option<&str>,
    ) -> Vec<Value> {
        let mut parameters = Parameters {
            components: self,
            descriptor,
            endpoint,
            list: Vec::new(),
        };
        let paths = parameters.paths();
        parameters.include(paths.clone(), relationship);
        parameters.fields();
        parameters.sort(&paths);
        parameters.filters(&paths);
        parameters.page();
        for name in endpoint.parameters {
            parameters.push(name, "A parameter of this route.", string());
        }
        parameters.list
    }
}

impl Parameters<'_, '_> {
    fn takes(&self, name: &str, value: &str) -> bool {
        let target = format!("{}={}", component(name), component(value));
        query::parse(self.components.settings, self.endpoint, self.descriptor, &target).is_ok()
    }

    fn push(&mut self, name: &str, description: &str, schema: Value) -> &mut Value {
        let last = self.list.len();
        let parameter = json!({"name": name, "in": "query", "required": false, "description": description});
        self.list.push(with(parameter, "schema", schema));
        &mut self.list[last]
    }

    /// A comma-separated list of those `names` that the parameter takes, unless it takes none.
    fn names(&mut self, parameter: &str, description: &str, names: impl IntoIterator<Item = String>) {
        let names: Vec<_> = names.into_iter().filter(|name| self.takes(parameter, name)).collect();
        if !names.is_empty() {
            let parameter = self.push(parameter, description, array(one_of(&names)));
            (parameter["style"], parameter["explode"]) = ("form".into(), false.into());
        }
    }

    /// `NAME[member]=value` for each member of `schema`.
    fn bracketed(&mut self, name: &str, description: &str, schema: Value) {
        let parameter = self.push(name, description, schema);
        (parameter["style"], parameter["explode"]) = ("deepObject".into(), true.into());
    }

    /// Every dotted path of fields, up to the depth.
    fn paths(&self) -> BTreeSet<String> {
        let (mut paths, mut pending) = (
            BTreeSet::from(["id".to_owned()]),
            vec![(String::new(), self.descriptor, 1)],
        );
        let most = self
            .components
            .depth
            .min(self.components.settings.limit(Limit::IncludeDepth).saturating_add(1));
        while let Some((start, descriptor, depth)) = pending.pop() {
            for (_, field) in descriptor.structs().flat_map(|owner| self.components.fields(owner)) {
                let path = format!("{start}{}", field.name);
                if let Some(relationship) = field.relationship().filter(|_| depth < most) {
                    pending.push((format!("{path}."), (relationship.target)(), depth + 1));
                }
                paths.insert(path);
            }
        }
        paths
    }

    fn include(&mut self, mut paths: BTreeSet<String>, relationship: Option<&str>) {
        for allowed in self.endpoint.includes.unwrap_or_default() {
            let ends = allowed.match_indices('.').map(|dot| dot.0).chain([allowed.len()]);
            paths.extend(ends.map(|end| allowed[..end].to_owned()));
        }
        paths.retain(|path| relationship.is_none() || path.split('.').next() == relationship);
        let longer = match self.components.settings.limit(Limit::IncludeDepth) {
            most if most > self.components.depth && self.endpoint.includes.is_none() => {
                format!(" A path may go on past those listed, to {most} relationships.")
            }
            _ => String::new(),
        };
        self.names("include", &format!("The related resources to include.{longer}"), paths);
    }

    fn fields(&mut self) {
        let names = |structs: &[&'static Descriptor]| -> BTreeSet<_> {
            structs
                .iter()
                .flat_map(|owner| owner.fields())
                .map(|(_, field)| field.name.to_owned())
                .collect()
        };
        let mut structs: Vec<_> = self.descriptor.structs().collect();
        self.names(
            "fields",
            "The only fields to write of the primary data.",
            names(&structs),
        );
        structs.extend(self.components.reachable(self.descriptor));
        structs.sort_by_key(|owner| owner.name);
        for of_one_type in structs.chunk_by(|a, b| a.name == b.name) {
            let name = of_one_type[0].name;
            self.names(
                &format!("fields[{name}]"),
                &format!("The only fields to write of {name}."),
                names(of_one_type),
            );
        }
    }

    fn sort(&mut self, paths: &BTreeSet<String>) {
        let keys = paths.iter().flat_map(|path| [path.clone(), format!("-{path}")]);
        self.names(
            "sort",
            "The keys to sort by. A minus sign reverses one. The id breaks ties.",
            keys,
        );
    }

    /// OpenAPI has one level of brackets, so `filter` gives `filter[a]=`, and `filter[a]` gives `filter[a][gt]=`.
    fn filters(&mut self, paths: &BTreeSet<String>) {
        let (mut plain, mut fields) = (ObjectSchema::new(), Vec::new());
        for name in paths
            .iter()
            .filter(|name| self.endpoint.filter && !self.endpoint.filters.contains(&name.as_str()))
        {
            if let Ok(path) = query::filter_path(self.components.settings, self.descriptor, name) {
                plain.add(name, value(&path.codec).1, false);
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
            let (kind, one) = value(&path.codec);
            let mut operators = ObjectSchema::new();
            for operator in Operator::ALL {
                let takes = |value| self.takes(&format!("filter[{name}][{operator}]"), value);
                let schema = match operator {
                    Operator::Null => (path.is_nullable() && takes("true")).then(|| of_type("boolean")),
                    Operator::Contains | Operator::StartsWith | Operator::EndsWith => takes("a").then(string),
                    _ => Some(one.clone()),
                };
                schema
                    .into_iter()
                    .for_each(|schema| operators.add(operator.name(), schema, false));
            }
            let list = with(
                string(),
                "description",
                "Values with commas between them. One may be in double quotes.",
            );
            let operators = operators.optional("in", list.clone()).optional("nin", list).closed();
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
        }
        // Only a parser that takes bare filters takes a bare `limit`.
        let is_bare = query::parse(self.components.settings, &Endpoint::new(), self.descriptor, "limit=1").is_ok();
        let is_taken = |name: &str| {
            matches!(name, "include" | "fields" | "sort" | "filter" | "page" | "limit")
                || self.endpoint.parameters.contains(&name)
        };
        fields.retain(|(name, _)| is_bare && !is_taken(name));
        for (name, _) in fields {
            self.push(
                name,
                "A filter: a value, or an operator and its value, as in ge:10 or in:a,b.",
                string(),
            );
        }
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
    }
}

/// A word for the kind of a filter's values, and the schema of one.
fn value(codec: &Codec) -> (&'static str, Value) {
    match codec.kind {
        _ if !codec.variants.is_empty() => ("Enum", one_of(codec.variants)),
        Kind::Bool => ("Boolean", of_type("boolean")),
        Kind::Int { min, max } => {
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
        Kind::Float => ("Number", of_type("number")),
        Kind::Text | Kind::Unsupported(_) => ("Text", string()),
        #[cfg(feature = "uuid1")]
        Kind::Uuid => ("Uuid", with(string(), "format", "uuid")),
        #[cfg(any(feature = "chrono04", feature = "jiff1", feature = "time03"))]
        Kind::Moment(parts) => {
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
