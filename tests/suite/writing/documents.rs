//! The kinds of document, and their top level.

use resourceful::{Api, Document, Query, Ref};
use serde_json::json;

use super::harbour::*;
use super::{cause, official_schema, written};

#[test]
fn one_optional_and_many_have_their_shapes() {
    assert_eq!(written(Document::one(&ship(1))), json!({"data": id("ships", 1)}));
    assert_eq!(written(Document::optional(None::<&Ship>)), json!({"data": null}));
    assert_eq!(written(Document::many(&[] as &[Ship])), json!({"data": []}));
    let fleet = [ship(1), ship(2)];
    let references: Vec<&Ship> = fleet.iter().collect();
    assert_eq!(
        written(Document::many(&references)),
        json!({"data": [id("ships", 1), id("ships", 2)]})
    );
    assert_eq!(
        written(Document::many(fleet.iter().skip(1))),
        json!({"data": [id("ships", 2)]})
    );
}

#[test]
fn a_document_may_hold_only_meta() {
    assert_eq!(written(Document::meta_only()), json!({"meta": {}}));
    assert_eq!(
        written(Document::meta_only().meta("a", 1).meta("b", ["x"]).meta("a", 2)),
        json!({"meta": {"a": 2, "b": ["x"]}})
    );
}

#[test]
fn an_illegal_meta_name_is_the_programs_fault() {
    assert_eq!(
        cause(Document::meta_only().meta("a.b", 1).to_vec().unwrap_err()),
        r#""a.b" is not a legal member name"#
    );
}

#[test]
fn a_document_may_hold_only_identifiers() {
    assert_eq!(
        written(Document::<Ship>::identifier(Some(&1))),
        json!({"data": id("ships", 1)})
    );
    assert_eq!(
        written(Document::<Ship>::identifiers(&[1, 2])),
        json!({"data": [id("ships", 1), id("ships", 2)]})
    );
}

#[test]
fn the_jsonapi_member_is_written_on_request() {
    let api = Api::new().jsonapi_member(true);
    assert_eq!(
        written(Document::one(&ship(1)).api(&api)),
        json!({"data": id("ships", 1), "jsonapi": {"version": "1.1"}})
    );
}

fn home() -> Port {
    Port {
        ships: vec![Ship {
            port: Some(Ref::Id(7)).into(),
            ..ship(1)
        }]
        .into(),
        ..port(7)
    }
}

#[test]
fn a_relationship_document_holds_linkage_and_includes_from_its_owner() {
    assert_eq!(
        written(Document::relationship(&home(), "ships")),
        json!({"data": [id("ships", 1)]})
    );
    let api = Api::new().base_url("https://example.com").relationship_links(true);
    let query = api
        .query("/ports/7/relationships/ships?include=ships.port&fields[ships]=&fields[ports]=")
        .unwrap();
    let bare = |name: &str, id: u8| json!({"type": name, "id": id.to_string(), "links": {"self": format!("https://example.com/{name}/{id}")}});
    assert_eq!(
        written(Document::relationship(&home(), "ships").query(&query)),
        json!({
            "data": [id("ships", 1)],
            "included": [bare("ships", 1), bare("ports", 7)],
            "links": {
                "self": "https://example.com/ports/7/relationships/ships?include=ships.port&fields%5Bships%5D=&fields%5Bports%5D=",
                "related": "https://example.com/ports/7/ships",
            },
        })
    );
}

#[test]
fn a_relationship_document_refuses_what_it_cannot_link() {
    let (home, query) = (home(), Query::parse("include=docks").unwrap());
    let fails = |document: Document<'_, Port>| document.to_vec().unwrap_err();
    assert_eq!(
        fails(Document::relationship(&home, "ships").query(&query)).to_string(),
        r#"400 Bad Request: "docks" cannot be included. A path here must begin with "ships". (at include)"#
    );
    assert_eq!(
        fails(Document::relationship(&home, "ship")).to_string(),
        r#"404 Not Found: "ports" has no relationship "ship". Did you mean "ships"?"#
    );
    assert_eq!(
        cause(fails(Document::relationship(&home, "docks"))),
        r#"the relationship `docks` of ports "7" was not fetched"#
    );
}

#[test]
fn every_way_out_gives_the_same_json() {
    let home = home();
    let document = Document::one(&home)
        .meta("big", u128::MAX)
        .meta("small", 0.1_f32)
        .meta("text", "\"\n");
    let bytes = document.to_vec().unwrap();
    assert_eq!(document.to_string().unwrap().as_bytes(), bytes);
    assert_eq!(serde_json::to_vec(&document).unwrap(), bytes);
    let mut sink = Vec::new();
    document.to_writer(&mut sink).unwrap();
    assert_eq!(sink, bytes);
    assert_eq!(
        serde_json::to_string_pretty(&Document::one(&ship(1))).unwrap(),
        "{\n  \"data\": {\n    \"type\": \"ships\",\n    \"id\": \"1\"\n  }\n}"
    );
}

#[test]
fn each_kind_of_document_passes_the_official_schema() {
    let Some(schema) = official_schema() else { return };
    let api = Api::new()
        .base_url("https://example.com")
        .relationship_links(true)
        .jsonapi_member(true);
    let (home, query) = (home(), api.query("/ports?include=ships.port&page[number]=1").unwrap());
    let error = api.query::<Port>("include=x&fields[y]=z").unwrap_err();
    for document in [
        written(Document::one(&home).query(&query)),
        written(Document::many([&home]).query(&query).total(90).meta("a", 1)),
        written(Document::optional(None::<&Port>).api(&api)),
        written(Document::relationship(&home, "ships").query(&query)),
        written(Document::meta_only().api(&api)),
        serde_json::from_slice(&error.to_vec()).unwrap(),
    ] {
        assert!(schema.is_valid(&document), "{document}");
    }
    assert!(!schema.is_valid(&json!({"data": {"type": "ports", "id": 7}})));
}

#[test]
fn a_total_is_any_integer_and_is_written_even_with_no_query() {
    let none: [Ship; 0] = [];
    for document in [Document::many(&none).total(7_usize), Document::many(&none).total(7_i64)] {
        assert_eq!(written(document), json!({"data": [], "meta": {"totalCount": 7}}));
    }
    assert_eq!(Document::many(&none).total(-1).to_vec().unwrap_err().status(), 500);
}
