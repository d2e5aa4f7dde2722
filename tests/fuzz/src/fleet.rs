//! Resources with every kind of field that a parser treats in its own way.

use chrono::{DateTime, NaiveDate, Utc};
use resourceful::{FromResource, Lazy, Ref, Resource};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

#[derive(Debug, Resource, FromResource)]
#[resource(type = "ships", create = NewShip, patch = ShipPatch, input(derive(Debug, PartialEq)))]
pub struct Ship {
    pub id: u64,
    #[resource(sort, filter)]
    pub name: String,
    #[resource(sort, filter)]
    pub motto: Option<String>,
    #[resource(sort, filter, default)]
    pub tons: i32,
    #[resource(sort, filter)]
    pub speed: Option<f64>,
    #[resource(sort, filter)]
    pub rig: Option<Rig>,
    #[resource(sort, filter, read_only)]
    pub seen: Option<DateTime<Utc>>,
    #[resource(sort, filter)]
    pub built: Option<NaiveDate>,
    #[resource(sort, filter)]
    pub hull: Option<Uuid>,
    #[resource(filter, default)]
    pub labels: Vec<String>,
    #[resource(default)]
    pub notes: serde_json::Value,
    #[resource(relationship, sort, filter)]
    pub port: Option<Ref<Port>>,
    #[resource(relationship, sort, filter, default)]
    pub cargo: Vec<Ref<Cargo>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Rig {
    Sloop,
    Brig,
}

#[derive(Debug, Resource, FromResource)]
#[resource(type = "ports", create = NewPort, client_ids, input(derive(Debug, PartialEq)))]
pub struct Port {
    pub id: String,
    #[resource(sort, filter, default)]
    pub open: bool,
    #[resource(relationship, sort, filter, order = "-name")]
    pub ships: Lazy<Vec<Ref<Ship>>>,
}

#[derive(Debug, Resource, FromResource)]
pub enum Cargo {
    Crate(Crate),
    Tank(Tank),
}

#[derive(Debug, Resource, FromResource)]
#[resource(type = "crates")]
pub struct Crate {
    pub id: u8,
    #[resource(relationship = Port, filter)]
    pub port: Option<String>,
}

#[derive(Debug, Resource, FromResource)]
#[resource(type = "tanks")]
pub struct Tank {
    pub id: i64,
    #[resource(filter)]
    pub litres: Option<u16>,
}

/// A ship whose fields follow from its id, with ties and nulls among the first few.
pub fn ship(id: u64) -> Ship {
    let nth = |count: u64| (id % count) as usize;
    let seen = DateTime::from_timestamp(1_700_000_000 + 40_000 * nth(5) as i64, 500_000_000);
    Ship {
        id,
        name: ["Tern", "Salt, Ltd", "Ærø", ""][nth(4)].to_owned(),
        motto: [None, Some("null"), Some("50%_\"")][nth(3)].map(str::to_owned),
        tons: [0, -5, i32::MAX][nth(3)],
        speed: [Some(1.5), None, Some(-0.0), Some(1e300)][nth(4)],
        rig: [Some(Rig::Sloop), Some(Rig::Brig), None][nth(3)],
        seen: seen.filter(|_| id != 2),
        built: seen.map(|seen| seen.date_naive()),
        hull: (id != 1).then(|| Uuid::from_u128(id.into())),
        labels: ["a", "b,c"][..nth(3)].iter().map(|label| (*label).to_owned()).collect(),
        notes: serde_json::Value::Null,
        port: [Some("a/b"), Some("7"), None][nth(3)].map(|id| Ref::Id(id.to_owned())),
        cargo: match nth(2) {
            0 => Vec::new(),
            _ => vec![
                Ref::new(Cargo::Crate(Crate {
                    id: 1,
                    port: Some("7".to_owned()),
                })),
                Ref::new(Cargo::Tank(Tank { id: 1, litres: Some(9) })),
            ],
        },
    }
}

/// Six ships, and the two ports that they and their cargo point at.
pub fn fleet() -> (Vec<Ship>, [Port; 2]) {
    let port = |id: &str, first| Port {
        id: id.to_owned(),
        open: first == 0,
        ships: vec![Ref::Id(first), Ref::Id(first + 3)].into(),
    };
    ((0..6).map(ship).collect(), [port("a/b", 0), port("7", 1)])
}
