//! Reads the wide workload's documents.

use std::borrow::Cow;
use std::sync::Arc;

use foldhash::{HashMap, HashMapExt};
use jiff::Timestamp;
use resourceful::Format;
use resourceful_bench::wide::{Company, Listing, Seller, Trader, Variant};
use rust_decimal::Decimal;
use serde::Deserialize;
use serde_json::Value;
use time::OffsetDateTime;

use super::{Compound, Data, Identifier, Parser, Resource, convert};

pub fn read(parser: Parser, format: Format, bytes: &[u8]) -> Option<Vec<Listing>> {
    match format {
        Format::JsonApi => compound(parser.parse(bytes)?),
        Format::Flat | Format::Jarspec => embedded(parser.embedded(bytes)?),
        _ => classic(parser.classic(format, bytes)?),
    }
}

/// Declares a struct of a listing's 40 attributes and these other members.
macro_rules! listing {
    ($name:ident $(<$life:lifetime>)? { $($others:tt)* }) => {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct $name $(<$life>)? {
            title: String,
            description: String,
            slug: String,
            currency: String,
            price: Decimal,
            tax_rate: Decimal,
            stock: u32,
            views: u64,
            is_active: bool,
            #[serde(with = "time::serde::rfc3339")]
            created_at: OffsetDateTime,
            updated_at: Timestamp,
            variants: Vec<Variant>,
            settings: Value,
            subtitle: Option<String>,
            brand: Option<String>,
            model: Option<String>,
            colour: Option<String>,
            material: Option<String>,
            origin: Option<String>,
            care_notes: Option<String>,
            warranty: Option<String>,
            barcode: Option<String>,
            internal_note: Option<String>,
            sale_price: Option<Decimal>,
            cost_price: Option<Decimal>,
            shipping_fee: Option<Decimal>,
            deposit: Option<Decimal>,
            weight_grams: Option<u32>,
            width_mm: Option<u32>,
            height_mm: Option<u32>,
            depth_mm: Option<u32>,
            minimum_order: Option<i32>,
            rating: Option<f64>,
            is_fragile: Option<bool>,
            is_digital: Option<bool>,
            #[serde(default, with = "time::serde::rfc3339::option")]
            published_at: Option<OffsetDateTime>,
            #[serde(default, with = "time::serde::rfc3339::option")]
            archived_at: Option<OffsetDateTime>,
            sale_starts_at: Option<Timestamp>,
            sale_ends_at: Option<Timestamp>,
            reviewed_at: Option<Timestamp>,
            $($others)*
        }
    };
}

/// Makes a `Listing` from a struct of `listing!`.
macro_rules! finish {
    ($it:expr, $id:expr, $seller:expr) => {
        finish!($it, $id, $seller;
            title, description, slug, currency, price, tax_rate, stock, views, is_active, created_at,
            updated_at, variants, settings, subtitle, brand, model, colour, material, origin, care_notes,
            warranty, barcode, internal_note, sale_price, cost_price, shipping_fee, deposit, weight_grams,
            width_mm, height_mm, depth_mm, minimum_order, rating, is_fragile, is_digital, published_at,
            archived_at, sale_starts_at, sale_ends_at, reviewed_at,
        )
    };
    ($it:expr, $id:expr, $seller:expr; $($name:ident,)*) => {
        Some(Listing { id: $id, seller: $seller, $($name: $it.$name,)* })
    };
}

#[derive(Clone, Copy, Deserialize, Eq, Hash, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Type {
    Listings,
    Traders,
    Companies,
}

type Sellers<'a> = HashMap<(Type, &'a str), Option<Arc<Seller>>>;

fn seller(kind: Type, id: &str, name: String, vat_number: Option<&str>) -> Option<Arc<Seller>> {
    let id = id.to_owned();
    Some(Arc::new(match kind {
        Type::Traders => Seller::Trader(Trader { id, name }),
        Type::Companies => Seller::Company(Company {
            id,
            name,
            vat_number: vat_number?.to_owned(),
        }),
        Type::Listings => return None,
    }))
}

listing!(Attributes {});

#[derive(Deserialize)]
struct Relationships<'a> {
    #[serde(borrow)]
    seller: Data<Identifier<Type, &'a str>>,
}

#[derive(Deserialize)]
struct Included<'a> {
    r#type: Type,
    id: &'a str,
    attributes: IncludedAttributes<'a>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct IncludedAttributes<'a> {
    name: String,
    vat_number: Option<&'a str>,
}

type Primary<'a> = Resource<Type, String, Attributes, Relationships<'a>>;

fn compound<'a>(Compound { data, included }: Compound<Primary<'a>, Included<'a>>) -> Option<Vec<Listing>> {
    let mut sellers = Sellers::with_capacity(included.len());
    for Included { r#type, id, attributes } in included {
        sellers.insert((r#type, id), seller(r#type, id, attributes.name, attributes.vat_number));
    }

    convert(data, |it| {
        let (id, link) = (
            (it.r#type == Type::Listings).then_some(it.id)?,
            it.relationships.seller.data,
        );
        finish!(it.attributes, id, sellers.get(&(link.r#type, link.id))?.clone()?)
    })
}

listing!(Embedding<'a> { id: String, #[serde(borrow)] seller: BareSeller<'a>, });

/// Its strings are copied only the first time that the seller is met.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct BareSeller<'a> {
    r#type: Option<Type>,
    id: &'a str,
    #[serde(borrow)]
    name: Cow<'a, str>,
    vat_number: Option<&'a str>,
}

fn embedded(listings: Vec<Embedding<'_>>) -> Option<Vec<Listing>> {
    let mut sellers = Sellers::new();
    convert(listings, |it| {
        let BareSeller {
            r#type,
            id,
            name,
            vat_number,
        } = it.seller;
        let made = || seller(r#type?, id, name.into_owned(), vat_number);
        finish!(it, it.id, sellers.entry((r#type?, id)).or_insert_with(made).clone()?)
    })
}

#[derive(Deserialize)]
struct Classic<'a> {
    #[serde(borrow)]
    listings: Vec<Linking<'a>>,
    linked: Linked<'a>,
}

listing!(Linking<'a> { id: String, #[serde(borrow)] links: Links<'a>, });

#[derive(Deserialize)]
struct Links<'a> {
    #[serde(borrow)]
    seller: Identifier<Type, &'a str>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Linked<'a> {
    #[serde(borrow)]
    traders: Vec<BareSeller<'a>>,
    companies: Vec<BareSeller<'a>>,
}

fn classic(Classic { listings, linked }: Classic<'_>) -> Option<Vec<Listing>> {
    let mut sellers = Sellers::with_capacity(linked.traders.len() + linked.companies.len());
    for (kind, all) in [(Type::Traders, linked.traders), (Type::Companies, linked.companies)] {
        for it in all {
            sellers.insert((kind, it.id), seller(kind, it.id, it.name.into_owned(), it.vat_number));
        }
    }

    convert(listings, |it| {
        let link = it.links.seller;
        finish!(it, it.id, sellers.get(&(link.r#type, link.id))?.clone()?)
    })
}
