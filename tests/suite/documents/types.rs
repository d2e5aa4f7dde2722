//! The document types, through serde.

use resourceful::model::{Data, Document, ErrorObject, Hreflang, Identifier, Link, Links, Meta, ResourceObject};
use serde_json::{Value, json};

use super::everything;

#[track_caller]
fn round_trip(value: Value) -> Document {
    let document: Document = serde_json::from_str(&value.to_string()).unwrap();
    assert_eq!(serde_json::to_value(&document).unwrap(), value);
    document
}

fn keys(members: &Meta) -> Vec<&str> {
    members.keys().map(String::as_str).collect()
}

#[test]
fn every_member_of_a_success_has_its_place() {
    let document = round_trip(everything());
    assert_eq!(keys(&document.extra), ["@context", "version:latest"]);
    assert_eq!(keys(&document.jsonapi.as_ref().unwrap().extra), super::NONE);

    let links = document.links.as_ref().unwrap();
    assert_eq!(keys(&links.extra), ["@type", "version:history"]);
    let Some(Link::Object(link)) = &links["self"] else {
        panic!("{links:?}")
    };
    assert_eq!(link.hreflang, Some(Hreflang::Many(vec!["en".into(), "nb-NO".into()])));
    assert_eq!(link.describedby.as_ref().map(Link::href), Some("/openapi.json"));
    assert_eq!(
        (link.media_type.as_deref(), keys(&link.extra)),
        (Some("application/vnd.api+json"), vec!["@id"])
    );

    let ship = &document.resources()[0];
    assert_eq!(
        (ship.lid.as_deref(), keys(&ship.extra)),
        (Some("a"), vec!["version:id"])
    );
    assert_eq!(
        keys(&ship.relationships.as_ref().unwrap().extra),
        ["@reverse", "version:parent"]
    );
    let linkage = ["captain", "crew", "logs"].map(|name| ship.relationship(name).unwrap().data.clone());
    assert_eq!(linkage, [Some(Data::Null), Some(Data::Many(Vec::new())), None]);
}

#[test]
fn every_member_of_an_error_has_its_place() {
    let document = round_trip(json!({"errors": [{
        "id": "7", "status": "406", "code": "x", "title": "No", "detail": "Not that.", "meta": {"a": 1},
        "links": {"about": "/errors/7", "type": {"href": "/errors"}},
        "source": {"pointer": "", "parameter": "sort", "header": "Accept"}
    }]}));
    let error = &document.errors.unwrap()[0];
    let source = error.source.as_ref().unwrap();
    assert_eq!(source.header.as_deref(), Some("Accept"));
    assert!(error.extra.is_empty() && source.extra.is_empty());
}

#[test]
fn absent_null_and_empty_stay_apart() {
    let data = [json!({}), json!({"data": null}), json!({"data": []})].map(|value| round_trip(value).data);
    assert_eq!(data, [None, Some(Data::Null), Some(Data::Many(Vec::new()))]);
    let included =
        [json!({}), json!({"included": null}), json!({"included": []})].map(|value| round_trip(value).included);
    assert_eq!(included, [None, None, Some(Vec::new())]);
}

#[test]
fn null_or_an_empty_array_in_place_of_an_object_is_none_and_is_written_back() {
    for nothing in [json!(null), json!([])] {
        let document = round_trip(json!({"meta": nothing, "links": nothing, "jsonapi": nothing, "data": [
            {"type": "ships", "id": null, "attributes": nothing, "relationships": nothing},
            {"type": "ships", "relationships": {"port": nothing}}
        ]}));
        assert_eq!(
            (&document.meta, &document.links, &document.jsonapi),
            (&None, &None, &None)
        );
        let [first, second] = document.resources() else {
            panic!("{document:?}")
        };
        assert_eq!(
            (&first.id, &first.attributes, &first.relationships),
            (&None, &None, &None)
        );
        assert_eq!(second.relationship("port"), None);
    }
}

#[test]
fn a_field_that_is_set_replaces_its_placeholder() {
    let mut ship: ResourceObject = serde_json::from_str(r#"{"type":"ships","attributes":[]}"#).unwrap();
    ship.attributes
        .get_or_insert_default()
        .insert("name".into(), "Fram".into());
    ship.extra.insert("type".into(), "boats".into());
    assert_eq!(
        serde_json::to_string(&ship).unwrap(),
        r#"{"type":"ships","attributes":{"name":"Fram"}}"#
    );
}

#[test]
fn numbers_are_read_as_their_digits() {
    let error: ErrorObject =
        serde_json::from_str(r#"{"id": 18446744073709551615, "status": 404, "code": -3}"#).unwrap();
    assert_eq!(
        serde_json::to_value(error).unwrap(),
        json!({"id": "18446744073709551615", "status": "404", "code": "-3"})
    );
}

#[test]
fn an_id_that_a_float_would_round_is_refused() {
    let error = serde_json::from_str::<Identifier>(r#"{"type": "ships", "id": 123456789012345678901234567890}"#);
    assert_eq!(
        error.unwrap_err().to_string(),
        "expected a string or a 64-bit integer, found a number (at /id)"
    );
}

#[test]
fn links_of_a_server_s_own_are_kept() {
    let value = json!({"avatar": "/a.png", "pages": 3, "all": ["/a"], "odd": {"meta": {}}});
    let links: Links = serde_json::from_value(value.clone()).unwrap();
    assert_eq!(
        (links.href("avatar"), keys(&links.extra)),
        (Some("/a.png"), vec!["all", "odd", "pages"])
    );
    assert_eq!(serde_json::to_value(links).unwrap(), value);
}

#[test]
fn a_value_that_cannot_be_read_is_named_by_its_pointer() {
    let message = |value: Value| serde_json::from_value::<Document>(value).unwrap_err().to_string();
    assert_eq!(message(json!([])), "expected an object, found an array");
    assert_eq!(
        message(json!({"included": [{"id": "1"}]})),
        "the member `type` is missing (at /included/0)"
    );
    assert_eq!(
        message(json!({"data": {"type": "ships", "relationships": {"a/b": {"data": "7"}}}})),
        "expected an object, an array or null, found a string (at /data/relationships/a~1b/data)"
    );
}

#[test]
fn from_slice_skips_a_byte_order_mark_and_takes_an_error_document() {
    let errors = json!({"errors": [{"status": "404"}]});
    let document: Document = resourceful::from_slice(format!("\u{FEFF}{errors}").as_bytes()).unwrap();
    assert_eq!(document, round_trip(errors));
    let error = resourceful::from_slice::<Document>(br#"{"included": [7]}"#).unwrap_err();
    assert_eq!(
        error.objects()[0].source.as_ref().unwrap().pointer.as_deref(),
        Some("/included/0")
    );
}

#[test]
fn a_resource_is_found_by_type_and_id_or_by_lid() {
    let document = round_trip(json!({
        "data": {"type": "ships", "id": "1"},
        "included": [{"type": "ports", "id": "1"}, {"type": "ships", "id": "1", "meta": {}}, {"type": "ships", "lid": "a"}]
    }));
    let included = document.included.as_ref().unwrap();
    let find = |value: Value| document.find(&serde_json::from_value(value).unwrap());
    assert_eq!(find(json!({"type": "ships", "id": "1"})), Some(&included[1]));
    assert_eq!(find(json!({"type": "ships", "lid": "a"})), Some(&included[2]));
    assert_eq!(find(json!({"type": "ships", "id": "a"})), None);
    assert_eq!(find(json!({"type": "ships"})), None);
}
