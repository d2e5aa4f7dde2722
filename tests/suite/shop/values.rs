//! The shop's values, defaults and pages.

use serde_json::{Value, json};

use super::client::{Stock, User, line, names, start};
use crate::sql::database::Database;

#[test]
fn each_value_comes_back_as_it_was_sent_or_as_the_column_defaults() {
    let Some(database) = Database::postgres() else { return };
    let shop = start(&database);
    let admin = User::new(&shop, 1, "admin");
    let stored = |resource_type, fields| {
        let mut attributes =
            admin.get(&format!("/{}", admin.create(resource_type, fields)))["data"]["attributes"].take();
        attributes
            .as_object_mut()
            .unwrap()
            .retain(|name, _| !name.ends_with("edAt"));
        attributes
    };

    let product = json!({
        "name": "O'Neil", "price": "123456789012345678.91", "weight": 0.1, "labels": ["a,b", "\"c\""],
        "thumbnail": [0, 255], "featured": true, "stock": 3,
    });
    assert_eq!(stored("products", product.clone()), product);
    let defaults = json!({
        "name": "x", "price": "1.00", "weight": null, "labels": [], "thumbnail": null, "featured": false, "stock": 0,
    });
    assert_eq!(stored("products", json!({"name": "x", "price": "1"})), defaults);

    let address = json!({"street": "1 Quay", "city": "Cork", "zip": "T12 AB"});
    let mut customer =
        json!({"name": "A", "email": "a@example.com", "phone": null, "address": address, "birthday": "1815-12-10"});
    let sent = customer.clone();
    customer["creditLimit"] = "100.00".into();
    assert_eq!(stored("customers", sent), customer);

    for filter in [
        "[weight]=0.1",
        "[price][gt]=123456789012345678.90",
        "[labels][has]=a,b",
        "[name][icontains]=NEIL",
    ] {
        assert_eq!(admin.list(&format!("/products?filter{filter}")).len(), 1, "{filter}");
    }
}

#[test]
fn pages_are_by_cursor_and_have_no_total() {
    let Some(database) = Database::postgres() else { return };
    let shop = start(&database);
    let admin = User::new(&shop, 1, "admin");
    let walk = |first: &str| {
        let (mut pages, mut next) = (Vec::new(), Value::from(first));
        while let Some(target) = next.as_str() {
            assert!(target == first || target.contains("page%5Bafter%5D="), "{target}");
            let mut page = admin.get(target);
            assert_eq!(page["meta"]["totalCount"], Value::Null);
            pages.push(names(&page["data"]));
            next = page["links"]["next"].take();
        }
        pages
    };

    let order = Stock::new(admin, "1").order;
    let product = |name| admin.create("products", json!({"name": name, "price": "1", "stock": 99}));
    let [last, middle] = ["Éclair", "Banana"].map(product);
    assert_eq!(
        walk("/products?sort=name&page[size]=1")[1..],
        [[middle], [last.clone()]]
    );

    (0..29).for_each(|_| _ = admin.create("lines", line(&order, &last, 1)));
    for rest in ["lines", "relationships/lines"] {
        assert_eq!(
            Vec::from_iter(walk(&format!("/{order}/{rest}")).iter().map(Vec::len)),
            [25, 5],
            "{rest}"
        );
    }
    assert_eq!(
        names(&admin.get(&format!("/{order}?include=lines"))["included"]).len(),
        30
    );
}
