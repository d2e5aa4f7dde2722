//! The wide workload's documents.

use foldhash::{HashSet, HashSetExt};
use serde::{Serialize, Serializer};
use time::OffsetDateTime;

use super::{Either, Stream};
use crate::wide::{Listing, Seller};

struct Rfc3339<'a>(&'a OffsetDateTime);

impl Serialize for Rfc3339<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        time::serde::rfc3339::serialize(self.0, serializer)
    }
}

/// An object of a listing's 40 attributes, after any other members.
macro_rules! attributes {
    ($it:ident $(, $name:ident: $value:expr)*) => {
        object!(
            $($name: $value,)*
            title: &$it.title, description: &$it.description, slug: &$it.slug, currency: &$it.currency,
            price: &$it.price, tax_rate: &$it.tax_rate, stock: &$it.stock, views: &$it.views,
            is_active: &$it.is_active, created_at: Rfc3339(&$it.created_at), updated_at: &$it.updated_at,
            variants: &$it.variants, settings: &$it.settings, subtitle: &$it.subtitle, brand: &$it.brand,
            model: &$it.model, colour: &$it.colour, material: &$it.material, origin: &$it.origin,
            care_notes: &$it.care_notes, warranty: &$it.warranty, barcode: &$it.barcode,
            internal_note: &$it.internal_note, sale_price: &$it.sale_price, cost_price: &$it.cost_price,
            shipping_fee: &$it.shipping_fee, deposit: &$it.deposit, weight_grams: &$it.weight_grams,
            width_mm: &$it.width_mm, height_mm: &$it.height_mm, depth_mm: &$it.depth_mm,
            minimum_order: &$it.minimum_order, rating: &$it.rating, is_fragile: &$it.is_fragile,
            is_digital: &$it.is_digital, published_at: $it.published_at.as_ref().map(Rfc3339),
            archived_at: $it.archived_at.as_ref().map(Rfc3339), sale_starts_at: &$it.sale_starts_at,
            sale_ends_at: &$it.sale_ends_at, reviewed_at: &$it.reviewed_at,
        )
    };
}

fn identity(seller: &Seller) -> (&'static str, &str) {
    match seller {
        Seller::Trader(it) => ("traders", &it.id),
        Seller::Company(it) => ("companies", &it.id),
    }
}

fn identifier(seller: &Seller) -> impl Serialize {
    let (name, id) = identity(seller);
    object!(r#type: name, id: id)
}

fn sellers(listings: &[Listing]) -> Vec<&Seller> {
    let mut seen = HashSet::with_capacity(listings.len());
    listings
        .iter()
        .map(|it| &*it.seller)
        .filter(|seller| seen.insert(identity(seller)))
        .collect()
}

/// JSON:API for `include=seller`.
pub fn compound(listings: &[Listing]) -> impl Serialize {
    let data = listings.iter().map(|it| {
        object!(
            r#type: "listings",
            id: &it.id,
            attributes: attributes!(it),
            relationships: object!(seller: object!(data: identifier(&it.seller))),
        )
    });
    let included = sellers(listings).into_iter().map(|seller| match seller {
        Seller::Trader(it) => Either::Left(object!(r#type: "traders", id: &it.id, attributes: object!(name: &it.name))),
        Seller::Company(it) => Either::Right(object!(
            r#type: "companies",
            id: &it.id,
            attributes: object!(name: &it.name, vat_number: &it.vat_number),
        )),
    });
    object!(data: Stream(data), included: Stream(included))
}

/// JSON:API for the fieldset of five.
pub fn five_fields(listings: &[Listing]) -> impl Serialize {
    object!(data: Stream(listings.iter().map(|it| object!(
        r#type: "listings",
        id: &it.id,
        attributes: object!(
            title: &it.title, price: &it.price, stock: it.stock, updated_at: &it.updated_at, brand: &it.brand,
        ),
    ))))
}

/// The listings with their sellers embedded, for Flat and Jarspec.
pub fn embedded(listings: &[Listing]) -> impl Serialize {
    Stream(listings.iter().map(|it| {
        let seller = match &*it.seller {
            Seller::Trader(it) => Either::Left(object!(r#type: "traders", id: &it.id, name: &it.name)),
            Seller::Company(it) => {
                Either::Right(object!(r#type: "companies", id: &it.id, name: &it.name, vat_number: &it.vat_number))
            }
        };
        attributes!(it, id: &it.id, seller: seller)
    }))
}

/// Classic, with the same include.
pub fn classic(listings: &[Listing]) -> impl Serialize {
    #[derive(Serialize)]
    struct Linked<A, B> {
        #[serde(skip_serializing_if = "Vec::is_empty")]
        traders: Vec<A>,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        companies: Vec<B>,
    }

    let (mut traders, mut companies) = (Vec::new(), Vec::new());
    for seller in sellers(listings) {
        match seller {
            Seller::Trader(it) => traders.push(object!(id: &it.id, name: &it.name)),
            Seller::Company(it) => companies.push(object!(id: &it.id, name: &it.name, vat_number: &it.vat_number)),
        }
    }
    let data = listings
        .iter()
        .map(|it| attributes!(it, id: &it.id, links: object!(seller: identifier(&it.seller))));
    object!(listings: Stream(data), linked: Linked { traders, companies })
}
