//! `Submitted` tells which fields a request had, and where.

use resourceful::model::Data;
use resourceful::{Api, Document, Error, Format, Inputs, Lazy, Resource, Submitted};
use serde_json::{Value, json};

use super::fleet::{NewPort, NewShip, Ship, ShipPatch, oslo, read, read_by};

fn sent<I>(submitted: &Submitted<I>) -> Vec<String> {
    let with_pointer = |name| format!("{name} {}", submitted.pointer(name).unwrap());
    let mut lines: Vec<_> = submitted.fields().map(with_pointer).collect();
    lines.sort();
    lines
}

#[test]
fn null_and_a_default_count_as_sent_and_a_read_only_field_does_not() {
    let attributes = json!({"name": "Fram", "motto": null, "launchedAt": "1892"});
    let new: Submitted<NewShip> = read(&json!({"data": {"type": "ships", "attributes": attributes}})).unwrap();
    assert_eq!(
        sent(&new),
        ["motto /data/attributes/motto", "name /data/attributes/name"]
    );
    assert!(!new.sent("grossTons") && !new.sent("launchedAt") && !new.sent("crew"));

    let attributes = json!({"name": "Fram", "grossTons": 0});
    let same: Submitted<NewShip> = read(&json!({"data": {"type": "ships", "attributes": attributes}})).unwrap();
    assert!(same.sent("grossTons"));
    assert_eq!(same.into_inner(), *new.input());
}

#[test]
fn a_relationship_that_a_patch_only_echoes_was_not_sent() {
    let relationships = json!({"port": {"links": {"related": "/ships/1/port"}}, "crew": {"data": []}});
    let body = json!({"data": {"type": "ships", "id": "1", "relationships": relationships}}).to_string();
    let patch: Submitted<ShipPatch> = Api::new().from_slice_at(1, body.as_bytes()).unwrap();
    assert_eq!(sent(&patch), ["crew /data/relationships/crew"]);
}

#[test]
fn each_pointer_leads_to_its_member_in_every_format() {
    let patch = ShipPatch {
        id: 1,
        name: None,
        motto: Some(None),
        gross_tons: None,
        port: Some(Some("osl".into())),
        crew_ids: None,
    };
    for format in [
        Format::JsonApi,
        Format::Flat,
        Format::Classic,
        Format::JSend,
        Format::Jarspec,
    ] {
        let api = Api::new().format(format);
        let body = Document::request(&patch).api(&api).to_vec().unwrap();
        let submitted: Submitted<ShipPatch> = api.from_slice_at(1, &body).unwrap();

        let expected = ["motto", "port"].map(|name| format!("{name} {}", api.pointer::<Ship>(name)));
        assert_eq!(sent(&submitted), expected, "{format}");
        let body: Value = serde_json::from_slice(&body).unwrap();
        assert!(body.pointer(submitted.pointer("port").unwrap()).is_some(), "{format}");
    }
}

#[test]
fn an_alias_and_a_member_of_a_group_go_by_their_wire_names() {
    #[derive(Resource)]
    #[resource(group, create = NewSize)]
    struct Size {
        #[serde(alias = "w/d")]
        width: Option<u8>,
    }

    #[derive(Resource)]
    #[resource(type = "parcels", create = NewParcel)]
    struct Parcel {
        id: u32,
        #[resource(flatten)]
        size: Size,
    }

    let new: Submitted<NewParcel> = read(&json!({"data": {"type": "parcels", "attributes": {"w/d": 1}}})).unwrap();
    assert_eq!(sent(&new), ["width /data/attributes/w~1d"]);
}

#[test]
fn generic_code_reads_a_list_with_a_position_for_each() {
    fn creates<T: Inputs>(body: &Value) -> Data<Submitted<T::Create>> {
        read_by(&Api::new().format(Format::Classic), body).unwrap()
    }

    let mut ships = vec![json!({"name": "Fram"}); 12];
    ships[11]["motto"] = json!("North");
    let Data::Many(ships) = creates::<Ship>(&json!({"ships": ships})) else {
        panic!("not a list");
    };
    assert_eq!(sent(&ships[0]), ["name /ships/0/name"]);
    assert_eq!(sent(&ships[11]), ["motto /ships/11/motto", "name /ships/11/name"]);
}

#[test]
fn a_refusal_in_an_operation_points_into_that_operation() {
    let body = json!({"atomic:operations": [{"op": "add", "data": {"type": "ships", "attributes": {"name": "Fram"}}}]});
    let mut operations = Api::new().operations(body.to_string().as_bytes()).unwrap();

    let new: Submitted<NewShip> = operations.current().unwrap().input().unwrap();
    let result = operations.record(Err(Error::forbidden("no").with_pointer(new.pointer("name").unwrap())));
    let expected = "403 Forbidden: no (at /atomic:operations/0/data/attributes/name)";
    assert_eq!(result.unwrap_err().to_string(), expected);
}

#[test]
fn a_put_may_send_back_a_lazy_relationship_that_was_not_fetched() {
    for format in [Format::JsonApi, Format::Classic] {
        let api = Api::new().format(format).base_url("https://example.com");
        let api = api.relationship_links(true).link_objects(true);
        let body = Document::one(&oslo()).api(&api).to_vec().unwrap();
        assert!(String::from_utf8_lossy(&body).contains("/ports/osl/docks"), "{format}");

        let put: Submitted<NewPort> = api.from_slice_at("osl", &body).unwrap();
        assert_eq!(put.fields().collect::<Vec<_>>(), ["name"], "{format}");
        assert_eq!(put.input().docks, Lazy::NotFetched, "{format}");
        assert_eq!(api.from_slice::<NewPort>(&body).unwrap_err().status(), 400, "{format}");
    }
}
