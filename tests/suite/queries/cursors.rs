//! Cursors: their stored format, and the rules of the cursor-pagination profile.

use resourceful::query::{Page, Value};
use resourceful::{Api, Document, Limit, Paging, Query};
use serde_json::json;

use super::fleet::*;

fn api() -> Api {
    Api::new().paging(Paging::Cursor)
}

fn cursor_in(link: &serde_json::Value) -> String {
    let link = link.as_str().unwrap();
    link.rsplit_once("&page%5Bsize")
        .unwrap()
        .0
        .rsplit_once('=')
        .unwrap()
        .1
        .to_owned()
}

/// The cursor that falls on a ship, when they are sorted by id.
fn on(id: u64) -> String {
    cursor_in(&page_of(&api(), &numbered(id + 1), &format!("page[size]={id}"))["links"]["next"])
}

/// Clients keep cursors. These were encoded apart from the library, and must stay valid.
#[test]
fn version_1_cursors_are_written_and_read_as_documented() {
    let sort = "sort=-motto,name,draught,inService,rig,port.name";
    let cursor = "AWqsK3f-NTAlX29mZv8tMS4w_3RydWX_YmFycXVl_0Nvcmv_Mv8";
    assert_eq!(
        cursor_in(&page_of(&api(), &ships(), &format!("{sort}&page[size]=1"))["links"]["next"]),
        cursor
    );
    let query = Query::<Ship>::parse(&format!("{sort}&page[after]={cursor}")).unwrap();
    let text = |text: &'static str| Value::Text(text.into());
    assert_eq!(
        query.window().unwrap().after().unwrap(),
        [
            Value::Null,
            text("50%_off"),
            Value::Float(-1.0),
            Value::Bool(true),
            text("barque"),
            text("Cork"),
            Value::Int(2)
        ]
    );
    assert_eq!(on(2), "AX2L7EUy_w");
    assert_eq!(ids("page[before]=AX2L7EU&page[size]=2"), [3, 10]);
}

#[test]
fn page_cursor_means_page_after() {
    assert_eq!(ids(&format!("page[cursor]={}", on(2))), [3, 10]);
    assert_eq!(
        fault(&format!("page[after]={0}&page[cursor]={0}", on(2))),
        "page[cursor]: This means the same as page[after]. Give only one of them."
    );
}

#[test]
fn a_cursor_is_refused_with_another_sort_or_type() {
    let refusal = "page[after]: This cursor is for another sort or type. Keep the sort, or start from the first page.";
    assert_eq!(fault(&format!("page[after]={}&sort=-id", on(2))), refusal);
    assert_eq!(
        faults_of(Query::<Port>::parse(&format!("page[after]={}", on(2)))),
        [refusal]
    );
    assert_eq!(
        faults_of(Query::<Ship>::parse(&format!("page[after]={}&sort=x", on(2)))).len(),
        1
    );
}

#[test]
fn a_damaged_cursor_is_refused() {
    // Another version; cut short; a value too many; text, a negative number and null for the id; the end.
    for cursor in [
        "An2L7EUy_w",
        "AX2L7EUy",
        "AX2L7EUy_zP_",
        "AX2L7EV4_w",
        "AX2L7EUtMv8",
        "AX2L7EX-",
        "AX2L7EU",
        "a b",
        "A",
        "é",
    ] {
        let expected = "page[after]: This is not a cursor. Take one from a page link, unchanged.";
        assert_eq!(fault(&format!("page[after]={cursor}")), expected, "{cursor}");
    }
}

#[test]
fn before_gives_the_rows_nearest_the_cursor() {
    assert_eq!(
        ids_in(&page_of(
            &api(),
            &numbered(9),
            &format!("page[before]={}&page[size]=3", on(8))
        )),
        [5, 6, 7]
    );
}

#[test]
fn a_range_takes_the_most_rows_and_says_when_it_is_cut() {
    let (ships, range) = (numbered(60), format!("page[after]={}&page[before]={}", on(5), on(50)));
    let whole = page_of(&api(), &ships, &range);
    assert_eq!(
        (ids_in(&whole), &whole["meta"]["page"]["rangeTruncated"]),
        (Vec::from_iter(6..50), &json!(null))
    );
    for cut in [
        page_of(&api(), &ships, &format!("{range}&page[size]=2")),
        page_of(&api().limit(Limit::PageSize, 2), &ships, &range),
    ] {
        assert_eq!(
            (ids_in(&cut), &cut["meta"]["page"]["rangeTruncated"]),
            (vec![6, 7], &json!(true))
        );
        assert_eq!(
            [cursor_in(&cut["links"]["prev"]), cursor_in(&cut["links"]["next"])],
            [on(6), on(7)]
        );
    }
    assert_eq!(
        ids_in(&page_of(
            &api(),
            &ships,
            &format!("page[after]={}&page[before]={}", on(9), on(3))
        )),
        NONE
    );
}

#[test]
fn the_way_back_from_an_empty_page_skips_no_row() {
    let ships = numbered(5);
    let follow = |target: String, link: &str| {
        let empty = page_of(&api(), &ships, &format!("{target}&page[size]=2"));
        assert_eq!(ids_in(&empty), NONE);
        ids_in(&page_of(&api(), &ships, empty["links"][link].as_str().unwrap()))
    };
    assert_eq!(follow(format!("page[after]={}", on(5)), "prev"), [4, 5]);
    assert_eq!(follow(format!("page[before]={}", on(1)), "next"), [1, 2]);
    assert_eq!(
        follow(format!("page[after]={}&page[before]={}", on(2), on(3)), "prev"),
        [1, 2]
    );
    assert_eq!(
        follow(format!("page[after]={}&page[before]={}", on(2), on(3)), "next"),
        [3, 4]
    );
}

#[test]
fn last_is_the_last_rows_or_else_first() {
    let links = page_of(&api(), &numbered(5), "page[size]=2")["links"].take();
    let last = page_of(&api(), &numbered(5), links["last"].as_str().unwrap());
    assert_eq!((ids_in(&last), &last["links"]["next"]), (vec![4, 5], &json!(null)));
    let links = page_of(&api(), &numbered(2), "page[size]=2")["links"].take();
    assert_eq!(links["last"], links["first"]);
}

#[test]
fn rows_fetched_backward_are_trimmed_and_put_in_order() {
    let query = api()
        .query::<Ship>(&format!("page[before]={}&page[size]=2", on(4)))
        .unwrap();
    let page = Page::from_fetched(&query, numbered(3).into_iter().rev().collect());
    let document = serde_json::to_value(Document::page(&page).query(&query)).unwrap();
    assert_eq!(ids_in(&document), [2, 3]);
    assert_eq!(
        [
            cursor_in(&document["links"]["prev"]),
            cursor_in(&document["links"]["next"])
        ],
        [on(2), on(3)]
    );
}

#[test]
fn a_fetched_pages_cursors_follow_foreign_keys_to_side_loaded_values() {
    let (query, ports) = (api().query::<Ship>("sort=port.name&page[size]=1").unwrap(), ports());
    let page = Page::from_fetched(&query, ships().split_off(1));
    let document = serde_json::to_value(Document::page(&page).query(&query).side_load(&ports)).unwrap();
    assert_eq!(ids(document["links"]["next"].as_str().unwrap()), [1]);
    assert_eq!(Document::page(&page).query(&query).to_vec().unwrap_err().status(), 500);
}
