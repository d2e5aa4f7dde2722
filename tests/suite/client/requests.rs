//! What a create leaves to the server.

use resourceful::{Api, Document, Format, FromResource, Ref};
use serde_json::json;

use super::written;

#[derive(FromResource)]
#[resource(type = "ships", client, create = NewShip, patch = ShipPatch)]
#[allow(dead_code)]
struct Ship {
    id: u64,
    motto: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    flags: Vec<String>,
    #[resource(db_default)]
    tons: u32,
    #[resource(db_default)]
    #[serde(skip_serializing_if = "Option::is_none")]
    colour: Option<String>,
    #[resource(relationship)]
    #[serde(skip_serializing_if = "Option::is_none")]
    sister: Option<Ref<Ship>>,
    #[resource(relationship)]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    tenders: Vec<Ref<Ship>>,
    #[resource(relationship = Ship)]
    #[serde(skip_serializing_if = "is_zero")]
    tug: u64,
    #[resource(flatten)]
    hull: Hull,
}

#[derive(FromResource)]
#[resource(group, client, create = NewHull, patch = HullPatch)]
#[allow(dead_code)]
struct Hull {
    #[serde(skip_serializing_if = "is_zero")]
    decks: u64,
}

fn is_zero(number: &u64) -> bool {
    *number == 0
}

fn empty() -> NewShip {
    NewShip {
        motto: None,
        note: None,
        flags: vec![],
        tons: None,
        colour: None,
        sister: None,
        tenders: vec![],
        tug: 0,
        hull: NewHull { decks: 0 },
    }
}

#[test]
fn a_create_leaves_out_what_serde_would_in_every_format() {
    assert_eq!(
        written(Document::request(&empty())),
        json!({"data": {"type": "ships", "attributes": {"motto": null}}})
    );
    let [flat, classic] = [Format::Flat, Format::Classic].map(|format| Api::new().format(format));
    assert_eq!(
        written(Document::request(&empty()).api(&flat)),
        json!({"data": {"motto": null}})
    );
    assert_eq!(
        written(Document::request(&empty()).api(&classic)),
        json!({"ships": {"motto": null}})
    );
}

#[test]
fn a_create_sends_what_it_has() {
    let full = NewShip {
        note: Some("new".into()),
        flags: vec!["no".into()],
        tons: Some(0),
        colour: Some(None),
        sister: Some(2),
        tenders: vec![3],
        tug: 4,
        hull: NewHull { decks: 5 },
        ..empty()
    };
    let ship = |id: &str| json!({"type": "ships", "id": id});
    assert_eq!(
        written(Document::request(&full)),
        json!({"data": {
            "type": "ships",
            "attributes": {"motto": null, "note": "new", "flags": ["no"], "tons": 0, "colour": null, "decks": 5},
            "relationships": {"sister": {"data": ship("2")}, "tenders": {"data": [ship("3")]}, "tug": {"data": ship("4")}},
        }})
    );
}

#[test]
fn a_patch_still_clears() {
    let patch = ShipPatch {
        id: 1,
        motto: None,
        note: Some(None),
        flags: Some(vec![]),
        tons: None,
        colour: None,
        sister: Some(None),
        tenders: Some(vec![]),
        tug: None,
        hull: HullPatch { decks: Some(0) },
    };
    assert_eq!(
        written(Document::request(&patch)),
        json!({"data": {
            "type": "ships", "id": "1",
            "attributes": {"note": null, "flags": [], "decks": 0},
            "relationships": {"sister": {"data": null}, "tenders": {"data": []}},
        }})
    );
}
