//! The limits on depth, on copies of shared resources, and on what is loaded or performed.

use std::task::{Context, Poll, Waker};

use resourceful::{Api, Document, Format, Kind, Limit, Loader, Query, Result, from_slice, model};

use crate::people::*;
use crate::{Case, Trial, faulty, timed};

pub fn cases() -> Vec<Case> {
    let kind = |limit, sizes, words| {
        move |name, run| Case {
            limit,
            name,
            sizes,
            words,
            run,
        }
    };
    let nesting = |past| kind(Limit::Nesting, [128, past], "limit of 128 levels of nesting");
    let expansion = |sizes| kind(Limit::Expansion, sizes, "limit of 100 times a document's size");
    let loaded = kind(
        Limit::LoadedResources,
        [10_000, 10_001],
        "limit of 10000 included resources",
    );
    let operations = kind(Limit::Operations, [1000, 1001], "limit of 1000 atomic operations");
    let errors = kind(Limit::ErrorObjects, [100, 101], "limit of 100 error objects");
    vec![
        nesting(129)("an attribute", |n| on(nested(n), from_slice::<Person>)),
        nesting(129)("the document types", |n| on(nested(n), from_slice::<model::Document>)),
        nesting(129)("the validator", |n| {
            on(nested(n), |body| resourceful::validate(body, Kind::Response))
        }),
        nesting(8_000_000)("an attribute, far past", |n| on(nested(n), from_slice::<Person>)),
        nesting(129)("a chain of Box", |n| on(chain(n), from_slice::<Boxed>)),
        nesting(100_000)("a chain of Box, far past", |n| on(chain(n), from_slice::<Boxed>)),
        // Each is built on one that is already there, so only dropping them goes deep.
        nesting(129)("a chain of Arc, last first", |n| {
            let (end, rest) = (
                r#"{"type":"people","id":"0","attributes":{"bio":""}}"#,
                join(n - 1, ",", |id| linked(id + 1, id)),
            );
            on(format!(r#"{{"data":[{end},{rest}]}}"#), from_slice::<Vec<Shared>>)
        }),
        expansion([100, 101])("copies read of a large resource", |n| {
            let large = format!(
                r#"{{"type":"people","id":"0","attributes":{{"bio":"{}"}}}}"#,
                "b".repeat(1_200_000)
            );
            let data = join(n, ",", |id| linked(id + 1, 0));
            on(
                format!(r#"{{"data":[{data}],"included":[{large}]}}"#),
                from_slice::<Vec<Boxed>>,
            )
        }),
        expansion([90, 1000])("copies embedded of long linkage", |n| {
            embed(
                n,
                Person {
                    friends: (0..20_000).collect(),
                    ..person(0, 1)
                },
            )
        }),
        expansion([90, 10_000])("copies embedded of a large resource", |n| {
            embed(
                n,
                Person {
                    bio: "b".repeat(1_000_000),
                    ..person(0, 1)
                },
            )
        }),
        loaded("one path", |n| {
            load("include=a", (0..n).map(|id| person(id + n, usize::MAX)).collect())
        }),
        kind(Limit::IncludePaths, [100, 101], "limit of 100 include paths")("loaded, each ten deep", |n| {
            load(
                &format!("include={}", join(n, ",", |nth| path(nth, 10))),
                (1..11).map(|id| person(id << 20, usize::MAX)).collect(),
            )
        }),
        operations("each with a lid, and linked to the last", |n| {
            let add = |nth: usize| {
                let last = nth
                    .checked_sub(1)
                    .map_or("null".into(), |lid| format!(r#"{{"type":"people","lid":"{lid}"}}"#));
                format!(
                    r#"{{"op":"add","data":{{"type":"people","lid":"{nth}","relationships":{{"a":{{"data":{last}}}}}}}}}"#
                )
            };
            on(format!(r#"{{"atomic:operations":[{}]}}"#, join(n, ",", add)), perform)
        }),
        errors("faults of a body", |n| {
            let attributes = join(n, ",", |nth| format!(r#""k{nth}":0"#));
            let body = format!(r#"{{"data":{{"type":"people","attributes":{{{attributes}}}}}}}"#);
            faulty(on(body, from_slice::<NewPerson>), "error objects")
        }),
    ]
}

pub fn on<T>(body: String, read: impl FnOnce(&[u8]) -> Result<T>) -> Trial {
    timed(|| read(body.as_bytes()))
}

/// Creates a person for each operation.
pub fn perform(body: &[u8]) -> Result<resourceful::http::Response> {
    let (mut operations, mut ids) = (Api::new().operations(body)?, 0..);
    while let Some(operation) = operations.current() {
        let created = operation.input::<NewPerson>().map(|_| ids.next());
        let outcome = created.and_then(|id| operation.outcome(Document::<Person>::identifier(id.as_ref())));
        operations.record(outcome)?;
    }
    operations.to_response()
}

/// A document with this many levels.
fn nested(levels: usize) -> String {
    let notes = "[".repeat(levels - 3) + &"]".repeat(levels - 3);
    format!(r#"{{"data":{{"type":"people","id":"1","attributes":{{"notes":{notes}}}}}}}"#)
}

fn chain(length: usize) -> String {
    let (between, end) = (
        join(length - 2, ",", |id| linked(id + 1, id + 2)),
        identifier(length - 1),
    );
    format!(r#"{{"data":{},"included":[{between},{end}]}}"#, linked(0, 1))
}

/// Writes `rows` people in Flat, who all embed `shared`.
fn embed(rows: usize, shared: Person) -> Trial {
    let rows: Vec<_> = (1..=rows).map(|id| person(id, 1)).collect();
    timed(|| {
        let query = Api::new().format(Format::Flat).query("include=a")?;
        Document::many(&rows).side_load([&shared]).query(&query).to_vec()
    })
}

/// Loads from an endless tree of people, and writes the document.
fn load(query: &str, rows: Vec<Person>) -> Trial {
    let fetch = |ids: Vec<usize>| async { Ok(ids.into_iter().map(|id| person(id, usize::MAX)).collect()) };
    timed(|| {
        let (query, loader) = (Query::parse(query)?, Loader::new().by_ids::<Person, _>(fetch));
        let loading = std::pin::pin!(loader.load(&query, &rows));
        let Poll::Ready(loaded) = loading.poll(&mut Context::from_waker(Waker::noop())) else {
            unreachable!("no fetch waits")
        };
        Document::many(&rows).side_load(&loaded?).query(&query).to_vec()
    })
}
