//! Create, patch and relationship bodies in JSON:API.

use resourceful::{Api, Document, Lazy, Limit, Ref, TypedId, from_slice};
use serde_json::{Value, json};

use super::fleet::*;

fn new_fram() -> NewShip {
    NewShip {
        name: "Fram".into(),
        motto: None,
        gross_tons: 0,
        port: None,
        crew_ids: vec![],
    }
}

fn unchanged() -> ShipPatch {
    ShipPatch {
        id: 1,
        name: None,
        motto: None,
        gross_tons: None,
        port: None,
        crew_ids: None,
    }
}

fn ship(members: Value) -> Value {
    let mut resource = json!({"type": "ships", "attributes": {"name": "Fram"}});
    resource
        .as_object_mut()
        .unwrap()
        .extend(members.as_object().unwrap().clone());
    json!({"data": resource})
}

fn bytes(document: &Value) -> Vec<u8> {
    document.to_string().into_bytes()
}

#[test]
fn a_create_holds_relationships_as_ids() {
    let body = ship(
        json!({"attributes": {"name": "Fram", "motto": "Forward", "grossTons": 402}, "relationships": {
            "port": {"data": {"type": "ports", "id": "osl"}},
            "crew": {"data": [{"type": "sailors", "id": "3"}, {"type": "sailors", "id": 4, "name": "extra", "meta": {}}]},
        }}),
    );
    let expected = NewShip {
        motto: Some("Forward".into()),
        gross_tons: 402,
        port: Some("osl".into()),
        crew_ids: vec![3, 4],
        ..new_fram()
    };
    assert_eq!(read::<NewShip>(&body).unwrap(), expected);
    assert_eq!(
        from_slice::<NewShip>(&Document::request(&expected).to_vec().unwrap()).unwrap(),
        expected
    );
}

#[test]
fn what_real_clients_add_is_ignored() {
    let mut body = ship(json!({
        "id": null, "lid": "a", "meta": {}, "relationships": {}, "links": {"self": "/ships"}, "@context": 1,
        "attributes": {"name": "Fram", "launchedAt": ["of any type"], "@type": "Ship"},
    }));
    body["included"] = json!([{"type": "ports", "id": "osl"}]);
    body["errors"] = json!([{"status": "500"}]);
    assert_eq!(read::<NewShip>(&body).unwrap(), new_fram());
}

#[test]
fn in_a_patch_missing_is_not_null() {
    let patch = |attributes, relationships| {
        read::<ShipPatch>(&ship(
            json!({"id": 1, "attributes": attributes, "relationships": relationships}),
        ))
        .unwrap()
    };
    assert_eq!(patch(json!({}), json!({})), unchanged());
    assert_eq!(patch(json!([]), json!(null)), unchanged());
    let cleared = patch(
        json!({"motto": null}),
        json!({"port": {"data": null}, "crew": {"data": []}}),
    );
    assert_eq!(
        cleared,
        ShipPatch {
            motto: Some(None),
            port: Some(None),
            crew_ids: Some(vec![]),
            ..unchanged()
        }
    );
    assert_eq!(
        from_slice::<ShipPatch>(&Document::request(&cleared).to_vec().unwrap()).unwrap(),
        cleared
    );

    let full = Ship {
        motto: Some("Forward".into()),
        port: Some(Ref::new(oslo())),
        crew_ids: vec![3],
        ..fram()
    };
    let mut target = full.clone();
    assert_eq!(unchanged().apply(&mut target), None);
    assert_eq!(target, full);
    assert_eq!(cleared.apply(&mut target), None);
    assert_eq!(target, fram());
    assert_eq!(
        ShipPatch {
            port: Some(Some("brg".into())),
            ..unchanged()
        }
        .apply(&mut target),
        None
    );
    assert_eq!(target.port, Some(Ref::Id("brg".into())));
}

#[test]
fn applying_hands_back_a_relationship_that_must_be_loaded() {
    let mut port = oslo();
    let rest = PortPatch {
        id: "osl".into(),
        name: Some("Kristiania".into()),
        docks: Some(vec![2]),
    }
    .apply(&mut port);
    assert_eq!(
        rest,
        Some(PortPatch {
            id: "osl".into(),
            name: None,
            docks: Some(vec![2])
        })
    );
    assert_eq!(
        port,
        Port {
            name: "Kristiania".into(),
            ..oslo()
        }
    );
    assert_eq!(
        PortPatch {
            id: "osl".into(),
            name: None,
            docks: Some(vec![])
        }
        .apply(&mut port),
        None
    );
    assert_eq!(port.docks, Lazy::Fetched(vec![]));
}

#[test]
fn all_faults_come_in_one_answer() {
    let body = ship(json!({
        "id": "1",
        "attributes": {"gross_tons": 1, "motto": 5, "name": null, "port": "osl"},
        "relationships": {"captain": {"data": null}, "crew": {"data": [{"type": "sailors"}, {"type": "sailors", "id": "x"}]}, "port": {"data": {"type": "docks", "id": "1"}}},
    }));
    assert_eq!(
        faults::<NewShip>(&body),
        [
            r#"403 /data/id: The server gives the ids of type "ships". Leave "id" out."#,
            r#"400 /data/attributes/gross_tons: Type "ships" has no attribute "gross_tons". Did you mean "grossTons"?"#,
            r#"400 /data/attributes/port: Type "ships" has no attribute "port". It is a relationship, and belongs at /data/relationships/port."#,
            r#"400 /data/relationships/captain: Type "ships" has no relationship "captain". Valid names are: port, crew."#,
            r#"422 /data/attributes/name: The attribute "name" is not valid: expected a string, found null."#,
            r#"422 /data/attributes/motto: The attribute "motto" is not valid: expected a string, found integer `5`."#,
            r#"409 /data/relationships/port/data/type: The type must be "ports", not "docks"."#,
            r#"400 /data/relationships/crew/data/0: The member "id" is missing."#,
            r#"404 /data/relationships/crew/data/1/id: "x" is not a valid id for type "sailors"."#,
        ]
    );
}

#[test]
fn a_missing_field_points_at_the_nearest_member_that_exists() {
    let required = r#"The attribute "name" is required."#;
    assert_eq!(
        faults::<NewShip>(&json!({"data": {"type": "ships"}})),
        [format!("422 /data: {required}")]
    );
    assert_eq!(
        faults::<NewShip>(&ship(json!({"attributes": {}}))),
        [format!("422 /data/attributes: {required}")]
    );
    assert_eq!(
        faults::<NewDock>(&json!({"data": {"type": "docks"}})),
        [r#"422 /data: The relationship "port" is required."#]
    );
}

#[test]
fn a_malformed_request_is_refused() {
    let port = |value| ship(json!({"relationships": {"port": value}}));
    for (body, fault) in [
        (json!([]), "400 : A document must be an object, not an array."),
        (json!({}), r#"400 : The member "data" is missing."#),
        (
            json!({"data": null}),
            "400 /data: A resource must be an object, not null.",
        ),
        (
            json!({"data": [{"type": "ships"}]}),
            "400 /data: The primary data must be one resource, not an array.",
        ),
        (
            json!({"data": {}}),
            r#"400 /data: The member "type" is missing. It must be "ships"."#,
        ),
        (
            ship(json!({"type": "boats"})),
            r#"409 /data/type: The type must be "ships", not "boats"."#,
        ),
        (
            ship(json!({"type": 1})),
            "400 /data/type: A type must be a string, not a number.",
        ),
        (
            ship(json!({"id": true})),
            "400 /data/id: An id must be a string, not a boolean.",
        ),
        (
            ship(json!({"relationships": [1]})),
            "400 /data/relationships: The relationships must be an object, not an array.",
        ),
        (
            port(json!({"type": "ports", "id": "osl"})),
            r#"400 /data/relationships/port: The relationship "port" must be an object with a "data" member."#,
        ),
        (
            port(json!(null)),
            r#"400 /data/relationships/port: The relationship "port" must be an object with a "data" member."#,
        ),
        (
            port(json!({"data": []})),
            r#"422 /data/relationships/port/data: This must be one resource of type "ports", not an array."#,
        ),
        (
            port(json!({"data": "osl"})),
            r#"400 /data/relationships/port/data: This must be one resource of type "ports", not a string."#,
        ),
        (
            port(json!({"data": {"type": "ports", "lid": "a"}})),
            r#"400 /data/relationships/port/data/lid: No earlier resource of type "ports" has the lid "a"."#,
        ),
        (
            ship(json!({"relationships": {"crew": {"data": null}}})),
            "422 /data/relationships/crew/data: This must be an array, not null.",
        ),
    ] {
        assert_eq!(faults::<NewShip>(&body), [fault], "{body}");
    }
    assert_eq!(
        faults::<ShipPatch>(&ship(json!({}))),
        [r#"400 /data: The member "id" is missing."#]
    );
    assert_eq!(
        faults::<DockPatch>(&json!({"data": {"type": "docks", "id": "1", "relationships": {"port": {"data": null}}}})),
        [r#"422 /data/relationships/port/data: This must be one resource of type "ports", not null."#]
    );
}

#[test]
fn a_member_given_twice_is_an_error_at_any_depth() {
    let body = br#"{"data": {"type": "ships", "attributes": {"name": "a", "n\u0061me": "b"}}, "meta": [{"a/b": 1, "a/b": 2}]}"#;
    assert_eq!(
        lines(from_slice::<NewShip>(body)),
        [
            r#"400 /data/attributes/name: The member "name" is given twice."#,
            r#"400 /meta/0/a~1b: The member "a/b" is given twice."#,
        ]
    );
    let many: String = (0..40).chain([39]).map(|index| format!(r#","m{index}": 0"#)).collect();
    let body = format!(r#"{{"data": null{many}}}"#);
    assert_eq!(
        lines(from_slice::<NewShip>(body.as_bytes())),
        [r#"400 /m39: The member "m39" is given twice."#]
    );
}

#[test]
fn a_type_can_accept_ids_from_clients() {
    let mut body = json!({"data": {"type": "ports", "attributes": {"name": "Oslo"}}});
    assert_eq!(
        read::<NewPort>(&body).unwrap(),
        NewPort {
            id: None,
            name: "Oslo".into(),
            docks: Lazy::NotFetched
        }
    );
    body["data"]["id"] = json!("osl");
    body["data"]["relationships"] = json!({"docks": {"data": []}});
    assert_eq!(
        read::<NewPort>(&body).unwrap(),
        NewPort {
            id: Some("osl".into()),
            name: "Oslo".into(),
            docks: Lazy::Fetched(vec![])
        }
    );
}

#[test]
fn an_id_that_no_url_can_hold_is_refused() {
    let create =
        |id: &str| read::<NewPort>(&json!({"data": {"type": "ports", "id": id, "attributes": {"name": "Oslo"}}}));
    for id in ["", ".", "..", &"é".repeat(11_000)] {
        let faults = lines(create(id));
        assert!(
            faults.len() == 1 && faults[0].starts_with("422 /data/id: No URL can hold"),
            "{faults:?}"
        );
    }
    for id in [" ", "...", "a/../b"] {
        assert_eq!(create(id).unwrap().id.as_deref(), Some(id));
    }
}

#[test]
fn a_create_links_to_itself_by_lid_only_if_it_has_an_id() {
    #[derive(resourceful::Resource)]
    #[resource(type = "folders", create = NewFolder, client_ids)]
    struct Folder {
        id: String,
        #[resource(relationship = Folder)]
        parent: String,
    }

    let create = |id: Value, lid: &str| {
        let relationships = json!({"parent": {"data": {"type": "folders", "lid": lid}}});
        let data = json!({"type": "folders", "id": id, "lid": "me", "relationships": relationships});
        let alone = from_slice::<NewFolder>(&bytes(&json!({"data": data})));
        let batch = Api::new().operations(&bytes(&json!({"atomic:operations": [{"op": "add", "data": data}]})));
        let atomic = batch.and_then(|batch| batch.current().unwrap().input::<NewFolder>());
        [alone, atomic].map(|read| read.map(|new| new.parent).map_err(|error| error.status().as_u16()))
    };
    assert_eq!(create(json!("top"), "me"), [Ok("top".into()), Ok("top".into())]);
    assert_eq!(create(Value::Null, "me"), [Err(403), Err(403)]);
    assert_eq!(create(json!("top"), "other"), [Err(400), Err(400)]);
}

#[test]
fn an_id_must_be_that_of_the_url() {
    let (api, with_id, without) = (Api::new(), bytes(&ship(json!({"id": "1"}))), bytes(&ship(json!({}))));
    let conflict = [r#"409 /data/id: The id "1" is not that of the URL, "2"."#];
    let patch: ShipPatch = api.from_slice_at(1, &with_id).unwrap();
    assert_eq!(
        patch,
        ShipPatch {
            name: Some("Fram".into()),
            ..unchanged()
        }
    );
    assert_eq!(lines(api.from_slice_at::<ShipPatch>(2, &with_id)), conflict);
    assert_eq!(
        lines(api.from_slice_at::<ShipPatch>(1, &without)),
        [r#"400 /data: The member "id" is missing."#]
    );
    assert_eq!(
        lines(api.from_slice_at::<ShipPatch>("01", &bytes(&ship(json!({"id": "01"}))))),
        [r#"404 -: There is no resource of type "ships" with id "01"."#]
    );

    assert_eq!(api.from_slice_at::<NewShip>(1, &with_id).unwrap(), new_fram());
    assert_eq!(api.from_slice_at::<NewShip>(1, &without).unwrap(), new_fram());
    assert_eq!(lines(api.from_slice_at::<NewShip>(2, &with_id)), conflict);
}

#[test]
fn a_hidden_field_is_unknown_and_never_suggested() {
    let guest = Api::new().hide::<Ship>("motto").unwrap();
    assert_eq!(
        faults_by::<NewShip>(
            &guest,
            &ship(json!({"attributes": {"moto": "a", "motto": "a", "name": "Fram"}}))
        ),
        [
            r#"400 /data/attributes/moto: Type "ships" has no attribute "moto". Valid names are: name, grossTons."#,
            r#"400 /data/attributes/motto: Type "ships" has no attribute "motto". Valid names are: name, grossTons."#,
        ]
    );
    let body = ship(json!({"attributes": {"name": "Fram", "motto": "a", "other": 1}}));
    assert_eq!(
        read_by::<NewShip>(&guest.ignore_unknown_fields(true), &body).unwrap(),
        new_fram()
    );
    assert_eq!(
        faults_by::<NewShip>(
            &Api::new().hide::<Ship>("name").unwrap(),
            &ship(json!({"attributes": {}}))
        ),
        [r#"403 /data/attributes: Type "ships" requires a field that is not open to you."#]
    );
}

#[test]
fn a_polymorphic_relationship_is_typed_ids() {
    let body =
        |id| json!({"data": {"type": "holds", "relationships": {"cargo": {"data": [{"type": "tanks", "id": id}]}}}});
    assert_eq!(
        read::<NewHold>(&body("7")).unwrap(),
        NewHold {
            cargo: vec![TypedId::of::<Tank>(&7)]
        }
    );
    assert_eq!(
        faults::<NewHold>(&body("007")),
        [r#"404 /data/relationships/cargo/data/0/id: "007" is not a valid id for type "tanks". Did you mean "7"?"#]
    );
}

#[test]
fn a_relationship_url_takes_linkage_of_its_cardinality() {
    let api = Api::new();
    let (null, crew) = (br#"{"data": null}"#, br#"{"data": [{"type": "sailors", "id": "3"}]}"#);
    assert_eq!(api.linkage::<Ship>("crew", crew).unwrap(), [TypedId::of::<Sailor>(&3)]);
    assert_eq!(api.linkage_ids::<Ship, Sailor>("crew", crew).unwrap(), [3]);
    assert_eq!(api.linkage::<Ship>("port", null).unwrap(), []);
    assert_eq!(
        lines(api.linkage::<Ship>("crew", null)),
        ["422 /data: This must be an array, not null."]
    );
    assert_eq!(
        lines(api.linkage::<Dock>("port", null)),
        [r#"422 /data: This must be one resource of type "ports", not null."#]
    );
    assert_eq!(
        lines(api.linkage::<Ship>("port", b"{}")),
        [r#"400 : The member "data" is missing."#]
    );
    assert_eq!(lines(api.linkage_ids::<Ship, Port>("crew", crew)), ["500 -: -"]);
    assert_eq!(
        lines(api.hide::<Ship>("crew").unwrap().linkage::<Ship>("crew", crew)),
        [r#"404 -: Type "ships" has no relationship "crew". Valid names are: port."#]
    );
}

#[test]
fn errors_cannot_outgrow_their_limit_or_repeat_a_huge_value() {
    let attributes: serde_json::Map<_, _> = (0..500).map(|index| (format!("a{index}"), json!(0))).collect();
    let found = faults_by::<NewShip>(
        &Api::new().limit(Limit::ErrorObjects, 3),
        &ship(json!({"attributes": attributes})),
    );
    assert_eq!(
        found[2..],
        ["400 -: There are more faults, past the limit of 3 error objects."]
    );

    let huge = "x".repeat(100_000);
    let body = ship(json!({"attributes": {"name": "Fram", "grossTons": huge, &huge: 1}}));
    assert_eq!(
        faults::<NewShip>(&body)
            .iter()
            .map(|line| line.len() < 500)
            .collect::<Vec<_>>(),
        [true, true]
    );
}

#[test]
fn a_patch_may_send_back_any_relationship_that_was_not_fetched() {
    let with = |crew| ship(json!({"id": "1", "attributes": {}, "relationships": {"crew": crew}}));
    let refusal = r#"400 /data/relationships/crew: The relationship "crew" must be an object with a "data" member."#;
    for crew in [
        json!({"links": {"related": "/ships/1/crew"}}),
        json!({"meta": {"count": 2}, "@note": 1}),
    ] {
        assert_eq!(
            from_slice::<ShipPatch>(&bytes(&with(crew.clone()))).unwrap(),
            unchanged()
        );
        let replacement = ship(json!({"id": "1", "relationships": {"crew": crew}}));
        assert_eq!(
            lines(Api::new().from_slice_at::<NewShip>("1", &bytes(&replacement))),
            [refusal]
        );
    }
    for crew in [
        json!({}),
        json!(null),
        json!(["links"]),
        json!({"@note": 1}),
        json!({"meta": {}, "type": "sailors", "id": "3"}),
    ] {
        assert_eq!(lines(from_slice::<ShipPatch>(&bytes(&with(crew)))), [refusal]);
    }
}
