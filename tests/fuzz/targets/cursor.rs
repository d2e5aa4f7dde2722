//! Cursors: any text, any values behind a real header, and those of a row with any name.
#![no_main]

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD as BASE64;
use resourceful::query::Builder;
use resourceful::{Api, Document, Format, Paging, Query, Result};
use resourceful_fuzz::fleet::{Port, Ship, fleet};
use resourceful_fuzz::{check, split};

const SORTS: [&str; 8] = [
    "id",
    "name",
    "-motto,tons",
    "speed",
    "-seen",
    "built,rig",
    "hull",
    "port.open,-port",
];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (choice, bytes) = split(input);
    let (sort, text) = (SORTS[choice % SORTS.len()], String::from_utf8_lossy(bytes));
    let (mut ships, ports) = fleet();
    (ships[0].name, ships[1].motto) = (text.to_string(), Some(text.to_string()));
    let all = ids(&query(sort, "size", "9").expect("a query"), &ships, &ports);

    let size = 1 + bytes.len() % 5;
    let first = query(sort, "size", &size.to_string()).expect("a query");
    let page = first.select(&ships).side_load(&ports).page().expect("a page");
    let document = serde_json::to_value(Document::page(&page).query(&first)).expect("a document");
    let next = document["links"]["next"].as_str().expect("a next page");
    let real = next
        .split(['?', '&'])
        .find_map(|pair| pair.strip_prefix("page%5Bafter%5D="))
        .expect("a cursor");
    assert_eq!(
        ids(&query(sort, "after", real).expect("our own cursor"), &ships, &ports),
        all[size..]
    );

    // A seed is text, so `|` and `^` stand for the bytes that end a value and that mean null.
    let values = bytes.iter().map(|&byte| {
        [(b'|', 0xFF), (b'^', 0xFE)]
            .iter()
            .find(|it| it.0 == byte)
            .map_or(byte, |it| it.1)
    });
    let header = BASE64.decode(real).expect("base64url").into_iter().take(5);
    for cursor in [
        BASE64.encode(header.chain(values).collect::<Vec<_>>()),
        text.into_owned(),
    ] {
        match (query(sort, "after", &cursor), query(sort, "before", &cursor)) {
            _ if cursor.is_empty() => {}
            (Ok(after), Ok(before)) => {
                let (after, before) = (ids(&after, &ships, &ports), ids(&before, &ships, &ports));
                assert!(
                    all.starts_with(&before) && all.ends_with(&after),
                    "{before:?} {after:?} of {all:?}"
                );
                assert!(matches!(all.len().checked_sub(before.len() + after.len()), Some(0 | 1)));
            }
            (Err(error), _) | (_, Err(error)) => check::refusal(&error, Format::JsonApi),
        }
    }
});

fn query(sort: &str, name: &str, value: &str) -> Result<Query<Ship>> {
    Api::new()
        .paging(Paging::Cursor)
        .query(&Builder::new().sort(sort.split(',')).page(name, value).to_string())
}

fn ids(query: &Query<Ship>, ships: &[Ship], ports: &[Port]) -> Vec<u64> {
    query
        .select(ships)
        .side_load(ports)
        .page()
        .expect("a page")
        .iter()
        .map(|ship| ship.id)
        .collect()
}
