//! The rules that the official documents leave out: those of 1.1, and those that a schema cannot state.

use resourceful::{Kind, Limit, Validation, validate};
use serde_json::{Value, json};

use super::{NONE, everything, faults, pointers};

const UNLINKED: &str = "No chain of relationships leads from the primary data to this included resource, \
                        which only sparse fieldsets can excuse.";

fn ship(id: u32, next: u32) -> Value {
    let next = json!({"data": {"type": "ships", "id": next.to_string()}});
    json!({"type": "ships", "id": id.to_string(), "relationships": {"next": next}})
}

/// Checks that the texts are told apart when each is put in a document by `place`.
#[track_caller]
fn sorts(place: fn(&str) -> Value, valid: &[&str], invalid: &[&str]) {
    valid
        .iter()
        .for_each(|text| assert_eq!(faults(&place(text), Kind::Response), NONE));
    invalid
        .iter()
        .for_each(|text| assert_eq!(faults(&place(text), Kind::Response).len(), 1, "{text}"));
}

#[test]
fn all_of_1_1_is_valid() {
    assert_eq!(
        faults(&everything(), Validation::new(Kind::Response).extension("version")),
        NONE
    );
}

#[test]
fn an_extension_s_members_need_the_extension() {
    let document = json!({"version:id": 1, "version:": 2});
    let not_applied = r#"/version:id: "version:id" needs the extension "version", which was not applied."#;
    assert_eq!(
        faults(&document, Validation::new(Kind::Response).extension("other"))[1],
        not_applied
    );
    assert_eq!(
        pointers(&document, Validation::new(Kind::Response).extension("version")),
        ["/version:"]
    );
}

#[test]
fn an_at_member_does_not_stand_in_for_a_required_one() {
    assert_eq!(
        faults(&json!({"@context": 1}), Kind::Response),
        [r#": A document needs "data", "errors" or "meta"."#]
    );
    assert_eq!(
        pointers(&json!({"errors": [{"@id": 1}, {}]}), Kind::Response),
        ["/errors/0", "/errors/1"]
    );
}

#[test]
fn a_resource_comes_once_whatever_its_fields() {
    let again = json!({"type": "ships", "id": "1", "attributes": {"name": "Fram"}});
    assert_eq!(
        faults(&json!({"data": ship(1, 1), "included": [again]}), Kind::Response),
        [r#"/included/0: An earlier resource object has the same type "ships" and id "1"."#]
    );
    assert_eq!(
        faults(
            &json!({"data": [ship(1, 1), {"type": "ports", "id": "1"}]}),
            Kind::Response
        ),
        NONE
    );
}

#[test]
fn escapes_do_not_hide_a_repeat() {
    let text = br#"{"data": [{"type": "a", "id": "1", "links": {}}, {"t\u0079pe": "a", "id": "\u0031"}]}"#;
    let expected = r#"400 Bad Request: An earlier resource object has the same type "a" and id "1". (at /data/1)"#;
    assert_eq!(validate(text, Kind::Response).unwrap_err().to_string(), expected);
    let error = validate(br#"{"meta": {"a": 1, "\u0061": 2}}"#, Kind::Response).unwrap_err();
    assert_eq!(
        error.to_string(),
        r#"400 Bad Request: The member "a" is given twice. (at /meta/a)"#
    );
}

#[test]
fn primary_identifiers_may_repeat_and_may_name_what_is_included() {
    let one = json!({"type": "ships", "id": "1"});
    assert_eq!(
        faults(
            &json!({"data": [one, one], "included": [ship(1, 2), ship(2, 1)]}),
            Kind::Response
        ),
        NONE
    );
}

#[test]
fn included_resources_that_only_link_each_other_are_not_linked() {
    let document = json!({"data": ship(1, 2), "included": [ship(3, 4), ship(2, 9), ship(4, 3)]});
    assert_eq!(
        faults(&document, Kind::Response),
        [0, 2].map(|at| format!("/included/{at}: {UNLINKED}"))
    );
    assert_eq!(faults(&document, Validation::new(Kind::Response).fieldsets(true)), NONE);
    assert_eq!(
        pointers(&json!({"data": null, "included": [ship(1, 1)]}), Kind::Response),
        ["/included/0"]
    );
}

#[test]
fn a_long_chain_of_includes_is_followed() {
    let included: Vec<_> = (1..20_000).rev().map(|id| ship(id, id + 1)).collect();
    assert_eq!(
        faults(&json!({"data": ship(0, 1), "included": included}), Kind::Response),
        NONE
    );
}

#[test]
fn fields_share_one_namespace() {
    let document = json!({"data": {
        "type": "ships", "id": "1", "attributes": {"port": 7, "id": 1, "links": 2}, "relationships": {"port": {"data": null}}
    }});
    let expected = [
        r#"/data/attributes/id: A field cannot be named "id"."#,
        r#"/data/relationships/port: "port" is both an attribute and a relationship."#,
    ];
    assert_eq!(faults(&document, Kind::Response), expected);
}

#[test]
fn a_relationship_says_something_and_pages_only_if_it_is_to_many() {
    let relationships = json!({"a": {"links": {"next": "/"}}, "b": {"data": null, "links": {"next": "/"}}});
    let document = json!({"data": {"type": "ships", "id": "1", "relationships": relationships}});
    assert_eq!(
        pointers(&document, Kind::Response),
        ["/data/relationships/a", "/data/relationships/b/links/next"]
    );
}

#[test]
fn a_local_id_names_a_new_resource_of_the_same_request() {
    let linked = |lid: &str| json!({"data": {"type": "ships", "lid": "a", "relationships": {"twin": {"data": {"type": "ships", "lid": lid}}}}});
    assert_eq!(faults(&linked("a"), Kind::Create), NONE);
    assert_eq!(
        faults(&linked("b"), Kind::Create),
        [r#"/data/relationships/twin/data/lid: No new resource has the type "ships" and lid "b"."#]
    );
    assert_eq!(pointers(&linked("a"), Kind::Update), ["/data"]);
    assert_eq!(
        pointers(&linked("a"), Kind::Response),
        ["/data", "/data/relationships/twin/data"]
    );
}

#[test]
fn a_misspelt_member_gets_a_suggestion() {
    assert_eq!(
        faults(&json!({"data": {"type": "ships", "atributes": {}}}), Kind::Create),
        [r#"/data/atributes: "atributes" is not a member of a resource object. Did you mean "attributes"?"#]
    );
}

#[test]
fn member_names_follow_the_rules() {
    let invalid = ["", "-a", "a_", " a", "a.b", "a/b~", "a@", ":a", "a\u{7f}"];
    sorts(
        |name| json!({"meta": {name: 1}}),
        &["a", "0", "a b-c_d", "é", "\u{80}", "@", "@a.b"],
        &invalid,
    );
}

#[test]
fn links_are_uri_references() {
    let valid = [
        "",
        "a",
        "./a:b",
        "//h",
        "urn:a:b",
        "http://u:p@h:80/a;b=%2F?c/?#d?",
        "http://[::1]:8",
        "//[v1.a:b]",
        "//h:",
    ];
    let invalid = [
        "a b", "é", "%2", "%zz", "1a:b", ":", "#a#b", "/{id}", "//h:x", "//[::g]", "//[::1", "//a@b@c", "//a:b:1",
    ];
    sorts(|url| json!({"meta": {}, "links": {"self": url}}), &valid, &invalid);
    assert_eq!(
        faults(
            &json!({"meta": {}, "links": {"next": {"href": "?page[size]=2"}}}),
            Kind::Response
        ),
        [r#"/links/next/href: "?page[size]=2" is not a URI reference: '[' must be written %5B."#]
    );
}

#[test]
fn a_link_object_s_members_have_grammars() {
    let valid = [
        "de",
        "zh-cmn-Hans-CN",
        "sl-rozaj-biske",
        "de-CH-1901",
        "es-419",
        "en-a-bbb-x-a",
        "x-mine",
        "i-klingon",
    ];
    let invalid = [
        "",
        "e",
        "en_US",
        "en-",
        "de-419-DE",
        "a-DE",
        "en-a",
        "en-x",
        "abcdefghi",
    ];
    sorts(
        |tag| json!({"meta": {}, "links": {"self": {"href": "", "hreflang": [tag]}}}),
        &valid,
        &invalid,
    );
    let place = |rel: &str| json!({"meta": {}, "links": {"self": {"href": "", "rel": rel}}});
    sorts(place, &["edit-form", "https://example.com/rel"], &["", "a b", "/rel"]);
    let nested = json!({"meta": {}, "links": {"self": {"href": "", "hreflang": 1, "describedby": {"title": "A"}}}});
    assert_eq!(
        pointers(&nested, Kind::Response),
        ["/links/self/hreflang", "/links/self/describedby"]
    );
}

#[test]
fn statuses_pointers_and_extension_uris_have_grammars() {
    sorts(
        |status| json!({"errors": [{"status": status}]}),
        &["404", "599"],
        &["", "40", "Not Found", "999"],
    );
    sorts(
        |to| json!({"errors": [{"source": {"pointer": to}}]}),
        &["", "/", "/a~0~1"],
        &["a", "/~", "/~2", "/~~0"],
    );
    sorts(
        |uri| json!({"meta": {}, "jsonapi": {"profile": [uri]}}),
        &["https://example.com/p"],
        &["atomic", "/p"],
    );
}

#[test]
fn limits_hold_and_can_be_changed() {
    let document = json!({"data": vec![1; 150]}).to_string();
    let error = validate(document.as_bytes(), Kind::Response).unwrap_err();
    assert_eq!(error.objects().len(), 100);
    assert_eq!(
        error.objects()[99].detail.as_deref(),
        Some("There are more faults, past the limit of 100 error objects.")
    );
    let limited = |limit, value| validate(document.as_bytes(), Validation::new(Kind::Response).limit(limit, value));
    assert_eq!(limited(Limit::ErrorObjects, 200).unwrap_err().objects().len(), 150);
    assert_eq!(limited(Limit::BodyBytes, 10).unwrap_err().status(), 413);

    let chain = r#"{"href": "", "describedby": "#.repeat(50_000) + "null" + &"}".repeat(50_000);
    let deep = format!(r#"{{"meta": {{}}, "links": {{"self": {chain}}}}}"#);
    assert_eq!(validate(deep.as_bytes(), Kind::Response).unwrap_err().status(), 400);
    validate(
        deep.as_bytes(),
        Validation::new(Kind::Response).limit(Limit::Nesting, 60_000),
    )
    .unwrap();
}

#[test]
fn whatever_is_valid_survives_a_round_trip() {
    fn change(value: &mut Value, random: &mut fastrand::Rng) {
        let inner = match value {
            Value::Object(members) if random.u8(..4) > 0 => random.choice(members.values_mut()),
            Value::Array(items) if random.u8(..4) > 0 => random.choice(items),
            _ => None,
        };
        let others = [
            json!(null),
            json!([]),
            json!({}),
            json!(1),
            json!("a"),
            json!([{}]),
            ship(1, 1),
        ];
        match inner {
            Some(inner) => change(inner, random),
            None => *value = random.choice(others).unwrap(),
        }
    }
    let (mut random, mut valid) = (fastrand::Rng::with_seed(11), 0);
    for _ in 0..1_000 {
        let mut value = everything();
        change(&mut value, &mut random);
        if faults(&value, Validation::new(Kind::Response).extension("version")).is_empty() {
            let document: resourceful::model::Document = serde_json::from_value(value.clone()).unwrap();
            assert_eq!(serde_json::to_value(document).unwrap(), value);
            valid += 1;
        }
    }
    assert!((100..900).contains(&valid), "{valid}");
}

#[test]
fn a_mistyped_identifier_is_pointed_at_beside_the_resource_that_it_orphans() {
    let places = |captain: &str, port: &str| {
        let document = json!({
            "data": {"type": "ships", "id": "9", "relationships": {
                "captain": {"data": {"type": captain, "id": "9"}},
                "port": {"data": {"type": port, "id": "9"}},
                "tug": {"data": {"type": "tugs", "id": "1"}},
            }},
            "included": [{"type": "people", "id": "9"}],
        });
        let error = validate(document.to_string().as_bytes(), Kind::Response).unwrap_err();
        let pointers = error
            .objects()
            .iter()
            .map(|it| it.source.clone().unwrap().pointer.unwrap());
        Vec::from_iter(pointers)
    };

    let both = ["/data/relationships/captain/data/type", "/included/0"];
    assert_eq!(places("person", "ships"), both);
    // The port has the same id by chance, and is simply not included.
    assert_eq!(places("peple", "ports"), both);
    assert_eq!(places("ships", "ships"), ["/included/0"]);
}
