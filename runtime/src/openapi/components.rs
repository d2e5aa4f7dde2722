//! Names the schemas that are shared, and finds the types and fields that a caller can see.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde_json::{Map, Value, json};

use super::attributes::Attributes;
use super::names::{each_reference, free_name, legal_name};
use super::schemas::any_of;
use crate::resource::{Descriptor, Field};
use crate::settings::Settings;

const SCHEMAS: &str = "#/components/schemas/";

/// Builds schemas. Each kind has its methods in a file of its own.
pub(super) struct Components<'a> {
    pub settings: &'a Arc<Settings>,
    /// The most names in a listed path.
    pub depth: usize,
    /// Whether any route takes extended queries, so that a relationship may have a count or a next link.
    pub is_extended: bool,
    pub attributes: Attributes,
    schemas: Map<String, Value>,
    /// The name that each wanted name got, for the type that wanted it.
    names: BTreeMap<(String, String), String>,
    /// Resources refer to one another, so they are built from a list, not by recursion.
    pending: Vec<(String, &'static Descriptor, Build)>,
}

type Build = fn(&mut Components<'_>, &'static Descriptor) -> Value;

impl<'a> Components<'a> {
    pub(super) fn new(settings: &'a Arc<Settings>, depth: usize) -> Self {
        let (schemas, names, pending) = Default::default();
        Self {
            settings,
            depth,
            is_extended: false,
            attributes: Attributes::new(),
            schemas,
            names,
            pending,
        }
    }

    /// A reference to `schema`, under this name unless a different schema has it.
    pub(super) fn shared(&mut self, name: &str, schema: Value) -> Value {
        let name = free_name(name, |name| self.schemas.get(name).is_none_or(|known| *known == schema));
        self.schemas.insert(name.clone(), schema);
        reference(&name)
    }

    /// A reference to one of a type's schemas, named by the Rust type and `suffix`.
    pub(super) fn named(&mut self, descriptor: &'static Descriptor, suffix: &str, build: Build) -> Value {
        let key = (
            format!("{} {}", rust_name(descriptor), descriptor.name),
            suffix.to_owned(),
        );
        let name = self.names.entry(key).or_insert_with(|| {
            let name = free_name(&(short_name(descriptor) + suffix), |name| {
                !self.schemas.contains_key(name)
            });
            self.schemas.insert(name.clone(), Value::Null);
            self.pending.push((name.clone(), descriptor, build));
            name
        });
        reference(name)
    }

    /// The same for a struct, or any of those of an enum's variants.
    pub(super) fn of_structs(&mut self, descriptor: &'static Descriptor, suffix: &str, build: Build) -> Value {
        any_of(
            descriptor
                .structs()
                .map(|variant| self.named(variant, suffix, build))
                .collect(),
        )
    }

    /// The fields that are not hidden, with their indices.
    pub(super) fn fields(&self, of: &'static Descriptor) -> Vec<(usize, &'static Field)> {
        of.fields()
            .filter(|(_, field)| !self.settings.hides(of.name, field.name))
            .collect()
    }

    /// The structs that one or more relationships lead to.
    pub(super) fn reachable(&self, from: &'static Descriptor) -> Vec<&'static Descriptor> {
        let (mut found, mut pending) = (Vec::<&Descriptor>::new(), from.structs().collect::<Vec<_>>());
        while let Some(owner) = pending.pop() {
            let written = self.fields(owner).into_iter().filter(|(_, field)| !field.write_only);
            for target in written
                .filter_map(|(_, field)| field.relationship())
                .flat_map(|it| (it.target)().structs())
            {
                if !found
                    .iter()
                    .any(|known| (known.name, rust_name(known)) == (target.name, rust_name(target)))
                {
                    found.push(target);
                    pending.push(target);
                }
            }
        }
        found.sort_by_key(|descriptor| descriptor.name);
        found
    }

    pub(super) fn finish(mut self, description: &mut Value) {
        while let Some((name, descriptor, build)) = self.pending.pop() {
            let schema = build(&mut self, descriptor);
            self.schemas.insert(name, schema);
        }
        let renamed = self.attributes.define(&mut self.schemas);
        description["components"]["schemas"] = self.schemas.into();
        each_reference(description, &mut |target| {
            if let Some(name) = renamed.get(target) {
                *target = format!("{SCHEMAS}{name}");
            }
        });
    }
}

fn reference(name: &str) -> Value {
    json!({"$ref": format!("{SCHEMAS}{name}")})
}

fn rust_name(descriptor: &Descriptor) -> &'static str {
    (descriptor.schema.0.rust_name)()
}

/// `fleet::Hold<'_, fleet::Tank>` is `HoldTank`.
fn short_name(descriptor: &Descriptor) -> String {
    let paths = rust_name(descriptor).split(['<', '>', ',', ' ', '&', '(', ')', '[', ']', ';']);
    legal_name(
        &paths
            .filter(|path| !path.starts_with('\''))
            .filter_map(|path| path.rsplit("::").next())
            .collect::<String>(),
    )
}
