//! Each of the shop's rules, by each way in.

use serde_json::{Value, json};

use super::client::{Stock, User, document, id, line, many, names, one, operations, start};
use crate::sql::database::Database;
use crate::support::{self, Running};

/// Ada and Bob are users of tenant 1, and each has one of everything.
struct Scene<'a> {
    ada: User<'a>,
    bob: User<'a>,
    admin: User<'a>,
    adas: Stock,
    bobs: Stock,
}

fn with_scene(test: impl FnOnce(Scene<'_>)) {
    let Some(database) = Database::postgres() else { return };
    let shop = start(&database);
    let [ada, bob, admin] = ["ada", "bob", "admin"].map(|name| User::new(&shop, 1, name));
    let (adas, bobs) = (Stock::new(ada, "1"), Stock::new(bob, "2"));
    test(Scene {
        ada,
        bob,
        admin,
        adas,
        bobs,
    });
}

fn remove(name: &str) -> Value {
    operations([("remove", json!({"ref": one(name)["data"]}))])
}

/// Every way to reach `name` by its own id is a 404.
#[track_caller]
fn assert_absent(user: User<'_>, name: &str) {
    let resource_type = name.split_once('/').unwrap().0;
    assert!(
        user.list(&format!("/{resource_type}?filter[id]={}", id(name)))
            .is_empty()
    );
    let relationship = match resource_type {
        "customers" => "orders",
        "categories" => "products",
        "products" => "categories",
        "orders" => "lines",
        _ => "order",
    };
    for rest in [
        String::new(),
        format!("/{relationship}"),
        format!("/relationships/{relationship}"),
    ] {
        user.expect(404, &format!("GET /{name}{rest}"), Value::Null);
    }
    user.expect(404, &format!("DELETE /{name}"), Value::Null);
    user.expect(404, "POST /operations", remove(name));
    if resource_type != "lines" {
        assert_eq!(user.refusal(name, json!({})), "404");
        user.expect(404, &format!("PATCH /{name}/relationships/{relationship}"), many(&[]));
    }
}

#[test]
fn only_the_description_needs_no_login() {
    with_scene(|Scene { ada, .. }| {
        let status = |path: &str| {
            ada.shop
                .agent
                .get(format!("{}{path}", ada.shop.base))
                .call()
                .unwrap()
                .status()
        };
        assert_eq!(
            ["/openapi.json", "/products", "/operations"].map(status),
            [200, 401, 401]
        );
        User { name: "", ..ada }.expect(401, "GET /products", Value::Null);
    });
}

#[test]
fn without_a_database_it_says_how_to_start_one() {
    let output = support::example("shop").output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8(output.stderr).unwrap().contains("initdb"));
}

#[test]
fn the_samples_are_added_once() {
    let Some(database) = Database::postgres() else { return };
    for _ in 0..2 {
        let shop = Running::start(support::example("shop").args(["--port", "0", "--database", &database.url]));
        assert_eq!(User::new(&shop, 1, "ada").list("/lines").len(), 2);
    }
}

#[test]
fn another_tenants_rows_do_not_exist() {
    with_scene(|Scene { ada, adas, .. }| {
        let stranger = User::new(ada.shop, 2, "admin");
        let own = Stock::new(
            User {
                name: "ada",
                ..stranger
            },
            "3",
        );
        for (theirs, own) in adas.all().into_iter().zip(own.all()) {
            assert_absent(stranger, theirs);
            let all = stranger.get(&format!("/{}?page[total]=true", own.split_once('/').unwrap().0));
            assert_eq!(
                (names(&all["data"]), &all["meta"]["totalCount"]),
                (vec![own.to_owned()], &json!(1))
            );
        }

        let linked = stranger.refusal("lines", line(&adas.order, &adas.product, 1));
        assert_eq!(linked, "404 /data/relationships/order /data/relationships/product");
        let linked = stranger.refusal(&own.product, json!({"categories": many(&[&adas.category])}));
        assert_eq!(linked, "404 /data/relationships/categories");
        stranger.expect(
            404,
            &format!("POST /{}/relationships/orders", own.customer),
            many(&[&adas.order]),
        );
        assert_eq!(ada.attribute(&adas.product, "stock"), 8);
    });
}

#[test]
fn only_its_user_or_an_admin_changes_a_customer() {
    with_scene(
        |Scene {
             ada, bob, admin, bobs, ..
         }| {
            let spare = bob.create("customers", json!({"name": "B", "email": "b@example.com"}));
            assert_eq!(ada.refusal(&spare, json!({"name": "Mine"})), "403");
            let whole = document(&spare, json!({"name": "Mine", "email": "m@example.com"}));
            ada.expect(403, &format!("PUT /{spare}"), whole.clone());
            ada.expect(403, &format!("DELETE /{spare}"), Value::Null);
            ada.expect(403, "POST /operations", remove(&spare));
            ada.expect(
                403,
                &format!("PATCH /{}/relationships/orders", bobs.customer),
                many(&[]),
            );

            // An admin's change does not make it the admin's.
            admin.expect(200, &format!("PUT /{spare}"), whole);
            bob.expect(204, &format!("DELETE /{spare}"), Value::Null);
        },
    );
}

#[test]
fn only_its_user_or_an_admin_sees_a_phone() {
    with_scene(
        |Scene {
             ada, admin, adas, bobs, ..
         }| {
            let phones = |user: User<'_>, target: &str| {
                let customers = user.get(target)["data"].take();
                Vec::from_iter(
                    customers
                        .as_array()
                        .unwrap()
                        .iter()
                        .map(|it| it["attributes"].get("phone").cloned()),
                )
            };
            assert_eq!(
                phones(admin, "/customers?sort=name"),
                [Some(json!("1")), Some(json!("2"))]
            );
            assert_eq!(
                phones(ada, "/customers?sort=name&fields[customers]=phone"),
                [Some(json!("1")), None]
            );
            assert_eq!(
                ada.get(&format!("/{}", bobs.customer))["data"]["attributes"].get("phone"),
                None
            );
            assert_eq!(
                ada.get("/orders?include=customer")["included"][0]["attributes"]["phone"],
                "1"
            );

            assert!(ada.list("/customers?filter[phone]=2").is_empty());
            assert_eq!(ada.list("/customers?filter[phone][null]=true"), [&*bobs.customer]);
            assert_eq!(ada.list("/customers?filter[not][phone]=2").len(), 2);
            assert_eq!(ada.list("/customers?filter[phone][gt]=0"), [adas.customer]);
        },
    );
}

#[test]
fn only_an_admin_writes_a_credit_limit() {
    with_scene(|Scene { ada, admin, adas, .. }| {
        let (customer, refused) = (&adas.customer, "403 /data/attributes/creditLimit");
        assert_eq!(ada.refusal(customer, json!({"creditLimit": "500"})), refused);
        let new = json!({"name": "A", "email": "a@example.com"});
        let mut rich = new.clone();
        rich["creditLimit"] = "500".into();
        assert_eq!(ada.refusal("customers", rich.clone()), refused);
        assert_eq!(
            ada.send(&format!("PUT /{customer}"), document(customer, rich))
                .summary(),
            refused
        );
        assert_eq!(ada.refusal(customer, json!({"creditLimit": "100"})), "200");

        admin.expect(
            200,
            &format!("PATCH /{customer}"),
            document(customer, json!({"creditLimit": "7.5"})),
        );
        let as_read = json!({"data": ada.get(&format!("/{customer}"))["data"]});
        ada.expect(200, &format!("PUT /{customer}"), as_read);
        ada.expect(200, &format!("PUT /{customer}"), document(customer, new));
        assert_eq!(ada.attribute(customer, "creditLimit"), "7.50");
    });
}

#[test]
fn only_an_admin_writes_products_and_categories() {
    with_scene(|Scene { ada, adas, bobs, .. }| {
        for (name, relationship, other) in [
            (&adas.product, "categories", &bobs.category),
            (&adas.category, "products", &bobs.product),
        ] {
            assert_eq!(
                ada.refusal(name.split_once('/').unwrap().0, json!({"name": "Mine"})),
                "403"
            );
            assert_eq!(ada.refusal(name, json!({"name": "Mine"})), "403");
            ada.expect(403, &format!("DELETE /{name}"), Value::Null);
            for method in ["POST", "PATCH", "DELETE"] {
                ada.expect(
                    403,
                    &format!("{method} /{name}/relationships/{relationship}"),
                    many(&[other]),
                );
            }
        }
    });
}

#[test]
fn a_user_has_only_the_orders_of_their_own_customers() {
    with_scene(
        |Scene {
             ada, admin, adas, bobs, ..
         }| {
            assert_absent(ada, &bobs.order);
            assert_absent(ada, &bobs.line);
            assert_eq!([admin.list("/orders").len(), admin.list("/lines").len()], [2, 2]);
            for rest in ["orders", "relationships/orders"] {
                assert!(ada.list(&format!("/{}/{rest}", bobs.customer)).is_empty());
            }

            let customers = ada.get("/customers?include=orders.lines&withCount=orders&sort=-count(orders)");
            let mut included = names(&customers["included"]);
            included.sort();
            assert_eq!(included, [&*adas.line, &adas.order]);
            let count = |nth: usize| customers["data"][nth]["relationships"]["orders"]["meta"]["count"].clone();
            assert_eq!([count(0), count(1)], [1, 0]);
            assert_eq!(
                ada.list("/customers?filter[orders.lines.quantity]=2"),
                [&*adas.customer]
            );
            assert_eq!(
                ada.list("/customers?filter[orders][none][status]=pending"),
                [&*bobs.customer]
            );

            assert_eq!(
                ada.refusal("lines", line(&bobs.order, &adas.product, 1)),
                "404 /data/relationships/order"
            );
            let for_bob = json!({"customer": one(&bobs.customer)});
            assert!(ada.refusal("orders", for_bob.clone()).starts_with("403"));
            assert!(ada.refusal(&adas.order, for_bob).starts_with("403"));
            ada.expect(
                404,
                &format!("POST /{}/relationships/orders", adas.customer),
                many(&[&bobs.order]),
            );
        },
    );
}

#[test]
fn bad_values_are_refused_with_their_pointers() {
    with_scene(|Scene { ada, admin, adas, .. }| {
        let address = json!({"street": "", "city": "", "zip": "123"});
        let bad = json!({"name": "", "email": "nobody", "address": address});
        let each = "422 /data/attributes/name /data/attributes/email /data/attributes/address/zip";
        assert_eq!(
            [ada.refusal("customers", bad.clone()), ada.refusal(&adas.customer, bad)],
            [each; 2]
        );

        for (name, fields, expected) in [
            (
                "lines",
                line(&adas.order, &adas.product, 0),
                "422 /data/attributes/quantity",
            ),
            (
                "lines",
                line(&adas.order, &adas.product, 40_000),
                "422 /data/attributes/quantity",
            ),
            (
                "customers",
                json!({"name": "B", "email": "bob@example.com"}),
                "409 /data/attributes/email",
            ),
            (
                &adas.customer,
                json!({"email": "bob@example.com"}),
                "409 /data/attributes/email",
            ),
            (
                &adas.customer,
                json!({"creditLimit": "10000000000"}),
                "422 /data/attributes/creditLimit",
            ),
            (
                "categories",
                json!({"name": "x".repeat(41)}),
                "422 /data/attributes/name",
            ),
            (
                &adas.product,
                json!({"price": "-1", "stock": 1}),
                "422 /data/attributes/price",
            ),
            (&adas.product, json!({"stock": -1}), "422 /data/attributes/stock"),
            (&adas.order, json!({"status": "lost"}), "422 /data/attributes/status"),
        ] {
            assert_eq!(admin.refusal(name, fields), expected);
        }
        User::new(ada.shop, 2, "bob").create("customers", json!({"name": "B", "email": "bob@example.com"}));
    });
}

#[test]
fn a_customer_with_orders_is_not_deleted() {
    with_scene(|Scene { ada, adas, .. }| {
        ada.expect(409, &format!("DELETE /{}", adas.customer), Value::Null);
        ada.expect(409, "POST /operations", remove(&adas.customer));
        for name in [adas.order, adas.customer] {
            ada.expect(204, &format!("DELETE /{name}"), Value::Null);
        }
    });
}

#[test]
fn a_line_takes_its_price_and_its_stock_and_is_not_changed() {
    with_scene(|Scene { ada, adas, .. }| {
        let Stock { order, product, .. } = &adas;
        let mut cheap = line(order, product, 3);
        cheap["unitPrice"] = "0.01".into();
        assert_eq!(ada.attribute(&ada.create("lines", cheap), "unitPrice"), "0.40");

        assert_eq!(
            ada.refusal("lines", line(order, product, 6)),
            "409 /data/attributes/quantity"
        );
        let three = || ("add", document("lines", line(order, product, 3)));
        ada.expect(409, "POST /operations", operations([three(), three()]));
        assert_eq!(
            (ada.attribute(product, "stock"), ada.list("/lines").len()),
            (json!(5), 2)
        );

        let other = ada.create("orders", json!({"customer": one(&adas.customer)}));
        let more = document(&adas.line, json!({"quantity": 9}));
        ada.expect(405, &format!("PATCH /{}", adas.line), more.clone());
        ada.expect(405, &format!("PUT /{}", adas.line), more.clone());
        ada.expect(403, "POST /operations", operations([("update", more)]));
        ada.expect(405, &format!("PATCH /{}/relationships/order", adas.line), one(&other));
        ada.expect(403, &format!("POST /{other}/relationships/lines"), many(&[&adas.line]));
        assert_eq!(
            ada.refusal(&other, json!({"lines": many(&[&adas.line])})),
            "403 /data/relationships/lines"
        );
    });
}

#[test]
fn a_deleted_product_stays_only_in_old_lines() {
    with_scene(
        |Scene {
             ada, admin, adas, bobs, ..
         }| {
            admin.expect(204, &format!("DELETE /{}", adas.product), Value::Null);
            assert_absent(admin, &adas.product);
            assert_eq!(ada.list("/products"), [bobs.product]);
            assert!(ada.list(&format!("/{}/products", adas.category)).is_empty());
            assert_eq!(
                ada.refusal("lines", line(&adas.order, &adas.product, 1)),
                "404 /data/relationships/product"
            );
            admin.expect(
                404,
                &format!("POST /{}/relationships/products", bobs.category),
                many(&[&adas.product]),
            );

            assert_eq!(names(&ada.get("/lines?include=product")["included"]), [&*adas.product]);
            assert_eq!(
                ada.get(&format!("/{}/product", adas.line))["data"]["id"],
                id(&adas.product)
            );
        },
    );
}

#[test]
fn a_write_raises_the_version_that_if_match_compares() {
    with_scene(
        |Scene {
             ada, admin, adas, bobs, ..
         }| {
            let Stock {
                customer,
                product,
                order,
                ..
            } = &adas;
            for (name, query, write, body) in [
                (
                    customer,
                    "include=orders",
                    format!("PATCH /{customer}"),
                    document(customer, json!({"name": "A"})),
                ),
                (
                    order,
                    "fields[orders]=",
                    format!("PATCH /{order}/relationships/customer"),
                    one(customer),
                ),
                (
                    product,
                    "",
                    "POST /lines".to_owned(),
                    document("lines", line(order, product, 1)),
                ),
                (
                    product,
                    "",
                    format!("POST /{}/relationships/products", bobs.category),
                    many(&[product]),
                ),
            ] {
                let (before, time) = (
                    ada.send(&format!("GET /{name}?{query}"), Value::Null),
                    ada.attribute(name, "updatedAt"),
                );
                assert!(admin.send(&write, body).status < 300, "{write}");
                assert_ne!(ada.attribute(name, "updatedAt"), time, "{write}");

                let stale = User {
                    if_match: Some(before.header("etag")),
                    ..admin
                };
                stale.expect(412, &format!("PATCH /{name}"), one(name));
                let now = ada.send(&format!("GET /{name}?{query}"), Value::Null);
                User {
                    if_match: Some(now.header("etag")),
                    ..admin
                }
                .expect(200, &format!("PATCH /{name}"), one(name));
            }
        },
    );
}
