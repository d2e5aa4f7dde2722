//! Resources that the tests share.

use resourceful::{Lazy, Ref, Resource};
use serde_json::{Value, json};

#[derive(Clone, Default, Resource)]
#[resource(type = "ships")]
pub struct Ship {
    pub id: u64,
    #[resource(relationship)]
    pub port: Lazy<Option<Ref<Port>>>,
    #[resource(relationship)]
    pub origin: Lazy<Port>,
    #[resource(relationship)]
    pub destination: Lazy<Port>,
    #[resource(relationship)]
    pub cargo: Lazy<Vec<Cargo>>,
}

#[derive(Clone, Default, Resource)]
#[resource(type = "ports")]
pub struct Port {
    pub id: u64,
    #[resource(relationship)]
    pub ships: Lazy<Vec<Ship>>,
    #[resource(relationship)]
    pub country: Lazy<Ref<Country>>,
    #[resource(relationship)]
    pub docks: Lazy<Vec<Dock>>,
}

#[derive(Clone, Resource)]
#[resource(type = "countries")]
pub struct Country {
    pub id: String,
}

#[derive(Clone, Resource)]
#[resource(type = "docks")]
pub struct Dock {
    pub id: u64,
}

#[derive(Clone, Resource)]
pub enum Cargo {
    Crate(Crate),
    Tank(Box<Tank>),
}

#[derive(Clone, Resource)]
#[resource(type = "crates")]
pub struct Crate {
    pub id: u64,
    #[resource(relationship)]
    pub seal: Seal,
}

#[derive(Clone, Resource)]
#[resource(type = "tanks")]
pub struct Tank {
    pub id: u64,
}

#[derive(Clone, Resource)]
#[resource(type = "seals")]
pub struct Seal {
    pub id: u64,
}

pub fn ship(id: u64) -> Ship {
    Ship { id, ..Ship::default() }
}

pub fn port(id: u64) -> Port {
    Port { id, ..Port::default() }
}

pub fn docked(id: u64, port: Port) -> Ship {
    Ship {
        port: Some(Ref::new(port)).into(),
        ..ship(id)
    }
}

/// A resource identifier, which is also a resource with no fields.
pub fn id(resource_type: &str, id: impl ToString) -> Value {
    json!({"type": resource_type, "id": id.to_string()})
}

/// A resource with only these relationships, given by their linkage.
pub fn linked(resource_type: &str, own: impl ToString, linkage: Value) -> Value {
    let mut resource = id(resource_type, own);
    for (name, data) in linkage.as_object().unwrap() {
        resource["relationships"][name] = json!({"data": data});
    }
    resource
}
