//! The OpenAPI description, checked against what is really written and read.

mod attributes;
mod extended;
mod fleet;
mod parameters;
mod requests;
mod responses;
mod routes;

use jsonschema::Validator;
use serde_json::{Value, json};

/// A validator for one of the description's schemas.
#[track_caller]
fn validator(description: &Value, schema: &Value) -> Validator {
    assert!(schema.is_object(), "there is no such schema");
    let root = json!({"allOf": [schema], "components": description["components"]});
    jsonschema::draft202012::options()
        .should_validate_formats(true)
        .build(&root)
        .unwrap()
}

/// The operation for a route such as `GET /ships`.
#[track_caller]
fn operation<'a>(description: &'a Value, route: &str) -> &'a Value {
    let (method, path) = route.split_once(' ').unwrap();
    description["paths"][path]
        .get(method.to_lowercase())
        .unwrap_or_else(|| panic!("{route} is not described"))
}

/// The schema of a route's request body.
#[track_caller]
fn request(description: &Value, route: &str) -> Validator {
    let content = operation(description, route)["requestBody"]["content"]
        .as_object()
        .unwrap();
    validator(description, &content.values().next().unwrap()["schema"])
}

fn names(object: &Value) -> Vec<&str> {
    object
        .as_object()
        .into_iter()
        .flatten()
        .map(|member| member.0.as_str())
        .collect()
}
