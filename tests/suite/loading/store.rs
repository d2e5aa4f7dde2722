//! A store of made-up rows that notes each call.

use std::sync::Mutex;

use resourceful::{Document, Kind, Lazy, Loader, Query, Ref, Resource, Result, Validation};
use serde_json::Value;

#[derive(Resource)]
#[resource(type = "ships")]
pub struct Ship {
    pub id: u64,
    #[resource(relationship, sort)]
    pub port: Option<Ref<Port>>,
    #[resource(relationship = Port)]
    pub origin: u64,
    #[resource(relationship, sort)]
    pub captain: Lazy<Option<Box<Captain>>>,
    #[resource(relationship)]
    pub cargo: Lazy<Vec<Cargo>>,
    #[resource(relationship = Cargo)]
    pub heaviest: Option<resourceful::TypedId>,
}

#[derive(Resource)]
#[resource(type = "ports")]
pub struct Port {
    pub id: u64,
    #[resource(sort)]
    pub name: String,
    #[resource(relationship)]
    pub ships: Lazy<Vec<Ship>>,
}

#[derive(Resource)]
#[resource(type = "captains")]
pub struct Captain {
    pub id: u64,
    #[resource(sort)]
    pub age: u64,
}

#[derive(Resource)]
pub enum Cargo {
    Crate(Crate),
    Tank(Tank),
}

#[derive(Resource)]
#[resource(type = "crates")]
pub struct Crate {
    pub id: u64,
    #[resource(relationship = Port)]
    pub from: u64,
}

#[derive(Resource)]
#[resource(type = "tanks")]
pub struct Tank {
    pub id: u64,
}

/// Ships 0 and 1 lie in port 0, ships 2 and 3 in port 1, and so on. All come from port 0.
pub fn ship(id: u64) -> Ship {
    let (captain, cargo) = (Lazy::NotFetched, Lazy::NotFetched);
    Ship {
        id,
        port: Some(Ref::Id(id / 2)),
        origin: 0,
        captain,
        cargo,
        heaviest: None,
    }
}

pub fn port(id: u64) -> Port {
    Port {
        id,
        name: format!("port {id}"),
        ships: Lazy::NotFetched,
    }
}

#[derive(Default)]
pub struct Store {
    calls: Mutex<Vec<(&'static str, Vec<u64>)>>,
}

impl Store {
    /// Each closure borrows the store, and each future yields once.
    pub fn loader(&self) -> Loader<'_> {
        Loader::new()
            .by_ids::<Port, _>(|ids| self.call("ports", ids, |id| [port(id)]))
            .by_ids::<Crate, _>(|ids| self.call("crates", ids, |id| [Crate { id, from: 5000 + id }]))
            .by_ids::<Tank, _>(|ids| self.call("tanks", ids, |id| [Tank { id }]))
            .by_parents::<Port, Ship, _>("ships", |ids| {
                self.call("ships of", ids, |id| [(id, ship(2 * id + 1)), (id, ship(2 * id))])
            })
            .by_parents::<Ship, Captain, _>("captain", |ids| {
                self.call("captain of", ids, |id| {
                    (id != 3).then_some((id, Captain { id, age: 40 + id }))
                })
            })
            .by_parents::<Ship, Cargo, _>("cargo", |ids| {
                self.call("cargo of", ids, |id| {
                    [
                        (id, Cargo::Crate(Crate { id, from: 5000 + id })),
                        (id, Cargo::Tank(Tank { id })),
                    ]
                })
            })
    }

    async fn call<R: IntoIterator>(
        &self,
        name: &'static str,
        ids: Vec<u64>,
        rows: fn(u64) -> R,
    ) -> Result<Vec<R::Item>> {
        tokio::task::yield_now().await;
        self.calls.lock().unwrap().push((name, ids.clone()));
        Ok(ids.into_iter().flat_map(rows).collect())
    }

    /// The calls since the last time that this was asked.
    pub fn calls(&self) -> Vec<(&'static str, Vec<u64>)> {
        std::mem::take(&mut self.calls.lock().unwrap())
    }

    pub async fn document(&self, query: &str, ships: &[Ship]) -> Value {
        let query = Query::parse(query).unwrap();
        let loaded = self.loader().load(&query, ships).await.unwrap();
        valid(&Document::many(ships).side_load(&loaded).query(&query))
    }
}

#[track_caller]
pub fn valid<T>(document: &Document<'_, T>) -> Value {
    let bytes = document.to_vec().unwrap();
    resourceful::validate(&bytes, Validation::new(Kind::Response).fieldsets(true)).unwrap();
    serde_json::from_slice(&bytes).unwrap()
}

/// `TYPE/ID` of each included resource, sorted.
pub fn included(document: &Value) -> Vec<String> {
    let name = |it: &Value| format!("{}/{}", it["type"].as_str().unwrap(), it["id"].as_str().unwrap());
    let mut names: Vec<_> = document["included"].as_array().unwrap().iter().map(name).collect();
    names.sort();
    names
}
