//! `/operations` and `/openapi.json`.

use serde_json::{Value, json};

use super::server::{Blog, changed, id, included, new, to_many, to_one};
use crate::sql::database::{Database, on_both};

on_both! {
    each_kind_of_operation_runs_and_lids_resolve,
    a_batch_whose_last_operation_fails_changes_nothing,
}

fn batch() -> Vec<Value> {
    let on = |name| json!({"type": "articles", "lid": "a", "relationship": name});
    vec![
        json!({"op": "add", "data": {"type": "people", "lid": "p", "attributes": {"name": "Barbara"}}}),
        json!({"op": "add", "href": "/articles", "data": {
            "type": "articles", "lid": "a", "attributes": {"title": "T", "body": "B"},
            "relationships": {"author": {"data": {"type": "people", "lid": "p"}}},
        }}),
        json!({"op": "update", "data": {"type": "articles", "lid": "a", "attributes": {"views": 7}}}),
        json!({"op": "update", "ref": on("tags"), "data": to_many("tags", [1, 2])["data"]}),
        json!({"op": "add", "ref": on("tags"), "data": to_many("tags", [3])["data"]}),
        json!({"op": "remove", "ref": on("tags"), "data": to_many("tags", [1])["data"]}),
        json!({"op": "update", "href": "/comments/3/relationships/article", "data": {"type": "articles", "lid": "a"}}),
        json!({"op": "remove", "ref": {"type": "articles", "id": "1"}}),
    ]
}

fn each_kind_of_operation_runs_and_lids_resolve(database: &Database) {
    let blog = Blog::on(database, &[]);
    let answer = blog.expect(200, "POST", "/operations", json!({"atomic:operations": batch()}));
    let results = answer["atomic:results"].as_array().unwrap();
    assert_eq!((id(&results[0]["data"]), id(&results[1]["data"])), (4, 5));
    // As it was then, before it had tags.
    let mut updated = blog.get("/articles/5")["data"].take();
    updated["relationships"]["tags"]["data"] = json!([]);
    assert_eq!(results[2], json!({"data": updated}));
    assert_eq!(results[2]["data"]["attributes"]["views"], 7);
    assert_eq!(results[3..], vec![json!({}); 5]);
    let article = blog.get("/articles/5?include=author,comments,tags");
    assert_eq!(included(&article), ["comments/3", "people/4", "tags/2", "tags/3"]);
    assert_eq!(blog.ids("/articles"), [2, 3, 4, 5]);
}

fn a_batch_whose_last_operation_fails_changes_nothing(database: &Database) {
    let blog = Blog::on(database, &[]);
    let before = blog.everything();
    let orphan = changed("articles", 2, json!({}), json!({"author": to_one("people", 99)}));
    for (status, pointer, last) in [
        (
            409,
            "/data/attributes/name",
            json!({"op": "add", "data": new("tags", json!({"name": "news"}), json!({}))["data"]}),
        ),
        (404, "", json!({"op": "remove", "ref": {"type": "articles", "id": "1"}})),
        (
            404,
            "/data/relationships/author",
            json!({"op": "update", "data": orphan["data"]}),
        ),
        (
            400,
            "/ref/lid",
            json!({"op": "remove", "ref": {"type": "articles", "lid": "unknown"}}),
        ),
    ] {
        let operations = [batch(), vec![last]].concat();
        let answer = blog.expect(status, "POST", "/operations", json!({"atomic:operations": operations}));
        assert_eq!(
            answer["errors"][0]["source"]["pointer"],
            format!("/atomic:operations/8{pointer}")
        );
        assert_eq!(blog.everything(), before);
    }
}

#[test]
fn each_described_get_is_served() {
    let blog = Blog::start(&[]);
    let description = blog.get("/openapi.json");
    let paths = description["paths"].as_object().unwrap();
    // Two for each of four types and six relationships, and `/operations`.
    assert_eq!(paths.len(), 21);
    for (path, _) in paths.iter().filter(|(_, item)| item.get("get").is_some()) {
        blog.get(&path.replace("{id}", "1"));
    }
}
