//! Linkage, includes, the two URLs of a relationship, and filters.

use resourceful::{Api, Paging};
use sea_query::Expr;
use serde_json::Value;

use super::board::{Board, Note, VIDEO, Video, short};
use crate::sql::database::{Database, block_on, on_both};

on_both!(
    rows_hold_their_linkage_and_include_what_is_in_scope,
    both_urls_of_a_relationship_answer,
    pages_of_several_types_lead_on,
    filters_reach_each_variant,
    what_no_statement_can_do_is_refused,
    a_type_that_is_no_variant_is_reported,
    a_mask_holds_among_several_types,
);

fn linkage(document: &Value, name: &str) -> Vec<String> {
    let rows = document["data"].as_array().unwrap().iter();
    rows.map(|row| short(&row["relationships"][name]["data"])).collect()
}

fn rows_hold_their_linkage_and_include_what_is_in_scope(database: &Database) {
    block_on(async {
        let board = Board::open(database, Api::new()).await;
        let notes = board.get("/notes?include=subject,source").await;
        assert_eq!(
            linkage(&notes, "subject"),
            [
                "posts/1",
                "orders/ord_1",
                "videos/V",
                "posts/3",
                "-",
                "posts/1",
                "posts/4"
            ]
        );
        assert_eq!(
            linkage(&notes, "source"),
            ["notes/2", "posts/2", "-", "-", "-", "-", "-"]
        );
        assert_eq!(
            short(&notes["included"]),
            "posts/1 orders/ord_1 posts/2 videos/V posts/4"
        );
        // The total, the page, and a statement for each variant of each relationship.
        assert_eq!(board.driver.statements(), 2 + 3 + 2);

        let posts = board
            .get("/posts?include=notes&page[notes][size]=1&sortIncluded[notes]=-id&withCount=notes")
            .await;
        assert_eq!(linkage(&posts, "notes"), ["notes/6", ""]);
        assert_eq!(linkage(&posts, "tags"), ["tags/1", "tags/1"]);
        assert_eq!(posts["data"][0]["relationships"]["notes"]["meta"]["count"], 2);
        assert_eq!(
            linkage(&board.get("/posts?include=notes").await, "notes"),
            ["notes/1 notes/6", ""]
        );
        assert_eq!(linkage(&board.get("/videos").await, "notes"), ["notes/3"]);

        let tags = board.get("/tags?include=lazyItems.notes&withCount=lazyItems").await;
        for name in ["items", "lazyItems"] {
            assert_eq!(linkage(&tags, name), ["videos/V posts/1 posts/2", "orders/ord_1"]);
        }
        assert_eq!(
            short(&tags["included"]),
            "videos/V posts/1 posts/2 orders/ord_1 notes/3 notes/1 notes/6"
        );
        let counted = board.get("/tags?withCount=lazyItems").await;
        assert_eq!(counted["data"][0]["relationships"]["lazyItems"]["meta"]["count"], 3);
    });
}

fn both_urls_of_a_relationship_answer(database: &Database) {
    block_on(async {
        let board = Board::open(database, Api::new()).await;
        for (target, data, included) in [
            ("/notes/1/subject?include=notes", "posts/1", "notes/1 notes/6"),
            ("/notes/2/subject?include=notes", "orders/ord_1", ""),
            ("/notes/3/subject", "videos/V", "-"),
            ("/notes/4/subject", "-", "-"),
            ("/notes/5/subject", "-", "-"),
            ("/notes/1/source?include=subject", "notes/2", "orders/ord_1"),
            ("/notes/4/source", "-", "-"),
            (
                "/notes/2/relationships/subject?include=subject",
                "orders/ord_1",
                "orders/ord_1",
            ),
            ("/notes/2/relationships/source", "posts/2", "-"),
            ("/posts/1/notes?sort=-id&include=source", "notes/6 notes/1", "notes/2"),
            ("/posts/1/relationships/notes?page[size]=1", "notes/1", "-"),
            ("/posts/1/tags?page[size]=1", "tags/1", "-"),
            (&format!("/videos/{VIDEO}/notes"), "notes/3", "-"),
            ("/tags/1/items?filter[title]=a", "videos/V posts/1", "-"),
            ("/tags/1/lazyItems?filter[notes.source][null]=false", "posts/1", "-"),
            (
                "/tags/1/relationships/lazyItems?filter[type]=posts&sort=-title",
                "posts/2 posts/1",
                "-",
            ),
        ] {
            let document = board.get(target).await;
            let found = (short(&document["data"]), short(&document["included"]));
            assert_eq!(found, (data.into(), included.into()), "{target}");
        }
    });
}

fn pages_of_several_types_lead_on(database: &Database) {
    block_on(async {
        let board = Board::open(database, Api::new().paging(Paging::Cursor)).await;
        for (start, expected) in [
            ("/tags/1/lazyItems?sort=-title", "posts/2, videos/V, posts/1"),
            ("/tags/1/relationships/items?sort=-title", "posts/2, videos/V, posts/1"),
            ("/tags/1/relationships/lazyItems?", "videos/V, posts/1, posts/2"),
            ("/posts/1/notes?sort=-id", "notes/6, notes/1"),
            ("/tags?sort=count(items)", "tags/2, tags/1"),
        ] {
            let (mut next, mut pages) = (Some(format!("{start}&page[size]=1")), Vec::new());
            while let Some(target) = next.filter(|_| pages.len() < 9) {
                let page = board.get(&target).await;
                assert_eq!(page["meta"]["totalCount"], expected.split(',').count(), "{target}");
                pages.push(short(&page["data"]));
                next = page["links"]["next"].as_str().map(str::to_owned);
            }
            assert_eq!(pages.join(", "), expected, "{start}");
        }
    });
}

fn filters_reach_each_variant(database: &Database) {
    block_on(async {
        let board = Board::open(database, Api::new()).await;
        // Note 4's subject is another firm's, so it counts as null.
        for (target, expected) in [
            ("/notes?filter[subject]=1", "1,6"),
            (&format!("/notes?filter[subject]=ord_1,{VIDEO},3"), "2,3"),
            ("/notes?filter[subject][ne]=1", "2,3,4,5,7"),
            ("/notes?filter[subject][null]=true", "4,5"),
            ("/notes?filter[subject.type]=posts", "1,6,7"),
            ("/notes?filter[subject.type][ne]=posts", "2,3,4,5"),
            ("/notes?filter[subject.title]=a", "1,3,6"),
            ("/notes?filter[subject.title][ne]=a", "2,4,5,7"),
            ("/notes?filter[subject.seconds][gt]=1", "3"),
            ("/notes?filter[subject.seconds][null]=true", "1,2,4,5,6,7"),
            ("/notes?filter[subject.tags]=1", "1,6,7"),
            ("/notes?filter[subject.notes][count]=2", "1,6"),
            ("/notes?filter[subject.notes][some][source.type]=notes", "1,6"),
            ("/notes?filter[source][gte]=2", "1,2"),
            ("/notes?filter[source]=2&filter[source.type]=posts", "2"),
            ("/notes?filter[source.subject.type]=orders", "1"),
            ("/notes?filter[not][source.title][null]=false", "1,2,3,4,5,6,7"),
            ("/notes?filter[subject.notes.subject.notes.source.subject]=ord_1", "1,6"),
            ("/posts?filter[notes]=2", ""),
            ("/posts?filter[notes]=6", "1"),
            ("/posts?filter[tags]=2", ""),
            ("/posts?sort=count(notes)", "2,1"),
            ("/tags?filter[items.seconds]=90", "1"),
            ("/tags?filter[items.title]=b", ""),
            ("/tags?filter[items][none][type]=posts", "2"),
            ("/tags?filter[items][count]=3", "1"),
        ] {
            let found = crate::sql::tenants::site::ids(&board.get(target).await["data"]);
            assert_eq!(found, expected, "{target}");
        }
    });
}

fn what_no_statement_can_do_is_refused(database: &Database) {
    block_on(async {
        let board = Board::open(database, Api::new()).await;
        let round = ["subject.notes"; 5].join(".");
        for (target, detail) in [
            (
                "/notes?filter[subject][gt]=1",
                r#"The ids of "subject.id" are of several kinds, so they take only eq, ne, in and nin. (at filter)"#,
            ),
            (
                &format!("/notes?filter[{round}]=1"),
                "This is past the limit of 100 relationships in all filters, where one counts once for each type that it \
                 can lead to. (at filter)",
            ),
        ] {
            let error = board.send(&format!("GET {target}"), Value::Null).await.unwrap_err();
            assert_eq!(error, format!("400 Bad Request: {detail}"));
        }
    });
}

fn a_type_that_is_no_variant_is_reported(database: &Database) {
    block_on(async {
        let Board { driver, sql, .. } = &Board::open(database, Api::new()).await;
        driver.run("UPDATE notes SET subject_type = 'Post' WHERE id = 1").await;
        let error = sql.find::<Note>(driver, &1).await.err().unwrap();
        assert!(
            format!("{error:?}").contains("Post is no variant of Subject"),
            "{error:?}"
        );
    });
}

fn a_mask_holds_among_several_types(database: &Database) {
    block_on(async {
        let mut board = Board::open(database, Api::new()).await;
        board.sql = board.sql.mask::<Video>("title", |_| Expr::val(false)).unwrap();
        assert_eq!(
            short(&board.get("/notes?filter[subject.title]=a").await["data"]),
            "notes/1 notes/6"
        );
        assert_eq!(
            short(&board.get("/tags/1/items?filter[seconds]=90").await["data"]),
            "videos/V"
        );

        for target in [
            "/tags/1/items?sort=title",
            "/tags/1/relationships/items?filter[not][title]=a",
            "/tags?include=items&filterIncluded[items][title]=a",
            "/tags?include=lazyItems&sortIncluded[lazyItems]=title",
        ] {
            assert_eq!(
                board.send(&format!("GET {target}"), Value::Null).await.unwrap_err(),
                r#"400 Bad Request: A relationship that has several types cannot be sorted or filtered by "title"."#
            );
        }
    });
}
