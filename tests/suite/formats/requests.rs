//! The bodies that a client sends. None has an envelope or a link.

use resourceful::{Document, Format, Lazy, TypedId};
use serde_json::Value;
use serde_json::json;

use super::blog::*;

/// Checks a body in each format, given it in JSON:API, Flat and Classic, and that it reads back.
#[track_caller]
fn check<T>(document: impl Fn() -> Document<'static, T>, bodies: [Value; 3], read: impl Fn(&resourceful::Api, &[u8])) {
    use Format::*;
    for (format, body) in [(JsonApi, 0), (Flat, 1), (Jarspec, 1), (Classic, 2), (JSend, 2)] {
        let api = api(format).base_url(BASE).relationship_links(true).link_objects(true);
        assert_eq!(written(&api, document()), bodies[body], "{format}");
        read(&api, bodies[body].to_string().as_bytes());
    }
}

#[test]
fn a_create_has_no_id() {
    let new = &*Box::leak(Box::new(NewArticle {
        title: "New".into(),
        author: Some(9),
        comments: vec![5].into(),
    }));
    let relationships = json!({"author": {"data": {"type": "people", "id": "9"}},
                               "comments": {"data": [{"type": "comments", "id": "5"}]}});
    let bodies = [
        json!({"data": {"type": "articles", "attributes": {"title": "New"}, "relationships": relationships}}),
        json!({"data": {"title": "New", "author": {"id": "9"}, "comments": [{"id": "5"}]}}),
        json!({"articles": {"title": "New", "links": {"author": "9", "comments": ["5"]}}}),
    ];
    check(
        || Document::request(new),
        bodies,
        |api, body| assert_eq!(&api.from_slice::<NewArticle>(body).unwrap(), new),
    );
}

#[test]
fn a_create_leaves_out_a_relationship_that_it_does_not_set() {
    let new = NewArticle {
        title: "New".into(),
        author: None,
        comments: Lazy::NotFetched,
    };
    assert_eq!(
        written(&api(Format::Classic).base_url(BASE), Document::request(&new)),
        json!({"articles": {"title": "New", "links": {"author": null}}})
    );
}

#[test]
fn a_patch_has_only_what_changes_and_null_clears() {
    static PATCH: ArticlePatch = ArticlePatch {
        id: 1,
        title: None,
        author: Some(None),
        comments: None,
    };
    let bodies = [
        json!({"data": {"type": "articles", "id": "1", "relationships": {"author": {"data": null}}}}),
        json!({"data": {"id": "1", "author": null}}),
        json!({"articles": {"id": "1", "links": {"author": null}}}),
    ];
    let read = |api: &resourceful::Api, body: &[u8]| assert_eq!(api.from_slice::<ArticlePatch>(body).unwrap(), PATCH);
    check(|| Document::request(&PATCH), bodies, read);
}

#[test]
fn linkage_for_a_relationships_url_is_identifiers() {
    let typed = json!({"data": [{"type": "comments", "id": "5"}]});
    check(
        || Document::<Comment>::identifiers(&[5]).for_request(),
        [typed.clone(), typed, json!({"comments": ["5"]})],
        |api, body| {
            assert_eq!(
                api.linkage::<Article>("comments", body).unwrap(),
                [TypedId::of::<Comment>(&5)]
            )
        },
    );
}
