//! The workloads from serde structs, tuned for each: one pass, with borrowed or parsed ids, one struct
//! for all included types so that nothing is buffered, and strings moved into place.

pub mod blog;
pub mod shop;
pub mod wide;

use resourceful::Format;
use serde::Deserialize;

/// The JSON crate that reads the structs.
#[derive(Clone, Copy)]
pub enum Parser {
    SerdeJson,
    Sonic,
}

impl Parser {
    fn parse<'a, T: Deserialize<'a>>(self, bytes: &'a [u8]) -> Option<T> {
        match self {
            // Checking UTF-8 once is quicker than `from_slice`, which checks each string.
            Self::SerdeJson => serde_json::from_str(std::str::from_utf8(bytes).ok()?).ok(),
            Self::Sonic => sonic_rs::from_slice(bytes).ok(),
        }
    }

    /// The resources of a Flat or a Jarspec document.
    fn embedded<'a, T: Deserialize<'a>>(self, bytes: &'a [u8]) -> Option<Vec<T>> {
        self.parse(bytes).map(|Data { data }| data)
    }

    /// A Classic document, alone or in JSend's envelope.
    fn classic<'a, T: Deserialize<'a>>(self, format: Format, bytes: &'a [u8]) -> Option<T> {
        match format {
            Format::JSend => self.parse(bytes).map(|Data { data }| data),
            _ => self.parse(bytes),
        }
    }
}

#[derive(Deserialize)]
struct Compound<P, I> {
    data: Vec<P>,
    included: Vec<I>,
}

#[derive(Deserialize)]
struct Resource<T, I, A, R> {
    r#type: T,
    id: I,
    attributes: A,
    relationships: R,
}

#[derive(Deserialize)]
struct Identifier<T, I> {
    r#type: T,
    id: I,
}

impl<T: PartialEq, I> Identifier<T, I> {
    /// The id, if the type is the right one.
    fn of(self, wanted: T) -> Option<I> {
        (self.r#type == wanted).then_some(self.id)
    }
}

#[derive(Deserialize)]
struct Data<T> {
    data: T,
}

/// Converts each item, into a list of just the right size.
fn convert<A, B>(items: Vec<A>, mut each: impl FnMut(A) -> Option<B>) -> Option<Vec<B>> {
    let mut converted = Vec::with_capacity(items.len());
    for item in items {
        converted.push(each(item)?);
    }
    Some(converted)
}
