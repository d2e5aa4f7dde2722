//! Compound documents: no resource twice, and full linkage.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use resourceful::{Api, Document, Lazy, Query, Ref, Resource};
use serde_json::{Value, json};

use super::harbour::*;
use super::{cause, written};

fn ships(ships: &[Ship], query: &str) -> Value {
    let document = Document::many(ships)
        .query(&Query::parse(query).unwrap())
        .to_vec()
        .unwrap();
    resourceful::validate(&document, resourceful::Kind::Response).unwrap();
    serde_json::from_slice(&document).unwrap()
}

#[test]
fn a_shared_resource_is_included_once() {
    let in_port = |ship| linked("ships", ship, json!({"port": id("ports", 7)}));
    assert_eq!(
        ships(&[docked(1, port(7)), docked(2, port(7))], "include=port"),
        json!({"data": [in_port(1), in_port(2)], "included": [id("ports", 7)]})
    );
}

#[test]
fn primary_data_is_not_included_again() {
    let home = Port {
        ships: vec![ship(1), ship(2)].into(),
        ..port(7)
    };
    assert_eq!(
        ships(&[docked(1, home)], "include=port.ships"),
        json!({
            "data": [linked("ships", 1, json!({"port": id("ports", 7)}))],
            "included": [linked("ports", 7, json!({"ships": [id("ships", 1), id("ships", 2)]})), id("ships", 2)],
        })
    );
}

#[test]
fn a_resource_given_twice_as_primary_data_is_written_once() {
    assert_eq!(
        ships(&[ship(2), ship(1), ship(2)], ""),
        json!({"data": [id("ships", 2), id("ships", 1)]})
    );
}

#[test]
fn a_resource_is_followed_from_each_place_in_the_include_tree() {
    let home = Port {
        country: Ref::new(Country { id: "no".into() }).into(),
        ..port(7)
    };
    let fleet = [Ship {
        origin: home.clone().into(),
        destination: home.into(),
        ..ship(1)
    }];
    for query in [
        "include=origin,destination.country",
        "include=destination.country,origin",
    ] {
        assert_eq!(
            ships(&fleet, query)["included"],
            json!([
                linked("ports", 7, json!({"country": id("countries", "no")})),
                id("countries", "no")
            ])
        );
    }
}

#[test]
fn copies_of_a_resource_give_the_linkage_that_the_includes_need() {
    let loaded = Port {
        docks: vec![Dock { id: 3 }].into(),
        ..port(7)
    };
    // An empty list is how many programs say "not loaded".
    for bare in [
        port(7),
        Port {
            docks: Vec::new().into(),
            ..port(7)
        },
    ] {
        for (origin, destination) in [(&bare, &loaded), (&loaded, &bare)] {
            let fleet = [Ship {
                origin: origin.clone().into(),
                destination: destination.clone().into(),
                ..ship(1)
            }];
            for query in [
                "origin,destination.docks",
                "origin.docks,destination",
                "destination.docks,origin.docks",
            ] {
                assert_eq!(
                    ships(&fleet, &format!("include={query}"))["included"],
                    json!([linked("ports", 7, json!({"docks": [id("docks", 3)]})), id("docks", 3)])
                );
            }
        }
    }
}

#[test]
fn of_copies_that_disagree_only_the_written_linkage_is_followed() {
    let with_dock = |dock| Port {
        docks: vec![Dock { id: dock }].into(),
        ..port(7)
    };
    assert_eq!(
        ships(
            &[docked(1, with_dock(3)), docked(2, with_dock(4))],
            "include=port.docks"
        )["included"],
        json!([linked("ports", 7, json!({"docks": [id("docks", 3)]})), id("docks", 3)])
    );
}

#[test]
fn an_id_is_resolved_by_a_value_that_another_path_holds() {
    let by_id = Ship {
        port: Some(Ref::Id(7)).into(),
        ..ship(1)
    };
    let home = Port {
        docks: vec![Dock { id: 3 }].into(),
        ..port(7)
    };
    assert_eq!(
        ships(&[by_id, docked(2, home)], "include=port.docks")["included"],
        json!([linked("ports", 7, json!({"docks": [id("docks", 3)]})), id("docks", 3)])
    );
}

#[test]
fn a_cycle_of_rc_ends() {
    #[derive(Resource)]
    #[resource(type = "ships")]
    struct Vessel {
        id: u8,
        #[resource(relationship)]
        captain: Rc<Captain>,
    }
    #[derive(Resource)]
    #[resource(type = "captains")]
    struct Captain {
        id: u8,
        #[resource(relationship)]
        ship: OnceCell<Rc<Vessel>>,
    }
    let vessel = Rc::new(Vessel {
        id: 1,
        captain: Rc::new(Captain {
            id: 2,
            ship: OnceCell::new(),
        }),
    });
    assert!(vessel.captain.ship.set(Rc::clone(&vessel)).is_ok());
    let query = Query::parse(&format!("include={}", ["captain.ship"; 5].join("."))).unwrap();
    assert_eq!(
        written(Document::one(&vessel).query(&query)),
        json!({
            "data": linked("ships", 1, json!({"captain": id("captains", 2)})),
            "included": [linked("captains", 2, json!({"ship": id("ships", 1)}))],
        })
    );
}

#[test]
fn going_round_a_cycle_costs_by_the_resources_and_not_by_the_paths() {
    thread_local!(static LOOKS: Cell<usize> = const { Cell::new(0) });
    fn count_a_look(_: &[u8]) -> bool {
        LOOKS.set(LOOKS.get() + 1);
        false
    }
    #[derive(Resource)]
    #[resource(type = "people")]
    struct Person {
        id: u8,
        #[serde(skip_serializing_if = "count_a_look")]
        #[resource(relationship = Person)]
        friends: Vec<u8>,
    }
    let people: Vec<_> = (0..30)
        .map(|id| Person {
            id,
            friends: (0..30).collect(),
        })
        .collect();
    let query = Query::parse(&format!("include={}", ["friends"; 10].join("."))).unwrap();
    let document = written(Document::one(&people[0]).side_load(&people).query(&query));
    assert_eq!(document["included"].as_array().unwrap().len(), 29);
    assert!(LOOKS.get() <= 30 * 11, "{} looks", LOOKS.get());
}

#[test]
fn a_variant_that_lacks_a_relationship_is_passed_over() {
    let cargo = vec![
        Cargo::Tank(Box::new(Tank { id: 1 })),
        Cargo::Crate(Crate {
            id: 1,
            seal: Seal { id: 4 },
        }),
    ];
    assert_eq!(
        ships(
            &[Ship {
                cargo: cargo.into(),
                ..ship(1)
            }],
            "include=cargo.seal"
        ),
        json!({
            "data": [linked("ships", 1, json!({"cargo": [id("tanks", 1), id("crates", 1)]}))],
            "included": [id("tanks", 1), linked("crates", 1, json!({"seal": id("seals", 4)})), id("seals", 4)],
        })
    );
    assert_eq!(Query::<Ship>::parse("include=cargo.lid").unwrap_err().status(), 400);
}

#[test]
fn default_includes_apply_only_without_an_include_parameter() {
    #[derive(Resource)]
    #[resource(type = "crates")]
    struct Sealed {
        id: u8,
        #[resource(relationship, include)]
        seal: Seal,
    }
    let sealed = Sealed {
        id: 1,
        seal: Seal { id: 4 },
    };
    let data = linked("crates", 1, json!({"seal": id("seals", 4)}));
    assert_eq!(
        written(Document::one(&sealed)),
        json!({"data": data, "included": [id("seals", 4)]})
    );
    let none = Query::parse("include=").unwrap();
    assert_eq!(
        written(Document::one(&sealed).query(&none)),
        json!({"data": data, "included": []})
    );
}

#[test]
fn included_is_there_when_the_data_is_empty() {
    assert_eq!(ships(&[], "include=port"), json!({"data": [], "included": []}));
    let query = Query::parse("include=port").unwrap();
    assert_eq!(
        written(Document::optional(None::<&Ship>).query(&query)),
        json!({"data": null, "included": []})
    );
}

#[test]
fn empty_differs_from_not_fetched() {
    let empty = Ship {
        port: Lazy::Fetched(None),
        cargo: Vec::new().into(),
        ..ship(1)
    };
    assert_eq!(
        ships(&[empty, ship(2)], ""),
        json!({"data": [linked("ships", 1, json!({"port": null, "cargo": []})), id("ships", 2)]})
    );
}

#[test]
fn identity_is_type_and_id() {
    let home = Port {
        docks: vec![Dock { id: 1 }].into(),
        ..port(1)
    };
    assert_eq!(
        ships(&[docked(1, home)], "include=port.docks")["included"],
        json!([linked("ports", 1, json!({"docks": [id("docks", 1)]})), id("docks", 1)])
    );
}

#[test]
fn two_structs_with_one_type_share_an_identity_and_a_fieldset() {
    #[derive(Resource)]
    #[resource(type = "people")]
    struct Brief {
        id: u64,
        name: &'static str,
        age: u8,
    }
    #[derive(Resource)]
    #[resource(type = "people")]
    struct Full {
        id: &'static str,
        age: u8,
        email: &'static str,
        name: &'static str,
    }
    #[derive(Resource)]
    #[resource(type = "ships")]
    struct Crewed {
        id: u8,
        #[resource(relationship)]
        owner: Brief,
        #[resource(relationship)]
        crew: Vec<Full>,
    }
    let full = |id| Full {
        id,
        age: 36,
        email: "e",
        name: "Ada",
    };
    let ship = Crewed {
        id: 1,
        owner: Brief {
            id: 9,
            name: "Ada",
            age: 36,
        },
        crew: vec![full("9"), full("09")],
    };
    let query = Query::parse("include=owner,crew&fields[people]=name,email").unwrap();
    let person = |id| json!({"type": "people", "id": id, "attributes": {"name": "Ada", "email": "e"}});
    assert_eq!(
        written(Document::one(&ship).query(&query))["included"],
        json!([person("9"), person("09")])
    );
}

#[test]
fn only_the_side_loaded_values_that_are_asked_for_are_written() {
    let (fleet, ports) = (
        [Ship {
            port: Some(Ref::Id(7)).into(),
            ..ship(1)
        }],
        [port(6), port(7)],
    );
    let data = json!([linked("ships", 1, json!({"port": id("ports", 7)}))]);
    assert_eq!(written(Document::many(&fleet).side_load(&ports)), json!({"data": data}));
    let query = Query::parse("include=port").unwrap();
    assert_eq!(
        written(Document::many(&fleet).side_load(&ports).query(&query)),
        json!({"data": data, "included": [id("ports", 7)]})
    );
}

#[test]
fn a_fieldset_that_drops_a_relationship_keeps_its_include() {
    let query = Query::parse("include=port&fields[ships]=").unwrap();
    assert_eq!(
        written(Document::one(&docked(1, port(7))).query(&query)),
        json!({"data": id("ships", 1), "included": [id("ports", 7)]})
    );
}

#[test]
fn an_include_that_the_program_did_not_give_is_a_500_that_names_it() {
    let query = Query::parse("include=port.country").unwrap();
    let fails = |port| cause(Document::one(&docked(1, port)).query(&query).to_vec().unwrap_err());
    assert_eq!(
        fails(Port {
            country: Ref::Id("no".into()).into(),
            ..port(7)
        }),
        r#"the include path `port.country` needs countries "no", which was neither held nor side-loaded"#
    );
    assert_eq!(
        fails(port(7)),
        r#"the include path `port.country` needs a relationship of ports "7" that was not fetched"#
    );
}

#[test]
fn an_include_tree_may_have_more_than_64_places() {
    #[derive(Resource)]
    #[resource(type = "nodes")]
    struct Node {
        id: u32,
        #[resource(relationship = Node)]
        l: u32,
        #[resource(relationship = Node)]
        r: u32,
    }
    let nodes: Vec<_> = (1..128)
        .map(|id| Node {
            id,
            l: id * 2,
            r: id * 2 + 1,
        })
        .collect();
    let path = |leaf: u32| {
        (0..6)
            .map(|bit| if leaf >> bit & 1 == 0 { "l" } else { "r" })
            .collect::<Vec<_>>()
            .join(".")
    };
    let query = Api::new()
        .query(&format!("include={}", (0..64).map(path).collect::<Vec<_>>().join(",")))
        .unwrap();
    let document = written(Document::one(&nodes[0]).side_load(&nodes).query(&query));
    let mut ids: Vec<u32> = document["included"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["id"].as_str().unwrap().parse().unwrap())
        .collect();
    ids.sort_unstable();
    assert_eq!(ids, (2..128).collect::<Vec<_>>());
}
