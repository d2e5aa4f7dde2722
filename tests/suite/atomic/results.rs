//! What a program records, and the answer that is made of it.

use std::error::Error as _;

use resourceful::atomic::{self, Operations, Outcome};
use resourceful::http::Exchange;
use resourceful::{Api, Document, Result};
use serde_json::{Value, json};

use super::server::{Person, body};

const ADA: fn() -> Person = || Person {
    id: 9,
    name: "Ada".into(),
    wage: None,
};

fn only(api: &Api, operation: Value) -> Operations {
    api.operations(&body(json!([operation]))).unwrap()
}

fn record<T>(operations: &mut Operations, document: Document<'_, T>) -> Result<()> {
    let outcome = operations.current().unwrap().outcome(document);
    operations.record(outcome)
}

fn answer(operations: &Operations) -> Value {
    serde_json::from_slice(operations.to_response().unwrap().body()).unwrap()
}

#[track_caller]
fn cause<T: std::fmt::Debug>(result: Result<T>) -> String {
    let error = result.unwrap_err();
    assert_eq!(error.status(), 500);
    error.source().unwrap().to_string()
}

#[test]
fn a_result_holds_only_data_and_meta() {
    let api = Api::new().base_url("https://example.com").jsonapi_member(true);
    let mut operations = only(&api, json!({"op": "update", "data": {"type": "people", "id": "9"}}));
    record(
        &mut operations,
        Document::one(&ADA()).meta("rows", 1).link("describedby", "/schema"),
    )
    .unwrap();
    assert_eq!(
        answer(&operations),
        json!({
            "atomic:results": [{
                "data": {"type": "people", "id": "9", "attributes": {"name": "Ada", "wage": null},
                         "links": {"self": "https://example.com/people/9"}},
                "meta": {"rows": 1}
            }],
            "jsonapi": {"version": "1.1", "ext": [atomic::URI]}
        })
    );
}

#[test]
fn a_removal_may_have_meta_but_no_data() {
    let mut operations = only(&Api::new(), json!({"op": "remove", "href": "/people/9"}));
    assert_eq!(
        cause(record(&mut operations, Document::one(&ADA()))),
        "the outcome of a removal or of a change of a relationship must have no data"
    );
    record(&mut operations, Document::meta_only().meta("rows", 1)).unwrap();
    assert_eq!(answer(&operations), json!({"atomic:results": [{"meta": {"rows": 1}}]}));
}

#[test]
fn a_resource_that_the_server_names_must_be_in_its_result() {
    let mut operations = only(&Api::new(), json!({"op": "add", "data": {"type": "people"}}));
    assert_eq!(
        cause(operations.record(Ok(Outcome::empty()))),
        "the outcome of an operation that creates must hold the resource"
    );
    record(&mut operations, Document::<Person>::identifier(Some(&9))).unwrap();
    assert_eq!(
        answer(&operations),
        json!({"atomic:results": [{"data": {"type": "people", "id": "9"}}]})
    );
}

#[test]
fn there_are_exactly_as_many_results_as_operations() {
    let mut operations = only(&Api::new(), json!({"op": "remove", "href": "/people/9"}));
    assert_eq!(cause(operations.to_response()), "operation 0 has no outcome");
    operations.record(Ok(Outcome::empty())).unwrap();
    assert_eq!(
        cause(operations.record(Ok(Outcome::empty()))),
        "no operation is left to record"
    );
}

#[test]
fn request_and_answer_name_the_extension() {
    let (api, request) = (
        Api::new().extension(atomic::URI),
        body(json!([{"op": "remove", "href": "/people/9"}])),
    );
    let read = |media_type| {
        let head = http::Request::post("/operations")
            .header("Content-Type", media_type)
            .body(())
            .unwrap();
        Exchange::new(&api, &head.into_parts().0)?.operations(&request)
    };
    assert_eq!(read("application/vnd.api+json").unwrap_err().status(), 415);
    let mut operations = read(atomic::MEDIA_TYPE).unwrap();
    operations.record(Ok(Outcome::empty())).unwrap();
    assert_eq!(
        operations.to_response().unwrap().headers()["Content-Type"],
        atomic::MEDIA_TYPE
    );
}

#[test]
fn an_operation_can_be_held_across_an_await() {
    fn is_send_and_sync<T: Send + Sync>() {}
    is_send_and_sync::<(Operations, atomic::Operation<'_>, Outcome)>();
}
