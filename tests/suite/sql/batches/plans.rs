//! How many rows the database reads for a request, given the indexes that the manual asks for.

use resourceful::sql::Dialect;
use resourceful::sql::sea_query1::Connection;
use resourceful::{Api, Limit, Paging};
use serde_json::Value;

use super::library::{Library, SCHEMA};
use crate::sql::database::{Database, block_on};
use crate::sql::driver::{Driver, Logged};

/// Book 7 has half of all books as its copies, and they come last, where a scan by id finds them latest.
/// `pages` has long runs of ties and of nulls.
const ROWS: &str = "
    WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 12000)
    INSERT INTO books (id, title, pages, original_id)
    SELECT i, 'Book ' || (i * 7919 % 12007), NULLIF(i % 4, 0), CASE WHEN i > 6000 THEN 7 ELSE 1 + i * 31 % 1500 END FROM n;
    INSERT INTO shelves (id) VALUES ('a'), ('b');
    INSERT INTO shelved (shelf_id, book_id) SELECT CASE WHEN id % 2 = 0 THEN 'a' ELSE 'b' END, id FROM books;
    CREATE INDEX shelved_by_book ON shelved (book_id, shelf_id);
    CREATE INDEX books_by_original ON books (original_id, id);
    CREATE INDEX books_by_original_and_title ON books (original_id, title BY_CODE_POINT, id);
    CREATE INDEX books_by_title ON books (title BY_CODE_POINT, id);
    CREATE INDEX books_by_pages ON books (pages, id);
    CREATE INDEX books_by_most_pages ON books (pages DESC, id);
    ANALYZE;
";

const ON_BOTH: &[&str] = &[
    "/books?sort=id",
    "/books?sort=-id",
    "/books?sort=title",
    "/books?sort=-title,-id",
    "/books?filter[title][startsWith]=Book 777",
    "/books/7/copies?sort=id",
    "/books/7/copies?sort=-id",
    "/books/7/relationships/copies?sort=id",
    "/books/7/relationships/copies?sort=-id",
    "/books?filter[id]=7&include=copies&page[copies][size]=3",
    "/books?filter[id]=6,7,8&include=copies&page[copies][size]=3",
    "/books?filter[id]=6,7,8&include=copies&page[copies][size]=3&sortIncluded[copies]=-id",
    "/books?filter[id]=6,7,8&include=copies&page[copies][size]=3&sortIncluded[copies]=title",
];

const ON_POSTGRES: &[&str] = &[
    "/books?sort=-title",
    "/books?sort=pages",
    "/books?sort=-pages",
    "/books?sort=-pages,-id",
    "/shelves/a/relationships/books?sort=id",
    "/shelves?include=books&page[books][size]=3",
];

const REFUSED: &[&str] = &[
    "/books?filter[id]=7&include=copies",
    "/books?filter[id]=6,7,8&include=copies",
];

/// Runs each request for a first page, and for pages on both sides of cursors that are spread through its rows.
async fn statements_of(driver: &Driver, requests: &[&str]) -> Vec<(String, Logged)> {
    let api = Api::new()
        .paging(Paging::Cursor)
        .page_totals(false)
        .limit(Limit::PageSize, 12_000);
    let library = Library::new(driver, api.limit(Limit::LoadedResources, 50), |sql| sql);

    let mut targets = Vec::new();
    for request in requests {
        targets.push(format!("{request}&page[size]=5"));
        for skipped in [2_000, 5_000, 11_000].into_iter().filter(|_| request.contains("?sort")) {
            let page = library.get(&format!("{request}&page[size]={skipped}")).await.unwrap();
            let Some(next) = page["links"]["next"].as_str() else {
                continue;
            };
            let next = next.replace(&format!("size%5D={skipped}"), "size%5D=5");
            targets.extend([next.replace("after", "before"), next]);
        }
    }

    let mut statements = Vec::new();
    for target in targets {
        driver.take_log();
        let is_refused = REFUSED.contains(&target.trim_end_matches("&page[size]=5"));
        assert_eq!(library.get(&target).await.is_err(), is_refused, "{target}");
        statements.extend(driver.take_log().into_iter().map(|logged| (target.clone(), logged)));
    }
    statements
}

async fn open(database: &Database) -> Driver {
    let driver = Driver::open(database, SCHEMA).await;
    let collation = if driver.dialect == Dialect::Postgres {
        r#"COLLATE "C""#
    } else {
        ""
    };
    driver.run(&ROWS.replace("BY_CODE_POINT", collation)).await;
    driver
}

/// The rows that the plan's scans passed on or threw away.
fn rows_read(plan: &Value) -> f64 {
    let number = |name| plan[name].as_f64().unwrap_or(0.0);
    let is_scan = plan["Relation Name"].is_string() || plan["Index Name"].is_string();
    let own = (number("Actual Rows") + number("Rows Removed by Filter")) * number("Actual Loops");
    let below = plan["Plans"].as_array().into_iter().flatten().map(rows_read);
    below.sum::<f64>() + if is_scan { own } else { 0.0 }
}

#[test]
fn postgres_reads_about_as_many_rows_as_it_gives() {
    let Some(database) = Database::postgres() else { return };
    block_on(async {
        let driver = open(&database).await;
        let mut faults = Vec::new();
        for (target, logged) in statements_of(&driver, &[ON_BOTH, ON_POSTGRES, REFUSED].concat()).await {
            let explain = format!("EXPLAIN (ANALYZE, FORMAT JSON) {}", logged.text);
            let (plans,): (Value,) = driver.fetch(explain, logged.values).await.unwrap().remove(0);
            let read = rows_read(&plans[0]["Plan"]);
            if !(1.0..=250.0).contains(&read) {
                faults.push(format!(
                    "{target} read {read} rows by {}: {}",
                    logged.text, plans[0]["Plan"]
                ));
            }
        }
        assert!(faults.is_empty(), "{}", faults.join("\n\n"));
    });
}

#[test]
fn sqlite_searches_an_index() {
    block_on(async {
        let database = Database::sqlite().unwrap();
        let (driver, mut faults) = (open(&database).await, Vec::new());
        for (target, logged) in statements_of(&driver, &[ON_BOTH, REFUSED].concat()).await {
            let explain = format!("EXPLAIN QUERY PLAN {}", logged.text);
            let steps: Vec<(i64, i64, i64, String)> = driver.fetch(explain, logged.values).await.unwrap();
            let steps: Vec<_> = steps.into_iter().map(|step| step.3).collect();

            // A first page is the start of an index. A subquery that was cut short has its table's name.
            let is_first_page = target.starts_with("/books?sort") && !target.contains("%5B");
            let is_sorted = steps.iter().any(|step| step.ends_with("ORDER BY"));
            let scans = steps.iter().filter(|step| step.starts_with("SCAN")).count();
            let subqueries = steps.iter().filter(|step| step.starts_with("CO-ROUTINE")).count();
            if scans > subqueries + usize::from(is_first_page) || (is_sorted && target.starts_with("/books?sort")) {
                faults.push(format!("{target} by {}: {steps:?}", logged.text));
            }
        }
        assert!(faults.is_empty(), "{}", faults.join("\n\n"));
    });
}

#[test]
fn postgres_finds_a_rare_prefix_by_its_index_though_it_takes_it_for_a_common_one() {
    let Some(database) = Database::postgres() else { return };
    block_on(async {
        let driver = open(&database).await;
        // The statistics are made while a tenth of the books have the prefix.
        let misleading = "
            UPDATE books SET title = 'Rare ' || id WHERE id % 10 = 0; ANALYZE;
            UPDATE books SET title = 'Book ' || id WHERE title LIKE 'Rare%' AND id < 11980";
        driver.run(misleading).await;
        let library = Library::new(&driver, Api::new().page_totals(false), |sql| sql);

        for (prefix, ids) in [("Rare", "11980,11990,12000"), ("Book", "1,2,3")] {
            driver.take_log();
            let target = format!("/books?filter[title][startsWith]={prefix}&page[size]=3");
            let page = library.get(&target).await.unwrap();
            assert_eq!(crate::sql::tenants::site::ids(&page["data"]), ids);

            let select = driver.take_log().pop().unwrap();
            let explain = format!("EXPLAIN (ANALYZE, FORMAT JSON) {}", select.text);
            let (plans,): (Value,) = driver.fetch(explain, select.values).await.unwrap().remove(0);
            assert!(rows_read(&plans[0]["Plan"]) < 2_000.0, "{prefix}: {plans}");
        }
    });
}
