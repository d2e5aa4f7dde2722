//! How often the program is called, and for what.

use resourceful::{Document, Lazy, Loader, Query, Ref, Resource};
use serde_json::json;

use super::store::{Port, Ship, Store, included, port, ship, valid};

#[tokio::test]
async fn the_calls_are_the_same_for_ten_rows_as_for_a_thousand() {
    let store = Store::default();
    for rows in [10, 1000] {
        let ships: Vec<_> = (0..rows).map(ship).collect();
        let document = store.document("include=port.ships,captain,cargo.from", &ships).await;
        let calls: Vec<_> = store
            .calls()
            .into_iter()
            .map(|(name, ids)| (name, ids.len() as u64))
            .collect();
        assert_eq!(
            calls,
            [
                ("ports", rows / 2),
                ("ships of", rows / 2),
                ("captain of", rows),
                ("cargo of", rows),
                ("ports", rows)
            ]
        );
        assert_eq!(
            included(&document).len() as u64,
            rows / 2 + (rows - 1) + 2 * rows + rows
        );
    }
}

#[tokio::test]
async fn what_is_fetched_becomes_linkage_in_the_order_given() {
    let document = Store::default()
        .document("include=port.ships,captain&fields[ships]=port,captain", &[ship(3)])
        .await;
    let in_port = json!({"data": {"type": "ports", "id": "1"}});
    assert_eq!(
        document,
        json!({
            "data": [{"type": "ships", "id": "3", "relationships": {"port": in_port, "captain": {"data": null}}}],
            "included": [
                {"type": "ports", "id": "1", "attributes": {"name": "port 1"},
                 "relationships": {"ships": {"data": [{"type": "ships", "id": "3"}, {"type": "ships", "id": "2"}]}}},
                {"type": "ships", "id": "2", "relationships": {"port": in_port}},
            ]
        })
    );
}

#[tokio::test]
async fn nothing_is_fetched_without_includes_or_without_rows() {
    let store = Store::default();
    store.document("", &[ship(1)]).await;
    store.document("include=", &[ship(1)]).await;
    store.document("include=port.ships,cargo", &[]).await;
    store
        .document("include=port.ships", &[Ship { port: None, ..ship(1) }])
        .await;
    assert_eq!(store.calls(), []);
}

#[tokio::test]
async fn what_the_rows_hold_is_not_fetched() {
    let store = Store::default();
    let holding = Ship {
        port: Some(Ref::new(port(1))),
        cargo: Lazy::Fetched(Vec::new()),
        ..ship(3)
    };
    let document = store.document("include=port,cargo", &[ship(2), holding, ship(4)]).await;
    assert_eq!(store.calls(), [("ports", vec![2]), ("cargo of", vec![2, 4])]);
    assert_eq!(
        included(&document),
        ["crates/2", "crates/4", "ports/1", "ports/2", "tanks/2", "tanks/4"]
    );
}

#[tokio::test]
async fn what_one_path_fetched_is_not_fetched_for_another() {
    let store = Store::default();
    store
        .document("include=port.ships,origin.ships", &[ship(0), ship(1), ship(1), ship(2)])
        .await;
    assert_eq!(store.calls(), [("ports", vec![0, 1]), ("ships of", vec![0, 1])]);
}

#[tokio::test]
async fn paths_that_lack_the_same_type_share_a_call() {
    let store = Store::default();
    store.document("include=port.ships,origin.ships", &[ship(4)]).await;
    assert_eq!(store.calls(), [("ports", vec![2, 0]), ("ships of", vec![2, 0])]);
}

#[tokio::test]
async fn a_cycle_is_fetched_once() {
    let store = Store::default();
    let document = store
        .document(&format!("include={}", ["port.ships"; 5].join(".")), &[ship(4)])
        .await;
    assert_eq!(store.calls(), [("ports", vec![2]), ("ships of", vec![2])]);
    assert_eq!(included(&document), ["ports/2", "ships/5"]);
}

#[tokio::test]
async fn default_includes_are_fetched_unless_the_request_has_its_own() {
    #[derive(Resource)]
    #[resource(type = "docks")]
    struct Dock {
        id: u64,
        #[resource(relationship = Port, include)]
        port: u64,
    }
    let (store, docks) = (Store::default(), [Dock { id: 1, port: 7 }]);
    store
        .loader()
        .load(&Query::parse("include=").unwrap(), &docks)
        .await
        .unwrap();
    assert_eq!(store.calls(), []);
    let loaded = store.loader().load(&Query::parse("").unwrap(), &docks).await.unwrap();
    assert_eq!(
        included(&valid(&Document::many(&docks).side_load(&loaded))),
        ["ports/7"]
    );
}

#[tokio::test(flavor = "multi_thread", worker_threads = 1)]
async fn a_handler_that_loads_can_be_spawned() {
    let handler = tokio::spawn(async {
        let (store, ships) = (Store::default(), [ship(2)]);
        let query = Query::parse("include=port")?;
        let loaded = store.loader().load(&query, &ships).await?;
        let more = store.loader().load_relationship(&query, &ships[0], "port").await?;
        tokio::task::yield_now().await;
        assert_eq!(more.len(), 1);
        Document::many(&ships).side_load(&loaded).query(&query).to_vec()
    });
    assert_eq!(
        included(&serde_json::from_slice(&handler.await.unwrap().unwrap()).unwrap()),
        ["ports/1"]
    );
}

#[test]
fn no_executor_is_needed() {
    let loader = Loader::new().by_ids::<Port, _>(|ids| async { Ok(ids.into_iter().map(port).collect()) });
    let (query, ships) = (Query::parse("include=port").unwrap(), [ship(2)]);
    let mut context = std::task::Context::from_waker(std::task::Waker::noop());
    let std::task::Poll::Ready(loaded) = std::pin::pin!(loader.load(&query, &ships)).poll(&mut context) else {
        panic!("nothing was waited for");
    };
    assert_eq!(
        included(&valid(
            &Document::many(&ships).side_load(&loaded.unwrap()).query(&query)
        )),
        ["ports/1"]
    );
}
