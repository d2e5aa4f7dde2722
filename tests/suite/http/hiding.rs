//! Narrowing the `Api` for one request, from layers in any order.

use resourceful::{Api, Format};
use serde_json::json;

use super::app::{Ship, argo};
use super::client::{JSON, JSON_API, error};
use super::servers::{Layout, both, both_in};

#[test]
fn a_layer_on_either_side_hides_a_field_for_one_request() {
    for layout in [Layout::Wrapped, Layout::Nested, Layout::Bare] {
        both_in(layout, Api::new(), |server| {
            for side in ["X-Outer", "X-Inner"] {
                let answer = server.get("/v1/ships/1").header(side, "cost").send();
                assert_eq!(
                    answer.json()["data"],
                    json!({"type": "ships", "id": "1", "attributes": {"name": "Argo"}})
                );
                assert_eq!(
                    server.get("/v1/ships?sort=cost").header(side, "cost").send().status,
                    400
                );
                let patch = json!({"data": {"type": "ships", "id": "1", "attributes": {"cost": 1}}});
                let answer = server
                    .request("PATCH", "/v1/ships/1")
                    .header(side, "cost")
                    .typed(JSON_API, patch)
                    .send();
                assert_eq!(answer.status, 400);
            }
            assert_eq!(server.get("/v1/ships/1").send().json()["data"], argo());
        });
    }
}

#[test]
fn what_is_hidden_adds_up_and_cannot_be_shown_again() {
    both(Api::new(), |server| {
        let answer = server
            .get("/ships/1")
            .header("X-Outer", "cost")
            .header("X-Inner", "name")
            .send();
        assert_eq!(answer.json()["data"], json!({"type": "ships", "id": "1"}));
    });
    both(Api::new().hide::<Ship>("name").unwrap(), |server| {
        let answer = server
            .get("/ships/1")
            .header("X-Outer", "cost")
            .header("X-Inner", "nothing")
            .send();
        assert_eq!(answer.json()["data"], json!({"type": "ships", "id": "1"}));
    });
}

#[test]
fn a_misspelt_name_fails_the_request() {
    both(Api::new(), |server| {
        for (side, path) in [
            ("X-Outer", "/ships/1"),
            ("X-Inner", "/ships/1"),
            ("X-Inner", "/careless"),
        ] {
            server.get(path).header(side, "cots").send().is_error(500, "");
        }
    });
}

#[test]
fn a_document_written_without_the_requests_api_is_not_sent() {
    const ADVICE: &str = "give the document the request's query, or its Api from the extractor";
    both(Api::new(), |server| {
        server
            .get("/careless")
            .send()
            .is(200, JSON_API, json!({"data": argo()}));
        for side in ["X-Outer", "X-Inner"] {
            let answer = server.get("/careless").header(side, "cost").send();
            answer.is_error(500, "");
            assert_eq!(
                answer.header("x-cause"),
                format!("a document was written without hiding ships.cost: {ADVICE}")
            );
        }
    });
    both(Api::new().format(Format::Flat), |server| {
        let answer = server.get("/careless").send();
        answer.is(500, JSON, json!({"errors": [error(500, "")]}));
        assert_eq!(
            answer.header("x-cause"),
            format!("a document was not written as flat: {ADVICE}")
        );
    });
}
