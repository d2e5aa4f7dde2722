//! The cap, and what a program can get wrong.

use std::error::Error as _;
use std::sync::atomic::{AtomicUsize, Ordering};

use resourceful::{Api, Document, Error, Format, Limit, Loader, Query};

use super::store::{Captain, Port, Ship, Store, Tank, included, port, ship, valid};

#[track_caller]
fn cause(error: Error) -> String {
    assert_eq!(error.status(), 500);
    error.source().unwrap().to_string()
}

async fn failure(loader: Loader<'_>, query: &str) -> Error {
    loader
        .load(&Query::parse(query).unwrap(), &[ship(2)])
        .await
        .unwrap_err()
}

#[tokio::test]
async fn past_the_cap_is_a_400_and_the_fetching_stops() {
    let (store, ships) = (Store::default(), [ship(0), ship(2), ship(4)]);
    let load = async |most, query| {
        let query = Api::new().limit(Limit::LoadedResources, most).query(query).unwrap();
        store
            .loader()
            .load(&query, &ships)
            .await
            .map(drop)
            .map_err(|error| error.to_string())
    };
    let past = |most| {
        Err(format!(
            "400 Bad Request: This is past the limit of {most} included resources. (at include)"
        ))
    };
    assert_eq!(load(2, "include=port").await, past(2));
    assert_eq!(store.calls(), []);
    assert_eq!(load(5, "include=cargo.from").await, past(5));
    assert_eq!(store.calls(), [("cargo of", vec![0, 2, 4])]);
    assert_eq!(load(9, "include=cargo.from").await, Ok(()));
}

#[tokio::test]
async fn an_id_that_is_not_returned_is_asked_for_once_and_not_included() {
    let calls = AtomicUsize::new(0);
    let loader = Loader::new().by_ids::<Port, _>(|_| async {
        calls.fetch_add(1, Ordering::Relaxed);
        Ok(vec![port(0)])
    });
    let (query, ships) = (Query::parse("include=port,origin").unwrap(), [ship(0), ship(2)]);
    let loaded = loader.load(&query, &ships).await.unwrap();
    assert_eq!(calls.load(Ordering::Relaxed), 1);
    assert_eq!(
        included(&valid(&Document::many(&ships).side_load(&loaded).query(&query))),
        ["ports/0"]
    );
}

#[tokio::test]
async fn rows_that_were_not_asked_for_are_not_written() {
    let loader = Loader::new()
        .by_ids::<Port, _>(|_| async { Ok(vec![port(9), port(1), port(1)]) })
        .by_parents::<Port, Ship, _>("ships", |_| async { Ok(vec![(9, ship(18))]) });
    let (query, ships) = (Query::parse("include=port.ships").unwrap(), [ship(2)]);
    let loaded = loader.load(&query, &ships).await.unwrap();
    assert_eq!(
        included(&valid(&Document::many(&ships).side_load(&loaded).query(&query))),
        ["ports/1"]
    );
}

#[tokio::test]
async fn a_missing_way_to_fetch_is_named() {
    assert_eq!(
        cause(failure(Loader::new(), "include=port.ships").await),
        "the path `port` needs `by_ids` for ports"
    );
    assert_eq!(
        cause(failure(Loader::new(), "include=cargo").await),
        "the path `cargo` needs `by_parents` for `cargo` of ships"
    );
}

#[tokio::test]
async fn what_a_relationship_cannot_hold_is_the_programs_fault() {
    let tank = Loader::new().by_parents::<Ship, Tank, _>("captain", |_| async { Ok(vec![(2, Tank { id: 1 })]) });
    assert_eq!(
        cause(failure(tank, "include=captain").await),
        r#"`captain` of ships "2" cannot hold what was fetched: [TypedId("tanks", "1")]"#
    );
    let two = Loader::new().by_parents::<Ship, Captain, _>("captain", |_| async {
        Ok(vec![(2, Captain { id: 1, age: 1 }), (2, Captain { id: 2, age: 1 })])
    });
    assert_eq!(
        cause(failure(two, "include=captain").await),
        r#"`captain` of ships "2" cannot hold what was fetched: [TypedId("captains", "1"), TypedId("captains", "2")]"#
    );
}

#[tokio::test]
async fn a_fetchs_error_is_passed_on_in_the_querys_format() {
    let loader = Loader::new().by_ids::<Port, _>(|_| async { Err(Error::forbidden("No ports.")) });
    let query = Api::new().format(Format::JSend).query("include=port").unwrap();
    let error = loader.load(&query, &[ship(2)]).await.unwrap_err();
    assert_eq!(error.to_vec(), br#"{"status":"fail","data":{"request":"No ports."}}"#);
}
