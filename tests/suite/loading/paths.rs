//! Polymorphic paths, relationship documents, and the paths of a sort.

use resourceful::query::Page;
use resourceful::{Api, Document, Format, Paging, Query, Resource, Result, TypedId};
use serde_json::{Value, json};

use super::store::{Crate, Port, Ship, Store, Tank, included, port, ship, valid};

#[tokio::test]
async fn polymorphic_ids_are_fetched_once_for_each_type() {
    let store = Store::default();
    let ids = [
        TypedId::of::<Crate>(&1),
        TypedId::of::<Tank>(&1),
        TypedId::of::<Crate>(&2),
    ];
    let ships: Vec<_> = ids
        .into_iter()
        .zip(0..)
        .map(|(cargo, id)| Ship {
            heaviest: Some(cargo),
            ..ship(id)
        })
        .collect();
    let document = store.document("include=heaviest.from", &ships).await;
    assert_eq!(
        store.calls(),
        [("crates", vec![1, 2]), ("tanks", vec![1]), ("ports", vec![5001, 5002])]
    );
    assert_eq!(
        included(&document),
        ["crates/1", "crates/2", "ports/5001", "ports/5002", "tanks/1"]
    );
}

#[tokio::test]
async fn what_was_loaded_is_embedded_in_flat() {
    let query = Api::new()
        .format(Format::Flat)
        .query("include=cargo.from&fields[ships]=cargo")
        .unwrap();
    let ships = [ship(1)];
    let loaded = Store::default().loader().load(&query, &ships).await.unwrap();
    assert_eq!(
        serde_json::to_value(Document::one(&ships[0]).side_load(&loaded).query(&query)).unwrap(),
        json!({"data": {"id": "1", "cargo": [
            {"type": "crates", "id": "1", "from": {"id": "5001", "name": "port 5001"}},
            {"type": "tanks", "id": "1"},
        ]}})
    );
}

async fn relationship(store: &Store, name: &str, query: &str) -> Result<Value> {
    let (query, owner) = (Query::parse(query)?, ship(2));
    let loaded = store.loader().load_relationship(&query, &owner, name).await?;
    let document = Document::relationship(&owner, name).side_load(&loaded).query(&query);
    document.to_vec().map(|_| valid(&document))
}

#[tokio::test]
async fn a_relationships_linkage_is_fetched_only_if_the_owner_lacks_it() {
    let store = Store::default();
    assert_eq!(
        relationship(&store, "port", "").await.unwrap(),
        json!({"data": {"type": "ports", "id": "1"}})
    );
    assert_eq!(store.calls(), []);
    assert_eq!(
        relationship(&store, "cargo", "").await.unwrap(),
        json!({"data": [{"type": "crates", "id": "2"}, {"type": "tanks", "id": "2"}]})
    );
    assert_eq!(store.calls(), [("cargo of", vec![2])]);
}

#[tokio::test]
async fn a_relationships_includes_are_fetched() {
    let store = Store::default();
    let document = relationship(&store, "cargo", "include=cargo.from").await.unwrap();
    assert_eq!(store.calls(), [("cargo of", vec![2]), ("ports", vec![5002])]);
    assert_eq!(included(&document), ["crates/2", "ports/5002", "tanks/2"]);
    let document = relationship(&store, "port", "include=port.ships").await.unwrap();
    assert_eq!(included(&document), ["ports/1", "ships/2", "ships/3"]);
}

#[tokio::test]
async fn nothing_is_included_for_a_relationship_document_that_is_refused() {
    let store = Store::default();
    assert_eq!(
        relationship(&store, "crew", "include=port").await.unwrap_err().status(),
        404
    );
    assert_eq!(
        relationship(&store, "port", "include=cargo")
            .await
            .unwrap_err()
            .status(),
        400
    );
    assert_eq!(store.calls(), []);
}

#[tokio::test]
async fn with_cursors_the_paths_of_the_sort_are_fetched_but_not_included() {
    let store = Store::default();
    let query = Api::new()
        .paging(Paging::Cursor)
        .query("sort=port.name,-captain.age&page[size]=2")
        .unwrap();
    let page = Page::from_fetched(&query, vec![ship(1), ship(0), ship(3)]);
    let loaded = store.loader().load(&query, &page).await.unwrap();
    assert_eq!(store.calls(), [("ports", vec![0]), ("captain of", vec![1, 0])]);

    let document = valid(&Document::page(&page).side_load(&loaded).query(&query));
    assert_eq!(document.get("included"), None);
    let next = Query::<Ship>::parse(document["links"]["next"].as_str().unwrap()).unwrap();
    let after: Vec<_> = next
        .window()
        .unwrap()
        .after()
        .unwrap()
        .iter()
        .map(ToString::to_string)
        .collect();
    assert_eq!(after, ["port 0", "40", "0"]);
}

#[tokio::test]
async fn without_cursors_the_paths_of_the_sort_are_not_fetched() {
    let store = Store::default();
    store.document("sort=port.name,-captain.age", &[ship(1)]).await;
    assert_eq!(store.calls(), []);
}

#[tokio::test]
async fn a_relationship_is_fetched_whichever_struct_of_its_type_is_met_first() {
    #[derive(Resource)]
    #[resource(type = "ports")]
    struct Summary {
        id: u64,
    }
    #[derive(Resource)]
    #[resource(type = "voyages")]
    struct Voyage {
        id: u64,
        #[resource(relationship)]
        from: Summary,
        #[resource(relationship)]
        to: Port,
    }
    let voyages = [Voyage {
        id: 1,
        from: Summary { id: 1 },
        to: port(1),
    }];
    let query = Query::parse("include=from,to.ships").unwrap();
    let loaded = Store::default().loader().load(&query, &voyages).await.unwrap();
    let document = valid(&Document::many(&voyages).side_load(&loaded).query(&query));
    assert_eq!(included(&document), ["ports/1", "ships/2", "ships/3"]);
}
