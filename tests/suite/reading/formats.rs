//! Flat, Classic, JSend and Jarspec, from documents that are written out here.

use resourceful::model::Data;
use resourceful::{Api, Error, Format, FromResource, JarspecStatus, Received, Ref, TypedId};
use serde_json::{Value, json};

use super::fleet::*;

fn api(format: Format) -> Api {
    Api::new().format(format)
}

fn moored() -> Ship {
    Ship {
        port: Some(Ref::new(oslo())),
        crew_ids: vec![5],
        ..fram()
    }
}

fn flat_ship() -> Value {
    json!({"id": "1", "name": "Fram", "port": {"id": "osl", "name": "Oslo"}, "crew": [{"id": "5"}]})
}

fn classic_document(port: Value, crew: Value) -> Value {
    json!({"ships": {"id": "1", "name": "Fram", "links": {"port": port, "crew": crew}}, "linked": {"ports": [{"id": "osl", "name": "Oslo"}]}})
}

#[test]
fn flat_embeds_resources_and_checks_any_type() {
    let flat = api(Format::Flat);
    assert_eq!(read_by::<Ship>(&flat, &json!({"data": flat_ship()})).unwrap(), moored());
    let again =
        json!({"type": "ships", "id": 1, "name": "Fram", "port": {"type": "ports", "id": "osl"}, "crew": ["5"]});
    assert_eq!(
        read_by::<Vec<Ship>>(&flat, &json!({"data": [again, flat_ship()]})).unwrap(),
        [moored(), moored()]
    );
    assert_eq!(
        read_by::<Ship>(&flat, &json!({"data": again})).unwrap().port,
        Some(Ref::Id("osl".into()))
    );
    assert_eq!(
        read_by::<Ref<Ship>>(&flat, &json!({"data": {"type": "ships", "id": "1"}})).unwrap(),
        Ref::Id(1)
    );
    assert_eq!(
        faults_by::<Port>(&flat, &json!({"data": again})),
        [r#"409 /data/type: The type must be "ports", not "ships"."#]
    );
    assert_eq!(
        faults_by::<Hold>(
            &flat,
            &json!({"data": {"id": "1", "cargo": [{"id": "1", "type": "crates", "seal": "a"}, {"id": "2"}]}})
        ),
        [r#"400 /data/cargo/1: The member "type" is missing. It must be "crates" or "tanks"."#]
    );
}

#[test]
fn classic_takes_every_form_of_link() {
    for (port, crew) in [
        (json!("osl"), json!(["5"])),
        (
            json!({"href": "/ports/osl", "id": "osl", "type": "ports"}),
            json!({"href": "/sailors/5", "ids": ["5"], "type": "sailors"}),
        ),
        (json!({"id": "osl"}), json!([{"id": 5, "type": "sailors"}])),
    ] {
        let document = classic_document(port, crew);
        assert_eq!(read_by::<Ship>(&api(Format::Classic), &document).unwrap(), moored());
        assert_eq!(
            read_by::<Ship>(&api(Format::JSend), &json!({"status": "success", "data": document})).unwrap(),
            moored()
        );
    }
    let whole = json!({"id": "1", "name": "Fram", "links": {"port": {"id": "osl", "name": "Oslo"}, "crew": [5]}});
    for document in [
        json!({"ships": whole}),
        json!({"data": whole}),
        json!({"ships": [whole]}),
    ] {
        assert_eq!(read_by::<Ship>(&api(Format::Classic), &document).unwrap(), moored());
        assert_eq!(
            read_by::<Vec<Ship>>(&api(Format::Classic), &document).unwrap(),
            [moored()]
        );
    }
    let empty = classic_document(
        json!({"href": "/ships/1/port", "id": null}),
        json!({"href": "/ships/1/crew"}),
    );
    assert_eq!(read_by::<Ship>(&api(Format::Classic), &empty).unwrap(), fram());
    assert_eq!(
        faults_by::<Ship>(
            &api(Format::Classic),
            &classic_document(json!(["osl"]), json!({"ids": ["5"], "type": "tanks"}))
        ),
        [
            r#"422 /ships/links/port: This must be one resource of type "ports", not an array."#,
            r#"409 /ships/links/crew/type: The type must be "sailors", not "tanks"."#
        ]
    );
}

#[test]
fn classic_identifiers_stand_alone() {
    let classic = api(Format::Classic);
    assert_eq!(
        read_by::<Ref<Dock>>(&classic, &json!({"docks": "9"})).unwrap(),
        Ref::Id(9)
    );
    for docks in [json!(["5"]), json!({"href": "/docks/5", "ids": ["5"], "type": "docks"})] {
        assert_eq!(
            read_by::<Vec<Ref<Dock>>>(&classic, &json!({"docks": docks})).unwrap(),
            [Ref::Id(5)]
        );
    }
}

#[test]
fn classic_templates_are_expanded_into_links() {
    #[derive(Debug, PartialEq, FromResource)]
    #[resource(type = "holds", client)]
    struct Urls {
        #[resource(link, rename = "self")]
        own: Option<String>,
        #[resource(link)]
        notes: String,
        #[resource(link, rename = "cargo")]
        cargo_url: Option<String>,
        #[resource(relationship = Cargo)]
        cargo: Vec<TypedId>,
    }
    let document = json!({
        "holds": [{"id": "a/b", "href": "/h", "links": {"cargo": ["5", "12"]}}, {"id": "2", "links": {"cargo": [], "notes": {"href": "/n"}}}],
        "links": {"holds.notes": "/notes?holds={holds.id}", "holds.cargo": {"href": "/tanks/{holds.cargo}", "type": "tanks"}},
    });
    let cargo = vec![TypedId::of::<Tank>(&5), TypedId::of::<Tank>(&12)];
    assert_eq!(
        read_by::<Vec<Urls>>(&api(Format::Classic), &document).unwrap(),
        [
            Urls {
                own: Some("/h".into()),
                notes: "/notes?holds=a%2Fb".into(),
                cargo_url: Some("/tanks/5,12".into()),
                cargo
            },
            Urls {
                own: None,
                notes: "/n".into(),
                cargo_url: None,
                cargo: vec![]
            },
        ]
    );

    let hostile = json!({"holds": {"id": "x".repeat(10_000), "links": {"cargo": []}}, "links": {"holds.notes": "{holds.id}".repeat(1_000)}});
    assert!(
        faults_by::<Urls>(&api(Format::Classic), &hostile)[0]
            .starts_with("400 /holds: This is past the limit of 100 times")
    );
}

#[test]
fn classic_page_links_come_from_meta() {
    let document = json!({"ships": [], "meta": {"next": "/ships?page=2", "prev": null, "totalCount": 30}});
    let page: Received<Vec<Ship>> = read_by(&api(Format::Classic), &document).unwrap();
    assert_eq!(
        (json!(page.links), json!(page.meta)),
        (json!({"next": "/ships?page=2", "prev": null}), document["meta"].clone())
    );
}

#[test]
fn an_envelope_holds_one_resource_or_none() {
    let (jarspec, ok) = (
        api(Format::Jarspec),
        |data| json!({"status": "ok", "code": 200, "data": data, "version": "1.0.0"}),
    );
    assert_eq!(read_by::<Ship>(&jarspec, &ok(json!([flat_ship()]))).unwrap(), moored());
    assert_eq!(read_by::<Option<Ship>>(&jarspec, &ok(json!(null))).unwrap(), None);
    assert_eq!(read_by::<Option<Ship>>(&jarspec, &ok(json!([]))).unwrap(), None);
    assert_eq!(
        faults_by::<Ship>(&jarspec, &ok(json!([flat_ship(), flat_ship()]))),
        [r#"400 /data: This must be one resource of type "ships", not an array."#]
    );
    assert_eq!(
        read_by::<Option<Ship>>(&api(Format::JSend), &json!({"status": "success", "data": null})).unwrap(),
        None
    );
    for format in [Format::JSend, Format::Jarspec] {
        assert_eq!(
            faults_by::<Ship>(&api(format), &json!({"data": null})),
            [r#"400 : The envelope must have a "status" that is a string."#]
        );
    }
}

#[test]
fn each_format_has_its_own_errors() {
    let objects = |format, document| json!(read_by::<Ship>(&api(format), &document).unwrap_err().objects());
    assert_eq!(
        objects(
            Format::Classic,
            json!({"errors": [{"status": "422", "href": "/help", "path": "/ships/name"}, {"path": "sort"}]})
        ),
        json!([{"status": "422", "links": {"about": "/help"}, "source": {"pointer": "/ships/name"}}, {"source": {"parameter": "sort"}}])
    );
    let fail = json!({"status": "fail", "data": {"name": ["is empty", "is taken"], "request": "is late"}});
    assert_eq!(
        lines(read_by::<Ship>(&api(Format::JSend), &fail)),
        ["400 name: is empty", "400 name: is taken", "400 -: is late"]
    );
    assert_eq!(
        objects(
            Format::JSend,
            json!({"status": "error", "message": "Down", "code": 7, "data": [1]})
        ),
        json!([{"status": "500", "title": "Internal Server Error", "detail": "Down", "code": "7", "meta": {"data": [1]}}])
    );
    let aborted = read_by::<Ship>(
        &api(Format::Jarspec),
        &json!({"status": "aborted", "code": 409, "message": "Retry", "data": null}),
    )
    .unwrap_err();
    assert_eq!(
        (aborted.jarspec_status(), aborted.to_string()),
        (JarspecStatus::Aborted, "409 Conflict: Retry".into())
    );
}

#[test]
fn an_error_that_was_read_is_written_again_unchanged() {
    for &format in Format::ALL {
        let api = api(format).clock(|| std::time::UNIX_EPOCH);
        let raised: [Error; 2] = [
            api.query::<Ship>("sort=x&include=y").unwrap_err(),
            api.clone().hide::<Ship>("x").unwrap_err(),
        ];
        for error in raised {
            let read = api.from_slice::<Ship>(&error.to_vec()).unwrap_err();
            assert_eq!(
                (read.status(), String::from_utf8(read.to_vec())),
                (error.status(), String::from_utf8(error.to_vec()))
            );
        }
    }
}

#[test]
fn requests_have_the_shape_of_their_format() {
    let expected = ShipPatch {
        id: 1,
        name: Some("Maud".into()),
        motto: None,
        gross_tons: None,
        port: Some(Some("osl".into())),
        crew_ids: Some(vec![5]),
    };
    let flat = json!({"data": {"id": "1", "name": "Maud", "port": "osl", "crew": [{"id": "5"}], "meta": {}}});
    let classic = json!({"ships": {"id": "1", "href": "/ships/1", "name": "Maud", "links": {"port": "osl", "crew": {"ids": ["5"]}}}});
    for (format, mut body, resource) in [
        (Format::Flat, flat.clone(), "data"),
        (Format::Jarspec, flat, "data"),
        (Format::Classic, classic.clone(), "ships"),
        (Format::JSend, classic, "ships"),
    ] {
        assert_eq!(read_by::<ShipPatch>(&api(format), &body).unwrap(), expected);
        assert_eq!(
            api(format)
                .from_slice_at::<ShipPatch>(2, body.to_string().as_bytes())
                .unwrap_err()
                .objects()[0]
                .source
                .clone()
                .unwrap()
                .pointer,
            Some(format!("/{resource}/id"))
        );
        assert!(["name", "port"].iter().all(|name| {
            body.pointer(&api(format).pointer::<Ship>(name))
                .is_some_and(Value::is_string)
        }));
        body[resource].as_object_mut().unwrap().remove("id");
        assert_eq!(
            api(format)
                .from_slice_at::<ShipPatch>(1, body.to_string().as_bytes())
                .unwrap(),
            expected
        );
    }
}

#[test]
fn faults_point_into_the_shape_of_their_format() {
    assert_eq!(
        faults_by::<NewShip>(&api(Format::Flat), &json!({"data": {"nme": "Fram", "port": ["osl"]}})),
        [
            r#"400 /data/nme: Type "ships" has no field "nme". Did you mean "name"?"#,
            r#"422 /data: The attribute "name" is required."#,
            r#"422 /data/port: This must be one resource of type "ports", not an array."#,
        ]
    );
    let body = json!({"ships": [{"name": "Fram"}, {"id": "2", "name": 1, "port": "osl"}]});
    assert_eq!(
        faults_by::<Vec<NewShip>>(&api(Format::Classic), &body),
        [
            r#"403 /ships/1/id: The server gives the ids of type "ships". Leave "id" out."#,
            r#"400 /ships/1/port: Type "ships" has no attribute "port". It is a relationship, and belongs at /ships/links/port."#,
            r#"422 /ships/1/name: The attribute "name" is not valid: expected a string, found integer `1`."#,
        ]
    );
    assert_eq!(
        faults_by::<NewShip>(&api(Format::Classic), &json!({"boats": {}})),
        [r#"409 /boats: The type must be "ships", not "boats"."#]
    );
    assert_eq!(
        serde_json::from_slice::<Value>(
            &read_by::<NewShip>(&api(Format::JSend), &json!({"ships": {}}))
                .unwrap_err()
                .to_vec()
        )
        .unwrap(),
        json!({"status": "fail", "data": {"name": "The attribute \"name\" is required."}})
    );
}

#[test]
fn only_classic_creates_several_at_once() {
    let names = |format, body| {
        read_by::<Data<NewShip>>(&api(format), &body).map(|new| (matches!(new, Data::Many(_)), new.as_slice().len()))
    };
    assert_eq!(
        names(Format::Classic, json!({"ships": [{"name": "Fram"}, {"name": "Maud"}]})).unwrap(),
        (true, 2)
    );
    assert_eq!(
        names(Format::Flat, json!({"data": {"name": "Fram"}})).unwrap(),
        (false, 1)
    );
    assert_eq!(
        lines(names(Format::Flat, json!({"data": [{"name": "Fram"}]}))),
        ["400 /data: The primary data must be one resource, not an array."]
    );
}

#[test]
fn a_relationship_url_takes_the_identifiers_of_its_format() {
    for (format, body) in [
        (Format::Flat, json!({"data": [{"id": "5"}]})),
        (Format::Jarspec, json!({"data": ["5"]})),
        (Format::Classic, json!({"sailors": ["5"]})),
        (Format::Classic, json!({"sailors": "5"})),
        (Format::Classic, json!({"crew": ["5"]})),
        (
            Format::JSend,
            json!({"sailors": {"href": "/sailors/5", "ids": ["5"], "type": "sailors"}}),
        ),
    ] {
        assert_eq!(
            api(format)
                .linkage_ids::<Ship, Sailor>("crew", body.to_string().as_bytes())
                .unwrap(),
            [5],
            "{body}"
        );
    }
    assert_eq!(
        api(Format::Classic)
            .linkage::<Ship>("port", br#"{"ports": null}"#)
            .unwrap(),
        []
    );
    assert_eq!(
        lines(api(Format::Classic).linkage::<Ship>("port", br#"{"docks": "1"}"#)),
        [r#"409 /docks: The type must be "ports", not "docks"."#]
    );
}

#[test]
fn a_classic_link_with_no_ids_is_refused_unless_it_is_a_url_sent_back() {
    let with = |port| json!({"ships": {"id": "1", "links": {"port": port}}});
    assert_eq!(
        read_by::<ShipPatch>(&api(Format::Classic), &with(json!({"href": "/ships/1/port"})))
            .unwrap()
            .port,
        None
    );
    assert_eq!(
        faults_by::<ShipPatch>(&api(Format::Classic), &with(json!({"data": "osl"}))),
        [r#"400 /ships/links/port: The relationship "port" must be ids, or an object with "id" or "ids"."#]
    );
}

#[test]
fn a_field_with_a_name_that_classic_reserves_is_an_error() {
    #[derive(Debug, PartialEq, FromResource)]
    #[resource(type = "pages", client)]
    struct Page {
        href: String,
    }
    let pages = json!([{"id": "1", "href": "/a"}, {"id": "2", "href": "/b"}]);
    assert_eq!(
        read_by::<Vec<Page>>(&api(Format::Flat), &json!({"data": pages})).unwrap()[1],
        Page { href: "/b".into() }
    );
    assert_eq!(
        faults_by::<Vec<Page>>(&api(Format::Classic), &json!({"pages": pages})),
        [r#"500 -: The name "href" is reserved in the classic format: rename that field of pages."#]
    );
}
