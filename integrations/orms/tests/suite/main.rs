//! The ORMs' tests, as one binary.

mod with_diesel;
mod with_sea_orm;

use serde_json::{Value, json};

fn body(data: Value) -> Vec<u8> {
    json!({"data": data}).to_string().into_bytes()
}

fn parsed(document: resourceful::Result<String>) -> Value {
    serde_json::from_str(&document.unwrap()).unwrap()
}

/// The ids in a list of resources, with spaces between them.
fn ids(resources: &Value) -> String {
    let ids = resources
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["id"].as_str().unwrap());
    ids.collect::<Vec<_>>().join(" ")
}
