//! Queries in every dialect: parsed, run in memory, written, and paged to the end.
#![no_main]

use resourceful::query::Endpoint;
use resourceful::{Api, Document, Format, Kind, Paging, Query, Validation};
use resourceful_fuzz::fleet::{Ship, fleet};
use resourceful_fuzz::{check, split};
use serde_json::Value;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (choice, target) = split(input);
    let format = Format::ALL[choice % Format::ALL.len()];
    let switch = |bit: usize| (choice / 5) >> bit & 1 == 1;
    let paging = [Paging::Number, Paging::Cursor, Paging::Offset][choice / 20 % 3];
    let api = Api::new()
        .format(format)
        .bare_filters(switch(0))
        .echo_query(switch(1))
        .extended_queries(choice / 60 % 2 == 1)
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
fn answer(api: &Api, query: &Query<Ship>, format: Format) -> (Vec<u64>, Option<u64>, [Option<String>; 2]) {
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
    if format == Format::JsonApi {
        let resources = ["data", "included"]
            .into_iter()
            .filter_map(|name| document[name].as_array());
        resources
            .flatten()
            .for_each(|resource| follow_cut_linkage(api, resource));
    }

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
    let (own, total, [mut link, _]) = answer(api, query, format);
    let mut seen = Vec::new();
    while let Some(url) = link {
        let linked = api.query::<Ship>(&url).expect("a link that parses");
        assert_eq!(
            (linked.predicate(), linked.sort()),
            (query.predicate(), query.sort()),
            "{url}"
        );
        assert_eq!(linked.fields("ships"), query.fields("ships"), "{url}");
        assert!(linked.counts().eq(query.counts()), "{url}");
        assert!(linked.related_paths().eq(query.related_paths()), "{url}");
        let (ids, _, [_, next]) = answer(api, &linked, format);
        assert!(
            ids.iter().all(|id| !seen.contains(id)) && (next.is_none() || !ids.is_empty()),
            "{url}"
        );
        seen.extend(ids);
        link = next;
    }
    assert_eq!(query.wants_total().then_some(seen.len() as u64), total);
    assert!(own.is_empty() || seen.windows(own.len()).any(|run| run == own));
}

/// The `next` links of a relationship that was cut lead through more of it, and repeat nothing.
fn follow_cut_linkage(api: &Api, resource: &Value) {
    let (ships, ports) = fleet();
    let (id, endpoint) = (resource["id"].as_str().expect("an id"), Endpoint::new());
    let fetch = |name: &str, url: &str| {
        let body = if name == "cargo" {
            let query = api
                .relationship_query(&endpoint, name, url)
                .expect("a link that parses");
            let ship: &Ship = &ships[id.parse::<usize>().expect("a ship's id")];
            Document::relationship(ship, name)
                .side_load(&ships)
                .side_load(&ports)
                .query(&query)
                .to_vec()
        } else {
            let query = api
                .relationship_query(&endpoint, name, url)
                .expect("a link that parses");
            let port = ports.iter().find(|port| port.id == id).expect("a port");
            Document::relationship(port, name)
                .side_load(&ships)
                .side_load(&ports)
                .query(&query)
                .to_vec()
        };
        check::tree(&body.expect("linkage")).expect("JSON")
    };

    for name in ["cargo", "ships"] {
        let mut page = resource["relationships"][name].clone();
        let mut seen = page["data"].as_array().cloned().unwrap_or_default();
        while let Some(url) = page["links"]["next"].as_str().map(str::to_owned) {
            page = fetch(name, &url);
            let more = page["data"].as_array().expect("a list");
            assert!(!more.is_empty() && more.iter().all(|it| !seen.contains(it)), "{url}");
            seen.extend_from_slice(more);
        }
    }
}
