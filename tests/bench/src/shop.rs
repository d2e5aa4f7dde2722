//! Orders with UUID ids, timestamps, floats, an enum, a list and a nested address. Each has a customer
//! and three lines, and there is one customer for every four orders.

use std::sync::Arc;

use chrono::{DateTime, Utc};
use fastrand::Rng;
use resourceful::{FromResource, Resource};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::random::{microseconds, words};

pub const INCLUDE: &str = "include=customer,lines";

/// Where the links point, in the cases that have them.
pub const BASE_URL: &str = "https://api.example.com/v1";

#[derive(Debug, PartialEq, Resource, FromResource)]
#[resource(type = "orders")]
pub struct Order {
    pub id: Uuid,
    pub reference: String,
    pub created_at: DateTime<Utc>,
    pub updated_at: DateTime<Utc>,
    pub total: f64,
    pub status: Status,
    pub labels: Vec<String>,
    pub address: Address,
    #[resource(relationship)]
    pub customer: Arc<Customer>,
    #[resource(relationship)]
    pub lines: Vec<Line>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Status {
    Pending,
    Paid,
    Shipped,
    Cancelled,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Address {
    pub street: String,
    pub city: String,
    pub postal_code: String,
    pub country: String,
}

#[derive(Debug, PartialEq, Resource, FromResource)]
#[resource(type = "customers")]
pub struct Customer {
    pub id: Uuid,
    pub name: String,
    pub email: String,
}

#[derive(Debug, PartialEq, Resource, FromResource)]
#[resource(type = "lines")]
pub struct Line {
    pub id: Uuid,
    pub product: String,
    pub quantity: u32,
    pub unit_price: f64,
}

pub fn orders(count: usize) -> Vec<Order> {
    let rng = &mut Rng::with_seed(1);
    let customers: Vec<_> = (0..count.div_ceil(4)).map(|_| Arc::new(customer(rng))).collect();
    (0..count).map(|_| order(rng, &customers)).collect()
}

fn order(rng: &mut Rng, customers: &[Arc<Customer>]) -> Order {
    let lines: Vec<_> = (0..3).map(|_| line(rng)).collect();
    Order {
        id: id(rng),
        reference: format!("SO-{:07}", rng.u32(..10_000_000)),
        created_at: timestamp(rng),
        updated_at: timestamp(rng),
        // As a sum of floats, it often needs all 17 digits.
        total: lines
            .iter()
            .map(|line| line.unit_price * f64::from(line.quantity))
            .sum(),
        status: [Status::Pending, Status::Paid, Status::Shipped, Status::Cancelled][rng.usize(..4)],
        labels: (0..rng.usize(1..4)).map(|_| words(rng, 1)).collect(),
        address: Address {
            street: format!("{} {}", rng.u8(1..), words(rng, 2)),
            city: words(rng, 1),
            postal_code: format!("{:05}", rng.u32(..100_000)),
            country: ["DE", "FR", "GB", "US"][rng.usize(..4)].to_owned(),
        },
        customer: Arc::clone(&customers[rng.usize(..customers.len())]),
        lines,
    }
}

fn customer(rng: &mut Rng) -> Customer {
    Customer {
        id: id(rng),
        name: words(rng, 2),
        email: format!("{}{}@example.com", words(rng, 1), rng.u16(..)),
    }
}

fn line(rng: &mut Rng) -> Line {
    Line {
        id: id(rng),
        product: words(rng, 3),
        quantity: rng.u32(1..12),
        unit_price: f64::from(rng.u32(99..50_000)) / 100.0,
    }
}

fn id(rng: &mut Rng) -> Uuid {
    uuid::Builder::from_random_bytes(rng.u128(..).to_le_bytes()).into_uuid()
}

fn timestamp(rng: &mut Rng) -> DateTime<Utc> {
    DateTime::from_timestamp_micros(microseconds(rng)).expect("a recent time")
}
