//! What the derives accept. Their errors are in `tests/ui`, and their hygiene in `tests/hygiene`.

mod generics;
mod maps;
mod serde_attributes;
mod to_many;
mod validation;

use resourceful::{Document, Resource};
use serde_json::Value;

/// The resource object.
fn data<T: Resource>(resource: &T) -> Value {
    let mut document: Value = serde_json::from_slice(&Document::one(resource).to_vec().unwrap()).unwrap();
    document["data"].take()
}
