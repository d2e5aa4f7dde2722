//! Who may do what. Each rule holds by every way in.

use resourceful::{Error, Result};
use resourceful_server::sea_query::{Expr, ExprTrait};
use resourceful_server::{Allow, Draft, Model, Row, Rules, Server, Transaction};
use sqlx::Postgres;
use uuid::Uuid;

use crate::models::{Category, Customer, Line, NewLine, Order, Product};

pub struct User {
    tenant: Uuid,
    id: String,
    is_admin: bool,
}

/// Three headers stand in for a real login.
pub async fn login(head: http::request::Parts) -> Result<User> {
    let header = |name| str::from_utf8(head.headers.get(name)?.as_bytes()).ok();
    let tenant = header("x-tenant").and_then(|text| text.parse().ok());
    let Some((tenant, id)) = tenant.zip(header("x-user").filter(|id| !id.is_empty())) else {
        return Err(Error::unauthorized("Send X-Tenant, a UUID, and X-User."));
    };
    let (id, is_admin) = (id.to_owned(), header("x-role") == Some("admin"));
    Ok(User { tenant, id, is_admin })
}

pub fn all(server: Server<Postgres, User>) -> Server<Postgres, User> {
    server
        .resource::<Customer>(|rules| {
            versioned(rules)
                .on_create("user_id", |user| user.id.clone())
                .write(own_customer)
                .read_field("phone", own_customer)
                .write_field("creditLimit", admin)
        })
        .resource::<Category>(|rules| of_tenant(rules).write(admin))
        .resource::<Product>(|rules| versioned(rules).write(admin).soft_delete("deleted_at"))
        .resource::<Order>(|rules| versioned(rules).public().read(own_order))
        .resource::<Line>(|rules| of_tenant(rules).public().read(own_line).before_create(take_stock))
}

fn of_tenant<T: Model>(rules: Rules<T, User>) -> Rules<T, User> {
    rules.tenant("tenant_id", |user| user.tenant).read(|_, _| true)
}

fn versioned<T: Model>(rules: Rules<T, User>) -> Rules<T, User> {
    let rules = of_tenant(rules).version("version");
    rules.on_update("updated_at", |_| Expr::current_timestamp())
}

fn admin(user: &User, _: &Row) -> bool {
    user.is_admin
}

fn own_customer(user: &User, customer: &Row) -> Allow {
    Allow::from(user.is_admin).or(customer.column("user_id").eq(&user.id))
}

fn own_order(user: &User, order: &Row) -> Allow {
    order.leads_to::<Customer, _>("customer_id", |customer| own_customer(user, customer))
}

fn own_line(user: &User, line: &Row) -> Allow {
    line.leads_to::<Order, _>("order_id", |order| own_order(user, order))
}

/// The server has found that the caller sees the product. One statement tests and takes the stock, so
/// two buyers cannot both get the last of it.
async fn take_stock(tx: Transaction<User>, line: Draft<NewLine>) -> Result<Draft<NewLine>> {
    let take = "UPDATE products SET stock = stock - $2, version = version + 1, updated_at = now()
                WHERE id = $1 AND stock >= $2 AND deleted_at IS NULL RETURNING price";
    let take = sqlx::query_scalar(take)
        .persistent(false)
        .bind(line.product_id)
        .bind(line.quantity);
    let price = take.fetch_optional(&mut *tx.connection::<Postgres>().await?).await;
    let price: Option<rust_decimal::Decimal> = price.map_err(Error::internal)?;

    let too_low = || Error::conflict("The stock is too low.").with_pointer(tx.api().pointer::<Line>("quantity"));
    Ok(line.set("unit_price", price.ok_or_else(too_low)?))
}
