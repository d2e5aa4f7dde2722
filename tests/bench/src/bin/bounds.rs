//! Writes and reads text of every length, for valgrind to watch in a release build.
//!
//! Code that takes many bytes at a time is tempted to read past the end of its input, and may do so only when
//! it is optimized. So each input here has an allocation of just its own size.

use resourceful::{Api, Document, Format, FromResource, Resource};
use resourceful_bench::workload::{self as blog, Text};
use resourceful_bench::{shop, unknown, wide};
use serde_json::{Value, json};

#[derive(Debug, PartialEq, Resource, FromResource)]
#[resource(type = "notes")]
struct Note {
    id: String,
    text: String,
    nested: Value,
}

fn main() {
    for length in 0..300 {
        for (start, end) in [("", ""), ("\"", ""), ("", "\n"), ("é", "\u{1}")] {
            round_trip(&format!("{start}{}{end}", "a".repeat(length)));
        }
    }

    every_format(blog::INCLUDE, &blog::articles(10, Text::Awkward));
    every_format(shop::INCLUDE, &shop::orders(10));
    every_format(wide::INCLUDE, &wide::listings(10));
    every_format(unknown::INCLUDE, &unknown::parcels(10));
}

fn round_trip(text: &str) {
    let note = Note {
        id: format!("n{text}").into_boxed_str().into(),
        text: text.to_owned(),
        nested: json!({text: [text]}),
    };
    let json = Document::one(&note).to_vec().unwrap().into_boxed_slice();
    assert_eq!(resourceful::from_slice::<Note>(&json).unwrap(), note);
}

fn every_format<T: Resource<Target = T>>(include: &str, rows: &[T]) {
    for &format in Format::ALL {
        let api = Api::new()
            .format(format)
            .base_url(shop::BASE_URL)
            .relationship_links(true);
        let json = Document::many(rows)
            .query(&api.query(include).unwrap())
            .to_vec()
            .unwrap();
        // Parsing it looks at every byte, so valgrind sees one that was never set.
        serde_json::from_slice::<Value>(&json).unwrap();
    }
}
