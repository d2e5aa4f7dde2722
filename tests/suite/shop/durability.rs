//! Two copies on one database, many buyers, and a kill.

use std::collections::BTreeSet;
use std::sync::Mutex;
use std::thread;

use serde_json::json;

use super::client::{Stock, User, document, line, name, names, operations, start};
use crate::sql::database::Database;

#[test]
fn no_acknowledged_line_is_lost_and_no_stock_is_oversold() {
    const STOCK: usize = 90;
    let Some(database) = Database::postgres() else { return };
    let shops = [start(&database), start(&database)];
    let admin = User::new(&shops[0], 1, "admin");
    let order = Stock::new(admin, "1").order;
    let products = ["a", "b"].map(|name| admin.create("products", json!({"name": name, "price": "1", "stock": STOCK})));

    // Each buyer takes one of both, until they are sold out. Half take them in the other order, which deadlocks.
    let acknowledged = Mutex::new(BTreeSet::new());
    let buy = |buyer: usize| {
        let (user, mut wanted) = (User::new(&shops[buyer % 2], 1, "admin"), products.each_ref());
        wanted.rotate_left(buyer / 2 % 2);
        let batch = operations(wanted.map(|product| ("add", document("lines", line(&order, product, 1)))));
        while let Ok(answer) = user.try_send("POST /operations", &batch) {
            match answer.status {
                200 => {}
                409 => break,
                _ => panic!("{answer:?}"),
            }
            let mut acknowledged = acknowledged.lock().unwrap();
            acknowledged.extend([0, 1].map(|nth| name(&answer.body["atomic:results"][nth]["data"])));
            if acknowledged.len() == STOCK / 3 * 2 {
                shops[1].kill();
            }
        }
    };
    thread::scope(|scope| (0..32).for_each(|buyer| _ = scope.spawn(move || buy(buyer))));

    // A write may have been committed just before the kill, and not answered.
    let lines = admin.get("/lines?filter[quantity]=1&page[size]=1000");
    let stored = BTreeSet::from_iter(names(&lines["data"]));
    assert!(acknowledged.into_inner().unwrap().is_subset(&stored));
    assert_eq!(stored.len(), 2 * STOCK);
    assert_eq!(products.map(|product| admin.attribute(&product, "stock")), [0, 0]);
}
