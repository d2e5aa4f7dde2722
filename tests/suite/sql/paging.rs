//! Following `next` to the end, and `prev` back, meets each row once.

use std::collections::BTreeSet;

use fastrand::Rng;
use resourceful::sql::sea_query1::Sql;
use resourceful::{Api, Document, Paging, Query, Resource};
use serde_json::Value;

use super::database::{Database, block_on, on_both};
use super::driver::Driver;
use super::fleet::{Fleet, SCHEMA, Ship, ids, random_sort, sort_keys};

on_both! {
    each_style_visits_each_row_once_in_both_directions,
    cursors_visit_each_lasting_row_once_while_others_come_and_go,
    a_cursor_that_no_row_could_hold_falls_in_its_place,
}

/// A page's ids and links. Nothing is counted.
async fn visit(fleet: &Fleet, driver: &Driver, sql: &Sql, api: &Api, link: &str) -> (Vec<u64>, Value) {
    let query = api.query::<Ship>(link).unwrap();
    let page = fleet.fetch(driver, sql, &query).await;
    let document = Document::page(&page)
        .side_load(&fleet.ships)
        .side_load(&fleet.ports)
        .query(&query);
    (
        ids(&page),
        serde_json::from_slice::<Value>(&document.to_vec().unwrap()).unwrap()["links"].take(),
    )
}

fn in_order(fleet: &Fleet, sort: &str) -> Vec<u64> {
    ids(&fleet.select(&Query::parse(&format!("{sort}&page[size]=1000")).unwrap()))
}

fn each_style_visits_each_row_once_in_both_directions(database: &Database) {
    block_on(async {
        let (driver, random) = (Driver::open(database, SCHEMA).await, &mut Rng::with_seed(5));
        let all = Fleet::launch(&driver, random, 30).await;
        let worlds = [all.clone().scoped(driver.sql()), (all, driver.sql())];
        let mut sorts: Vec<_> = sort_keys().iter().map(|key| format!("sort={key}")).collect();
        sorts.extend((0..20).map(|_| random_sort(random)));
        for (paging, size) in [
            (Paging::Number, "size"),
            (Paging::Offset, "limit"),
            (Paging::Cursor, "size"),
        ] {
            for sort in &sorts {
                let ((fleet, sql), api) = (&worlds[random.usize(..2)], Api::new().paging(paging));
                let (mut link, mut pages) = (format!("/ships?{sort}&page[{size}]={}", random.u8(2..8)), Vec::new());
                let mut links = loop {
                    let (page, links) = visit(fleet, &driver, sql, &api, &link).await;
                    pages.push(page);
                    assert!(pages.len() < 30, "{link} never ends");
                    let Some(next) = links["next"].as_str() else {
                        break links;
                    };
                    link = next.to_owned();
                };
                assert_eq!(pages.concat(), in_order(fleet, sort), "{paging:?} {sort}");
                for expected in pages.iter().rev().skip(1) {
                    let page;
                    (page, links) = visit(fleet, &driver, sql, &api, links["prev"].as_str().unwrap()).await;
                    assert_eq!(page, *expected, "{paging:?} {sort}");
                }
                assert_eq!(links["prev"], Value::Null, "{paging:?} {sort}");
            }
        }
    });
}

fn cursors_visit_each_lasting_row_once_while_others_come_and_go(database: &Database) {
    block_on(async {
        let (driver, random) = (Driver::open(database, SCHEMA).await, &mut Rng::with_seed(6));
        let (api, sql) = (Api::new().paging(Paging::Cursor), driver.sql());
        let mut fleet = Fleet::launch(&driver, random, 30).await;
        let lasting: Vec<_> = (1..=30).collect();
        let mut fresh = 31..;
        for _ in 0..12 {
            let sort = random_sort(random);
            let expected: Vec<_> = in_order(&fleet, &sort)
                .into_iter()
                .filter(|id| lasting.contains(id))
                .collect();
            let mut link = format!("/ships?{sort}&page[size]=4");
            for way in ["next", "prev"] {
                let mut pages = Vec::new();
                loop {
                    let (page, links) = visit(&fleet, &driver, &sql, &api, &link).await;
                    // The rows that the cursors were made from go too.
                    for id in page.iter().filter(|id| !lasting.contains(id)) {
                        driver.run(&format!("DELETE FROM ships WHERE id = {id}")).await;
                        fleet.ships.retain(|ship| ship.id != *id);
                    }
                    fleet.add(&driver, random, fresh.next().unwrap(), &lasting).await;
                    pages.push(page);
                    link = links[way].as_str().or(links["last"].as_str()).unwrap().to_owned();
                    if links[way].is_null() {
                        break;
                    }
                }
                if way == "prev" {
                    pages.reverse();
                }
                let mut seen = pages.concat();
                assert_eq!(seen.iter().collect::<BTreeSet<_>>().len(), seen.len(), "{sort} {way}");
                seen.retain(|id| lasting.contains(id));
                assert_eq!(seen, expected, "{sort} {way}");
            }
        }
    });
}

fn a_cursor_that_no_row_could_hold_falls_in_its_place(database: &Database) {
    #[derive(Resource, sqlx::FromRow)]
    #[resource(type = "logs")]
    struct Log {
        id: i64,
        #[resource(sort)]
        text: String,
        #[resource(sort)]
        at: chrono::DateTime<chrono::Utc>,
    }
    let log = |id, text: &str, at: &str| Log {
        id,
        text: text.into(),
        at: at.parse().unwrap(),
    };
    let schema = "CREATE TABLE logs (id BIGINT, text TEXT, at TIMESTAMPTZ);
        INSERT INTO logs VALUES (1, 'a', '0001-01-01T00:00:00Z'), (2, 'a b', '2024-01-01T00:00:00Z')";
    block_on(async {
        let (driver, api) = (Driver::open(database, schema).await, Api::new().paging(Paging::Cursor));
        for (sort, odd, after, before) in [
            ("text", log(0, "a\0z", "2000-01-01T00:00:00Z"), &[2][..], &[1][..]),
            ("at", log(0, "", "0001-01-01T00:00:00.000000001Z"), &[2], &[1]),
            ("at", log(0, "", "0000-02-29T00:00:00Z"), &[1, 2], &[]),
            ("at", log(0, "", "-4000-01-01T00:00:00Z"), &[1, 2], &[]),
            ("at", log(0, "", "+200000-01-01T00:00:00Z"), &[], &[1, 2]),
        ] {
            let query = api.query::<Log>(&format!("/logs?sort={sort}&page[size]=1")).unwrap();
            let page = resourceful::query::Page::from_fetched(&query, vec![&odd, &odd]);
            let document: Value =
                serde_json::from_slice(&Document::page(&page).query(&query).to_vec().unwrap()).unwrap();
            let next = document["links"]["next"]
                .as_str()
                .unwrap()
                .replace("size%5D=1", "size%5D=9");
            for (link, expected) in [(next.clone(), after), (next.replace("after", "before"), before)] {
                let page = driver
                    .sql()
                    .page(&driver, &api.query::<Log>(&link).unwrap(), None)
                    .await
                    .unwrap();
                assert_eq!(page.iter().map(|log| log.id).collect::<Vec<_>>(), expected, "{link}");
            }
        }
    });
}
