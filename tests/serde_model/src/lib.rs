//! Attributes are read and written as serde_json reads and writes them, over all of serde's data model.
#![cfg(test)]

mod calls;
mod derived;
mod digits;
mod serializers;
mod text;

use resourceful::{Document, FromResource, Resource};
use serde::Serialize;
use serde::de::DeserializeOwned;

#[derive(Resource, FromResource)]
#[resource(type = "holders")]
struct Holder<T> {
    id: u8,
    value: T,
}

const BEFORE: &str = r#"{"data":{"type":"holders","id":"1","attributes":{"value":"#;
const AFTER: &str = "}}}";

/// Reads `json` as an attribute.
fn read<T: Serialize + DeserializeOwned>(json: &str) -> resourceful::Result<T> {
    resourceful::from_slice::<Holder<T>>(format!("{BEFORE}{json}{AFTER}").as_bytes()).map(|holder| holder.value)
}

/// The text of `value` as an attribute.
fn write<T: Serialize>(value: T) -> String {
    let document = Document::one(&Holder { id: 1, value }).to_string().unwrap();
    document
        .strip_prefix(BEFORE)
        .unwrap()
        .strip_suffix(AFTER)
        .unwrap()
        .to_owned()
}

/// Whether this build has `arbitrary_precision`. The CI step that turns it on says so, and is checked.
fn has_arbitrary_precision() -> bool {
    let is_on = serde_json::from_str::<serde_json::Number>("1e999").is_ok();
    assert!(is_on || std::env::var_os("RESOURCEFUL_ARBITRARY_PRECISION").is_none());
    is_on
}
