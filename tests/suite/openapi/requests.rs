//! The description of request bodies agrees with the reader.

use resourceful::{Api, Document, Kind, validate};
use serde_json::{Value, json};

use super::fleet::{DESCRIBED, NewPort, NewShip, Ship, ShipPatch, describe};
use super::request;

fn fram() -> Value {
    json!({"data": {
        "type": "ships",
        "attributes": {"name": "Fram", "motto": null, "tonnage": 402, "rig": "brig", "signalCode": "LMEM"},
        "relationships": {
            "port": {"data": {"type": "ports", "id": "7"}},
            "escort": {"data": null},
            "cargo": {"data": [{"type": "tanks", "id": "1"}]}
        }
    }})
}

fn bytes(value: &Value) -> Vec<u8> {
    value.to_string().into_bytes()
}

#[test]
fn what_a_client_writes_fits_in_every_format() {
    let new: NewShip = resourceful::from_slice(&bytes(&fram())).unwrap();
    let patch = json!({"data": {"type": "ships", "id": "1", "attributes": {"motto": null}}});
    let patch: ShipPatch = resourceful::from_slice(&bytes(&patch)).unwrap();
    let ship = &super::fleet::ships()[0];
    for (api, description) in &*DESCRIBED {
        for (route, document) in [
            ("POST /ships", Document::request(&new)),
            ("PUT /ships/{id}", Document::request(&new)),
            ("PATCH /ships/{id}", Document::request(&patch)),
            (
                "PATCH /ships/{id}/relationships/port",
                Document::relationship(ship, "port").for_request(),
            ),
            (
                "PATCH /ships/{id}/relationships/escort",
                Document::<Ship>::identifier(None).for_request(),
            ),
            (
                "DELETE /ships/{id}/relationships/cargo",
                Document::relationship(ship, "cargo").for_request(),
            ),
        ] {
            let (text, schema) = (document.api(api).to_string().unwrap(), request(description, route));
            assert!(
                schema.is_valid(&serde_json::from_str(&text).unwrap()),
                "{route}: {text}"
            );
            let wrong = text
                .replace("null", "true")
                .replace("\"7\"", "true")
                .replace("\"-1\"", "true");
            assert!(
                !schema.is_valid(&serde_json::from_str(&wrong).unwrap()),
                "{route}: {wrong}"
            );
        }
    }
}

#[test]
fn a_field_is_required_exactly_when_the_reader_needs_it() {
    let (schema, mut required) = (request(&describe(&Api::new()), "POST /ships"), Vec::new());
    for section in ["attributes", "relationships"] {
        for name in super::names(&fram()["data"][section]) {
            let mut body = fram();
            body["data"][section].as_object_mut().unwrap().remove(name);
            assert_eq!(
                schema.is_valid(&body),
                resourceful::from_slice::<NewShip>(&bytes(&body)).is_ok(),
                "{name}"
            );
            required.extend((!schema.is_valid(&body)).then(|| name.to_owned()));
        }
    }
    assert_eq!(required, ["name", "rig", "port"]);
}

#[test]
fn unknown_and_hidden_fields_are_refused_unless_they_are_ignored() {
    let mut unknown = fram();
    unknown["data"]["attributes"]["nme"] = "Fram".into();
    let hiding = Api::new().hide::<Ship>("motto").unwrap();
    for (api, body) in [(Api::new(), unknown), (hiding, fram())] {
        for ignored in [false, true] {
            let api = api.clone().ignore_unknown_fields(ignored);
            assert_eq!(request(&describe(&api), "POST /ships").is_valid(&body), ignored);
            assert_eq!(api.from_slice::<NewShip>(&bytes(&body)).is_ok(), ignored);
        }
    }
}

#[test]
fn only_a_type_that_takes_a_client_s_id_describes_one() {
    let description = describe(&Api::new());
    let members = |name: &str| super::names(&description["components"]["schemas"][name]["properties"]);
    assert_eq!(members("ShipCreate"), ["attributes", "relationships", "type"]);
    assert_eq!(members("PortCreate"), ["attributes", "id", "type"]);
    let body = json!({"data": {"type": "ports", "id": "7", "attributes": {"city": "Oslo"}}});
    assert!(request(&description, "POST /ports").is_valid(&body));
    assert_eq!(resourceful::from_slice::<NewPort>(&bytes(&body)).unwrap().id, Some(7));
}

#[test]
fn atomic_operations_fit() {
    let schema = request(&describe(&Api::new()), "POST /operations");
    let (new_port, ship) = (
        json!({"type": "ports", "lid": "a"}),
        json!({"type": "ships", "id": "1"}),
    );
    let of = |name: &str| json!({"type": "ships", "id": "1", "relationship": name});
    let batch = json!({"atomic:operations": [
        {"op": "add", "data": {"type": "ports", "lid": "a", "attributes": {"city": "Oslo"}}},
        {"op": "add", "data": fram()["data"]},
        {"op": "update", "data": {"type": "ships", "id": "1", "relationships": {"port": {"data": new_port}}}},
        {"op": "update", "ref": of("port"), "data": new_port},
        {"op": "add", "ref": of("cargo"), "data": [{"type": "crates", "id": "b"}]},
        {"op": "remove", "ref": ship},
        {"op": "remove", "href": "/ships/2"}
    ]});
    validate(&bytes(&batch), Kind::Operations).unwrap();
    assert!(schema.is_valid(&batch));
    for wrong in [
        json!({"op": "add", "data": {"type": "ports", "attributes": {"city": 5}}}),
        json!({"op": "add", "data": {"type": "tanks", "attributes": {"litres": 5}}}),
        json!({"op": "update", "ref": of("port"), "data": null}),
        json!({"op": "add", "ref": of("port"), "data": [new_port]}),
        json!({"op": "remove"}),
    ] {
        assert!(!schema.is_valid(&json!({"atomic:operations": [wrong]})), "{wrong}");
    }
}
