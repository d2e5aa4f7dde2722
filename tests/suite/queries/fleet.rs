//! The resources that these tests ask about, and short ways to ask.

use resourceful::{Api, Document, Error, Query, Resource};
use serde::{Deserialize, Serialize};
use serde_json::Value;

#[derive(Clone, Resource)]
#[resource(type = "ships")]
pub struct Ship {
    pub id: u64,
    #[resource(sort, filter)]
    pub name: String,
    #[resource(sort, filter)]
    pub motto: Option<String>,
    #[resource(sort, filter, rename = "tons")]
    pub gross_tonnage: u16,
    #[resource(sort, filter)]
    pub draught: Option<f64>,
    #[resource(sort, filter)]
    pub in_service: bool,
    #[resource(sort, filter)]
    pub rig: Rig,
    pub log: &'static str,
    #[resource(write_only)]
    #[allow(dead_code)]
    pub radio_key: &'static str,
    #[resource(relationship = Port, sort, filter)]
    pub port: Option<u64>,
    #[resource(relationship, sort, filter)]
    pub captain: Option<Person>,
    #[resource(relationship, filter)]
    pub crew: Vec<Person>,
    #[resource(relationship, filter)]
    pub cargo: Vec<Cargo>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Rig {
    Sloop,
    #[serde(alias = "bark")]
    Barque,
}

#[derive(Clone, Resource)]
#[resource(type = "ports")]
pub struct Port {
    pub id: u64,
    #[resource(sort, filter)]
    pub name: &'static str,
    #[resource(relationship = Ship, filter)]
    pub ships: Vec<u64>,
}

#[derive(Clone, Resource)]
#[resource(type = "people")]
pub struct Person {
    pub id: u64,
    #[resource(sort, filter)]
    pub name: &'static str,
    #[resource(sort, filter)]
    pub wage: u32,
}

#[derive(Clone, Resource)]
pub enum Cargo {
    Crate(Crate),
    Tank(Tank),
}

#[derive(Clone, Resource)]
#[resource(type = "crates")]
pub struct Crate {
    pub id: u64,
    #[resource(sort, filter)]
    pub weight: u8,
    #[resource(relationship = Person, include)]
    pub packer: u64,
}

#[derive(Clone, Resource)]
#[resource(type = "tanks")]
pub struct Tank {
    pub id: u32,
    #[resource(sort, filter)]
    pub weight: i64,
    #[resource(sort, filter)]
    pub litres: u32,
}

pub fn ship(id: u64, name: &str) -> Ship {
    Ship {
        id,
        name: name.to_owned(),
        motto: None,
        gross_tonnage: 100,
        draught: None,
        in_service: true,
        rig: Rig::Sloop,
        log: "",
        radio_key: "",
        port: None,
        captain: None,
        crew: vec![],
        cargo: vec![],
    }
}

pub fn ships() -> Vec<Ship> {
    let (ada, bo) = (
        Person {
            id: 1,
            name: "Ada",
            wage: 9,
        },
        Person {
            id: 2,
            name: "Bo",
            wage: 4,
        },
    );
    vec![
        Ship {
            motto: Some("null".into()),
            draught: Some(2.5),
            port: Some(7),
            captain: Some(bo.clone()),
            crew: vec![ada.clone(), bo.clone()],
            cargo: vec![Cargo::Crate(Crate {
                id: 1,
                weight: 5,
                packer: 1,
            })],
            ..ship(1, "Salt, Ltd")
        },
        Ship {
            gross_tonnage: 20,
            draught: Some(-1.0),
            rig: Rig::Barque,
            port: Some(8),
            captain: Some(ada),
            crew: vec![bo],
            cargo: vec![Cargo::Tank(Tank {
                id: 1,
                weight: 900,
                litres: 70,
            })],
            ..ship(2, "50%_off")
        },
        Ship {
            motto: Some("Onward".into()),
            gross_tonnage: 3,
            in_service: false,
            port: Some(7),
            ..ship(3, "salt")
        },
        Ship {
            draught: Some(f64::NAN),
            ..ship(10, "Ærø")
        },
    ]
}

pub fn ports() -> Vec<Port> {
    vec![
        Port {
            id: 7,
            name: "Oslo",
            ships: vec![1, 3],
        },
        Port {
            id: 8,
            name: "Cork",
            ships: vec![2],
        },
    ]
}

/// The ids of the ships that a query selects.
#[track_caller]
pub fn ids_by(api: &Api, target: &str) -> Vec<u64> {
    let (ships, ports) = (ships(), ports());
    let page = api
        .query::<Ship>(target)
        .unwrap()
        .select(&ships)
        .side_load(&ports)
        .page()
        .unwrap();
    page.iter().map(|ship| ship.id).collect()
}

#[track_caller]
pub fn ids(target: &str) -> Vec<u64> {
    ids_by(&Api::new(), target)
}

/// Each fault of a 400, as `parameter: detail`.
#[track_caller]
pub fn faults_of<T>(result: Result<Query<T>, Error>) -> Vec<String> {
    let error = result.unwrap_err();
    assert_eq!(error.status(), 400, "{error:?}");
    let fault = |object: &resourceful::model::ErrorObject| {
        let parameter = object.source.as_ref().and_then(|source| source.parameter.as_deref());
        format!("{}: {}", parameter.unwrap_or("-"), object.detail.as_deref().unwrap())
    };
    error.objects().iter().map(fault).collect()
}

/// The one fault of a query for ships.
#[track_caller]
pub fn fault_by(api: &Api, target: &str) -> String {
    let [fault] = faults_of(api.query::<Ship>(target)).try_into().unwrap();
    fault
}

#[track_caller]
pub fn fault(target: &str) -> String {
    fault_by(&Api::new(), target)
}

/// The document for one page of `ships`.
#[track_caller]
pub fn page_of(api: &Api, ships: &[Ship], target: &str) -> Value {
    let (query, ports) = (api.query::<Ship>(target).unwrap(), ports());
    let page = query.select(ships).side_load(&ports).page().unwrap();
    serde_json::from_slice(&Document::page(&page).query(&query).side_load(&ports).to_vec().unwrap()).unwrap()
}

pub fn ids_in(document: &Value) -> Vec<u64> {
    document["data"]
        .as_array()
        .unwrap()
        .iter()
        .map(|row| row["id"].as_str().unwrap().parse().unwrap())
        .collect()
}

pub fn numbered(count: u64) -> Vec<Ship> {
    (1..=count).map(|id| ship(id, "Tern")).collect()
}

pub const NONE: [u64; 0] = [];
