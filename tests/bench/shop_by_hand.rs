//! The shop's `GET /orders?include=customer,lines` with axum, sqlx and serde alone, for `shop.py`.
//!
//! It has the shop's rules and one snapshot. It reads no query, and writes no page links and no `ETag`.

use std::collections::HashMap;
use std::fmt;

use axum::extract::State;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::IntoResponse;
use chrono::{DateTime, NaiveDate, Utc};
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize, Serializer};
use sqlx::{FromRow, PgPool, types::Json};
use uuid::Uuid;

const ORDERS: &str = "
    SELECT o.id, o.customer_id, o.status::text, o.deliver_on, o.created_at, o.updated_at
    FROM orders o JOIN customers c ON c.id = o.customer_id
    WHERE o.tenant_id = $1 AND c.tenant_id = $1 AND ($3 OR c.user_id = $2) ORDER BY o.id LIMIT 26";

const CUSTOMERS: &str = "
    SELECT id, name, email, CASE WHEN $4 OR user_id = $3 THEN phone END AS phone, address, birthday,
        credit_limit, created_at, updated_at
    FROM customers WHERE id = ANY($1) AND tenant_id = $2";

/// The caller sees these orders, and so their lines.
const LINES: &str = "
    SELECT id, order_id, product_id, quantity, unit_price, created_at
    FROM order_lines WHERE order_id = ANY($1) AND tenant_id = $2 ORDER BY id";

#[derive(FromRow, Serialize)]
#[serde(rename_all = "camelCase")]
struct Order {
    #[serde(skip)]
    id: Uuid,
    #[serde(skip)]
    customer_id: Uuid,
    status: String,
    deliver_on: Option<NaiveDate>,
    created_at: DateTime<Utc>,
    updated_at: DateTime<Utc>,
}

#[derive(FromRow, Serialize)]
#[serde(rename_all = "camelCase")]
struct Customer {
    #[serde(skip)]
    id: Uuid,
    name: String,
    email: String,
    phone: Option<String>,
    address: Option<Json<Address>>,
    birthday: Option<NaiveDate>,
    credit_limit: Decimal,
    created_at: DateTime<Utc>,
    updated_at: DateTime<Utc>,
}

#[derive(Serialize, Deserialize)]
struct Address {
    street: String,
    city: String,
    zip: String,
}

#[derive(FromRow, Serialize)]
#[serde(rename_all = "camelCase")]
struct Line {
    #[serde(skip)]
    id: Uuid,
    #[serde(skip)]
    order_id: Uuid,
    #[serde(skip)]
    product_id: Uuid,
    quantity: i16,
    unit_price: Decimal,
    created_at: DateTime<Utc>,
}

#[derive(Clone, Copy, Serialize)]
struct Identifier {
    r#type: &'static str,
    id: Uuid,
}

/// A resource's URL, and then these two parts. It is written with no allocation.
struct Url(&'static str, Identifier, &'static str, &'static str);

impl Serialize for Url {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(base, Identifier { r#type, id }, way, name) = self;
        serializer.collect_str(&format_args!("{base}/{type}/{id}{way}{name}"))
    }
}

#[derive(Serialize)]
struct Links {
    #[serde(rename = "self")]
    own: Url,
    #[serde(skip_serializing_if = "Option::is_none")]
    related: Option<Url>,
}

#[derive(Serialize)]
struct Relationship<D> {
    #[serde(skip_serializing_if = "Option::is_none")]
    data: Option<D>,
    links: Links,
}

#[derive(Serialize)]
struct Object<A, R> {
    r#type: &'static str,
    id: Uuid,
    attributes: A,
    relationships: R,
    links: Links,
}

#[derive(Serialize)]
struct OrderRelationships {
    customer: Relationship<Identifier>,
    lines: Relationship<Vec<Identifier>>,
}

#[derive(Serialize)]
struct CustomerRelationships {
    orders: Relationship<()>,
}

#[derive(Serialize)]
struct LineRelationships {
    order: Relationship<Identifier>,
    product: Relationship<Identifier>,
}

#[derive(Serialize)]
#[serde(untagged)]
#[expect(
    clippy::large_enum_variant,
    reason = "a box for each would slow the side that we compare with"
)]
enum Included<'a> {
    Customer(Object<&'a Customer, CustomerRelationships>),
    Line(Object<&'a Line, LineRelationships>),
}

#[derive(Serialize)]
struct Document<'a> {
    data: Vec<Object<&'a Order, OrderRelationships>>,
    included: Vec<Included<'a>>,
}

/// One resource, under the server's base URL.
#[derive(Clone, Copy)]
struct Place(&'static str, Identifier);

impl Place {
    fn relationship<D>(self, name: &'static str, data: Option<D>) -> Relationship<D> {
        let (own, related) = (
            Url(self.0, self.1, "/relationships/", name),
            Some(Url(self.0, self.1, "/", name)),
        );
        Relationship {
            data,
            links: Links { own, related },
        }
    }

    fn object<A, R>(self, attributes: A, relationships: R) -> Object<A, R> {
        let links = Links {
            own: Url(self.0, self.1, "", ""),
            related: None,
        };
        Object {
            r#type: self.1.r#type,
            id: self.1.id,
            attributes,
            relationships,
            links,
        }
    }
}

fn identifier(r#type: &'static str, id: Uuid) -> Identifier {
    Identifier { r#type, id }
}

fn document<'a>(base: &'static str, orders: &'a [Order], customers: &'a [Customer], lines: &'a [Line]) -> Document<'a> {
    let mut included = Vec::with_capacity(customers.len() + lines.len());
    for customer in customers {
        let place = Place(base, identifier("customers", customer.id));
        let orders = place.relationship("orders", None);
        included.push(Included::Customer(
            place.object(customer, CustomerRelationships { orders }),
        ));
    }

    let mut linkage = HashMap::<_, Vec<_>>::new();
    for line in lines {
        let place = Place(base, identifier("lines", line.id));
        linkage.entry(line.order_id).or_default().push(place.1);
        let order = place.relationship("order", Some(identifier("orders", line.order_id)));
        let product = place.relationship("product", Some(identifier("products", line.product_id)));
        included.push(Included::Line(place.object(line, LineRelationships { order, product })));
    }

    let object = |order: &'a Order| {
        let place = Place(base, identifier("orders", order.id));
        let customer = place.relationship("customer", Some(identifier("customers", order.customer_id)));
        let lines = place.relationship("lines", Some(linkage.remove(&order.id).unwrap_or_default()));
        place.object(order, OrderRelationships { customer, lines })
    };
    Document {
        data: orders.iter().map(object).collect(),
        included,
    }
}

async fn orders(
    State((pool, base)): State<(PgPool, &'static str)>,
    headers: HeaderMap,
) -> Result<impl IntoResponse, StatusCode> {
    let header = |name| headers.get(name)?.to_str().ok();
    let tenant = header("x-tenant").and_then(|text| text.parse::<Uuid>().ok());
    let (tenant, user) = tenant.zip(header("x-user")).ok_or(StatusCode::UNAUTHORIZED)?;
    let is_admin = header("x-role") == Some("admin");

    let mut tx = pool
        .begin_with("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")
        .await
        .map_err(failed)?;
    let query = sqlx::query_as(ORDERS).bind(tenant).bind(user).bind(is_admin);
    let mut orders: Vec<Order> = query.fetch_all(&mut *tx).await.map_err(failed)?;
    orders.truncate(25);

    let (ids, customer_ids): (Vec<_>, Vec<_>) = orders.iter().map(|it| (it.id, it.customer_id)).unzip();
    let query = sqlx::query_as(CUSTOMERS)
        .bind(customer_ids)
        .bind(tenant)
        .bind(user)
        .bind(is_admin);
    let customers: Vec<Customer> = query.fetch_all(&mut *tx).await.map_err(failed)?;
    let query = sqlx::query_as(LINES).bind(ids).bind(tenant);
    let lines: Vec<Line> = query.fetch_all(&mut *tx).await.map_err(failed)?;
    tx.commit().await.map_err(failed)?;

    let body = serde_json::to_vec(&document(base, &orders, &customers, &lines)).map_err(failed)?;
    Ok(([(header::CONTENT_TYPE, "application/vnd.api+json")], body))
}

fn failed(error: impl fmt::Display) -> StatusCode {
    eprintln!("{error}");
    StatusCode::INTERNAL_SERVER_ERROR
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let url = std::env::args().nth(1).ok_or("usage: shop-by-hand POSTGRES_URL")?;
    let pool = PgPool::connect(&url).await?;
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
    let base: &str = format!("http://{}", listener.local_addr()?).leak();

    let app = axum::Router::new().route("/orders", axum::routing::get(orders));
    println!("listening on {base}");
    Ok(axum::serve(listener, app.with_state((pool, base))).await?)
}
