//! Queries in every dialect: parsed, run in memory, written, and paged to the end.
#![no_main]

use resourceful::{Api, Document, Format, Kind, Paging, Query, Validation};
use resourceful_fuzz::fleet::{Ship, fleet};
use resourceful_fuzz::{check, split};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (choice, target) = split(input);
    let format = Format::ALL[choice % 5];
    let switch = |bit: usize| (choice / 5) >> bit & 1 == 1;
    let paging = [Paging::Number, Paging::Cursor, Paging::Offset][choice / 20 % 3];
    let api = Api::new()
        .format(format)
        .bare_filters(switch(0))
        .echo_query(switch(1))
        .paging(paging);
    match api.query::<Ship>(&String::from_utf8_lossy(target)) {
        Ok(query) => follow(&api, format, &query),
        Err(error) => {
            assert_eq!(error.status(), 400);
            check::refusal(&error, format);
        }
    }
});

/// The ids on a query's page, the count of all matching rows, and its `first` and `next` links.
fn answer(query: &Query<Ship>, format: Format) -> (Vec<u64>, Option<u64>, [Option<String>; 2]) {
    let (ships, ports) = fleet();
    let page = query.select(&ships).side_load(&ports).page().expect("a page");
    let response = Document::page(&page)
        .side_load(&ships)
        .side_load(&ports)
        .query(query)
        .to_response();
    let response = response.expect("a document");
    if format == Format::JsonApi {
        resourceful::validate(response.body(), Validation::new(Kind::Response).fieldsets(true)).expect("validity");
    }
    let document = check::tree(response.body()).expect("JSON with no member twice");
    let link = |name: &str| match format {
        Format::Jarspec => {
            let mut links = response.headers()["Link"].to_str().expect("ASCII").split(", ");
            links.find_map(|link| link.strip_prefix('<')?.strip_suffix(&format!(">; rel=\"{name}\"")))
        }
        Format::Classic => document["meta"][name].as_str(),
        Format::JSend => document["data"]["meta"][name].as_str(),
        _ => document["links"][name].as_str(),
    };
    let links = ["first", "next"].map(|name| link(name).map(str::to_owned));
    (page.iter().map(|ship| ship.id).collect(), page.total(), links)
}

/// From `first`, `next` visits each matching row once, and every link means the same query.
fn follow(api: &Api, format: Format, query: &Query<Ship>) {
    let (own, total, [mut link, _]) = answer(query, format);
    let mut seen = Vec::new();
    while let Some(url) = link {
        let linked = api.query::<Ship>(&url).expect("a link that parses");
        assert_eq!(
            (linked.filters(), linked.sort()),
            (query.filters(), query.sort()),
            "{url}"
        );
        assert_eq!(linked.fields("ships"), query.fields("ships"), "{url}");
        let (ids, _, [_, next]) = answer(&linked, format);
        assert!(
            ids.iter().all(|id| !seen.contains(id)) && (next.is_none() || !ids.is_empty()),
            "{url}"
        );
        seen.extend(ids);
        link = next;
    }
    assert_eq!(Some(seen.len() as u64), total);
    assert!(own.is_empty() || seen.windows(own.len()).any(|run| run == own));
}
