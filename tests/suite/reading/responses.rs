//! Responses in JSON:API.

use std::collections::{BTreeSet, VecDeque};
use std::rc::Rc;
use std::sync::Arc;

use resourceful::model::{self, Data};
use resourceful::{FromResource, Lazy, Received, Ref, TypedId, from_slice};
use serde_json::{Value, json};

use super::fleet::*;

fn ship(relationships: Value) -> Value {
    json!({"type": "ships", "id": "1", "attributes": {"name": "Fram"}, "relationships": relationships})
}

fn to_oslo() -> Value {
    json!({"port": {"data": {"type": "ports", "id": "osl"}}})
}

fn port() -> Value {
    json!({"type": "ports", "id": "osl", "attributes": {"name": "Oslo"}})
}

#[derive(Debug, PartialEq, FromResource)]
#[resource(type = "ships", client)]
struct Moored {
    #[resource(relationship)]
    port: Option<Port>,
}

#[test]
fn primary_data_is_one_optional_or_many() {
    let (one, many, null) = (
        json!({"data": ship(json!({}))}),
        json!({"data": [ship(json!({}))]}),
        json!({"data": null}),
    );
    assert_eq!(read::<Ship>(&one).unwrap(), fram());
    assert_eq!(read::<Option<Ship>>(&one).unwrap(), Some(fram()));
    assert_eq!(read::<Option<Ship>>(&null).unwrap(), None);
    assert_eq!(read::<Vec<Ship>>(&many).unwrap(), [fram()]);
    assert_eq!(read::<Data<Ship>>(&many).unwrap(), Data::Many(vec![fram()]));
    assert_eq!(
        faults::<Ship>(&null),
        [r#"400 /data: This must be one resource of type "ships", not null."#]
    );
    assert_eq!(
        faults::<Ship>(&many),
        [r#"400 /data: This must be one resource of type "ships", not an array."#]
    );
    assert_eq!(
        faults::<Vec<Ship>>(&one),
        ["400 /data: This must be an array, not an object."]
    );
    assert_eq!(
        faults::<Option<Ship>>(&json!({"meta": {}})),
        [r#"400 : The member "data" is missing."#]
    );
}

#[test]
fn documents_as_they_really_come_give_the_same_result() {
    let expected = Ship {
        port: Some(Ref::new(oslo())),
        crew_ids: vec![3],
        ..fram()
    };
    let ship = r#""type":"ships","id":"1","attributes":{"name":"Fram"}"#;
    let links = r#""relationships":{"port":{"data":{"type":"ports","id":"osl"}},"crew":{"data":[{"type":"sailors","id":"3"}]}}"#;
    let plain = format!(r#"{{"data":{{{ship},{links}}},"included":[{}]}}"#, port());
    let bare_port = r#"{"type":"ports","id":"osl"}"#;
    for text in [
        plain.clone(),
        format!("\u{feff}{plain}"),
        format!("\r\n\t {} \r\n", plain.replace(',', " ,\r\n\t").replace(':', " : ")),
        format!(
            r#"{{"included":[{}],"data":{{{links},"attributes":{{"name":"Fram"}},"id":"1","type":"ships"}}}}"#,
            port()
        ),
        plain
            .replace("data", r"d\u0061ta")
            .replace("name", r"\u006eame")
            .replace("ports", r"port\u0073")
            .replacen("osl", r"o\u0073l", 1),
        plain.replace(r#""1""#, "1").replace(r#""3""#, "3"),
        plain
            .replace(r#""id":"1""#, r#""id":"1","links":null,"meta":[]"#)
            .replace(r#""Oslo"}"#, r#""Oslo"},"relationships":[]"#),
        plain.replace(
            r#""Oslo"}"#,
            r#""Oslo"},"relationships":{"docks":[]},"links":{"self":null,"own":1}"#,
        ),
        plain.replace(
            r#""included":["#,
            &format!(r#""errors":[],"included":[{0},{0},{bare_port},"#, port()),
        ),
        plain.replace(
            r#""included":["#,
            &format!(r#""included":[{bare_port},{{"type":"buoys","id":"osl"}},{{"type":"ports"}},"#),
        ),
        plain.replace(r#""name":"Fram""#, r#""name":"Fram","type":3,"keel":{"deep":[1]}"#),
    ] {
        assert_eq!(from_slice::<Ship>(text.as_bytes()).unwrap(), expected, "{text}");
    }
}

#[test]
fn a_repeated_resource_has_the_linkage_of_either_copy() {
    let with = |docks| json!({"type": "ports", "id": "osl", "attributes": {"name": "Oslo"}, "relationships": {"docks": docks}});
    let copies = [with(json!({"data": []})), with(json!({"links": {"related": "/docks"}}))];
    for included in [json!(copies), json!([copies[1], copies[0]])] {
        let moored: Moored = read(&json!({"data": ship(to_oslo()), "included": included})).unwrap();
        assert_eq!(
            moored.port,
            Some(Port {
                docks: Lazy::Fetched(vec![]),
                ..oslo()
            })
        );
    }
}

#[test]
fn a_resource_that_is_not_included_is_an_id_or_an_error() {
    let document = json!({"data": ship(to_oslo())});
    assert_eq!(read::<Ship>(&document).unwrap().port, Some(Ref::Id("osl".into())));
    assert_eq!(
        faults::<Moored>(&document),
        [
            "422 /data/relationships/port/data: The document does not include the resource of type \"ports\" with id \"osl\". \
         Ask for it with `include`, or read the relationship into a `Ref`, a `Lazy` or its id."
        ]
    );
    let mut port = port();
    port["relationships"] = json!({"docks": {"data": [{"type": "docks", "id": "2"}]}});
    assert_eq!(read::<Port>(&json!({"data": port})).unwrap(), oslo());
}

#[test]
fn a_relationship_with_only_links_is_not_empty() {
    #[derive(Debug, PartialEq, FromResource)]
    #[resource(type = "ports", client)]
    struct Maybe {
        #[resource(relationship)]
        docks: Option<Vec<Dock>>,
    }
    for unfetched in [json!({"links": {"related": "/x"}}), json!({})] {
        let mut port = port();
        port["relationships"] = json!({"docks": unfetched});
        assert_eq!(read::<Port>(&json!({"data": port})).unwrap().docks, Lazy::NotFetched);
        assert_eq!(read::<Maybe>(&json!({"data": port})).unwrap().docks, None);
        assert_eq!(
            faults::<Moored>(&json!({"data": ship(json!({"port": unfetched}))})),
            [
                r#"422 /data/relationships/port: The relationship "port" was not fetched. Ask for it with `include` and in any `fields`, or read it into a `Lazy`."#
            ]
        );
    }
}

#[test]
fn wrong_linkage_is_an_error_with_its_pointer() {
    let with = |data| json!({"data": [ship(json!({"port": {"data": data}}))], "included": [port()]});
    assert_eq!(
        faults::<Vec<Ship>>(&with(json!({"type": "docks", "id": "osl"}))),
        [r#"409 /data/0/relationships/port/data/type: The type must be "ports", not "docks"."#]
    );
    for array in [json!([]), json!([{"type": "ports", "id": "osl"}])] {
        assert_eq!(
            faults::<Vec<Ship>>(&with(array)),
            [r#"422 /data/0/relationships/port/data: This must be one resource of type "ports", not an array."#]
        );
    }
    let lazy = json!({"data": {"type": "ports", "id": "osl", "attributes": {"name": "Oslo"}, "relationships": {"docks": {"data": [{"type": "ships", "id": "1"}]}}}});
    assert_eq!(
        faults::<Port>(&lazy),
        [r#"409 /data/relationships/docks/data/0/type: The type must be "docks", not "ships"."#]
    );
}

#[test]
fn a_fault_in_a_shared_resource_is_reported_once() {
    let document =
        json!({"data": vec![ship(to_oslo()); 5], "included": [{"type": "ports", "id": "osl", "attributes": {}}]});
    assert_eq!(
        faults::<Vec<Ship>>(&document),
        [
            r#"422 /included/0/attributes: The attribute "name" is missing. If it may be, make it an `Option` or give it a default."#
        ]
    );
}

#[test]
fn an_id_has_one_spelling() {
    for (id, advice) in [
        ("007", r#" Did you mean "7"?"#),
        ("+7", r#" Did you mean "7"?"#),
        ("-1", ""),
        ("", ""),
        ("7 ", ""),
    ] {
        let document = json!({"data": {"type": "crates", "id": id, "attributes": {"seal": ""}}});
        assert_eq!(
            faults::<Crate>(&document),
            [format!(
                r#"422 /data/id: "{id}" is not a valid id for type "crates".{advice}"#
            )]
        );
    }
    assert_eq!(
        read::<Crate>(&json!({"data": {"type": "crates", "id": 0, "attributes": {"seal": ""}}}))
            .unwrap()
            .id,
        0
    );
}

#[test]
fn every_owned_shape_is_resolved_and_counted_pointers_share() {
    #[derive(Debug, PartialEq, Eq, PartialOrd, Ord, FromResource)]
    #[resource(type = "tags", client)]
    struct Tag {
        id: u8,
    }
    type Tags = Option<Arc<[Arc<Tag>]>>;
    #[derive(FromResource)]
    #[resource(type = "all", client)]
    struct All {
        #[resource(relationship)]
        a: Box<Tag>,
        #[resource(relationship)]
        b: Rc<Tag>,
        #[resource(relationship)]
        c: Option<Arc<Tag>>,
        #[resource(relationship)]
        d: VecDeque<Rc<Tag>>,
        #[resource(relationship)]
        e: Tags,
        #[resource(relationship)]
        f: BTreeSet<Tag>,
        #[resource(relationship)]
        g: [Tag; 1],
        #[resource(relationship = Tag)]
        h: Lazy<std::collections::HashSet<u8>>,
    }
    let tag = json!({"type": "tags", "id": "1"});
    let (one, many) = (json!({"data": tag}), json!({"data": [tag]}));
    let relationships = json!({"a": one, "b": one, "c": one, "d": many, "e": many, "f": many, "g": many, "h": many});
    let all: All = read(&json!({"data": {"type": "all", "relationships": relationships}, "included": [tag]})).unwrap();
    assert_eq!([all.a.id, all.b.id, all.g[0].id], [1, 1, 1]);
    assert!(Rc::ptr_eq(&all.b, &all.d[0]) && Arc::ptr_eq(&all.c.unwrap(), &all.e.unwrap()[0]));
    assert_eq!((all.f, all.h), ([Tag { id: 1 }].into(), Lazy::Fetched([1].into())));
}

#[test]
fn an_enum_takes_the_variant_of_each_type() {
    let tank = json!({"type": "tanks", "id": "1", "attributes": {"litres": 2}});
    let cargo = json!([{"type": "tanks", "id": "1"}, {"type": "crates", "id": "1"}]);
    let hold =
        json!({"data": {"type": "holds", "id": "1", "relationships": {"cargo": {"data": cargo}}}, "included": [tank]});
    let expected = [
        Ref::new(Cargo::Tank(Box::new(Tank { id: 1, litres: 2.0 }))),
        Ref::Id(TypedId::of::<Crate>(&1)),
    ];
    assert_eq!(read::<Hold>(&hold).unwrap().cargo, expected);
    // The answer of a relationship's own URL.
    assert_eq!(
        read::<Vec<Ref<Cargo>>>(&json!({"data": cargo, "included": [tank]})).unwrap(),
        expected
    );
    assert_eq!(
        faults::<Cargo>(&json!({"data": port()})),
        [r#"409 /data/type: The type must be "crates" or "tanks", not "ports"."#]
    );
}

#[test]
fn meta_and_links_come_beside_the_data() {
    let links = json!({"next": {"href": "/ships?page=2"}, "prev": null});
    let page: Received<Vec<Ship>> = read(&json!({"data": [], "meta": {"total": 9}, "links": links})).unwrap();
    assert_eq!((json!(page.meta), json!(page.links)), (json!({"total": 9}), links));
    let bare: Received<Vec<Ship>> = read(&json!({"data": [], "meta": [], "links": null})).unwrap();
    assert!(bare.meta.is_empty() && bare.links.is_empty());
}

#[test]
fn an_error_document_is_an_error_with_the_servers_objects() {
    let document = json!({"errors": [
        {"id": 7, "status": 422, "code": 1001, "title": "Invalid", "source": {"pointer": "/data"}, "meta": {"a": 1}},
        {"status": "422", "detail": "Too long", "own": true},
    ]});
    let error = read::<Ship>(&document).unwrap_err();
    assert_eq!(error.status(), 422);
    assert_eq!(
        json!(error.objects()),
        json!([
            {"id": "7", "status": "422", "code": "1001", "title": "Invalid", "source": {"pointer": "/data"}, "meta": {"a": 1}},
            document["errors"][1],
        ])
    );
    assert_eq!(
        read::<model::Document>(&document).unwrap().errors.unwrap(),
        error.objects()
    );
    assert_eq!(
        lines(read::<Ship>(&json!({"errors": ["Forbidden"]}))),
        ["- -: Forbidden"]
    );
    assert_eq!(
        lines(read::<Ship>(&json!({"errors": {"status": 404, "detail": "Gone"}}))),
        ["404 -: Gone"]
    );
}
