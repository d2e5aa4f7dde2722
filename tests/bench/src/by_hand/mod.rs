//! The workloads' documents from serde structs, tuned for each: all borrowed, no id or
//! link allocated, no list collected that can be streamed, and a fast hash set only for what is shared.

// `object!` names each type parameter after its field.
#![allow(non_camel_case_types)]

use serde::{Serialize, Serializer};

struct Stream<I>(I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for Stream<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

/// A struct with these members, each of its own type.
macro_rules! object {
    ($($name:ident: $value:expr),* $(,)?) => {{
        #[derive(Serialize)]
        #[serde(rename_all = "camelCase")]
        struct Object<$($name),*> { $($name: $name),* }
        Object { $($name: $value),* }
    }};
}

pub mod blog;
pub mod shop;
pub mod unknown;
pub mod wide;

#[derive(Serialize)]
#[serde(untagged)]
enum Either<A, B> {
    Left(A),
    Right(B),
}

/// Puts a Classic document in JSend's envelope.
pub fn jsend(classic: impl Serialize) -> impl Serialize {
    object!(status: "success", data: classic)
}

/// The Flat document of these resources.
pub fn flat(embedded: impl Serialize) -> impl Serialize {
    object!(data: embedded)
}

/// The Jarspec document of these resources, at the start of 1970.
pub fn jarspec(embedded: impl Serialize) -> impl Serialize {
    object!(status: "ok", code: 200, data: embedded, timestamp: "1970-01-01T00:00:00.000Z", version: "1.0.0")
}
