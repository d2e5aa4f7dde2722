//! An enum meets a type that the server added.

use std::rc::Rc;

use resourceful::model::Identifier;
use resourceful::{Api, Format, FromResource, Lazy, Ref};
use serde_json::json;

use super::{faults, read};

#[derive(Debug, PartialEq, FromResource)]
#[resource(type = "tanks", client)]
struct Tank {
    id: u64,
    litres: u32,
}

#[derive(Debug, PartialEq, FromResource)]
#[resource(client)]
enum Cargo {
    Tank(Tank),
    #[resource(other)]
    Other(Identifier),
}

#[derive(Debug, PartialEq, FromResource)]
#[resource(client)]
enum Load {
    Tank(Tank),
    #[serde(other)]
    Unknown,
}

#[derive(Debug, PartialEq, FromResource)]
#[resource(type = "ships", client)]
struct Ship {
    #[resource(relationship)]
    whole: Vec<Rc<Load>>,
    #[resource(relationship)]
    refs: Vec<Ref<Cargo>>,
    #[resource(relationship)]
    loaded: Lazy<Vec<Load>>,
    #[resource(relationship)]
    unloaded: Lazy<Vec<Load>>,
    #[resource(relationship)]
    one: Lazy<Option<Cargo>>,
}

const TANK: Tank = Tank { id: 1, litres: 5 };

fn pod() -> Cargo {
    Cargo::Other(Identifier::new("pods", "x"))
}

#[test]
fn the_other_variant_takes_primary_data_of_an_unknown_type() {
    let body = json!({"data": [
        {"type": "pods", "id": "x", "attributes": {"seats": 2}},
        {"type": "tanks", "id": "1", "attributes": {"litres": 5}},
    ]});
    assert_eq!(read::<Vec<Cargo>>(&body).unwrap(), [pod(), Cargo::Tank(TANK)]);
    assert_eq!(read::<Vec<Load>>(&body).unwrap(), [Load::Unknown, Load::Tank(TANK)]);

    let flat = br#"{"data": [{"type": "pods", "id": "x", "seats": 2}]}"#;
    assert_eq!(
        Api::new().format(Format::Flat).from_slice::<Vec<Cargo>>(flat).unwrap(),
        [pod()]
    );
}

#[test]
fn the_other_variant_takes_linkage_in_every_shape() {
    let (pod_id, tank) = (
        json!({"type": "pods", "id": "x"}),
        |id: &str| json!({"type": "tanks", "id": id}),
    );
    let ship: Ship = read(&json!({
        "data": {"type": "ships", "id": "1", "relationships": {
            "whole": {"data": [pod_id, tank("1")]},
            "refs": {"data": [pod_id, tank("1"), tank("2")]},
            "loaded": {"data": [pod_id, tank("1")]},
            "unloaded": {"data": [pod_id, tank("2")]},
            "one": {"data": pod_id},
        }},
        "included": [{"type": "tanks", "id": "1", "attributes": {"litres": 5}}],
    }))
    .unwrap();

    let second = Ref::Id(resourceful::TypedId::of::<Tank>(&2));
    let expected = Ship {
        whole: vec![Load::Unknown.into(), Load::Tank(TANK).into()],
        refs: vec![Ref::new(pod()), Ref::new(Cargo::Tank(TANK)), second],
        loaded: Lazy::Fetched(vec![Load::Unknown, Load::Tank(TANK)]),
        unloaded: Lazy::NotFetched,
        one: Lazy::Fetched(Some(pod())),
    };
    assert_eq!(ship, expected);
}

#[test]
fn it_hides_no_fault_of_a_known_or_missing_type() {
    let body = json!({"data": [{"type": "tanks", "id": "1", "attributes": {}}, {"id": "2"}, {"type": 5, "id": "3"}]});
    let places = Vec::from_iter(
        faults(read::<Vec<Load>>(&body))
            .iter()
            .map(|it| it.split(':').next().unwrap().to_owned()),
    );
    assert_eq!(places, ["/data/0/attributes", "/data/1", "/data/2/type"]);
}
