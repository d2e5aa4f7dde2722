//! A schema that was written with no thought of this library, served from plain structs.

use chrono::{DateTime, NaiveDate, Utc};
use resourceful::sql::sea_query1::{Connection, Sql};
use resourceful::sql::{Column, Table};
use resourceful::{Document, FromDocument, Inputs, Lazy, Resource};
use rust_decimal::Decimal;
use sea_query::{Expr, ExprTrait};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use sqlx::FromRow;
use uuid::Uuid;

use super::store::{Postgres, Store};
use super::{assert_indexed, attributes, input, plan, walk, walk_in_memory};
use crate::sql::database::{Database, block_on};

#[derive(Serialize, Deserialize)]
struct Address {
    city: String,
}

#[derive(Serialize, Deserialize, sqlx::Type)]
#[serde(rename_all = "snake_case")]
#[sqlx(type_name = "order_status", rename_all = "snake_case")]
enum Status {
    Pending,
    Paid,
    InTransit,
    Cancelled,
}

#[derive(Resource, FromRow)]
#[resource(type = "customers", create = NewCustomer, patch = CustomerPatch)]
struct Customer {
    id: Uuid,
    #[resource(sort, filter)]
    name: String,
    #[resource(sort, filter)]
    email: String,
    #[resource(sort, filter)]
    phone: Option<String>,
    #[sqlx(json(nullable))]
    address: Option<Address>,
    #[resource(sort, filter)]
    birthday: Option<NaiveDate>,
    #[resource(sort, filter, db_default)]
    credit_limit: Decimal,
    #[resource(sort, filter, read_only)]
    created_at: DateTime<Utc>,
}

#[derive(Resource, FromRow)]
#[resource(type = "categories", create = NewCategory, patch = CategoryPatch)]
struct Category {
    id: i32,
    #[resource(sort, filter, sql_type = "varchar(40)")]
    name: String,
}

#[derive(Resource, FromRow)]
#[resource(type = "products", create = NewProduct, patch = ProductPatch)]
struct Product {
    id: Uuid,
    #[resource(sort, filter, column_collation)]
    name: String,
    #[resource(sort, filter, sql_type = "numeric(20, 2)")]
    price: Decimal,
    #[resource(sort, filter)]
    weight: Option<f32>,
    #[resource(sql_type = "text[]", db_default)]
    labels: Vec<String>,
    #[resource(sql_type = "bytea")]
    thumbnail: Option<Vec<u8>>,
    #[resource(sort, filter, db_default)]
    featured: bool,
    #[resource(sort, filter, db_default)]
    stock: i32,
    #[resource(
        relationship,
        filter,
        through(table = "product_categories", from = "product_id", to = "category_id")
    )]
    #[sqlx(skip)]
    categories: Lazy<Vec<Category>>,
}

#[derive(Resource, FromRow)]
#[resource(type = "orders", create = NewOrder, patch = OrderPatch)]
struct Order {
    id: Uuid,
    #[resource(sort, filter, db_default)]
    status: Status,
    #[resource(sort, filter)]
    deliver_on: Option<NaiveDate>,
    #[resource(relationship = Customer, rename = "customer", filter)]
    customer_id: Uuid,
}

#[derive(Resource, FromRow)]
#[resource(type = "lines", table = "order_lines", create = NewLine, patch = LinePatch)]
struct Line {
    id: Uuid,
    #[resource(sort, filter)]
    quantity: i16,
    #[resource(sort, filter)]
    unit_price: Decimal,
    #[resource(relationship = Order, rename = "order", filter)]
    order_id: Uuid,
    #[resource(relationship = Product, rename = "product", filter)]
    product_id: Uuid,
}

fn for_a_tenant(sql: Sql) -> Sql {
    let tenant = || Expr::val(Uuid::max().to_string()).cast_as("uuid");
    let tables = [
        "customers",
        "categories",
        "products",
        "product_categories",
        "orders",
        "order_lines",
    ];
    let sql = tables
        .into_iter()
        .fold(sql, |sql, table| sql.on_insert_table(table, "tenant_id", tenant()));
    sql.on_insert::<Customer>("user_id", "ada")
}

/// Creates a row from each of `created`, patches the last with `changed`, and runs a sort and a filter
/// on each field that has them. Gives the last row's identifier, and the first row's attributes.
async fn exercise<T>(store: &Postgres, relationships: Value, created: [Value; 2], changed: Value) -> (Value, Value)
where
    T: Resource<Target = T, Id: std::str::FromStr<Err: std::fmt::Debug>>
        + Inputs<Create: FromDocument, Patch: FromDocument>,
    Postgres: Connection<T> + Connection<(T::Id,)> + Connection<(i64,)>,
{
    let (sql, table) = (for_a_tenant(store.sql()), Table::of::<T>().unwrap());
    let name = table.resource_type();
    sql.check::<T>().unwrap();
    let assert_has = |row: &T, sent: &Value| {
        for (field, value) in sent.as_object().unwrap() {
            assert_eq!(attributes(row)[field], *value, "{name}.{field}");
        }
    };

    let mut rows = Vec::new();
    for sent in &created {
        let new: T::Create = input(json!({"type": name, "attributes": sent, "relationships": relationships}));
        rows.push(sql.insert(store, &new).await.unwrap());
        assert_has(rows.last().unwrap(), sent);
    }
    let id_of = |row: &T| {
        serde_json::to_value(Document::one(row)).unwrap()["data"]["id"]
            .as_str()
            .unwrap()
            .to_owned()
    };
    let id = id_of(&rows[1]);
    let patch: T::Patch = input(json!({"type": name, "id": id, "attributes": changed}));
    rows[1] = sql.update(store, &id.parse().unwrap(), &patch).await.unwrap();
    assert_has(&rows[1], &changed);

    for field in table.columns().filter(|column| column.is_sortable()).map(Column::field) {
        let value = &attributes(&rows[1])[field];
        let filter = format!(
            "filter[{field}]={}",
            value.as_str().map_or(value.to_string(), str::to_owned)
        );
        assert_eq!(walk::<T>(store, &filter).await, id, "{filter}");

        let has_own_order = (name, field) == ("products", "name");
        for target in [format!("sort={field}"), format!("sort=-{field}")]
            .iter()
            .filter(|_| !has_own_order)
        {
            assert_eq!(
                walk::<T>(store, target).await,
                walk_in_memory(&rows, target),
                "{target}"
            );
        }
    }
    (json!({"type": name, "id": id}), attributes(&rows[0]))
}

#[test]
fn every_table_is_created_patched_sorted_filtered_and_paged() {
    let Some(database) = Database::postgres() else { return };
    block_on(async {
        let store = &Postgres::open(
            &database,
            include_str!("../../../examples/servers/shop/migrations/0001_schema.sql"),
        )
        .await;
        let created = [
            json!({"name": "Ada", "email": "a@x"}),
            json!({"name": "Bob", "email": "b@x", "address": {"city": "Oslo"}, "creditLimit": "9.50"}),
        ];
        let changed = json!({"phone": "1", "birthday": "2000-02-29", "address": null, "creditLimit": "99.99"});
        let (customer, first) = exercise::<Customer>(store, json!({}), created, changed).await;
        assert_eq!(first["creditLimit"], "100.00");

        let created = [json!({"name": "Fruit"}), json!({"name": "Cake"})];
        let (category, _) = exercise::<Category>(store, json!({}), created, json!({"name": "Cakes"})).await;

        let created = [
            json!({"name": "apple", "price": "123456789012345678.92"}),
            json!({"name": "Banana", "price": "9.50", "weight": 2.5, "labels": ["a,b"], "thumbnail": [0, 255], "stock": 3}),
        ];
        let changed =
            json!({"price": "123456789012345678.91", "weight": 0.1, "labels": [], "thumbnail": null, "featured": true});
        let (product, first) =
            exercise::<Product>(store, json!({"categories": {"data": [category]}}), created, changed).await;
        assert_eq!((&first["labels"], &first["stock"]), (&json!([]), &json!(0)));
        let by_name = walk::<Product>(store, "sort=name&filter[categories.name]=Cakes").await;
        assert_eq!(by_name.split(' ').nth(1), product["id"].as_str());

        let created = [json!({}), json!({"status": "paid"})];
        let changed = json!({"status": "in_transit", "deliverOn": "2030-01-01"});
        let (order, first) = exercise::<Order>(store, json!({"customer": {"data": customer}}), created, changed).await;
        assert_eq!(first["status"], "pending");

        let created = [
            json!({"quantity": 1, "unitPrice": "10.00"}),
            json!({"quantity": 2, "unitPrice": "1.10"}),
        ];
        let relationships = json!({"order": {"data": order}, "product": {"data": product}});
        exercise::<Line>(store, relationships, created, json!({"unitPrice": "9.00"})).await;

        store
            .run("CREATE INDEX ON orders (status, id); CREATE INDEX ON products (weight, id)")
            .await;
        assert_indexed(&plan::<Order>(store, "filter[status]=paid").await, "status");
        assert_indexed(&plan::<Order>(store, "filter[status]=paid,pending").await, "status");
        assert_indexed(&plan::<Product>(store, "filter[weight]=0.1").await, "weight");
    });
}
