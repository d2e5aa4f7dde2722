//! No page link is longer than the server takes.

use resourceful::query::Page;
use resourceful::{Api, Document, Limit, Paging};
use serde_json::Value;

use super::fleet::{Ship, ids_in, page_of, ship};

/// In the order of their names, of which the third is 50 KB.
fn ships() -> Vec<Ship> {
    let names = ["a".to_owned(), "b".into(), "c".repeat(50_000), "d".into(), "e".into()];
    (1..).zip(names).map(|(id, name)| ship(id, &name)).collect()
}

fn api() -> Api {
    Api::new().paging(Paging::Cursor)
}

/// The document for rows that a store fetched.
fn fetched(api: &Api, target: &str, rows: &[Ship]) -> resourceful::Result<Value> {
    let query = api.query::<Ship>(target)?;
    let page = Page::from_fetched(&query, rows.to_vec());
    Ok(serde_json::from_slice(&Document::page(&page).query(&query).to_vec()?).unwrap())
}

#[test]
fn a_walk_past_a_long_value_goes_on_by_offset_and_meets_each_row_once() {
    let ships = ships();
    for (size, (start, way)) in (1..=4).flat_map(|size| [(size, ("first", "next")), (size, ("last", "prev"))]) {
        let first = page_of(&api(), &ships, &format!("/ships?sort=name&page[size]={size}"));
        let (mut link, mut seen) = (first["links"][start].clone(), Vec::new());
        while let Some(target) = link.as_str() {
            let page = page_of(&api(), &ships, target);
            seen.extend(ids_in(&page));
            link = page["links"][way].clone();
        }

        seen.sort_unstable();
        // A page by offset that is nearer the start than its size overlaps the one before it.
        seen.dedup_by(|a, b| way == "prev" && a == b);
        assert_eq!(seen, [1, 2, 3, 4, 5], "{size} {way}");
    }
}

#[test]
fn a_store_that_does_not_know_the_offset_gets_a_400_that_names_the_key() {
    let ships = ships();
    let first = fetched(&api(), "/ships?sort=tons,name&page[size]=3", &ships[..4]).unwrap();
    assert_eq!(
        first["links"]["next"],
        "/ships?sort=tons,name&page%5Boffset%5D=3&page%5Blimit%5D=3"
    );

    let first = fetched(&api(), "/ships?sort=tons,name&page[size]=2", &ships[..3]).unwrap();
    assert_eq!(
        fetched(&api(), first["links"]["next"].as_str().unwrap(), &ships[2..])
            .unwrap_err()
            .to_string(),
        "400 Bad Request: A value of the sort key \"name\" is too long for a cursor in a page link. \
         Page by number or by offset, or use another sort. (at sort)"
    );
}

#[test]
fn a_query_whose_links_would_be_past_the_limit_is_refused() {
    let api = Api::new().limit(Limit::QueryBytes, 60);
    assert!(fetched(&api, "/ships?filter[name]=abc", &[]).is_ok());
    assert_eq!(
        fetched(&api, "/ships?filter[name]=abcdefghijklmnop", &[])
            .unwrap_err()
            .to_string(),
        "400 Bad Request: The links to the other pages would be past the limit of 60 bytes in a query string. \
         Shorten the query."
    );
}
