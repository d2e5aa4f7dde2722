//! Each limit just under and just past it, and text that nobody would write.

use resourceful::{Api, Format, Limit, Paging, Query};
use serde_json::{Value, json};

use super::fleet::*;

#[track_caller]
fn bounded(most: usize, target: impl Fn(usize) -> String, expected: &str) {
    Query::<Ship>::parse(&target(most)).unwrap();
    assert_eq!(fault(&target(most + 1)), expected);
    assert_eq!(fault(&target(most + 150)), expected);
}

fn cycle(steps: usize) -> String {
    ["port", "ships"]
        .into_iter()
        .cycle()
        .take(steps)
        .collect::<Vec<_>>()
        .join(".")
}

#[test]
fn the_query_string_is_bounded() {
    let target = |bytes| format!("/ships?filter[name]={}", "a".repeat(bytes - "filter[name]=".len()));
    bounded(
        65536,
        target,
        "-: This is past the limit of 65536 bytes in a query string.",
    );
}

#[test]
fn paths_are_bounded_in_depth_and_number() {
    let deep = "This is past the limit of 10 relationships in a path (include depth).";
    bounded(
        10,
        |steps| format!("include={}", cycle(steps)),
        &format!("include: {deep}"),
    );
    assert!(Query::<Ship>::parse(&format!("filter[{}.name]=a", cycle(10))).is_ok());
    assert_eq!(
        fault(&format!("filter[{}]=1", cycle(11))),
        format!("filter[{}]: {deep}", cycle(11))
    );
    bounded(
        100,
        |paths| "include=port&".repeat(paths),
        "include: This is past the limit of 100 include paths.",
    );
    bounded(
        100,
        |keys| format!("sort={}", "name,".repeat(keys)),
        "sort: This is past the limit of 100 sort keys.",
    );
}

#[test]
fn the_values_of_all_filters_count_together() {
    let target = |values: usize| {
        format!(
            "filter[tons][gt]=1&filter[name]=a,b&filter[id]=1{}",
            ",1".repeat(values - 4)
        )
    };
    bounded(
        1000,
        target,
        "filter[id]: This is past the limit of 1000 filter values.",
    );
}

#[test]
fn a_size_past_the_limit_is_the_profiles_max_size_error() {
    assert_eq!(
        Query::<Ship>::parse("page[size]=1000")
            .unwrap()
            .window()
            .unwrap()
            .size(),
        1000
    );
    for size in ["1001", "99999999999999999999999"] {
        let error = Query::<Ship>::parse(&format!("page[size]={size}")).unwrap_err();
        assert_eq!(
            serde_json::from_slice::<Value>(&error.to_vec()).unwrap(),
            json!({"errors": [{
                "status": "400",
                "title": "Bad Request",
                "detail": "This is past the limit of 1000 resources in a page (page size).",
                "source": {"parameter": "page[size]"},
                "links": {"type": "https://jsonapi.org/profiles/ethanresnick/cursor-pagination/max-size-exceeded"},
                "meta": {"page": {"maxSize": 1000}},
            }]})
        );
    }
}

#[test]
fn the_default_size_stays_between_one_and_the_most() {
    let size = |limit, value| {
        Api::new()
            .limit(limit, value)
            .query::<Ship>("")
            .unwrap()
            .window()
            .unwrap()
            .size()
    };
    assert_eq!(
        [
            size(Limit::PageSize, 10),
            size(Limit::DefaultPageSize, 0),
            size(Limit::DefaultPageSize, 50)
        ],
        [10, 1, 50]
    );
}

#[test]
fn an_answer_holds_a_bounded_number_of_faults() {
    for target in ["x&".repeat(30_000), format!("fields[ships]={}", "x,".repeat(30_000))] {
        let faults = faults_of(Query::<Ship>::parse(&target));
        assert_eq!(
            (faults.len(), &*faults[99]),
            (100, "-: There are more faults, past the limit of 100 error objects.")
        );
    }
}

#[test]
fn any_text_is_a_400_or_a_query_whose_links_parse_again() {
    let pieces = [
        "include=",
        "fields[ships]=",
        "fields=",
        "sort=",
        "filter[name]=",
        "filter[",
        "page[",
        "limit=",
        "name=",
        "&",
        "&",
        "&",
        "=",
        "[",
        "]",
        "]=",
        "][",
        ",",
        ".",
        "-",
        "\"",
        "\\",
        "%",
        "%5B",
        "%00",
        "%C3",
        "+",
        "?",
        "/",
        "#",
        "é",
        ":",
        "in",
        "ge",
        "port",
        "name",
        "id",
        "tons",
        "null",
        "1",
        "0",
        "9223372036854775805",
        "size",
        "number",
        "offset",
        "after",
        "cursor",
        "AQ",
    ];
    let apis = [
        Api::new(),
        Api::new().bare_filters(true).echo_query(true).paging(Paging::Cursor),
    ];
    let (mut random, ships, mut valid) = (fastrand::Rng::with_seed(4), ships(), 0);
    for round in 0..40_000 {
        let target: String = (0..random.usize(1..7))
            .map(|_| pieces[random.usize(..pieces.len())])
            .collect();
        let api = &apis[round % 2];
        _ = api.clone().format(Format::Classic).query::<Cargo>(&target);
        match api.query::<Ship>(&target) {
            Err(error) => assert_eq!(error.status(), 400, "{target}"),
            Ok(query) => {
                valid += 1;
                let first = page_of(api, &ships, &target)["links"]["first"].take();
                let again = api.query::<Ship>(first.as_str().unwrap()).unwrap();
                assert_eq!(
                    (again.filters(), again.sort()),
                    (query.filters(), query.sort()),
                    "{target}"
                );
            }
        }
    }
    assert!(valid > 1000, "{valid}");
}
