//! What the annotations, ours and serde's, do to attributes.

use std::cell::Cell;
use std::collections::BTreeMap;

use resourceful::{Document, Query, Resource};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::harbour::{Dock, id};
use super::{cause, written};

fn attributes<T: Resource>(resource: &T, query: &str) -> Value {
    written(Document::one(resource).query(&Query::parse(query).unwrap()))["data"]["attributes"].take()
}

#[test]
fn none_is_written_as_null() {
    #[derive(Resource)]
    #[resource(type = "ships")]
    struct Ship {
        id: u8,
        call_sign: Option<String>,
    }
    assert_eq!(
        attributes(&Ship { id: 1, call_sign: None }, ""),
        json!({"callSign": null})
    );
}

#[test]
fn each_rename_rule_gives_what_serde_gives() {
    macro_rules! same_as_serde {
        ($($rule:tt),*) => {$({
            #[derive(Resource, Serialize, Default)]
            #[resource(type = "things")]
            #[serde(rename_all = $rule)]
            struct Thing { #[serde(skip)] #[resource(id)] key: u8, a: u8, two_words: u8, ipv4_2x_addr: u8, r#ref: u8, é_è: u8 }
            assert_eq!(attributes(&Thing::default(), ""), serde_json::to_value(Thing::default()).unwrap());
        })*};
    }
    same_as_serde!(
        "lowercase",
        "UPPERCASE",
        "PascalCase",
        "snake_case",
        "SCREAMING_SNAKE_CASE",
        "kebab-case",
        "SCREAMING-KEBAB-CASE"
    );
}

#[test]
fn only_the_wire_name_works_in_a_query() {
    #[derive(Resource)]
    #[resource(type = "ships")]
    struct Ship {
        id: u8,
        #[resource(rename = "name", sort, filter)]
        label: u8,
        #[resource(relationship, rename = "berth")]
        dock: Dock,
    }
    for parameter in [
        "fields[ships]=FIELD",
        "sort=FIELD",
        "filter[FIELD]=1",
        "include=RELATIONSHIP",
    ] {
        let parse = |field, relationship| {
            Query::<Ship>::parse(&parameter.replace("FIELD", field).replace("RELATIONSHIP", relationship))
        };
        assert!(parse("name", "berth").is_ok(), "{parameter}");
        assert_eq!(parse("label", "dock").unwrap_err().status(), 400, "{parameter}");
    }
    assert_eq!(
        written(Document::one(&Ship {
            id: 1,
            label: 2,
            dock: Dock { id: 3 }
        }))["data"],
        json!({"type": "ships", "id": "1", "attributes": {"name": 2}, "relationships": {"berth": {"data": id("docks", 3)}}})
    );
}

#[test]
fn serdes_attributes_are_honoured_and_ours_win() {
    fn doubled<S: Serializer>(value: &u8, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u8(value * 2)
    }
    #[derive(Resource)]
    #[resource(type = "ships", rename_all = "kebab-case")]
    #[serde(rename_all = "UPPERCASE")]
    struct Ship {
        id: u8,
        call_sign: u8,
        #[serde(rename = "theirs")]
        a: u8,
        #[serde(rename = "lost")]
        #[resource(rename = "ours")]
        b: u8,
        #[serde(rename(serialize = "out", deserialize = "in"))]
        c: u8,
        #[serde(serialize_with = "doubled")]
        d: u8,
        #[serde(with = "time::serde::rfc3339")]
        e: time::OffsetDateTime,
        #[serde(skip_serializing_if = "Option::is_none")]
        f: Option<u8>,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        #[resource(relationship)]
        docks: Vec<Dock>,
    }
    let ship = Ship {
        id: 1,
        call_sign: 0,
        a: 1,
        b: 2,
        c: 3,
        d: 4,
        e: time::OffsetDateTime::UNIX_EPOCH,
        f: None,
        docks: vec![],
    };
    assert_eq!(
        written(Document::one(&ship).query(&Query::parse("include=docks").unwrap())),
        json!({"included": [], "data": {"type": "ships", "id": "1", "attributes": {
            "call-sign": 0, "theirs": 1, "ours": 2, "out": 3, "d": 8, "e": "1970-01-01T00:00:00Z",
        }}})
    );
}

#[test]
fn a_skipped_field_never_leaks_and_only_a_relationship_or_id_comes_back() {
    #[derive(Resource, Default)]
    #[resource(type = "people")]
    #[expect(dead_code)]
    struct Person {
        #[serde(skip)]
        #[resource(id)]
        key: u8,
        #[serde(skip)]
        a: Cell<u8>,
        #[serde(skip_serializing)]
        b: u8,
        #[serde(skip)]
        #[resource(rename = "c")]
        renamed: u8,
        #[resource(skip)]
        d: Option<fn()>,
        #[resource(write_only)]
        e: u8,
        #[serde(skip)]
        #[resource(relationship = Dock)]
        dock: u64,
    }
    assert_eq!(
        written(Document::one(&Person::default())),
        json!({"data": {"type": "people", "id": "0", "relationships": {"dock": {"data": id("docks", 0)}}}})
    );
    for name in ["a", "b", "c", "d", "e"] {
        assert_eq!(
            Query::<Person>::parse(&format!("fields[people]={name}"))
                .unwrap_err()
                .status(),
            400
        );
    }
}

#[test]
fn serdes_attributes_can_be_turned_off_but_for_its_skips() {
    #[derive(Resource, Serialize)]
    #[resource(type = "ships", ignore_serde)]
    #[serde(tag = "kind", rename_all = "UPPERCASE")]
    struct Ship {
        id: u8,
        #[serde(rename = "x")]
        call_sign: u8,
        #[serde(skip)]
        _safe_code: u8,
        #[serde(skip_serializing, default)]
        _password: u8,
    }
    assert_eq!(
        attributes(
            &Ship {
                id: 1,
                call_sign: 2,
                _safe_code: 3,
                _password: 4
            },
            ""
        ),
        json!({"callSign": 2})
    );
}

#[test]
fn a_computed_attribute_is_called_only_when_selected() {
    #[derive(Resource)]
    #[resource(
        type = "notes",
        computed(word_count, uses(text)),
        computed(first_word, rename = "lead")
    )]
    struct Note {
        id: u8,
        text: String,
        #[resource(skip)]
        calls: Cell<u8>,
    }
    impl Note {
        fn word_count(&self) -> usize {
            self.calls.set(self.calls.get() + 1);
            self.text.split(' ').count()
        }
        fn first_word(&self) -> Option<&str> {
            self.text.split(' ').next()
        }
    }
    let note = Note {
        id: 1,
        text: "a b".into(),
        calls: Cell::new(0),
    };
    assert_eq!(
        (attributes(&note, "fields[notes]=lead"), note.calls.get()),
        (json!({"lead": "a"}), 0)
    );
    assert_eq!(
        (attributes(&note, ""), note.calls.get()),
        (json!({"text": "a b", "wordCount": 2, "lead": "a"}), 1)
    );
}

#[test]
fn fieldsets_see_each_attribute_of_nested_groups() {
    #[derive(Resource)]
    #[resource(group)]
    struct Timestamps {
        created_at: u8,
        updated_at: u8,
    }
    #[derive(Resource)]
    #[resource(group)]
    struct Audit<T> {
        #[resource(flatten)]
        times: Timestamps,
        by: T,
    }
    #[derive(Resource)]
    #[resource(group)]
    struct Size {
        tons: u8,
    }
    #[derive(Resource)]
    #[resource(type = "ships")]
    struct Ship {
        id: u8,
        #[serde(flatten)]
        audit: Audit<u8>,
        name: u8,
        #[resource(flatten)]
        size: Size,
    }
    let audit = Audit {
        times: Timestamps {
            created_at: 1,
            updated_at: 2,
        },
        by: 3,
    };
    let ship = Ship {
        id: 1,
        audit,
        name: 4,
        size: Size { tons: 5 },
    };
    let all = json!({"createdAt": 1, "updatedAt": 2, "by": 3, "name": 4, "tons": 5});
    assert_eq!(attributes(&ship, ""), all);
    for (name, value) in all.as_object().unwrap() {
        assert_eq!(
            attributes(&ship, &format!("fields[ships]={name}")),
            json!({name: value})
        );
    }
}

#[test]
fn a_fieldset_has_no_cap_at_64_fields() {
    macro_rules! wide {
        ($($field:ident)*) => {
            #[derive(Resource, Default)]
            #[resource(type = "wide")]
            struct Wide { id: u8, $($field: u8,)* #[resource(relationship = Dock)] dock: u64 }
        };
    }
    wide!(a0 a1 a2 a3 a4 a5 a6 a7 a8 a9 b0 b1 b2 b3 b4 b5 b6 b7 b8 b9 c0 c1 c2 c3 c4 c5 c6 c7 c8 c9 d0 d1 d2 d3 d4 d5 d6 d7 d8 d9
          e0 e1 e2 e3 e4 e5 e6 e7 e8 e9 f0 f1 f2 f3 f4 f5 f6 f7 f8 f9 g0 g1 g2 g3 g4 g5 g6 g7 g8 g9);
    assert_eq!(attributes(&Wide::default(), "").as_object().unwrap().len(), 70);
    assert_eq!(
        written(Document::one(&Wide::default()).query(&Query::parse("fields[wide]=a1,g3,g4,dock").unwrap()))["data"],
        json!({"type": "wide", "id": "0", "attributes": {"a1": 0, "g3": 0, "g4": 0}, "relationships": {"dock": {"data": id("docks", 0)}}})
    );
}

#[test]
fn a_value_that_cannot_be_written_is_a_500_that_names_its_place() {
    #[derive(Resource)]
    #[resource(type = "maps")]
    struct Map {
        id: u8,
        by_point: BTreeMap<(u8, u8), u8>,
    }
    assert_eq!(
        cause(
            Document::one(&Map {
                id: 1,
                by_point: [((0, 0), 0)].into()
            })
            .to_vec()
            .unwrap_err()
        ),
        r#"`byPoint` of maps "1" could not be written: key must be a string"#
    );
}
