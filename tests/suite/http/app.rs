//! The handlers, which every framework takes as they are.

use std::sync::Mutex;

use http::StatusCode;
use resourceful::atomic::Operations;
use resourceful::http::{Body, Id, Ids, RawBody, Response};
use resourceful::{Api, Document, Error, FromResource, Query, Resource, Result};
use serde_json::{Value, json};

#[derive(Resource, FromResource)]
#[resource(type = "ships", create = NewShip, patch = ShipPatch)]
pub struct Ship {
    id: u64,
    #[resource(sort, filter)]
    pub name: String,
    #[resource(sort, filter, default)]
    cost: u32,
}

#[derive(Resource)]
#[resource(type = "flags")]
pub struct Flag {
    id: String,
}

/// The name of every ship that any server has created.
pub static CREATED: Mutex<Vec<String>> = Mutex::new(Vec::new());

/// Ship 1, in JSON:API.
pub fn argo() -> Value {
    json!({"type": "ships", "id": "1", "attributes": {"name": "Argo", "cost": 10}})
}

pub fn new_ship(name: &str) -> Value {
    json!({"data": {"type": "ships", "attributes": {"name": name}}})
}

async fn fleet() -> Vec<Ship> {
    tokio::task::yield_now().await;
    let ships = (1..).zip(["Argo", "Beagle", "Calypso"]);
    ships
        .map(|(id, name)| Ship {
            id: id.into(),
            name: name.into(),
            cost: id * 10u32,
        })
        .collect()
}

async fn find(id: u64) -> Result<Ship> {
    fleet()
        .await
        .into_iter()
        .find(|ship| ship.id == id)
        .ok_or_else(|| Error::not_found(format!("There is no ship {id}.")))
}

pub async fn list(query: Query<Ship>) -> Result<Response> {
    let ships = fleet().await;
    Document::page(&query.select(&ships).page()?)
        .query(&query)
        .to_response()
}

pub async fn show(Id(id): Id<Ship>, query: Query<Ship>) -> Result<Response> {
    Document::one(&find(id).await?).query(&query).to_response()
}

pub async fn create(query: Query<Ship>, Body(new): Body<NewShip>) -> Result<Response> {
    CREATED.lock().unwrap().push(new.name.clone());
    let ship = Ship {
        id: 4,
        name: new.name,
        cost: new.cost,
    };
    Document::one(&ship)
        .query(&query)
        .status(StatusCode::CREATED)
        .to_response()
}

pub async fn update(Id(id): Id<Ship>, query: Query<Ship>, Body(patch): Body<ShipPatch>) -> Result<Response> {
    let ship = find(id).await?;
    let ship = Ship {
        id,
        name: patch.name.unwrap_or(ship.name),
        cost: patch.cost.unwrap_or(ship.cost),
    };
    Document::one(&ship).query(&query).to_response()
}

pub async fn replace(api: Api, Id(id): Id<Ship>, RawBody(bytes): RawBody) -> Result<Response> {
    let new: NewShip = api.from_slice(&bytes)?;
    Document::one(&Ship {
        id,
        name: new.name,
        cost: new.cost,
    })
    .api(&api)
    .to_response()
}

/// Each ship is deleted in another of the ways that are allowed.
pub async fn delete(api: Api, Id(id): Id<Ship>) -> Result<Response> {
    match find(id).await?.id {
        1 => Ok(Response::no_content(&api)),
        2 => Ok(Response::accepted(&api)),
        _ => Document::meta_only().meta("scrapped", true).api(&api).to_response(),
    }
}

pub async fn operate(mut operations: Operations) -> Result<Response> {
    while let Some(operation) = operations.current() {
        let ship = operation.input().map(|new: NewShip| Ship {
            id: 4,
            name: new.name,
            cost: new.cost,
        });
        let outcome = ship.and_then(|ship| operation.outcome(Document::one(&ship)));
        operations.record(outcome)?;
    }
    operations.to_response()
}

pub async fn flags(api: Api, ids: Ids<Flag>) -> Result<Response> {
    match ids {
        Ids::One(id) => Document::one(&Flag { id }).api(&api).to_response(),
        Ids::Many(ids) => Document::many(&Vec::from_iter(ids.into_iter().map(|id| Flag { id })))
            .api(&api)
            .to_response(),
    }
}

pub async fn flagship(query: Query<Ship>) -> Result<Response> {
    Document::optional(None::<&Ship>).query(&query).to_response()
}

pub async fn defer(api: Api) -> Result<Response> {
    Document::meta_only()
        .meta("job", 7)
        .api(&api)
        .status(StatusCode::ACCEPTED)
        .to_response()
}

/// Forgets the request's `Api`.
pub async fn careless() -> Result<Response> {
    Document::one(&find(1).await?).to_response()
}

pub async fn broken() -> Result<Response> {
    Err(Error::internal("the disk is full"))
}

pub async fn locked() -> Response {
    let mut response = Error::unauthorized("Who are you?").to_response();
    response
        .headers_mut()
        .insert("www-authenticate", "Bearer".parse().unwrap());
    response
}

pub async fn csv(query: Query<Ship>) -> Result<String> {
    Ok(query
        .select(&fleet().await)
        .page()?
        .iter()
        .map(|ship| ship.name.as_str())
        .collect::<Vec<_>>()
        .join(","))
}
