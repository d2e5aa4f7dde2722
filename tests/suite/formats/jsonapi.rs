//! JSON:API's sample and pages. The rest of it is in `writing`.

use resourceful::model::{Link, LinkObject};
use resourceful::{Api, Document};
use serde_json::json;

use super::blog::{Article, article, one, page, page_link, parsed, written};

#[test]
fn an_article_with_its_author_included() {
    assert_eq!(
        one(&Api::new(), "include=author", &article(1)),
        json!({"data": {"type": "articles", "id": "1", "attributes": {"title": "Hello"},
                        "relationships": {"author": {"data": {"type": "people", "id": "9"}},
                                          "comments": {"data": [{"type": "comments", "id": "5"}]}}},
               "included": [{"type": "people", "id": "9", "attributes": {"name": "Ada"}}]})
    );
}

#[test]
fn page_links_keep_the_query_and_are_null_at_the_ends() {
    let link = |number| page_link("sort=title", number);
    let answer = |number, total| parsed(page(&Api::new(), &link(number), total).body());
    assert_eq!(
        answer(2, 5)["meta"],
        json!({"totalPages": 3, "numPerPage": 2, "totalCount": 5})
    );
    for (number, total, prev, next, last) in [
        (2, 5, Some(1), Some(3), 3),
        (1, 5, None, Some(2), 3),
        (3, 5, Some(2), None, 3),
        (1, 1, None, None, 1),
    ] {
        assert_eq!(
            answer(number, total)["links"],
            json!({"self": link(number), "first": link(1), "prev": prev.map(link), "next": next.map(link),
                   "last": link(last)})
        );
    }
}

#[test]
fn with_no_rows_last_is_first_and_included_is_empty() {
    let (api, link) = (Api::new(), page_link("include=author", 1));
    let rows: [Article; 0] = [];
    assert_eq!(
        written(&api, Document::many(&rows).query(&api.query(&link).unwrap()).total(0)),
        json!({"data": [], "included": [],
               "links": {"self": link, "first": link, "prev": null, "next": null, "last": link},
               "meta": {"totalPages": 0, "numPerPage": 2, "totalCount": 0}})
    );
}

#[test]
fn a_link_is_a_string_or_an_object() {
    let object: LinkObject = serde_json::from_value(json!({"href": "/b", "meta": {"count": 2}})).unwrap();
    assert_eq!(
        written(
            &Api::new(),
            Document::meta_only()
                .link("self", "/a")
                .link("describedby", Link::from(object))
        ),
        json!({"links": {"self": "/a", "describedby": {"href": "/b", "meta": {"count": 2}}}, "meta": {}})
    );
}

#[test]
fn a_member_name_has_separators_only_inside() {
    let is_legal = |name| Document::meta_only().meta(name, 1).to_vec().is_ok();
    assert_eq!(["a", "9", "é", "a-b", "a_b", "a b"].map(is_legal), [true; 6]);
    assert_eq!(["", "-a", "a_", " a", "a.b", "a/b"].map(is_legal), [false; 6]);
}
