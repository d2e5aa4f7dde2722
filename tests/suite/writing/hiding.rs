//! Fields that one caller may not see.

use resourceful::{Api, Document, Query, Resource};
use serde_json::json;

use super::harbour::*;
use super::{cause, written};

#[derive(Resource)]
#[resource(type = "people")]
struct Person {
    id: u8,
    name: &'static str,
    #[resource(rename = "wage")]
    pay: u32,
    #[resource(relationship, include)]
    dock: Dock,
    #[resource(meta_of = dock)]
    since: u16,
}

const ADA: Person = Person {
    id: 9,
    name: "Ada",
    pay: 90,
    dock: Dock { id: 3 },
    since: 1843,
};

fn guest() -> Api {
    Api::new()
        .hide::<Person>("wage")
        .unwrap()
        .hide::<Person>("dock")
        .unwrap()
}

#[test]
fn a_hidden_field_is_neither_written_nor_included_by_default() {
    let expected = json!({"data": {"type": "people", "id": "9", "attributes": {"name": "Ada"}}});
    assert_eq!(written(Document::one(&ADA).api(&guest())), expected);
    assert_eq!(
        written(Document::one(&ADA).query(&guest().query("").unwrap())),
        expected
    );
    assert_eq!(
        written(Document::one(&ADA))["data"]["attributes"],
        json!({"name": "Ada", "wage": 90})
    );
}

#[test]
fn what_either_the_query_or_the_api_hides_stays_hidden() {
    let (open, guest) = (Api::new(), guest());
    let name_only = json!({"type": "people", "id": "9", "attributes": {"name": "Ada"}});
    assert_eq!(
        written(Document::one(&ADA).query(&guest.query("").unwrap()).api(&open)),
        json!({"data": name_only})
    );
    let nosy = Query::parse("include=dock&fields[people]=name,wage,dock").unwrap();
    assert_eq!(
        written(Document::one(&ADA).api(&guest).query(&nosy)),
        json!({"data": name_only, "included": []})
    );
}

#[test]
fn a_hidden_relationship_has_no_document_and_is_never_suggested() {
    assert_eq!(
        Document::relationship(&ADA, "dock")
            .api(&guest())
            .to_vec()
            .unwrap_err()
            .to_string(),
        r#"404 Not Found: "people" has no relationship "dock". There are none to choose from."#
    );
}

#[test]
fn a_misspelt_name_and_the_rust_name_are_errors() {
    assert_eq!(
        cause(Api::new().hide::<Person>("wages").unwrap_err()),
        r#"cannot hide "wages": people has no such field. Did you mean "wage"?"#
    );
    assert!(Api::new().hide::<Person>("pay").is_err());
}

#[test]
fn hiding_holds_for_every_struct_of_the_type_and_through_an_enum() {
    #[derive(Resource)]
    #[resource(type = "people")]
    struct Payslip {
        id: u8,
        wage: u32,
    }
    assert_eq!(
        written(Document::one(&Payslip { id: 9, wage: 90 }).api(&guest())),
        json!({"data": id("people", 9)})
    );
    let (cargo, api) = (
        Cargo::Crate(Crate {
            id: 1,
            seal: Seal { id: 4 },
        }),
        Api::new().hide::<Cargo>("seal").unwrap(),
    );
    assert_eq!(
        written(Document::one(&cargo).api(&api)),
        json!({"data": id("crates", 1)})
    );
}
