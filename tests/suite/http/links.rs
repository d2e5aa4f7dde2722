//! Links under a nested router and behind a proxy. Every request has a `Host` that is not the server's.

use resourceful::{Api, Paging};
use serde_json::json;

use super::client::JSON_API;
use super::servers::{Layout, both, both_in};

#[test]
fn page_links_keep_the_prefix_of_a_nested_router_and_never_take_the_host() {
    for (base, sent, linked) in [
        (None, "/v1/ships", "/v1/ships"),
        (None, "http://elsewhere.invalid/v1/ships", "/v1/ships"),
        (Some("/v1"), "/v1/ships", "/v1/ships"),
        (
            Some("https://example.com/v1/"),
            "/v1/ships",
            "https://example.com/v1/ships",
        ),
        (
            Some("https://example.com/api/v1"),
            "/v1/ships",
            "https://example.com/api/v1/ships",
        ),
        (
            Some("https://example.com/v"),
            "/v1/ships",
            "https://example.com/v/v1/ships",
        ),
        (Some("https://v1"), "/v1/ships", "https://v1/v1/ships"),
    ] {
        for layout in [Layout::Wrapped, Layout::Nested, Layout::Bare] {
            both_in(
                layout,
                base.map_or_else(Api::new, |base| Api::new().base_url(base)),
                |server| {
                    let page = |number| format!("?sort=name&page%5Bnumber%5D={number}&page%5Bsize%5D=1");
                    let answer = server
                        .get(&format!("{sent}{}", page(2)))
                        .header("X-Forwarded-Host", "proxy.invalid")
                        .send();
                    let [first, own, last] = [1, 2, 3].map(|number| format!("{linked}{}", page(number)));
                    let links = json!({"self": own, "first": first, "prev": first, "next": last, "last": last});
                    assert_eq!(answer.json()["links"], links);
                },
            );
        }
    }
}

#[test]
fn links_are_right_behind_a_proxy_that_takes_off_the_prefix() {
    both(Api::new().base_url("https://example.com/api"), |server| {
        let document = server.get("/ships/1").send().json();
        let links = json!({"self": "https://example.com/api/ships/1"});
        assert_eq!((&document["links"], &document["data"]["links"]), (&links, &links));
    });
}

#[test]
fn following_next_visits_each_resource_once_in_each_paging_style() {
    for (paging, size) in [
        (Paging::Number, "size"),
        (Paging::Offset, "limit"),
        (Paging::Cursor, "size"),
    ] {
        both_in(Layout::Nested, Api::new().paging(paging), |server| {
            let (mut next, mut ids) = (json!(format!("/v1/ships?sort=-name&page[{size}]=2")), Vec::new());
            while let Some(link) = next.as_str() {
                let document = server.get(link).send().json();
                ids.extend(
                    document["data"]
                        .as_array()
                        .unwrap()
                        .iter()
                        .map(|ship| ship["id"].clone()),
                );
                next = document["links"]["next"].clone();
            }
            assert_eq!(ids, ["3", "2", "1"]);
        });
    }
}

#[test]
fn a_page_by_cursors_names_the_profile_in_its_media_type() {
    both(Api::new().paging(Paging::Cursor), |server| {
        let profiled = format!("{JSON_API}; profile=\"https://jsonapi.org/profiles/ethanresnick/cursor-pagination\"");
        assert_eq!(server.get("/ships").send().header("content-type"), profiled);
        assert_eq!(server.get("/ships").header("Accept", &profiled).send().status, 200);
        assert_eq!(
            server.get("/ships?page[number]=1").send().header("content-type"),
            JSON_API
        );
        assert_eq!(server.get("/ships/1").send().header("content-type"), JSON_API);
    });
}
