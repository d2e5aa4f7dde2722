//! Writing JSON:API documents.

mod attributes;
mod compound;
mod crates_example;
mod documents;
mod embedded;
mod errors;
pub mod harbour;
mod hiding;
mod ids;
mod links;
mod properties;
mod reach;
mod shapes;
mod shortcuts;
mod values;
mod withholding;

use std::sync::LazyLock;

use resourceful::{Document, Kind, Validation};
use serde_json::Value;

use crate::support;

/// The document, which must pass our validator.
#[track_caller]
pub fn written<T>(document: Document<'_, T>) -> Value {
    let bytes = document.to_vec().unwrap();
    resourceful::validate(&bytes, Validation::new(Kind::Response).fieldsets(true)).unwrap();
    serde_json::from_slice(&bytes).unwrap()
}

/// The cause of an error that must be a 500.
#[track_caller]
pub fn cause(error: resourceful::Error) -> String {
    assert_eq!(error.status(), 500);
    std::error::Error::source(&error).unwrap().to_string()
}

/// The official JSON Schema for responses.
fn official_schema() -> Option<&'static jsonschema::Validator> {
    static SCHEMA: LazyLock<jsonschema::Validator> = LazyLock::new(|| {
        let schema = std::fs::read(support::shared("jsonapi/schema.json").unwrap()).unwrap();
        jsonschema::options()
            .should_validate_formats(true)
            .build(&serde_json::from_slice(&schema).unwrap())
            .unwrap()
    });
    support::shared("").map(|_| &*SCHEMA)
}
