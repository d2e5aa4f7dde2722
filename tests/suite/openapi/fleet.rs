//! Types with every kind of field, and some values of them.

use std::sync::LazyLock;

use resourceful::openapi::{OpenApi, Route};
use resourceful::query::Endpoint;
use resourceful::{Api, Format, FromResource, Lazy, Resource};
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// A vessel of the fleet.
///
///   - or a boat
#[derive(Resource, FromResource)]
#[resource(type = "ships", create = NewShip, patch = ShipPatch)]
pub struct Ship {
    pub id: u64,
    /// As painted on the bow.
    #[resource(sort, filter)]
    pub name: String,
    #[resource(filter)]
    pub motto: Option<String>,
    #[resource(sort, filter, default)]
    pub tonnage: u32,
    #[resource(filter)]
    pub rig: Rig,
    #[resource(read_only)]
    pub launched: i16,
    #[resource(write_only, default)]
    pub signal_code: String,
    #[resource(meta)]
    pub rank: u8,
    /// Where it is registered.
    #[resource(relationship = Port, rename = "port", sort, filter)]
    pub port_id: u32,
    #[resource(relationship = Ship, rename = "escort")]
    pub escort_id: Option<u64>,
    #[resource(relationship)]
    pub cargo: Vec<Cargo>,
    #[resource(meta_of = cargo, rename = "weight")]
    pub cargo_weight: u32,
}

#[derive(Clone, Copy, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Rig {
    /// Two masts.
    Brig,
    /// One mast.
    Sloop,
}

#[derive(Resource, FromResource)]
#[resource(type = "ports", create = NewPort, client_ids)]
pub struct Port {
    pub id: u32,
    #[resource(sort, filter)]
    pub city: String,
    #[resource(link)]
    pub chart: Option<String>,
    #[resource(relationship, read_only, filter)]
    pub ships: Lazy<Vec<Ship>>,
}

#[derive(Resource, FromResource)]
pub enum Cargo {
    Crate(Crate),
    Tank(Tank),
}

#[derive(Resource, FromResource)]
#[resource(type = "crates")]
pub struct Crate {
    pub id: String,
    pub sealed: bool,
}

#[derive(Resource, FromResource)]
#[resource(type = "tanks")]
pub struct Tank {
    pub id: i64,
    pub litres: f64,
}

pub fn ships() -> [Ship; 2] {
    let ship = |id, name: &str, escort_id: Option<u64>, cargo| Ship {
        id,
        name: name.to_owned(),
        motto: escort_id.map(|_| "Forward".to_owned()),
        tonnage: 402,
        rig: Rig::Brig,
        launched: 1892,
        signal_code: "LMEM".to_owned(),
        rank: 1,
        port_id: 7,
        escort_id,
        cargo,
        cargo_weight: 12,
    };
    let cargo = vec![
        Cargo::Crate(Crate {
            id: "a/1".to_owned(),
            sealed: true,
        }),
        Cargo::Tank(Tank { id: -1, litres: 0.5 }),
    ];
    [ship(1, "Fram", Some(2), cargo), ship(2, "Maud", None, Vec::new())]
}

pub fn port() -> Port {
    Port {
        id: 7,
        city: "Oslo".to_owned(),
        chart: Some("/charts/7".to_owned()),
        ships: Lazy::default(),
    }
}

pub fn describe(api: &Api) -> Value {
    OpenApi::new(api, "Fleet", "1.0.0")
        .routes::<Ship>(Route::ALL)
        .routes::<Port>(Route::ALL)
        .routes_at::<Cargo>("/cargo", &Endpoint::new(), Route::READ)
        .operations("/operations")
        .to_value()
}

/// Each format with its description: plain, with links, and with every switch that changes what is written.
pub static DESCRIBED: LazyLock<Vec<(Api, Value)>> = LazyLock::new(|| {
    let apis = Format::ALL.iter().flat_map(|format| {
        let plain = Api::new().format(*format);
        let linked = plain
            .clone()
            .base_url("https://example.com/v1")
            .relationship_links(true)
            .vendor("fleet", "2");
        let switched = linked
            .clone()
            .link_objects(true)
            .numeric_errors(true)
            .jsonapi_member(true)
            .echo_query(true);
        [plain, linked, switched.bare_filters(true).request_id("7")]
    });
    apis.map(|api| (api.clone(), describe(&api))).collect()
});
