//! A client's request, and its reading of the results.

use resourceful::atomic::{self, Change, Results};
use resourceful::model::{Data, Identifier};
use resourceful::{Api, Kind, from_slice};
use serde_json::{Value, json};

use super::server::{Article, ArticlePatch, NewArticle, NewPerson, Person, body, serve_bytes};

fn changes() -> Vec<u8> {
    let (article, tag) = (|| Identifier::local("articles", "b"), Identifier::new("tags", "x"));
    let new = NewArticle {
        title: "Hi".into(),
        author_id: Some(1),
        tags: vec!["y".into()],
    };
    let patch = ArticlePatch {
        id: 5,
        title: Some("\"Bye\"".into()),
        author_id: None,
        tags: None,
    };
    atomic::request([
        Change::add(&NewPerson {
            name: "Ada".into(),
            wage: None,
        })
        .lid("a"),
        Change::add(&new)
            .lid("b")
            .link("author", Data::One(Identifier::local("people", "a"))),
        Change::update(&patch),
        Change::update(&patch).lid("b"),
        Change::replace(article(), "author", Data::Null),
        Change::add_to(article(), "tags", [tag.clone()]),
        Change::remove_from(Identifier::new("articles", "5"), "tags", [tag]),
        Change::remove(article()),
    ])
    .unwrap()
}

#[test]
fn each_change_is_one_operation() {
    resourceful::validate(&changes(), Kind::Operations).unwrap();
    let tags = json!([{"type": "tags", "id": "x"}]);
    assert_eq!(
        serde_json::from_slice::<Value>(&changes()).unwrap(),
        json!({"atomic:operations": [
            {"op": "add", "data": {"type": "people", "lid": "a", "attributes": {"name": "Ada", "wage": null}}},
            {"op": "add", "data": {"type": "articles", "lid": "b", "attributes": {"title": "Hi"}, "relationships": {
                "author": {"data": {"type": "people", "lid": "a"}}, "tags": {"data": [{"type": "tags", "id": "y"}]}}}},
            {"op": "update", "data": {"type": "articles", "id": "5", "attributes": {"title": "\"Bye\""}}},
            {"op": "update", "data": {"type": "articles", "lid": "b", "attributes": {"title": "\"Bye\""}}},
            {"op": "update", "ref": {"type": "articles", "lid": "b", "relationship": "author"}, "data": null},
            {"op": "add", "ref": {"type": "articles", "lid": "b", "relationship": "tags"}, "data": tags},
            {"op": "remove", "ref": {"type": "articles", "id": "5", "relationship": "tags"}, "data": tags},
            {"op": "remove", "ref": {"type": "articles", "lid": "b"}},
        ]})
    );
}

#[test]
fn results_are_read_by_position() {
    let answer = serve_bytes(&Api::new(), &changes()).unwrap().answer.to_string();
    let results: Results = from_slice(answer.as_bytes()).unwrap();
    assert_eq!(results.len(), 8);
    assert_eq!(
        results.get(0).unwrap(),
        Some(Person {
            id: 100,
            name: "Ada".into(),
            wage: Some(90)
        })
    );
    let article = Article {
        id: 101,
        title: "Hi".into(),
        author_id: Some(100),
        tags: vec!["y".into()],
    };
    assert_eq!(results.get(1).unwrap(), Some(article));
    assert_eq!(results.get::<Article>(7).unwrap(), None);
    assert_eq!(
        results.get::<Person>(1).unwrap_err().to_string(),
        r#"409 Conflict: The type must be "people", not "articles". (at /atomic:results/1/data/type)"#
    );
    assert_eq!(
        results.get::<Person>(8).unwrap_err().to_string(),
        "400 Bad Request: There is no result 8. (at /atomic:results)"
    );
}

#[test]
fn an_error_document_comes_back_as_the_servers_error() {
    let sent = serve_bytes(&Api::new(), &body(json!([{"op": "remove", "href": "/articles/x"}]))).unwrap_err();
    let read = from_slice::<Results>(&sent.to_vec()).unwrap_err();
    assert_eq!((read.status().as_u16(), read.objects()), (404, sent.objects()));
}

#[test]
fn no_more_of_a_servers_errors_are_kept_than_an_answer_may_hold() {
    let answer = json!({"errors": vec![json!({"status": "409"}); 5000]}).to_string();
    let error = from_slice::<Results>(answer.as_bytes()).unwrap_err();
    assert_eq!(error.objects().len(), 100);
    assert_eq!(
        error.to_string(),
        "409 Conflict: There are more faults, past the limit of 100 error objects."
    );
}

#[test]
fn malformed_results_are_refused() {
    let fault = |answer: &str| from_slice::<Results>(answer.as_bytes()).unwrap_err().to_string();
    assert_eq!(
        fault(r#"{"meta": {}}"#),
        r#"400 Bad Request: The array "atomic:results" is missing."#
    );
    assert_eq!(
        fault(r#"{"atomic:results": [{}, null]}"#),
        "400 Bad Request: A result must be an object, not null. (at /atomic:results/1)"
    );
}

#[test]
fn a_request_that_cannot_be_made_says_why() {
    let cause = |changes: Vec<Change>| {
        std::error::Error::source(&atomic::request(changes).unwrap_err())
            .unwrap()
            .to_string()
    };
    assert_eq!(cause(Vec::new()), "a request needs at least one operation");
    assert_eq!(
        cause(vec![Change::remove(Identifier::default())]),
        "the target of a change needs an id or a lid"
    );
    assert_eq!(
        cause(vec![
            Change::remove(Identifier::new("articles", "1")).link("author", Data::Null)
        ]),
        "only a change that has an input can `link`"
    );
}
