//! Local ids.

use serde_json::{Value, json};

use super::server::{refused, serve};

fn add_person(lid: &str) -> Value {
    json!({"op": "add", "data": {"type": "people", "lid": lid, "attributes": {"name": "Ada"}}})
}

fn add_article(lid: &str, author: Value) -> Value {
    json!({"op": "add", "data": {"type": "articles", "lid": lid, "attributes": {"title": "Hi"},
                                 "relationships": {"author": {"data": author}}}})
}

#[test]
fn a_lid_stands_for_the_new_id_wherever_an_id_can() {
    let (person, article) = (
        json!({"type": "people", "lid": "a"}),
        json!({"type": "articles", "lid": "a"}),
    );
    let served = serve(json!([
        add_person("a"),
        add_article("a", person.clone()),
        {"op": "update", "data": article},
        {"op": "update", "ref": article, "data": article},
        {"op": "update", "ref": article, "data": {"type": "articles", "id": "101"}},
        {"op": "update", "data": {"type": "articles", "id": null, "lid": "a"}},
        {"op": "update", "ref": {"type": "articles", "lid": "a", "relationship": "author"}, "data": person},
        {"op": "remove", "ref": article},
    ]));
    let update = "update article 101: None by None with None";
    assert_eq!(
        served.log,
        [
            r#"create person "Ada""#,
            r#"create article "Hi" by Some(100) with []"#,
            update,
            update,
            update,
            update,
            r#"Replace("author") of 101: [people/100]"#,
            "remove article 101"
        ]
    );
}

#[test]
fn a_lid_has_the_type_of_its_resource_and_not_of_its_collection() {
    let served = serve(json!([
        {"op": "add", "href": "/labels", "data": {"type": "tags", "id": "rust", "lid": "a"}},
        {"op": "add", "href": "/articles/1/relationships/tags", "data": [{"type": "tags", "lid": "a"}]},
        {"op": "remove", "ref": {"type": "tags", "lid": "a"}},
    ]));
    assert_eq!(
        served.log,
        [
            r#"create tag Some("rust")"#,
            r#"AddTo("tags") of 1: [tags/rust]"#,
            "remove tag rust"
        ]
    );
}

#[test]
fn a_repeated_lid_is_a_400_with_its_pointer() {
    assert_eq!(
        refused(json!([add_person("a"), add_person("b"), add_person("a")])),
        [r#"400 2/data/lid: An earlier operation has taken the lid "a"."#]
    );
}

#[test]
fn an_unknown_lid_in_a_target_is_a_400_with_its_pointer() {
    let article = json!({"type": "articles", "lid": "a"});
    let detail = r#"No earlier operation adds a resource of type "articles" with the lid "a"."#;
    assert_eq!(
        refused(json!([
            add_person("a"),
            {"op": "remove", "ref": article},
            {"op": "update", "data": article},
            add_article("a", json!(null)),
        ])),
        [format!("400 1/ref/lid: {detail}"), format!("400 2/data/lid: {detail}")]
    );
}

#[test]
fn an_unknown_lid_in_linkage_is_a_400_with_its_pointer() {
    assert_eq!(
        refused(json!([
            add_article("x", json!({"type": "people", "lid": "a"})),
            add_person("a")
        ])),
        [r#"400 0/data/relationships/author/data/lid: No earlier resource of type "people" has the lid "a"."#]
    );
    let tags = json!([{"type": "tags", "id": "1"}, {"type": "tags", "lid": "a"}]);
    assert_eq!(
        refused(json!([add_person("a"), {"op": "add", "href": "/articles/1/relationships/tags", "data": tags}])),
        [r#"400 1/data/1/lid: No earlier resource of type "tags" has the lid "a"."#]
    );
}

#[test]
fn an_update_whose_data_is_another_resource_is_a_conflict() {
    assert_eq!(
        refused(json!([
            add_article("a", json!(null)),
            add_article("b", json!(null)),
            {"op": "update", "ref": {"type": "articles", "lid": "a"}, "data": {"type": "articles", "lid": "b"}},
        ])),
        [r#"409 2/data: The id "101" is not that of the URL, "100"."#]
    );
}
