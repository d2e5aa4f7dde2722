//! Each kind of operation, by `ref` and by `href`.

use resourceful::Api;
use serde_json::{Value, json};

use super::server::{body, refused_by, serve, serve_bytes};

/// The operation must reach the program alike by both targets, and have an empty result.
#[track_caller]
fn on_article(op: &str, relationship: Option<&str>, data: Option<Value>, expected: &str) {
    let mut by_ref = json!({"op": op, "ref": {"type": "articles", "id": "13"}});
    let mut by_href = json!({"op": op, "href": "/articles/13"});
    if let Some(name) = relationship {
        by_ref["ref"]["relationship"] = name.into();
        by_href["href"] = format!("/articles/13/relationships/{name}").into();
    }
    if let Some(data) = data {
        (by_ref["data"], by_href["data"]) = (data.clone(), data);
    }
    let served = serve(json!([by_ref, by_href]));
    assert_eq!(served.log, [expected, expected]);
    assert_eq!(served.answer, json!({"atomic:results": [{}, {}]}));
}

#[test]
fn a_resource_is_created_with_or_without_a_collection() {
    let data = json!({"type": "articles", "attributes": {"title": "Hi"}});
    let served = serve(json!([{"op": "add", "data": data}, {"op": "add", "href": "/blogPosts", "data": data}]));
    assert_eq!(served.log, [r#"create article "Hi" by None with []"#; 2]);
    let result = |id| {
        json!({"data": {"type": "articles", "id": id, "attributes": {"title": "Hi"},
                        "relationships": {"author": {"data": null}, "tags": {"data": []}}}})
    };
    assert_eq!(served.answer, json!({"atomic:results": [result("100"), result("101")]}));
}

#[test]
fn a_resource_with_the_clients_id_may_have_an_empty_result() {
    let served = serve(json!([{"op": "add", "data": {"type": "tags", "id": "rust"}}]));
    assert_eq!(served.log, [r#"create tag Some("rust")"#]);
    assert_eq!(served.answer, json!({"atomic:results": [{}]}));
}

#[test]
fn a_resource_is_updated_by_its_target_or_by_its_data_alone() {
    let data = json!({"type": "articles", "id": "13", "attributes": {"title": "New"}});
    let expected = r#"update article 13: Some("New") by None with None"#;
    assert_eq!(serve(json!([{"op": "update", "data": data}])).log, [expected]);
    on_article("update", None, Some(data), expected);
}

#[test]
fn in_an_update_missing_is_not_null() {
    let data = json!({"type": "articles", "id": "13", "relationships": {"author": {"data": null}}});
    on_article(
        "update",
        None,
        Some(data),
        "update article 13: None by Some(None) with None",
    );
}

#[test]
fn a_resource_is_removed() {
    for data in [
        None,
        Some(json!(null)),
        Some(json!({})),
        Some(json!({"type": "articles", "id": 13})),
    ] {
        on_article("remove", None, data, "remove article 13");
    }
}

#[test]
fn a_to_one_is_set_and_cleared() {
    let person = json!({"type": "people", "id": "9"});
    on_article(
        "update",
        Some("author"),
        Some(person),
        r#"Replace("author") of 13: [people/9]"#,
    );
    on_article(
        "update",
        Some("author"),
        Some(json!(null)),
        r#"Replace("author") of 13: []"#,
    );
}

#[test]
fn a_to_many_is_added_to_replaced_and_removed_from() {
    let tags = json!([{"type": "tags", "id": "a"}, {"type": "tags", "id": "b"}]);
    on_article(
        "add",
        Some("tags"),
        Some(tags.clone()),
        r#"AddTo("tags") of 13: [tags/a tags/b]"#,
    );
    on_article(
        "update",
        Some("tags"),
        Some(tags.clone()),
        r#"Replace("tags") of 13: [tags/a tags/b]"#,
    );
    on_article("update", Some("tags"), Some(json!([])), r#"Replace("tags") of 13: []"#);
    on_article(
        "remove",
        Some("tags"),
        Some(tags),
        r#"RemoveFrom("tags") of 13: [tags/a tags/b]"#,
    );
}

#[test]
fn operations_as_orbit_sends_them_are_understood() {
    let (tag, tags) = (
        json!({"type": "tags", "id": "a"}),
        json!({"type": "articles", "id": 1, "relationship": "tags"}),
    );
    let served = serve(json!([
        {"op": "add", "ref": tag, "data": tag},
        {"op": "add", "ref": {"type": "people"}, "data": {"type": "people", "attributes": {"name": "Ada"}}},
        {"op": "add", "ref": tags, "data": tag},
        {"op": "remove", "ref": tags, "data": tag},
    ]));
    assert_eq!(
        served.log,
        [
            r#"create tag Some("a")"#,
            r#"create person "Ada""#,
            r#"AddTo("tags") of 1: [tags/a]"#,
            r#"RemoveFrom("tags") of 1: [tags/a]"#
        ]
    );
}

#[test]
fn an_href_is_read_under_the_base_url() {
    let api = Api::new().base_url("https://example.com/v1");
    let remove = |href| body(json!([{"op": "remove", "href": href}]));
    for href in [
        "https://example.com/v1/tags/a%2Fb%20c",
        "/v1/tags/a%2Fb%20c",
        "tags/a%2Fb%20c",
    ] {
        assert_eq!(serve_bytes(&api, &remove(href)).unwrap().log, ["remove tag a/b c"]);
    }
    let elsewhere = [
        "https://example.org/v1/tags/a",
        "//example.org/tags",
        "/v10/tags/a",
        "/tags/a",
    ];
    for href in elsewhere
        .into_iter()
        .chain(["/v1/tags/a?b", "/v1/tags/", "/v1/tags/%FF", "/v1/articles/1/tags", ""])
    {
        let forms = "/v1/TYPE, /v1/TYPE/ID or /v1/TYPE/ID/relationships/NAME";
        assert_eq!(
            refused_by(&api, &remove(href)),
            [format!("400 0/href: {href:?} is not of the form {forms}.")]
        );
    }
}

#[test]
fn meta_and_at_members_are_passed_over() {
    let request = json!({"meta": {"a": 1}, "@b": 2, "atomic:operations": [
        {"op": "remove", "ref": {"type": "articles", "id": "1"}, "meta": {"c": 3}, "@d": 4}]});
    assert_eq!(
        serve_bytes(&Api::new(), request.to_string().as_bytes()).unwrap().log,
        ["remove article 1"]
    );
}
