//! Attributes that are left out of single resources.

use std::time::UNIX_EPOCH;

use resourceful::{Api, Document, Format, Lazy, Resource, TypedId};
use serde_json::json;

use super::{cause, written};

#[derive(Resource)]
#[resource(type = "people")]
struct Person {
    id: u8,
    name: &'static str,
    #[resource(rename = "wage")]
    pay: u32,
    #[resource(relationship)]
    mentor: Lazy<Option<Box<Person>>>,
}

#[derive(Resource)]
#[resource(type = "people")]
struct Payslip {
    id: &'static str,
    wage: u32,
}

fn person(id: u8, pay: u32, mentor: Option<Person>) -> Person {
    Person {
        id,
        name: "A",
        pay,
        mentor: mentor.map_or(Lazy::NotFetched, |mentor| Some(Box::new(mentor)).into()),
    }
}

fn id(id: u8) -> TypedId {
    TypedId::of::<Person>(&id)
}

#[test]
fn only_the_named_attribute_of_the_named_resource_is_left_out() {
    let people = [person(1, 11, None), person(2, 22, None), person(3, 33, None)];
    let document = Document::many(&people)
        .withhold(&id(2), "wage")
        .withhold(&id(3), "wage")
        .withhold(&id(3), "name")
        .withhold(&id(4), "name");
    assert_eq!(
        written(document),
        json!({"data": [
            {"type": "people", "id": "1", "attributes": {"name": "A", "wage": 11}},
            {"type": "people", "id": "2", "attributes": {"name": "A"}},
            {"type": "people", "id": "3"},
        ]})
    );
}

#[test]
fn a_resource_may_lose_its_only_field() {
    let document = Document::one(&Payslip { id: "1", wage: 11 }).withhold(&id(1), "wage");
    assert_eq!(written(document), json!({"data": {"type": "people", "id": "1"}}));
}

#[test]
fn it_is_left_out_of_every_copy_in_every_format() {
    // Person 2 comes without her mentor, with her, and as another struct.
    let people = [
        person(1, 1111, Some(person(2, 2222, None))),
        person(3, 3333, Some(person(2, 2222, Some(person(4, 4444, None))))),
    ];
    let (slip, fourth) = (Payslip { id: "2", wage: 2222 }, person(4, 4444, None));

    for &format in Format::ALL {
        let api = Api::new().format(format).clock(|| UNIX_EPOCH);
        let query = api.query("include=mentor.mentor").unwrap();
        let document = || {
            Document::many(&people)
                .side_load([&slip])
                .side_load([&fourth])
                .query(&query)
        };

        let whole = document().to_string().unwrap();
        assert!(whole.contains("2222"), "{format}");
        assert_eq!(
            document().withhold(&id(2), "wage").to_string().unwrap(),
            whole.replace(r#","wage":2222"#, "").replace(r#""wage":2222,"#, ""),
            "{format}"
        );
    }
}

#[test]
fn a_name_that_is_no_attribute_fails() {
    let ada = person(1, 11, None);
    for name in ["pay", "mentor", "id"] {
        let error = Document::one(&ada).withhold(&id(1), name).to_vec().unwrap_err();
        assert!(cause(error).starts_with(&format!("cannot withhold \"{name}\": people has no such attribute.")));
    }
}
