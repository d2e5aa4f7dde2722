//! Bodies as large as they may be, in the shapes that could cost more than their size.

use resourceful::atomic::Results;
use resourceful::{Api, Format, Kind, Limit, Result, from_slice, model};

use crate::graphs::{on, perform};
use crate::people::{Linked, NewPerson, Person, identifier, linked};
use crate::{Case, Trial, faulty};

const WORDS: &str = "limit of 16777216 bytes in a body";
const ATTRIBUTES: &str = r#"{"data":{"type":"people","attributes":{…}}}"#;

pub fn cases() -> Vec<Case> {
    let case = |name, run| Case {
        limit: Limit::BodyBytes,
        name,
        sizes: [16 << 20, (16 << 20) + 1],
        words: WORDS,
        run,
    };
    vec![
        case("one string of escapes", |n| {
            let frame = r#"{"data":{"type":"people","attributes":{"bio":"…"}}}"#;
            on(fill(n, frame, |_| r"\u00e9\n".into()), from_slice::<NewPerson>)
        }),
        case("tiny values", |n| {
            let frame = r#"{"data":{"type":"people","attributes":{"notes":[…]}}}"#;
            on(fill(n, frame, |_| "0".into()), from_slice::<NewPerson>)
        }),
        case("distinct keys", |n| {
            on(
                fill(n, r#"{"data":{"type":"people"},"meta":{…}}"#, key),
                from_slice::<NewPerson>,
            )
        }),
        case("distinct keys, validated", |n| {
            on(fill(n, r#"{"meta":{…}}"#, key), validate)
        }),
        case("unknown attributes", |n| {
            wrong(on(fill(n, ATTRIBUTES, key), from_slice::<NewPerson>))
        }),
        case("one key over and over", |n| {
            wrong(on(fill(n, ATTRIBUTES, |_| key(0)), from_slice::<NewPerson>))
        }),
        case("linkage", |n| {
            on(fill(n, r#"{"data":[…]}"#, identifier), |body| {
                Api::new().linkage::<Person>("friends", body)
            })
        }),
        case("resources", |n| {
            on(
                fill(n, r#"{"data":[…]}"#, |id| linked(id, 0)),
                from_slice::<Vec<Person>>,
            )
        }),
        case("resources, as the document types", |n| {
            on(
                fill(n, r#"{"data":[…]}"#, |id| linked(id, 0)),
                from_slice::<model::Document>,
            )
        }),
        case("one resource over and over", |n| {
            on(fill(n, r#"{"data":[…]}"#, |_| linked(1, 0)), from_slice::<Vec<Person>>)
        }),
        case("resources that each refer to the last", |n| {
            let body = fill(n, r#"{"data":[…]}"#, |id| linked(id, id - usize::from(id % 100 > 0)));
            on(body, from_slice::<Vec<Linked>>)
        }),
        case("a chain of included, validated", |n| {
            let frame = format!(r#"{{"data":{},"included":[…]}}"#, linked(0, 1));
            on(fill(n, &frame, |id| linked(id + 1, id + 2)), validate)
        }),
        case("fields of one resource, validated", |n| {
            let frame = r#"{"data":{"type":"people","id":"1","relationships":{…}}}"#;
            on(fill(n, frame, |nth| format!(r#""k{nth}":{{"data":null}}"#)), validate)
        }),
        case("faults, validated", |n| {
            wrong(on(fill(n, r#"{"data":[…]}"#, |_| "0".into()), validate))
        }),
        case("a server's error objects", |n| {
            wrong(on(fill(n, r#"{"errors":[…]}"#, |_| "{}".into()), from_slice::<Person>))
        }),
        case("a server's error objects, for operations", |n| {
            wrong(on(fill(n, r#"{"errors":[…]}"#, |_| "{}".into()), from_slice::<Results>))
        }),
        case("results of operations", |n| {
            on(
                fill(n, r#"{"atomic:results":[…]}"#, |_| "{}".into()),
                from_slice::<Results>,
            )
        }),
        case("lids in one operation", |n| {
            let frame = r#"{"atomic:operations":[{"op":"add","data":{"type":"people","lid":"a"}},
                {"op":"add","data":{"type":"people","relationships":{"friends":{"data":[…]}}}}]}"#;
            on(fill(n, frame, |_| r#"{"type":"people","lid":"a"}"#.into()), perform)
        }),
        case("members of one ref", |n| {
            let frame = r#"{"atomic:operations":[{"op":"add","data":{"type":"people"},"ref":{"type":"people",…}}]}"#;
            wrong(on(fill(n, frame, key), perform))
        }),
        case("Flat resources", |n| {
            let body = fill(n, r#"{"data":[…]}"#, |id| {
                format!(r#"{{"id":{id},"a":{{"id":0,"a":null}}}}"#)
            });
            on(body, |body| {
                Api::new().format(Format::Flat).from_slice::<Vec<Linked>>(body)
            })
        }),
        case("Classic types and templates", |n| {
            let types = fill(n / 3, "{…}", |nth| format!(r#""t{nth}":[{{"id":1}}]"#));
            let templates = fill(n / 3, "{…}", |nth| format!(r#""people.k{nth}":"/{{people.id}}""#));
            let frame = format!(r#"{{"people":[…],"linked":{types},"links":{templates}}}"#);
            let body = fill(n, &frame, |id| format!(r#"{{"id":{id}}}"#));
            on(body, |body| {
                Api::new().format(Format::Classic).from_slice::<Vec<Person>>(body)
            })
        }),
        case("JSend messages", |n| {
            let body = fill(n, r#"{"status":"fail","data":{…}}"#, key);
            wrong(on(body, |body| {
                Api::new().format(Format::JSend).from_slice::<Person>(body)
            }))
        }),
    ]
}

/// Exactly `bytes` of JSON: `frame`, with as many items as fit in place of its `…`.
fn fill(bytes: usize, frame: &str, item: impl Fn(usize) -> String) -> String {
    let (before, after) = frame.split_once('…').expect("a place for the items");
    let mut body = String::with_capacity(bytes) + before + &item(0);
    for item in (1..).map(item) {
        if body.len() + 1 + item.len() + after.len() > bytes {
            break;
        }
        body.extend([",", &item]);
    }
    body += after;
    body.extend(std::iter::repeat_n(' ', bytes - body.len()));
    body
}

fn key(nth: usize) -> String {
    format!(r#""k{nth}":0"#)
}

fn validate(body: &[u8]) -> Result<()> {
    resourceful::validate(body, Kind::Response)
}

fn wrong(trial: Trial) -> Trial {
    faulty(trial, WORDS)
}
