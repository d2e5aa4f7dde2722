//! Listings with 40 attributes, 20 of them null in each: text ids, decimals, timestamps of time and
//! jiff, a list of structs, a `Value`, and text that is one-fifth not ASCII. Each has a seller, which is
//! an enum of resources, and there is one seller for every five listings.

use std::sync::Arc;

use fastrand::Rng;
use jiff::Timestamp;
use resourceful::{FromResource, Resource};
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use time::OffsetDateTime;

use crate::random::{microseconds, mixed_words, words};

pub const INCLUDE: &str = "include=seller";

pub const FIVE_FIELDS: &str = "fields[listings]=title,price,stock,updatedAt,brand";

#[derive(Debug, PartialEq, Resource, FromResource)]
#[resource(type = "listings")]
pub struct Listing {
    pub id: String,
    pub title: String,
    pub description: String,
    pub slug: String,
    pub currency: String,
    pub price: Decimal,
    pub tax_rate: Decimal,
    pub stock: u32,
    pub views: u64,
    pub is_active: bool,
    #[serde(with = "time::serde::rfc3339")]
    pub created_at: OffsetDateTime,
    pub updated_at: Timestamp,
    pub variants: Vec<Variant>,
    pub settings: Value,
    pub subtitle: Option<String>,
    pub brand: Option<String>,
    pub model: Option<String>,
    pub colour: Option<String>,
    pub material: Option<String>,
    pub origin: Option<String>,
    pub care_notes: Option<String>,
    pub warranty: Option<String>,
    pub barcode: Option<String>,
    pub internal_note: Option<String>,
    pub sale_price: Option<Decimal>,
    pub cost_price: Option<Decimal>,
    pub shipping_fee: Option<Decimal>,
    pub deposit: Option<Decimal>,
    pub weight_grams: Option<u32>,
    pub width_mm: Option<u32>,
    pub height_mm: Option<u32>,
    pub depth_mm: Option<u32>,
    pub minimum_order: Option<i32>,
    pub rating: Option<f64>,
    pub is_fragile: Option<bool>,
    pub is_digital: Option<bool>,
    #[serde(default, with = "time::serde::rfc3339::option")]
    pub published_at: Option<OffsetDateTime>,
    #[serde(default, with = "time::serde::rfc3339::option")]
    pub archived_at: Option<OffsetDateTime>,
    pub sale_starts_at: Option<Timestamp>,
    pub sale_ends_at: Option<Timestamp>,
    pub reviewed_at: Option<Timestamp>,
    #[resource(relationship)]
    pub seller: Arc<Seller>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Variant {
    pub sku: String,
    pub label: String,
    pub surcharge: Decimal,
    pub in_stock: bool,
}

#[derive(Debug, PartialEq, Resource, FromResource)]
pub enum Seller {
    Trader(Trader),
    Company(Company),
}

#[derive(Debug, PartialEq, Resource, FromResource)]
#[resource(type = "traders")]
pub struct Trader {
    pub id: String,
    pub name: String,
}

#[derive(Debug, PartialEq, Resource, FromResource)]
#[resource(type = "companies")]
pub struct Company {
    pub id: String,
    pub name: String,
    pub vat_number: String,
}

pub fn listings(count: usize) -> Vec<Listing> {
    let rng = &mut Rng::with_seed(2);
    let sellers: Vec<_> = (0..count.div_ceil(5)).map(|_| Arc::new(seller(rng))).collect();
    (0..count).map(|_| listing(rng, &sellers)).collect()
}

fn listing(rng: &mut Rng, sellers: &[Arc<Seller>]) -> Listing {
    // Of the 27 optional attributes, another 7 are set in each listing.
    let mut choices: Vec<bool> = (0..27).map(|index| index < 7).collect();
    rng.shuffle(&mut choices);
    let mut is_set = || choices.pop().expect("a choice for each");

    Listing {
        id: id(rng, "lst"),
        title: mixed_words(rng, 6),
        description: mixed_words(rng, 30),
        slug: words(rng, 3).replace(' ', "-"),
        currency: "EUR".to_owned(),
        price: money(rng),
        tax_rate: Decimal::new(rng.i64(500..2500), 4),
        stock: rng.u32(..5000),
        views: rng.u64(..10_000_000),
        is_active: rng.bool(),
        created_at: time_of(rng),
        updated_at: timestamp(rng),
        variants: (0..rng.usize(1..4)).map(|_| variant(rng)).collect(),
        settings: json!({"channel": words(rng, 1), "featured": rng.bool(), "rank": rng.u8(..), "regions": ["eu", "us"]}),
        subtitle: is_set().then(|| mixed_words(rng, 4)),
        brand: is_set().then(|| mixed_words(rng, 1)),
        model: is_set().then(|| mixed_words(rng, 2)),
        colour: is_set().then(|| mixed_words(rng, 1)),
        material: is_set().then(|| mixed_words(rng, 2)),
        origin: is_set().then(|| mixed_words(rng, 1)),
        care_notes: is_set().then(|| mixed_words(rng, 10)),
        warranty: is_set().then(|| mixed_words(rng, 5)),
        barcode: is_set().then(|| rng.u64(..10_000_000_000_000).to_string()),
        internal_note: is_set().then(|| mixed_words(rng, 8)),
        sale_price: is_set().then(|| money(rng)),
        cost_price: is_set().then(|| money(rng)),
        shipping_fee: is_set().then(|| money(rng)),
        deposit: is_set().then(|| money(rng)),
        weight_grams: is_set().then(|| rng.u32(..30_000)),
        width_mm: is_set().then(|| rng.u32(..2000)),
        height_mm: is_set().then(|| rng.u32(..2000)),
        depth_mm: is_set().then(|| rng.u32(..2000)),
        minimum_order: is_set().then(|| rng.i32(1..20)),
        rating: is_set().then(|| 1.0 + rng.f64() * 4.0),
        is_fragile: is_set().then(|| rng.bool()),
        is_digital: is_set().then(|| rng.bool()),
        published_at: is_set().then(|| time_of(rng)),
        archived_at: is_set().then(|| time_of(rng)),
        sale_starts_at: is_set().then(|| timestamp(rng)),
        sale_ends_at: is_set().then(|| timestamp(rng)),
        reviewed_at: is_set().then(|| timestamp(rng)),
        seller: Arc::clone(&sellers[rng.usize(..sellers.len())]),
    }
}

fn variant(rng: &mut Rng) -> Variant {
    Variant {
        sku: format!("SKU-{:06}", rng.u32(..1_000_000)),
        label: mixed_words(rng, 2),
        surcharge: money(rng),
        in_stock: rng.bool(),
    }
}

fn seller(rng: &mut Rng) -> Seller {
    let name = mixed_words(rng, 2);
    if rng.bool() {
        Seller::Trader(Trader {
            id: id(rng, "trd"),
            name,
        })
    } else {
        Seller::Company(Company {
            id: id(rng, "cmp"),
            name,
            vat_number: format!("DE{:09}", rng.u32(..1_000_000_000)),
        })
    }
}

fn id(rng: &mut Rng, prefix: &str) -> String {
    format!("{prefix}_{}", (0..14).map(|_| rng.alphanumeric()).collect::<String>())
}

fn money(rng: &mut Rng) -> Decimal {
    Decimal::new(rng.i64(99..200_000), 2)
}

fn time_of(rng: &mut Rng) -> OffsetDateTime {
    OffsetDateTime::from_unix_timestamp_nanos(i128::from(microseconds(rng)) * 1000).expect("a recent time")
}

fn timestamp(rng: &mut Rng) -> Timestamp {
    Timestamp::from_microsecond(microseconds(rng)).expect("a recent time")
}
