//! The schemas of attributes, from schemars.

use std::collections::{BTreeMap, BTreeSet};

use schemars::generate::{Contract, SchemaSettings};
use schemars::transform::{ReplaceConstValue, Transform, transform_subschemas};
use schemars::{Schema, SchemaGenerator};
use serde_json::{Map, Value};

use super::inferred;
use super::names::{each_reference, free_name, legal_name};
use super::schemas::{any, documented};
use crate::resource::Field;
use crate::resource::schema::{Generate, SchemaSource};

/// Where definitions are referred to until they have their names.
const WRITTEN: &str = "#/written/";
const READ: &str = "#/read/";

/// serde's attributes can make a type differ between responses and requests, so each has a generator.
pub(super) struct Attributes {
    written: SchemaGenerator,
    read: SchemaGenerator,
}

impl Attributes {
    pub(super) fn new() -> Self {
        let generator = |path: &'static str, contract| {
            let mut settings = SchemaSettings::draft2020_12().with_transform(Portable);
            (settings.definitions_path, settings.contract) = (path.into(), contract);
            settings.into_generator()
        };
        Self {
            written: generator(WRITTEN, Contract::Serialize),
            read: generator(READ, Contract::Deserialize),
        }
    }

    pub(super) fn written(&mut self, field: &Field) -> Value {
        documented(generate((field.schema.0.written)(), &mut self.written), field.schema)
    }

    pub(super) fn read(&mut self, field: &Field) -> Value {
        documented(generate((field.schema.0.read)(), &mut self.read), field.schema)
    }

    /// Adds the definitions to `schemas`, and gives the name that each reference is to have.
    pub(super) fn define(&mut self, schemas: &mut Map<String, Value>) -> Names {
        let (written, read) = (self.written.take_definitions(true), self.read.take_definitions(true));
        let alike = alike(&written, &read);
        let mut names = Names::default();
        let mut define = |wanted: &str, schema: &Value| {
            let name = free_name(&legal_name(wanted), |name| !schemas.contains_key(name));
            schemas.insert(name.clone(), schema.clone());
            name
        };
        for (name, schema) in &written {
            let given = define(name, schema);
            if alike.contains(name) {
                names.0.insert(format!("{READ}{name}"), given.clone());
            }
            names.0.insert(format!("{WRITTEN}{name}"), given);
        }
        for (name, schema) in read.iter().filter(|(name, _)| !alike.contains(*name)) {
            let wanted = if written.contains_key(name) {
                &format!("{name}Input")
            } else {
                name
            };
            names.0.insert(format!("{READ}{name}"), define(wanted, schema));
        }
        names
    }
}

#[derive(Default)]
pub(super) struct Names(BTreeMap<String, String>);

impl Names {
    pub(super) fn get(&self, reference: &str) -> Option<&String> {
        self.0.get(&decoded(reference))
    }
}

fn decoded(reference: &str) -> String {
    crate::json::pointer::unescape(&percent_encoding::percent_decode_str(reference).decode_utf8_lossy())
}

fn generate(schema: Generate, generator: &mut SchemaGenerator) -> Value {
    let mut schema = match schema {
        None => return any(),
        Some(SchemaSource::Serde(observed)) => return inferred::schema(&observed),
        Some(SchemaSource::Schemars(schema)) => schema(generator),
    };
    Portable.transform(&mut schema);
    schema.ensure_object();
    schema.to_value()
}

/// The definitions that are the same in both directions, as is all that they refer to.
fn alike(written: &Map<String, Value>, read: &Map<String, Value>) -> BTreeSet<String> {
    let mut alike: BTreeSet<_> = read.keys().cloned().collect();
    loop {
        let differs = |name: &&String| {
            let mut schema = read[*name].clone();
            each_reference(&mut schema, &mut |target| {
                if decoded(target)
                    .strip_prefix(READ)
                    .is_some_and(|name| alike.contains(name))
                {
                    *target = target.replacen(READ, WRITTEN, 1);
                }
            });
            written.get(*name) != Some(&schema)
        };
        let Some(name) = alike.iter().find(differs).cloned() else {
            return alike;
        };
        alike.remove(&name);
    }
}

/// Gives a decimal its format, and a pattern that allows all that is written. schemars marks one only by its pattern.
fn mend_decimal(schema: &mut Schema) {
    let pattern = schema.get("pattern").and_then(Value::as_str);
    if !matches!(pattern, Some(r"^-?\d+(\.\d+)?$" | r"^-?\d+(\.\d+)?([eE]\d+)?$")) {
        return;
    }
    let mut mended = inferred::decimal(schema.as_value().clone());
    if decimals_are_numbers() {
        mended["type"] = match mended["type"]
            .as_array()
            .is_some_and(|types| types.contains(&"null".into()))
        {
            true => ["string", "number", "null"].into(),
            false => ["string", "number"].into(),
        };
    }
    if let Value::Object(members) = mended {
        *schema = members.into();
    }
}

/// Whether a feature of rust_decimal has it write itself as a number.
fn decimals_are_numbers() -> bool {
    #[cfg(feature = "rust_decimal1")]
    return serde_json::to_value(rust_decimal::Decimal::ONE).is_ok_and(|json| json.is_number());
    #[cfg(not(feature = "rust_decimal1"))]
    false
}

/// Spells a schema so that utoipa can read it, and mends the decimals in it.
#[derive(Clone)]
struct Portable;

impl Transform for Portable {
    fn transform(&mut self, schema: &mut Schema) {
        if schema.as_bool() == Some(false) {
            return;
        }
        transform_subschemas(self, schema);
        mend_decimal(schema);
        ReplaceConstValue::default().transform(schema);
        let members = schema.ensure_object();
        if !["type", "$ref", "anyOf", "oneOf", "allOf"]
            .iter()
            .any(|keyword| members.contains_key(*keyword))
        {
            let is_any = members
                .keys()
                .all(|keyword| matches!(&**keyword, "description" | "default"));
            members.insert("type".to_owned(), any()["type"].take());
            // Or generated types would take "object" to mean an empty one.
            if is_any {
                members.insert("additionalProperties".to_owned(), true.into());
            }
        }
    }
}
