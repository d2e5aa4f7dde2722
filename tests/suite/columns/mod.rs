//! Each kind of value in each kind of column, on real SQLite and PostgreSQL.

mod check;
mod cursors;
mod ids;
mod kinds;
mod leap_seconds;
mod lists;
mod migration;
mod named;
mod numbers;
mod precision;
mod shop;
mod store;

use resourceful::sql::sea_query1::Connection;
use resourceful::{Api, Document, Error, FromDocument, Paging, Query, Resource};
use serde_json::{Value, json};

use self::store::Store;

/// The input that a request with this resource object gives.
fn input<I: FromDocument>(data: Value) -> I {
    resourceful::from_slice(json!({"data": data}).to_string().as_bytes()).unwrap()
}

fn attributes<T: Resource>(resource: &T) -> Value {
    let document: Value = serde_json::from_slice(&Document::one(resource).to_vec().unwrap()).unwrap();
    document["data"]["attributes"].clone()
}

/// Each of an error's objects, as `STATUS PLACE: DETAIL`.
fn faults(error: &Error) -> Vec<String> {
    let describe = |object: &resourceful::model::ErrorObject| {
        let source = object.source.as_ref().unwrap();
        let place = source.pointer.as_ref().or(source.parameter.as_ref()).unwrap();
        format!(
            "{} {place}: {}",
            error.status().as_u16(),
            object.detail.as_ref().unwrap()
        )
    };
    error.objects().iter().map(describe).collect()
}

fn by_cursor<T: Resource>(target: &str) -> Query<T> {
    let query = Api::new().paging(Paging::Cursor).query(target);
    query.unwrap_or_else(|error| panic!("{target}: {error:?}"))
}

/// Notes the id of a page's one row, and gives the link to the next page.
fn turn(page: &[u8], ids: &mut Vec<String>) -> Option<String> {
    let page: Value = serde_json::from_slice(page).unwrap();
    ids.extend(page["data"][0]["id"].as_str().map(str::to_owned));
    assert!(ids.len() < 500, "the pages do not end");
    page["links"]["next"].as_str().map(str::to_owned)
}

/// The ids that a query gives, read one row at a time, so that every value goes through a cursor.
async fn walk<T: Resource<Target = T>>(
    driver: &(impl Store + Connection<T> + Connection<(i64,)>),
    target: &str,
) -> String {
    let (mut link, mut ids) = (Some(format!("{target}&page[size]=1")), Vec::new());
    while let Some(next) = link {
        let query = by_cursor::<T>(&next);
        let page = driver.sql().page(driver, &query, None).await;
        let page = page.unwrap_or_else(|error| panic!("{target}: {error:?}"));
        link = turn(&Document::page(&page).query(&query).to_vec().unwrap(), &mut ids);
    }
    ids.join(" ")
}

/// The ids that a query gives in memory, read as [`walk`] reads them.
fn walk_in_memory<T: Resource<Target = T>>(rows: &[T], target: &str) -> String {
    let (mut link, mut ids) = (Some(format!("{target}&page[size]=1")), Vec::new());
    while let Some(next) = link {
        let query = by_cursor::<T>(&next);
        let page = query.select(rows).page().unwrap();
        link = turn(&Document::page(&page).query(&query).to_vec().unwrap(), &mut ids);
    }
    ids.join(" ")
}

/// PostgreSQL's plan for a query, when it is told to avoid reading and sorting the whole table.
async fn plan<T: Resource>(driver: &(impl Store + Connection<(String,)>), target: &str) -> String {
    driver.run("SET enable_seqscan = off; SET enable_sort = off").await;
    let sql = driver.sql();
    let mut select = sql.select(&by_cursor::<T>(target)).unwrap();
    // In a table this small, the id's index would win for giving the default order.
    if !target.contains("sort=") {
        select.clear_order_by();
    }
    let (text, values) = sql.build(&select);
    let lines: Vec<(String,)> = driver.fetch(format!("EXPLAIN {text}"), values).await.unwrap();
    lines.into_iter().map(|(line,)| line + "\n").collect()
}

/// Asserts that the plan looks `column` up in an index.
#[track_caller]
fn assert_indexed(plan: &str, column: &str) {
    let is_lookup = |line: &str| line.contains("Index Cond") && line.contains(column);
    assert!(plan.lines().any(is_lookup), "{plan}");
}
