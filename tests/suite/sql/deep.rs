//! The deepest paths that the limits allow give the right rows, in statements that SQLite 3.45 can parse.

use fastrand::Rng;
use resourceful::sql::Dialect;
use resourceful::{Api, Document, Paging};

use super::database::{Database, block_on, on_both};
use super::driver::Driver;
use super::fleet::{Fleet, OWN_AND_PORT, SCHEMA, Ship, ids};

on_both!(the_deepest_paths_agree_with_memory_and_stay_shallow);

/// The most subqueries that are one inside another.
fn nesting(statement: &str) -> usize {
    let (mut open, mut most) = (Vec::new(), 0);
    for (at, bracket) in statement.match_indices(['(', ')']) {
        match bracket {
            "(" => open.push(
                ["(SELECT", "(WITH"]
                    .iter()
                    .any(|start| statement[at..].starts_with(start)),
            ),
            _ => _ = open.pop(),
        }
        most = most.max(open.iter().filter(|is_subquery| **is_subquery).count());
    }
    most
}

fn the_deepest_paths_agree_with_memory_and_stay_shallow(database: &Database) {
    let mut queries = vec![format!("sort={}", OWN_AND_PORT[1..].join(","))];
    for steps in [4, 10] {
        let escorts = "escort.".repeat(steps - 1);
        queries.push(format!("sort=-{escorts}escort.seen,{escorts}escort"));
        for path in [
            escorts.clone(),
            "convoy.".repeat(steps - 1),
            "flags.ships.".repeat(steps / 2 - 1) + "escort.",
            "convoy.".to_owned() + &"escort.".repeat(steps - 2),
        ] {
            for test in [
                "escort][null]=true",
                "escort.seen][null]=true",
                "port.name][ne]=a",
                "escort.tons][gt]=0",
            ] {
                queries.push(format!("filter[{path}{test}"));
            }
        }
    }

    block_on(async {
        let driver = Driver::open(database, SCHEMA).await;
        let all = Fleet::launch(&driver, &mut Rng::with_seed(7), 40).await;
        let api = Api::new().paging(Paging::Cursor);
        for (fleet, sql) in [all.clone().scoped(driver.sql()), (all, driver.sql())] {
            for text in &queries {
                let mut next = Some(format!("/ships?{text}&page[size]=25"));
                while let Some(link) = next {
                    let query = api.query::<Ship>(&link).unwrap();
                    let expected = fleet.select(&query);
                    assert_eq!(ids(&fleet.fetch(&driver, &sql, &query).await), ids(&expected), "{text}");

                    // The SQLite that the tests are built with has no bound on its parser's stack. Before
                    // 3.46 that holds 100 symbols, and a subquery in a condition takes about ten. One that
                    // is only selected, as a sort's is, takes five.
                    let (statement, _) = sql.build(&sql.select(&query).unwrap());
                    let most = if text.starts_with("sort") { 10 } else { 3 };
                    assert!(
                        driver.dialect != Dialect::Sqlite || nesting(&statement) <= most,
                        "{} {statement}",
                        nesting(&statement)
                    );

                    let document = serde_json::to_value(Document::page(&expected).query(&query)).unwrap();
                    next = document["links"]["next"].as_str().map(str::to_owned);
                }
            }
        }
    });
}
