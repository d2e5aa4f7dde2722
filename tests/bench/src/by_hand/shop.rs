//! The shop's documents.

use foldhash::{HashSet, HashSetExt};
use serde::{Serialize, Serializer};
use uuid::Uuid;

use super::{Either, Stream};
use crate::shop::{BASE_URL, Customer, Line, Order};

/// A resource's URL, from the path before its id and the path after. It is put together on the stack,
/// which is quicker than `format!` or `collect_str`.
struct Url<'a>(&'static str, &'a Uuid, &'static str);

impl Serialize for Url<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (mut url, mut id) = (arrayvec::ArrayString::<128>::new(), Uuid::encode_buffer());
        for piece in [BASE_URL, self.0, self.1.hyphenated().encode_lower(&mut id), self.2] {
            url.push_str(piece);
        }
        serializer.serialize_str(&url)
    }
}

fn customers(orders: &[Order]) -> Vec<&Customer> {
    let mut seen = HashSet::with_capacity(orders.len());
    orders
        .iter()
        .map(|it| &*it.customer)
        .filter(|customer| seen.insert(customer.id))
        .collect()
}

/// An object of an order's attributes, after any other members.
macro_rules! attributes {
    ($it:ident $(, $name:ident: $value:expr)*) => {
        object!(
            $($name: $value,)*
            reference: &$it.reference, created_at: &$it.created_at, updated_at: &$it.updated_at, total: $it.total,
            status: $it.status, labels: &$it.labels, address: &$it.address,
        )
    };
}

fn identifier<'a>(name: &'static str, id: &'a Uuid) -> impl Serialize + 'a {
    object!(r#type: name, id: id)
}

fn line_identifiers(order: &Order) -> impl Serialize {
    Stream(order.lines.iter().map(|it| identifier("lines", &it.id)))
}

fn line_attributes(it: &Line) -> impl Serialize {
    object!(product: &it.product, quantity: it.quantity, unit_price: it.unit_price)
}

/// JSON:API for `include=customer,lines`.
pub fn compound(orders: &[Order]) -> impl Serialize {
    let data = orders.iter().map(|it| {
        object!(
            r#type: "orders",
            id: &it.id,
            attributes: attributes!(it),
            relationships: object!(
                customer: object!(data: identifier("customers", &it.customer.id)),
                lines: object!(data: line_identifiers(it)),
            ),
        )
    });
    let lines = orders
        .iter()
        .flat_map(|it| &it.lines)
        .map(|it| Either::Left(object!(r#type: "lines", id: &it.id, attributes: line_attributes(it))));
    let customers = customers(orders).into_iter().map(|it| {
        Either::Right(object!(r#type: "customers", id: &it.id, attributes: object!(name: &it.name, email: &it.email)))
    });
    object!(data: Stream(data), included: Stream(lines.chain(customers)))
}

#[derive(Serialize)]
struct ResourceLinks<'a> {
    #[serde(rename = "self")]
    own: Url<'a>,
}

#[derive(Serialize)]
struct RelationshipLinks<'a> {
    #[serde(rename = "self")]
    own: Url<'a>,
    related: Url<'a>,
}

/// JSON:API for `include=customer,lines`, with links on each resource and relationship.
pub fn linked(orders: &[Order]) -> impl Serialize {
    let own = |path, id| ResourceLinks { own: Url(path, id, "") };
    let both = |id, own, related| RelationshipLinks {
        own: Url("/orders/", id, own),
        related: Url("/orders/", id, related),
    };

    let data = orders.iter().map(move |it| {
        object!(
            r#type: "orders",
            id: &it.id,
            attributes: attributes!(it),
            relationships: object!(
                customer: object!(
                    data: identifier("customers", &it.customer.id),
                    links: both(&it.id, "/relationships/customer", "/customer"),
                ),
                lines: object!(data: line_identifiers(it), links: both(&it.id, "/relationships/lines", "/lines")),
            ),
            links: own("/orders/", &it.id),
        )
    });
    let lines = orders.iter().flat_map(|it| &it.lines).map(move |it| {
        Either::Left(
            object!(r#type: "lines", id: &it.id, attributes: line_attributes(it), links: own("/lines/", &it.id)),
        )
    });
    let customers = customers(orders).into_iter().map(move |it| {
        Either::Right(object!(
            r#type: "customers",
            id: &it.id,
            attributes: object!(name: &it.name, email: &it.email),
            links: own("/customers/", &it.id),
        ))
    });
    object!(data: Stream(data), included: Stream(lines.chain(customers)))
}

fn bare_customer(it: &Customer) -> impl Serialize {
    object!(id: &it.id, name: &it.name, email: &it.email)
}

fn bare_line(it: &Line) -> impl Serialize {
    object!(id: &it.id, product: &it.product, quantity: it.quantity, unit_price: it.unit_price)
}

/// The orders with the same includes embedded, for Flat and Jarspec.
pub fn embedded(orders: &[Order]) -> impl Serialize {
    Stream(orders.iter().map(|it| {
        attributes!(it, id: &it.id, customer: bare_customer(&it.customer), lines: Stream(it.lines.iter().map(bare_line)))
    }))
}

/// Classic, with the same includes.
pub fn classic(orders: &[Order]) -> impl Serialize {
    let data = orders.iter().map(|it| {
        let links = object!(customer: &it.customer.id, lines: Stream(it.lines.iter().map(|it| &it.id)));
        attributes!(it, id: &it.id, links: links)
    });
    object!(
        orders: Stream(data),
        linked: object!(
            customers: Stream(customers(orders).into_iter().map(bare_customer)),
            lines: Stream(orders.iter().flat_map(|it| &it.lines).map(bare_line)),
        ),
    )
}
