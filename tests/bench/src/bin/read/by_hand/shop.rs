//! Reads the shop's documents.

use std::borrow::Cow;
use std::sync::Arc;

use chrono::{DateTime, Utc};
use foldhash::{HashMap, HashMapExt};
use resourceful::Format;
use resourceful_bench::shop::{Address, Customer, Line, Order, Status};
use serde::Deserialize;
use uuid::Uuid;

use super::{Compound, Data, Identifier, Parser, Resource, convert};

pub fn read(parser: Parser, format: Format, bytes: &[u8]) -> Option<Vec<Order>> {
    match format {
        Format::JsonApi => compound(parser.parse(bytes)?),
        Format::Flat | Format::Jarspec => embedded(parser.embedded(bytes)?),
        _ => classic(parser.classic(format, bytes)?),
    }
}

/// Declares a struct of an order's attributes and these other members.
macro_rules! order {
    ($name:ident $(<$life:lifetime>)? { $($others:tt)* }) => {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct $name $(<$life>)? {
            reference: String,
            created_at: DateTime<Utc>,
            updated_at: DateTime<Utc>,
            total: f64,
            status: Status,
            labels: Vec<String>,
            address: Address,
            $($others)*
        }
    };
}

/// Makes an `Order` from a struct of `order!`.
macro_rules! finish {
    ($it:expr, $id:expr, $customer:expr, $lines:expr) => {
        Some(Order {
            id: $id,
            reference: $it.reference,
            created_at: $it.created_at,
            updated_at: $it.updated_at,
            total: $it.total,
            status: $it.status,
            labels: $it.labels,
            address: $it.address,
            customer: $customer,
            lines: $lines,
        })
    };
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Type {
    Orders,
    Customers,
    Lines,
}

order!(Attributes {});

#[derive(Deserialize)]
struct Relationships {
    customer: Data<Identifier<Type, Uuid>>,
    lines: Data<Vec<Identifier<Type, Uuid>>>,
}

#[derive(Deserialize)]
struct Included {
    r#type: Type,
    id: Uuid,
    attributes: IncludedAttributes,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct IncludedAttributes {
    name: Option<String>,
    email: Option<String>,
    product: Option<String>,
    quantity: Option<u32>,
    unit_price: Option<f64>,
}

type Primary = Resource<Type, Uuid, Attributes, Relationships>;

fn compound(Compound { data, included }: Compound<Primary, Included>) -> Option<Vec<Order>> {
    let (mut customers, mut lines) = (HashMap::new(), HashMap::with_capacity(included.len()));
    for Included {
        r#type,
        id,
        attributes: it,
    } in included
    {
        match r#type {
            Type::Customers => {
                _ = customers.insert(
                    id,
                    Arc::new(Customer {
                        id,
                        name: it.name?,
                        email: it.email?,
                    }),
                )
            }
            Type::Lines => {
                let (product, quantity, unit_price) = (it.product?, it.quantity?, it.unit_price?);
                lines.insert(
                    id,
                    Line {
                        id,
                        product,
                        quantity,
                        unit_price,
                    },
                );
            }
            Type::Orders => {}
        }
    }

    convert(data, |it| {
        let id = (it.r#type == Type::Orders).then_some(it.id)?;
        let customer = customers.get(&it.relationships.customer.data.of(Type::Customers)?)?;
        let own = convert(it.relationships.lines.data, |link| lines.remove(&link.of(Type::Lines)?))?;
        finish!(it.attributes, id, Arc::clone(customer), own)
    })
}

order!(Embedding<'a> { id: Uuid, #[serde(borrow)] customer: BareCustomer<'a>, lines: Vec<BareLine>, });

/// Its strings are copied only the first time that the customer is met.
#[derive(Deserialize)]
struct BareCustomer<'a> {
    id: Uuid,
    #[serde(borrow)]
    name: Cow<'a, str>,
    email: &'a str,
}

impl BareCustomer<'_> {
    fn finish(self) -> Arc<Customer> {
        Arc::new(Customer {
            id: self.id,
            name: self.name.into_owned(),
            email: self.email.to_owned(),
        })
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct BareLine {
    id: Uuid,
    product: String,
    quantity: u32,
    unit_price: f64,
}

impl BareLine {
    fn finish(self) -> Line {
        Line {
            id: self.id,
            product: self.product,
            quantity: self.quantity,
            unit_price: self.unit_price,
        }
    }
}

fn embedded(orders: Vec<Embedding<'_>>) -> Option<Vec<Order>> {
    let mut customers = HashMap::new();
    convert(orders, |it| {
        let customer = customers.entry(it.customer.id).or_insert_with(|| it.customer.finish());
        finish!(
            it,
            it.id,
            Arc::clone(customer),
            it.lines.into_iter().map(BareLine::finish).collect()
        )
    })
}

#[derive(Deserialize)]
struct Classic<'a> {
    orders: Vec<Linking>,
    #[serde(borrow)]
    linked: Linked<'a>,
}

order!(Linking { id: Uuid, links: Links });

#[derive(Deserialize)]
struct Links {
    customer: Uuid,
    lines: Vec<Uuid>,
}

#[derive(Deserialize)]
struct Linked<'a> {
    #[serde(borrow)]
    customers: Vec<BareCustomer<'a>>,
    lines: Vec<BareLine>,
}

fn classic(Classic { orders, linked }: Classic<'_>) -> Option<Vec<Order>> {
    let customers: HashMap<_, _> = linked.customers.into_iter().map(|it| (it.id, it.finish())).collect();
    let mut lines: HashMap<_, _> = linked.lines.into_iter().map(|it| (it.id, it.finish())).collect();
    convert(orders, |it| {
        let own = convert(it.links.lines, |id| lines.remove(&id))?;
        finish!(it, it.id, Arc::clone(customers.get(&it.links.customer)?), own)
    })
}
