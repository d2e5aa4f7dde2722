//! The `self` link and the page links.

use resourceful::query::Page;
use resourceful::{Api, Document, Paging, Query};
use serde_json::{Value, json};

use super::fleet::*;

/// `first`, `prev`, `next` and `last`, each as the value of its first parameter.
fn positions(document: &Value) -> [Option<u64>; 4] {
    let position = |link: &str| link.split(['=', '&']).nth(1).unwrap().parse().unwrap();
    ["first", "prev", "next", "last"].map(|name| document["links"][name].as_str().map(position))
}

#[test]
fn every_page_link_keeps_every_other_parameter() {
    let api = Api::new().base_url("https://example.com/v1");
    let target =
        "/ships?filter[inService]=true&page[number]=2&include=port&fields%5Bships%5D=name&page%5Bsize%5D=2&sort=name";
    let document = page_of(&api, &numbered(7), target);
    let link = |number| {
        format!(
            "https://example.com/v1/ships?filter%5BinService%5D=true&include=port&fields%5Bships%5D=name&sort=name\
             &page%5Bnumber%5D={number}&page%5Bsize%5D=2"
        )
    };
    let own = format!(
        "https://example.com/v1{}",
        target.replace('[', "%5B").replace(']', "%5D")
    );
    assert_eq!(
        document["links"],
        json!({"self": own, "first": link(1), "prev": link(1), "next": link(3), "last": link(4)})
    );
    assert_eq!(
        document["meta"],
        json!({"totalPages": 4, "numPerPage": 2, "totalCount": 7})
    );
}

#[test]
fn prev_and_next_are_null_at_the_ends() {
    for (rows, target, expected) in [
        (0, "page[size]=2", [Some(1), None, None, Some(1)]),
        (2, "page[size]=2", [Some(1), None, None, Some(1)]),
        (4, "page[size]=2&page[number]=2", [Some(1), Some(1), None, Some(2)]),
        (4, "page[size]=2&page[number]=9", [Some(1), Some(2), None, Some(2)]),
        (5, "page[limit]=2", [Some(0), None, Some(2), Some(4)]),
        (5, "page[limit]=2&page[offset]=1", [Some(0), Some(0), Some(3), Some(4)]),
        (5, "page[limit]=2&page[offset]=3", [Some(0), Some(1), None, Some(4)]),
    ] {
        assert_eq!(
            positions(&page_of(&Api::new(), &numbered(rows), target)),
            expected,
            "{target}"
        );
    }
}

#[test]
fn next_is_right_without_a_count() {
    let query = Query::<Ship>::parse("page[number]=2&page[size]=2").unwrap();
    let links = |fetched| {
        let page = Page::from_fetched(&query, numbered(fetched));
        positions(&serde_json::to_value(Document::page(&page).query(&query)).unwrap())
    };
    assert_eq!(links(3), [Some(1), Some(1), Some(3), None]);
    assert_eq!(links(2), [Some(1), Some(1), None, Some(2)]);
    assert_eq!(links(0), [Some(1), Some(1), None, None]);
}

#[test]
fn a_total_alone_gives_the_links_and_nothing_gives_none() {
    let (query, ships) = (
        Query::<Ship>::parse("page[number]=2&page[size]=2").unwrap(),
        numbered(2),
    );
    let links = |document: Document<'_, Ship>| positions(&serde_json::to_value(document).unwrap());
    assert_eq!(
        links(Document::many(&ships).query(&query).total(5)),
        [Some(1), Some(1), Some(3), Some(3)]
    );
    assert_eq!(
        links(Document::many(&ships).query(&query).total(4)),
        [Some(1), Some(1), None, Some(2)]
    );
    assert_eq!(links(Document::many(&ships).query(&query)), [None; 4]);
}

#[test]
fn the_setting_picks_the_style_of_a_request_that_names_none() {
    let first =
        |paging, target| page_of(&Api::new().bare_filters(true).paging(paging), &[], target)["links"]["first"].take();
    assert_eq!(first(Paging::Number, "limit=3"), "?page%5Bnumber%5D=1&page%5Bsize%5D=3");
    assert_eq!(
        first(Paging::Offset, "page[size]=3"),
        "?page%5Boffset%5D=0&page%5Blimit%5D=3"
    );
    assert_eq!(first(Paging::Cursor, ""), "?page%5Bsize%5D=25");
    assert_eq!(
        first(Paging::Cursor, "page[number]=2"),
        "?page%5Bnumber%5D=1&page%5Bsize%5D=25"
    );
    assert_eq!(
        first(Paging::Number, "page[cursor]="),
        "?page%5Bcursor%5D=&page%5Bsize%5D=25"
    );
}

#[test]
fn a_link_is_a_valid_reference_to_this_server() {
    for (base, target, expected) in [
        (None, "/ships", "/ships"),
        (None, "//other.example/ships", "/.//other.example/ships"),
        (None, "/\\other.example", "/%5Cother.example"),
        (None, "http://other.example//ships", "/.//ships"),
        (None, "mailto:x?sort=name", "/mailto:x?sort=name"),
        (
            None,
            "/a b/é#%?filter[name]=\"<%>\",#%41+\n",
            "/a%20b/%C3%A9%23%25?filter%5Bname%5D=%22%3C%25%3E%22,%23%41+%0A",
        ),
        (Some("/"), "//other.example", "/.//other.example"),
        (
            Some("https://example.com"),
            "https://other.example/ships",
            "https://example.com/ships",
        ),
        (Some("https://example.com/v1"), "/ships", "https://example.com/v1/ships"),
        (
            Some("https://example.com/v1"),
            "/v1/ships",
            "https://example.com/v1/ships",
        ),
        (
            Some("https://example.com/v1"),
            "/v10/ships",
            "https://example.com/v1/v10/ships",
        ),
        (
            Some("https://example.com/api/v1"),
            "/v1/ships",
            "https://example.com/api/v1/ships",
        ),
        (Some("/v1"), "/v1/ships", "/v1/ships"),
    ] {
        let api = base.map_or(Api::new(), |base| Api::new().base_url(base));
        assert_eq!(page_of(&api, &[], target)["links"]["self"], expected);
    }
}
