//! Which routes are described, and the description as a whole.

use resourceful::openapi::{OpenApi, Route};
use resourceful::query::Endpoint;
use resourceful::{Api, Format};
use serde_json::{Value, json};

use super::fleet::{DESCRIBED, Port, Ship, describe};
use super::{names, operation};

fn routes(description: &Value) -> Vec<String> {
    let paths = description["paths"].as_object().unwrap();
    paths
        .iter()
        .map(|(path, item)| format!("{path} {}", names(item).join(" ")))
        .collect()
}

#[test]
fn each_relationship_has_the_routes_that_it_can_take() {
    let description = OpenApi::new(&Api::new(), "", "")
        .routes::<Ship>(Route::ALL)
        .routes::<Port>(Route::ALL)
        .to_value();
    let expected = [
        "/ports get post",
        "/ports/{id} delete get patch put",
        "/ports/{id}/relationships/ships get",
        "/ports/{id}/ships get",
        "/ships get post",
        "/ships/{id} delete get patch put",
        "/ships/{id}/cargo get",
        "/ships/{id}/escort get",
        "/ships/{id}/port get",
        "/ships/{id}/relationships/cargo delete get patch post",
        "/ships/{id}/relationships/escort get patch",
        "/ships/{id}/relationships/port get patch",
    ];
    assert_eq!(routes(&description), expected);
}

#[test]
fn a_program_picks_its_routes_and_paths() {
    let description = OpenApi::new(&Api::new().base_url("/v1/"), "Fleet", "2")
        .routes::<Ship>(&[Route::List, Route::Delete])
        .routes_at::<Ship>("ports/{port}/docked/", &Endpoint::new(), &[Route::List])
        .to_value();
    assert_eq!(
        routes(&description),
        ["/ports/{port}/docked get", "/ships get", "/ships/{id} delete"]
    );
    assert_eq!(
        operation(&description, "GET /ports/{port}/docked")["operationId"],
        "ships.list2"
    );
    assert_eq!(description["info"], json!({"title": "Fleet", "version": "2"}));
    assert_eq!(description["servers"], json!([{"url": "/v1"}]));
}

#[test]
fn atomic_operations_are_only_json_api_s() {
    let content = operation(&describe(&Api::new()), "POST /operations")["requestBody"]["content"].clone();
    assert_eq!(
        names(&content),
        [r#"application/vnd.api+json; ext="https://jsonapi.org/ext/atomic""#]
    );
    assert_eq!(
        describe(&Api::new().format(Format::Flat))["paths"].get("/operations"),
        None
    );
}

#[test]
fn what_is_hidden_is_named_nowhere() {
    for api in Format::ALL.iter().map(|format| Api::new().format(*format)) {
        let hiding = ["tonnage", "cargo", "rank"]
            .iter()
            .fold(api.clone(), |api, name| api.hide::<Ship>(name).unwrap());
        let text = |api| {
            OpenApi::new(api, "", "")
                .routes::<Ship>(Route::ALL)
                .operations("/o")
                .to_value()
                .to_string()
        };
        let (open, hidden) = (text(&api), text(&hiding));
        for word in ["tonnage", "cargo", "rank", "tanks", "litres"] {
            assert!(open.contains(word) && !hidden.contains(word), "{word}");
        }
    }
}

#[test]
fn utoipa_reads_it_and_loses_nothing() {
    for (_, description) in &*DESCRIBED {
        let read: utoipa::openapi::OpenApi = serde_json::from_value(description.clone()).unwrap();
        let written = serde_json::to_value(read).unwrap();
        for (name, schema) in description["components"]["schemas"].as_object().unwrap() {
            assert_eq!(&written["components"]["schemas"][name], schema, "{name}");
        }
        assert!(written == *description);
    }
}
