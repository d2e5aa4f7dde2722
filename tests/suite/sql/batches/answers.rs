//! What the database gives is what a document makes of the whole relationships in memory.

use fastrand::Rng;
use resourceful::{Api, Limit, Paging};
use serde_json::{Value, json};

use super::library::{Library, SCHEMA, stock, with_mask, with_rules};
use crate::sql::database::{Database, block_on, on_both};
use crate::sql::driver::Driver;
use crate::sql::fleet::{UUIDS, pick};
use crate::sql::tenants::site::ids;

on_both!(
    narrowed_includes_are_those_of_memory,
    every_link_of_a_cursor_leads_on,
    statements_do_not_grow_with_the_rows,
    linkage_and_counts_fetch_no_resource,
    a_large_include_is_refused_early_with_advice,
    resources_that_many_owners_share_are_counted_once,
    thousands_of_owners_fit_in_a_statement,
    a_prefix_may_end_at_any_character,
);

const SORTS: &[&str] = &[
    "id",
    "-id",
    "title",
    "-title",
    "pages",
    "-pages",
    "-pages,-id",
    "price",
    "-price,title",
    "pages,-title,price",
    "author",
    "-author.name",
    "-count(copies)",
    "count(shelves),-pages",
    "count(author.books)",
];

const FILTERS: &[&str] = &[
    "[pages][gt]=1",
    "[price][ne]=2",
    "[not][title][startsWith]=a",
    "[author.name][null]=true",
    "[copies][count][gte]=1",
    "[copies][none][pages][lt]=2",
];

async fn stocked(database: &Database, books: i64) -> Driver {
    let driver = Driver::open(database, SCHEMA).await;
    stock(&driver, &mut Rng::with_seed(15), books).await;
    driver.take_log();
    driver
}

fn random_request(random: &mut Rng) -> String {
    let (route, paths): (_, &[_]) = pick(
        random,
        &[
            ("/authors?include=books.copies", &["books", "books.copies"][..]),
            ("/authors?page[size]=1&include=books", &["books"]),
            ("/shelves?include=books.author&withCount=books,books.copies", &["books"]),
            ("/days?include=books&withCount=books.shelves", &["books"]),
            (
                "/books?page[size]=6&include=copies.copies&withCount=copies",
                &["copies", "copies.copies"],
            ),
            (
                "/books?page[size]=4&include=author.books&withCount=author.books",
                &["author.books"],
            ),
        ],
    );

    let mut request = route.to_owned();
    for path in paths {
        let size = format!("&page[{path}][size]={}", random.u8(1..4));
        // Memory sorts by the key that a row holds, even if that names a row which is out of scope.
        let sort = Some(pick(random, SORTS)).filter(|sort| *sort != "author");
        let sort = format!("&sortIncluded[{path}]={}", sort.unwrap_or("author.name"));
        let filter = format!("&filterIncluded[{path}]{}", pick(random, FILTERS));
        request.extend([size, sort, filter].into_iter().filter(|_| random.u8(..3) > 0));
    }
    request
}

/// Memory fetches more to decide, and writes the linkage that it has. So only what was asked is compared.
fn asked_part(mut document: Value, request: &str) -> Value {
    let include = request.split("include=").nth(1).unwrap().split('&').next().unwrap();
    let all = [&document["data"], &document["included"]]
        .map(|it| it.as_array().unwrap().clone())
        .concat();

    let (mut level, mut seen) = (document["data"].take().as_array().unwrap().clone(), Vec::new());
    for name in include.split('.') {
        let relationships: Vec<_> = level.iter().map(|it| it["relationships"][name].clone()).collect();
        let linked = relationships
            .iter()
            .flat_map(|it| it["data"].as_array().cloned().unwrap_or(vec![it["data"].clone()]));
        let find = |id: Value| {
            all.iter()
                .find(|it| it["type"] == id["type"] && it["id"] == id["id"])
                .cloned()
        };
        level = linked.filter_map(find).collect();
        seen.push(relationships);
    }

    let summary = |it: &Value| {
        let counts = it["relationships"]
            .as_object()
            .into_iter()
            .flat_map(|it| it.values())
            .filter_map(|it| it.get("meta"));
        json!([it["type"], it["id"], it["attributes"], counts.collect::<Vec<_>>()])
    };
    json!([seen, all.iter().map(summary).collect::<Vec<_>>()])
}

fn narrowed_includes_are_those_of_memory(database: &Database) {
    block_on(async {
        let (driver, mut random) = (stocked(database, 40).await, Rng::with_seed(1));
        let mut cut = 0;
        for rules in [with_mask, with_rules] {
            let by_database = Library::new(&driver, Api::new(), rules);
            let mut by_memory = Library::new(&driver, Api::new(), rules);
            by_memory.in_memory = true;

            for _ in 0..120 {
                let request = random_request(&mut random);
                let found = by_database
                    .get(&request)
                    .await
                    .unwrap_or_else(|error| panic!("{request}: {error:?}"));
                let expected = by_memory
                    .get(&request)
                    .await
                    .unwrap_or_else(|error| panic!("{request}: {error:?}"));
                cut += found.to_string().matches("/relationships/").count();
                assert_eq!(asked_part(found, &request), asked_part(expected, &request), "{request}");
            }
        }
        assert!(cut > 200, "only {cut} relationships were cut");
    });
}

/// The ids of all pages in their order, by the links of this name.
async fn walk(library: &Library<'_>, start: &str, link: &str) -> String {
    let (mut next, mut pages) = (Some(start.to_owned()), Vec::new());
    while let Some(target) = next {
        let page = library
            .get(&target)
            .await
            .unwrap_or_else(|error| panic!("{target}: {error:?}"));
        pages.insert(if link == "next" { pages.len() } else { 0 }, ids(&page["data"]));
        assert!(pages.len() < 50, "{start} never ends");
        next = page["links"][link].as_str().map(str::to_owned);
    }
    pages.join(",")
}

fn every_link_of_a_cursor_leads_on(database: &Database) {
    block_on(async {
        let driver = stocked(database, 36).await;
        let library = Library::new(&driver, Api::new().paging(Paging::Cursor), with_rules);
        let author = format!("/authors/{}", UUIDS[0]);

        for sort in SORTS {
            let routes = [
                ("/books".to_owned(), "/books".to_owned()),
                (format!("{author}/books"), format!("{author}/books")),
                (format!("{author}/books"), format!("{author}/relationships/books")),
                (
                    "/shelves/a/books".to_owned(),
                    "/shelves/a/relationships/books".to_owned(),
                ),
            ];
            for (whole, paged) in routes {
                let all = library
                    .get(&format!("{whole}?sort={sort}&page[size]=99"))
                    .await
                    .unwrap();
                let first = format!("{paged}?sort={sort}&page[size]=3");
                assert_eq!(walk(&library, &first, "next").await, ids(&all["data"]), "{first}");

                let page = library.get(&first).await.unwrap();
                assert_eq!(
                    page["meta"]["totalCount"],
                    all["meta"]["totalCount"].as_u64().unwrap(),
                    "{first}"
                );
                let last = page["links"]["last"].as_str().unwrap();
                assert_eq!(walk(&library, last, "prev").await, ids(&all["data"]), "{last}");
            }

            let request = format!("/shelves?include=books&page[books][size]=4&sortIncluded[books]={sort}");
            for shelf in library.get(&request).await.unwrap()["data"].as_array().unwrap() {
                let books = &shelf["relationships"]["books"];
                let next = books["links"]["next"].as_str().unwrap();
                let whole = format!("{}?sort={sort}", next.split('?').next().unwrap());
                assert_eq!(
                    format!("{},{}", ids(&books["data"]), walk(&library, next, "next").await),
                    ids(&library.get(&whole).await.unwrap()["data"]),
                    "{next}"
                );
            }
        }
    });
}

fn statements_do_not_grow_with_the_rows(database: &Database) {
    block_on(async {
        let driver = stocked(database, 200).await;
        let library = Library::new(&driver, Api::new(), with_rules);
        for size in [1, 4] {
            let request = format!("/authors?page[size]={size}&include=books.shelves&withCount=books,books.copies");
            library
                .get(&format!("{request}&page[books][size]=20&page[books.shelves][size]=1"))
                .await
                .unwrap();
            // The total, the page, two relationships and two counts.
            assert_eq!(driver.statements(), 6);
        }

        let page = library
            .get("/authors?include=books&page[books][size]=2&page[total]=false")
            .await
            .unwrap();
        let rows: Vec<_> = driver.take_log().iter().map(|it| it.rows).collect();
        assert_eq!(
            (rows, page["included"].as_array().unwrap().len()),
            (vec![4, 4 * 3], 4 * 2)
        );
    });
}

fn linkage_and_counts_fetch_no_resource(database: &Database) {
    block_on(async {
        let driver = stocked(database, 60).await;
        let library = Library::new(&driver, Api::new().paging(Paging::Cursor), |sql| sql);
        let books_fetched = || {
            let log = driver.take_log().into_iter();
            log.filter(|it| it.text.starts_with(r#"SELECT "books".*"#))
                .map(|it| it.rows)
                .sum::<usize>()
        };

        for (request, expected) in [
            ("/shelves/a/relationships/books", 0),
            ("/shelves/a/relationships/books?page[size]=9&filter[pages][gt]=1", 0),
            ("/shelves/a/relationships/books?sort=title", 0),
            ("/shelves?withCount=books", 0),
            // The cursors hold the titles of the first and the last.
            ("/shelves/a/relationships/books?sort=title&page[size]=9", 2),
            ("/shelves/a/relationships/books?page[size]=9&include=books", 10),
        ] {
            let document = library.get(request).await.unwrap();
            assert!(document["data"].as_array().unwrap().len() >= 5, "{request}");
            assert_eq!(books_fetched(), expected, "{request}");
        }
    });
}

fn a_large_include_is_refused_early_with_advice(database: &Database) {
    block_on(async {
        let driver = stocked(database, 400).await;
        let mut library = Library::new(&driver, Api::new().limit(Limit::LoadedResources, 10), |sql| sql);
        let refusal = "400 Bad Request: This is past the limit of 10 included resources.";
        let first = |parameter| format!("Use {parameter} to include only the first of them.");

        for (request, advice) in [
            ("/authors?include=books", first("page[books][size]")),
            ("/authors?include=books&page[size]=1", first("page[books][size]")),
            ("/shelves?include=books", first("page[books][size]")),
            ("/days?include=books", first("page[books][size]")),
            (
                "/books?page[size]=3&include=author.books",
                first("page[author.books][size]"),
            ),
            ("/shelves/a/relationships/books?include=books", first("page[size]")),
            (
                "/authors?include=books&page[books][size]=50",
                "Use a smaller page[books][size].".into(),
            ),
            (
                "/authors?include=books&page[books][size]=3",
                "Use a smaller page[books][size].".into(),
            ),
        ] {
            let error = library.get(request).await.unwrap_err();
            assert_eq!(
                error.to_string(),
                format!("{refusal} {advice} (at include)"),
                "{request}"
            );
            let most = driver.take_log().iter().map(|it| it.rows).max().unwrap();
            assert!(most <= 21, "{request} fetched {most} rows");
        }

        // Linkage that the rows hold is cut before it is counted, and linkage alone has no limit.
        library.get("/days?include=books&page[books][size]=3").await.unwrap();
        let linkage = library.get("/shelves/a/relationships/books").await.unwrap();
        assert!(linkage["data"].as_array().unwrap().len() > 100);

        library.api = library.api.extended_queries(false);
        let error = library.get("/shelves?include=books").await.unwrap_err();
        assert_eq!(error.to_string(), format!("{refusal} (at include)"));
    });
}

fn resources_that_many_owners_share_are_counted_once(database: &Database) {
    block_on(async {
        let driver = stocked(database, 30).await;
        let roomy = Library::new(&driver, Api::new(), |sql| sql);
        let tight = Library::new(&driver, Api::new().limit(Limit::LoadedResources, 30), |sql| sql);

        for request in ["/shelves?include=books", "/shelves?include=books&page[books][size]=12"] {
            let expected = roomy.get(request).await.unwrap();
            assert!(driver.take_log().last().unwrap().rows > 50);
            assert_eq!(tight.get(request).await.unwrap(), expected);
        }
    });
}

fn thousands_of_owners_fit_in_a_statement(database: &Database) {
    block_on(async {
        let driver = Driver::open(database, SCHEMA).await;
        let numbers = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 70000)";
        let books = "INSERT INTO books (id, title, original_id) SELECT i, '', 70001 - i FROM n";
        driver
            .run(&format!(
                "{numbers} {books}; CREATE INDEX copies ON books (original_id, id); ANALYZE"
            ))
            .await;

        let api = Api::new()
            .limit(Limit::PageSize, 70_000)
            .limit(Limit::LoadedResources, usize::MAX);
        let request =
            "/books?page[size]=66000&include=copies&page[copies][size]=1&withCount=copies&fields[books]=copies";
        let document = Library::new(&driver, api, |sql| sql).get(request).await.unwrap();
        assert_eq!(
            document["data"][65_999]["relationships"]["copies"],
            json!({"data": [{"type": "books", "id": "4001"}], "meta": {"count": 1}})
        );
    });
}

fn a_prefix_may_end_at_any_character(database: &Database) {
    block_on(async {
        let driver = Driver::open(database, SCHEMA).await;
        let ends = [
            "",
            "\u{7f}",
            "\u{80}",
            "\u{d7ff}",
            "\u{e000}",
            "\u{ffff}",
            "\u{10000}",
            "\u{10ffff}",
        ];
        let titles: Vec<_> = ["", "a", "b"]
            .iter()
            .flat_map(|start| ends.map(|end| [format!("{start}{end}"), format!("{start}{end}{end}z")]))
            .flatten()
            .collect();
        for (id, title) in titles.iter().enumerate() {
            driver
                .run(&format!("INSERT INTO books (id, title) VALUES ({id}, '{title}')"))
                .await;
        }

        let library = Library::new(&driver, Api::new(), |sql| sql);
        for prefix in &titles {
            let encoded: String = prefix.bytes().map(|byte| format!("%{byte:02X}")).collect();
            let found = library
                .get(&format!("/books?filter[title][startsWith]={encoded}&page[size]=99"))
                .await
                .unwrap();
            let expected = (0..).zip(&titles).filter(|(_, title)| title.starts_with(prefix));
            let expected: Vec<_> = expected.map(|(id, _): (u32, _)| id.to_string()).collect();
            assert_eq!(ids(&found["data"]), expected.join(","), "{prefix:?}");
        }
    });
}
