//! A UUID is the same id in upper case, by every way in, and is written in lower case.

use std::fmt;
use std::str::FromStr;

use resourceful::atomic::{Action, Outcome};
use resourceful::http::Exchange;
use resourceful::{Api, Document, Format, FromResource, Resource};
use serde_json::{Value, json};
use uuid::Uuid;

const LOWER: &str = "0190a6f3-7c1e-7b52-9d3a-5e8f1c2b4a6d";
const UPPER: &str = "0190A6F3-7C1E-7B52-9D3A-5E8F1C2B4A6D";

#[derive(Resource)]
#[resource(type = "ships", patch = ShipPatch)]
struct Ship {
    id: Uuid,
    #[resource(relationship = Ship)]
    convoy: Vec<Uuid>,
}

#[derive(Debug, PartialEq)]
struct Prefixed(Uuid);

impl fmt::Display for Prefixed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "usr_{}", self.0)
    }
}

impl FromStr for Prefixed {
    type Err = uuid::Error;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.get(4..).unwrap_or_default().parse().map(Self)
    }
}

#[derive(Resource)]
#[resource(type = "users")]
struct User {
    id: Prefixed,
}

#[derive(Resource)]
#[resource(type = "notes", patch = NotePatch)]
struct Note {
    id: String,
}

#[test]
fn a_url_may_have_either_case() {
    let (head, ()) = http::Request::get("/").body(()).unwrap().into_parts();
    let exchange = Exchange::new(&Api::new().format(Format::Classic), &head).unwrap();
    let uuid: Uuid = LOWER.parse().unwrap();

    assert_eq!(exchange.id::<Ship>(UPPER).unwrap(), uuid);
    assert_eq!(*exchange.ids::<Ship>(&format!("{UPPER},{LOWER}")).unwrap(), [uuid]);
    assert_eq!(exchange.id::<User>(&format!("usr_{UPPER}")).unwrap(), Prefixed(uuid));

    // Nothing else about an id may differ, and text is text.
    assert_eq!(exchange.id::<User>(&format!("USR_{UPPER}")).unwrap_err().status(), 404);
    assert_eq!(exchange.id::<Ship>(&UPPER.replace('-', "")).unwrap_err().status(), 404);
    assert_eq!(
        *exchange.ids::<Note>(&format!("{UPPER},{LOWER}")).unwrap(),
        [UPPER, LOWER]
    );
}

fn ship(id: &str) -> Value {
    json!({"type": "ships", "id": id})
}

fn body(document: &Value) -> Vec<u8> {
    document.to_string().into_bytes()
}

#[test]
fn a_body_and_its_linkage_may_have_either_case_and_are_written_in_lower_case() {
    let with_convoy =
        |id| json!({"data": {"type": "ships", "id": id, "relationships": {"convoy": {"data": [ship(id)]}}}});
    let api = Api::new();
    for (in_url, in_body) in [(LOWER, UPPER), (UPPER, LOWER), (UPPER, UPPER)] {
        let patch: ShipPatch = api.from_slice_at(in_url, &body(&with_convoy(in_body))).unwrap();
        assert_eq!(json!(Document::request(&patch)), with_convoy(LOWER));
    }

    let linkage = api.linkage::<Ship>("convoy", &body(&json!({"data": [ship(UPPER)]})));
    assert_eq!(linkage.unwrap()[0].id(), LOWER);

    let note = body(&json!({"data": {"type": "notes", "id": UPPER}}));
    assert_eq!(
        api.from_slice_at::<NotePatch>(LOWER, &note).err().unwrap().status(),
        409
    );
}

#[test]
fn an_atomic_operation_may_have_either_case() {
    let convoy = json!({"type": "ships", "id": UPPER, "relationship": "convoy"});
    let request = json!({"atomic:operations": [
        {"op": "update", "ref": ship(UPPER), "data": ship(LOWER)},
        {"op": "add", "ref": convoy, "data": [ship(UPPER)]},
        {"op": "remove", "ref": ship(UPPER), "data": ship(LOWER)},
    ]});
    let (mut operations, mut ids) = (Api::new().operations(&body(&request)).unwrap(), Vec::new());
    while let Some(operation) = operations.current() {
        ids.push(operation.id::<Ship>().unwrap().to_string());
        match operation.action() {
            Action::Update => ids.push(operation.input::<ShipPatch>().unwrap().id.to_string()),
            Action::AddTo(_) => ids.push(operation.linkage::<Ship>().unwrap()[0].id().to_owned()),
            _ => {}
        }
        operations.record(Ok(Outcome::empty())).unwrap();
    }
    assert_eq!(ids, [LOWER; 5]);
}

#[test]
fn linkage_finds_an_included_resource_of_the_other_case() {
    #[derive(FromResource)]
    #[resource(type = "ports", client)]
    struct Port {
        #[resource(relationship)]
        flagship: Named,
    }

    #[derive(FromResource)]
    #[resource(type = "ships", client)]
    struct Named {
        id: Uuid,
        name: String,
    }

    for (linked, included) in [(LOWER, UPPER), (UPPER, LOWER)] {
        let document = json!({
            "data": {"type": "ports", "id": "1", "relationships": {"flagship": {"data": ship(linked)}}},
            "included": [{"type": "ships", "id": included, "attributes": {"name": "Fram"}}],
        });
        let Port { flagship } = resourceful::from_slice(&body(&document)).unwrap();
        assert_eq!((&*flagship.id.to_string(), &*flagship.name), (LOWER, "Fram"));
    }
}
