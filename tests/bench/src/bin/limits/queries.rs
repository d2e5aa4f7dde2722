//! The limits of a query.

use resourceful::{Api, Document, Limit, Paging, Query, Result};

use crate::people::{Person, everyone_knows_everyone, join, path, people};
use crate::{Case, Trial, faulty, timed};

const ROWS: usize = 10_000;

pub fn cases() -> Vec<Case> {
    let kind = |limit, most, words| {
        move |name, run| Case {
            limit,
            name,
            sizes: [most, most + 1],
            words,
            run,
        }
    };
    let bytes = kind(Limit::QueryBytes, 64 << 10, "limit of 65536 bytes in a query string");
    let depth = kind(Limit::IncludeDepth, 10, "limit of 10 relationships in a path");
    let paths = kind(Limit::IncludePaths, 100, "limit of 100 include paths");
    let keys = kind(Limit::IncludePaths, 100, "limit of 100 sort keys");
    let size = kind(Limit::PageSize, 1000, "limit of 1000 resources in a page");
    let values = kind(Limit::FilterValues, 1000, "limit of 1000 filter values");
    let nesting = kind(Limit::FilterDepth, 8, "limit of 8 filter groups inside one another");
    let groups = kind(Limit::FilterGroups, 100, "limit of 100 filter groups");
    let errors = kind(Limit::ErrorObjects, 100, "limit of 100 error objects");
    vec![
        bytes("one name over and over", |n| {
            let names = |room| fill(room, |_| "fields%5Bpeople%5D=bio&".into());
            answer(&with_room_for_paging(n, names), &people(100))
        }),
        bytes("one long value", |n| {
            let filter = |room: usize| format!("filter[bio][contains]={}", "b".repeat(room - 22));
            answer(&with_room_for_paging(n, filter), &people(ROWS))
        }),
        bytes("distinct unknown keys", |n| {
            faulty(answer(&fill(n, |at| format!("k{at}=&")), &[]), "query string")
        }),
        bytes("brackets", |n| {
            faulty(answer(&format!("filter{}", "[".repeat(n - 6)), &[]), "query string")
        }),
        depth("include, round a dense graph", |n| {
            answer(
                &format!("include={}", join(n, ".", |_| "friends".into())),
                &everyone_knows_everyone(300),
            )
        }),
        depth("filter, round a dense graph", |n| {
            answer(
                &format!("filter[{}bio]=x", "friends.".repeat(n)),
                &everyone_knows_everyone(300),
            )
        }),
        depth("sort", |n| answer(&format!("sort={}.bio", path(0, n)), &people(ROWS))),
        paths("each ten deep", |n| {
            answer(
                &format!("page[size]=1000&include={}", join(n, ",", |nth| path(nth, 10))),
                &people(ROWS),
            )
        }),
        keys("sort keys, each seven deep", |n| {
            answer(
                &format!("sort={}", join(n, ",", |nth| path(nth, 7) + ".bio")),
                &people(ROWS),
            )
        }),
        size("page[size]", |n| {
            answer(&format!("include=a,b&page[size]={n}"), &people(10 * n))
        }),
        values("one list, on many rows", |n| {
            answer(
                &format!("filter[bio][nin]={}", join(n, ",", |nth| format!("bio{nth}"))),
                &people(ROWS),
            )
        }),
        values("many filters, on many rows", |n| {
            answer(&join(n, "&", |nth| format!("filter[bio][ne]={nth}")), &people(ROWS))
        }),
        values("many paths, on many rows", |n| {
            answer(
                &join(n, "&", |nth| format!("filter[{}.bio][ne]=x", path(nth, 10))),
                &people(ROWS / 10),
            )
        }),
        nesting("some, round a dense graph", |n| {
            answer(
                &format!("filter{}[bio]=x", "[friends][some]".repeat(n)),
                &everyone_knows_everyone(300),
            )
        }),
        groups("or, on many rows", |n| {
            answer(
                &join(n, "&", |nth| format!("filter[or][{nth}][{}.bio][ieq]=x", path(nth, 3))),
                &people(ROWS),
            )
        }),
        depth("the first few, round a dense graph", |n| {
            let sizes = join(n, "&", |nth| {
                format!("page[{}friends][size]=20", "friends.".repeat(nth))
            });
            answer(
                &format!("include={}&{sizes}", join(n, ".", |_| "friends".into())),
                &everyone_knows_everyone(300),
            )
        }),
        errors("faults of a query", |n| {
            faulty(answer(&join(n, "&", |at| format!("k{at}=")), &[]), "error objects")
        }),
        // It refuses nothing, so the verdict is whether the page was cut.
        kind(Limit::DefaultPageSize, 25, "cut to 25")("rows", |n| {
            let rows = people(n);
            timed(|| match Query::<Person>::parse("")?.select(&rows).page()?.len() {
                kept if kept == n => Ok(()),
                kept => Err(resourceful::Error::bad_request(format!("cut to {kept}"))),
            })
        }),
    ]
}

/// Exactly `bytes` of pairs.
fn fill(bytes: usize, pair: impl Fn(usize) -> String) -> String {
    let mut query = String::new();
    for pair in (0..).map(pair) {
        if query.len() + pair.len() > bytes {
            break;
        }
        query += &pair;
    }
    query.clone() + &"&".repeat(bytes - query.len())
}

/// A page link repeats the query with a cursor, and is held to the same limit. It leaves out empty pairs.
fn with_room_for_paging(bytes: usize, query: impl Fn(usize) -> String) -> String {
    const ROOM: usize = 500;
    query(bytes - ROOM) + &"&".repeat(ROOM)
}

/// Parses a query, runs it in memory, and writes its page.
fn answer(query: &str, rows: &[Person]) -> Trial {
    timed(|| -> Result<_> {
        let query = Api::new()
            .paging(Paging::Cursor)
            .echo_query(true)
            .extended_queries(true)
            .query::<Person>(query)?;
        let page = query.select(rows).page()?;
        Document::page(&page).side_load(rows).query(&query).to_vec()
    })
}
