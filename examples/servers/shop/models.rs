//! The resources. Columns that only the rules use, such as `tenant_id`, need no field.

use chrono::{DateTime, NaiveDate, Utc};
use resourceful::Resource;
use rust_decimal::Decimal;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use sqlx::FromRow;
use uuid::Uuid;
use validator::Validate;

#[derive(Resource, FromRow)]
#[resource(type = "customers", create = NewCustomer, patch = CustomerPatch, validate = validator)]
#[resource(to_many(orders = Order, foreign_key = "customer_id", sort, filter))]
pub struct Customer {
    id: Uuid,
    #[resource(sort, filter)]
    #[validate(length(min = 1))]
    name: String,
    #[resource(sort, filter)]
    #[validate(email)]
    email: String,
    #[resource(sort, filter)]
    phone: Option<String>,
    #[validate(nested)]
    #[sqlx(json(nullable))]
    address: Option<Address>,
    #[resource(sort, filter)]
    birthday: Option<NaiveDate>,
    #[resource(sort, filter, db_default, sql_type = "numeric(12, 2)")]
    credit_limit: Decimal,
    #[resource(sort, filter, read_only)]
    created_at: DateTime<Utc>,
    #[resource(sort, filter, read_only)]
    updated_at: DateTime<Utc>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema, Validate)]
pub struct Address {
    street: String,
    city: String,
    #[validate(length(min = 4, max = 10))]
    zip: String,
}

#[derive(Resource, FromRow)]
#[resource(type = "categories", create = NewCategory, patch = CategoryPatch, validate = validator)]
#[resource(to_many(products = Product, through(table = "product_categories", from = "category_id", to = "product_id"), sort, filter))]
pub struct Category {
    id: i32,
    #[resource(sort, filter)]
    #[validate(length(min = 1))]
    name: String,
}

#[derive(Resource, FromRow)]
#[resource(type = "products", create = NewProduct, patch = ProductPatch, validate = validator)]
#[resource(to_many(categories = Category, through(table = "product_categories", from = "product_id", to = "category_id"), sort, filter))]
pub struct Product {
    id: Uuid,
    #[resource(sort, filter, column_collation)]
    #[validate(length(min = 1))]
    name: String,
    #[resource(sort, filter, sql_type = "numeric(20, 2)")]
    price: Decimal,
    #[resource(sort, filter)]
    weight: Option<f32>,
    #[resource(filter, sql_type = "text[]", db_default)]
    labels: Vec<String>,
    #[resource(sql_type = "bytea")]
    thumbnail: Option<Vec<u8>>,
    #[resource(sort, filter, db_default)]
    featured: bool,
    #[resource(sort, filter, db_default)]
    stock: i32,
    #[resource(sort, filter, read_only)]
    created_at: DateTime<Utc>,
    #[resource(sort, filter, read_only)]
    updated_at: DateTime<Utc>,
}

#[derive(Resource, FromRow)]
#[resource(type = "orders", create = NewOrder, patch = OrderPatch)]
#[resource(to_many(lines = Line, foreign_key = "order_id", sort, filter))]
pub struct Order {
    id: Uuid,
    #[resource(sort, filter, db_default)]
    status: Status,
    #[resource(sort, filter)]
    deliver_on: Option<NaiveDate>,
    #[resource(sort, filter, read_only)]
    created_at: DateTime<Utc>,
    #[resource(sort, filter, read_only)]
    updated_at: DateTime<Utc>,
    #[resource(relationship = Customer, rename = "customer", sort, filter)]
    customer_id: Uuid,
}

#[derive(Serialize, Deserialize, JsonSchema, sqlx::Type)]
#[serde(rename_all = "snake_case")]
#[sqlx(type_name = "order_status", rename_all = "snake_case")]
pub enum Status {
    Pending,
    Paid,
    InTransit,
    Cancelled,
}

#[derive(Resource, FromRow)]
#[resource(type = "lines", table = "order_lines", create = NewLine, validate = validator)]
pub struct Line {
    id: Uuid,
    #[resource(sort, filter)]
    #[validate(range(min = 1))]
    pub quantity: i16,
    #[resource(sort, filter, read_only)]
    unit_price: Decimal,
    #[resource(sort, filter, read_only)]
    created_at: DateTime<Utc>,
    #[resource(relationship = Order, rename = "order", sort, filter)]
    order_id: Uuid,
    #[resource(relationship = Product, rename = "product", sort, filter)]
    pub product_id: Uuid,
}
