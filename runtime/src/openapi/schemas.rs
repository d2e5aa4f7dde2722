//! Small pieces of JSON Schema.
//!
//! They keep to what utoipa can read back: each has a `type` or is a combination, and `enum` stands for `const`.

use serde_json::{Map, Value, json};

use crate::resource::schema::Schema;

pub(super) fn of_type(name: &str) -> Value {
    json!({"type": name})
}

pub(super) fn string() -> Value {
    of_type("string")
}

pub(super) fn any() -> Value {
    json!({"type": ["string", "number", "boolean", "array", "object", "null"], "additionalProperties": true})
}

pub(super) fn one_of<S: AsRef<str>>(names: &[S]) -> Value {
    json!({"type": "string", "enum": names.iter().map(AsRef::as_ref).collect::<Vec<_>>()})
}

pub(super) fn array(items: Value) -> Value {
    with(of_type("array"), "items", items)
}

/// An object whose members may have any names.
pub(super) fn map(values: Value) -> Value {
    with(of_type("object"), "additionalProperties", values)
}

/// Not `oneOf`, since a fieldset can leave too little of a value to tell the choices apart.
pub(super) fn any_of(choices: Vec<Value>) -> Value {
    let mut distinct = Vec::new();
    for choice in choices {
        if !distinct.contains(&choice) {
            distinct.push(choice);
        }
    }
    if distinct.len() == 1 {
        distinct.remove(0)
    } else {
        with(json!({}), "anyOf", distinct)
    }
}

pub(super) fn or_null(schema: Value) -> Value {
    any_of(vec![schema, of_type("null")])
}

pub(super) fn with(mut object: Value, name: &str, value: impl Into<Value>) -> Value {
    object[name] = value.into();
    object
}

/// Adds the doc comment, if there is one, as the `description`.
pub(super) fn documented(object: Value, schema: Schema) -> Value {
    let lines = || {
        schema
            .0
            .doc
            .iter()
            .flat_map(|attribute| attribute.split('\n'))
            .map(str::trim_end)
    };
    let indent = |line: &str| line.len() - line.trim_start_matches(' ').len();
    let shared = lines().filter(|line| !line.is_empty()).map(indent).min().unwrap_or(0);
    let text = lines()
        .map(|line| line.get(shared..).unwrap_or_default())
        .collect::<Vec<_>>()
        .join("\n");
    if text.trim().is_empty() {
        object
    } else {
        with(object, "description", text.trim())
    }
}

/// The schema of an object, one member at a time.
#[derive(Default)]
pub(super) struct ObjectSchema {
    properties: Map<String, Value>,
    required: Vec<Value>,
    /// The schema of every other member, for a resource that flattens a map.
    others: Option<Value>,
}

impl ObjectSchema {
    pub(super) fn new() -> Self {
        Self::default()
    }

    pub(super) fn add(&mut self, name: &str, schema: Value, required: bool) {
        self.properties.insert(name.to_owned(), schema);
        if required && !self.required.iter().any(|known| known == name) {
            self.required.push(name.into());
        }
    }

    /// Admits the entries of a map that has this schema.
    pub(super) fn flatten(&mut self, map: &Value) {
        // A map whose keys are numbers has its values under a pattern.
        let by_pattern = map["patternProperties"].as_object().and_then(|it| it.values().next());
        let values = by_pattern.or(map.get("additionalProperties").filter(|it| it.is_object()));
        self.others = Some(values.cloned().unwrap_or(Value::Bool(true)));
    }

    pub(super) fn is_empty(&self) -> bool {
        self.properties.is_empty() && self.others.is_none()
    }

    pub(super) fn required(mut self, name: &str, schema: Value) -> Self {
        self.add(name, schema, true);
        self
    }

    pub(super) fn optional(mut self, name: &str, schema: Value) -> Self {
        self.add(name, schema, false);
        self
    }

    /// Adds `inner` unless it is empty. It is required if any of its members is.
    pub(super) fn nest(&mut self, name: &str, inner: Self, finish: impl FnOnce(Self) -> Value) {
        if !inner.is_empty() {
            let required = !inner.required.is_empty();
            self.add(name, finish(inner), required);
        }
    }

    /// Other members are not described, and not forbidden, so that the application can grow.
    pub(super) fn finish(self) -> Value {
        let mut object = of_type("object");
        if !self.properties.is_empty() {
            object["properties"] = self.properties.into();
        }
        if !self.required.is_empty() {
            object["required"] = self.required.into();
        }
        if let Some(others) = self.others {
            object["additionalProperties"] = others;
        }
        object
    }

    /// For an object that is expected to have other members, so that generated types give access to them.
    pub(super) fn open(self) -> Value {
        with(self.finish(), "additionalProperties", true)
    }

    pub(super) fn closed(mut self) -> Value {
        self.others.get_or_insert(Value::Bool(false));
        self.finish()
    }
}
