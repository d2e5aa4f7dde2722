//! The types that most of these tests read, and ways to look at an error.

use std::fmt::Debug;

use resourceful::{Api, FromDocument, FromResource, Lazy, Ref, Resource, Result};
use serde_json::Value;

#[derive(Clone, Debug, PartialEq, Resource, FromResource)]
#[resource(type = "ships", create = NewShip, patch = ShipPatch, input(derive(Clone, Debug, PartialEq)))]
pub struct Ship {
    pub id: u64,
    pub name: String,
    pub motto: Option<String>,
    #[resource(default)]
    pub gross_tons: u32,
    #[resource(read_only, default)]
    pub launched_at: String,
    #[resource(relationship)]
    pub port: Option<Ref<Port>>,
    #[resource(relationship = Sailor, rename = "crew", default)]
    pub crew_ids: Vec<u32>,
}

#[derive(Clone, Debug, PartialEq, Resource, FromResource)]
#[resource(type = "ports", create = NewPort, patch = PortPatch, client_ids, input(derive(Debug, PartialEq)))]
pub struct Port {
    pub id: String,
    pub name: String,
    #[resource(relationship)]
    pub docks: Lazy<Vec<Dock>>,
}

#[derive(Clone, Debug, PartialEq, Resource, FromResource)]
#[resource(type = "docks", create = NewDock, patch = DockPatch, input(derive(Debug, PartialEq)))]
pub struct Dock {
    pub id: u64,
    #[resource(relationship)]
    pub port: Ref<Port>,
}

#[derive(Clone, Debug, PartialEq, Resource)]
#[resource(type = "sailors")]
pub struct Sailor {
    pub id: u32,
}

#[derive(Clone, Debug, PartialEq, Resource, FromResource)]
#[resource(type = "crates")]
pub struct Crate {
    pub id: u64,
    pub seal: String,
}

#[derive(Clone, Debug, PartialEq, Resource, FromResource)]
#[resource(type = "tanks")]
pub struct Tank {
    pub id: u64,
    pub litres: f64,
}

#[derive(Clone, Debug, PartialEq, Resource, FromResource)]
pub enum Cargo {
    Crate(Crate),
    Tank(Box<Tank>),
}

#[derive(Clone, Debug, PartialEq, Resource, FromResource)]
#[resource(type = "holds", create = NewHold, input(derive(Debug, PartialEq)))]
pub struct Hold {
    pub id: u64,
    #[resource(relationship)]
    pub cargo: Vec<Ref<Cargo>>,
}

pub fn fram() -> Ship {
    Ship {
        id: 1,
        name: "Fram".into(),
        motto: None,
        gross_tons: 0,
        launched_at: String::new(),
        port: None,
        crew_ids: vec![],
    }
}

pub fn oslo() -> Port {
    Port {
        id: "osl".into(),
        name: "Oslo".into(),
        docks: Lazy::NotFetched,
    }
}

pub fn read<T: FromDocument>(document: &Value) -> Result<T> {
    read_by(&Api::new(), document)
}

pub fn read_by<T: FromDocument>(api: &Api, document: &Value) -> Result<T> {
    api.from_slice(document.to_string().as_bytes())
}

/// Each error object as `STATUS POINTER: DETAIL`.
#[track_caller]
pub fn lines<T: Debug>(result: Result<T>) -> Vec<String> {
    let error = result.unwrap_err();
    let lines = error.objects().iter().map(|object| {
        let source = object.source.clone().unwrap_or_default();
        let (status, detail) = (
            object.status.as_deref().unwrap_or("-"),
            object.detail.as_deref().unwrap_or("-"),
        );
        format!(
            "{status} {}: {detail}",
            source.pointer.or(source.parameter).as_deref().unwrap_or("-")
        )
    });
    lines.collect()
}

#[track_caller]
pub fn faults<T: FromDocument + Debug>(document: &Value) -> Vec<String> {
    faults_by::<T>(&Api::new(), document)
}

/// The same as [`lines`], having checked that every pointer exists in the document.
#[track_caller]
pub fn faults_by<T: FromDocument + Debug>(api: &Api, document: &Value) -> Vec<String> {
    let result = read_by::<T>(api, document);
    for object in result.as_ref().unwrap_err().objects() {
        let pointer = object.source.as_ref().and_then(|source| source.pointer.as_deref());
        assert!(
            pointer.is_none_or(|pointer| document.pointer(pointer).is_some()),
            "{pointer:?} is not in {document}"
        );
    }
    lines(result)
}
