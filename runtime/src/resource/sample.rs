//! Shows what a type looks like in JSON, by reading a value of it and writing that back.
//!
//! A type's name does not settle this. The `time` crate writes an array or a string, and `rust_decimal`
//! a string or a number, by the features that some crate has turned on; and a `with` module changes either.

use serde_core::Deserialize;
use serde_json::Value;
use serde_json::value::Serializer;

use super::schema::SerializeFn;

/// Each spelling, and then a list of just that.
macro_rules! alone_and_listed {
    ($($json:literal,)*) => { &[$($json,)* $(concat!("[", $json, "]"),)*] };
}

/// JSON that the types of the time, decimal and UUID crates read, and then plain values.
const SPELLINGS: &[&str] = alone_and_listed![
    r#""2024-05-17T09:30:00Z""#,
    r#""2024-05-17T09:30:00""#,
    r#""2024-05-17 09:30:00.0 +00:00:00""#,
    r#""2024-05-17 09:30:00.0""#,
    r#""2024-05-17""#,
    r#""09:30:00.0""#,
    r#""PT1H""#,
    r#""0190a6f3-7c1e-7b52-9d3a-5e8f1c2b4a6d""#,
    r#""1.5""#,
    "[2024, 138, 9, 30, 0, 0, 0, 0, 0]",
    "[2024, 138, 9, 30, 0, 0]",
    "[2024, 138]",
    "[9, 30, 0, 0]",
    "1.5",
    "1",
    "true",
];

/// What `write` gives for the first of the spellings that `T` reads.
pub(crate) fn sample<T: Deserialize<'static>>(write: SerializeFn<T>) -> Option<Value> {
    let value = SPELLINGS.iter().find_map(|json| serde_json::from_str(json).ok())?;
    write(&value, Serializer).ok()
}
