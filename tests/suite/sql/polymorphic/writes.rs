//! Both columns change together, from either side, and only for rows that the caller sees.

use resourceful::Api;
use resourceful::sql::sea_query1::Connection;
use serde_json::{Value, json};

use super::board::{Board, Note, VIDEO, many, one, short};
use crate::sql::database::{Database, block_on, on_both};

on_both!(
    a_to_one_is_set_to_any_variant,
    a_to_one_names_only_rows_in_reach,
    the_inverse_side_moves_only_its_own_type,
    a_join_table_keeps_each_type_apart,
    a_hidden_to_one_is_not_changed_from_the_other_side,
);

/// What the columns hold, whatever the rules are.
async fn stored(board: &Board, prefix: &str, from: &str) -> String {
    let pair = format!("COALESCE({prefix}_type, '-') || '/' || COALESCE(CAST({prefix}_id AS TEXT), '-')");
    let rows = board
        .driver
        .fetch(format!("SELECT {pair} FROM {from}"), sea_query::Values(vec![]));
    let mut rows: Vec<String> = rows.await.unwrap().into_iter().map(|(row,)| row).collect();
    rows.sort();
    rows.join(" ").replace(VIDEO, "V")
}

fn note(id: u64, relationships: Value) -> Value {
    json!({"data": {"type": "notes", "id": id.to_string(), "relationships": relationships}})
}

fn a_to_one_is_set_to_any_variant(database: &Database) {
    block_on(async {
        let board = &Board::open(database, Api::new()).await;
        let new = note(9, json!({"subject": one("videos/V"), "source": one("notes/9")}));
        let created = board.send("POST /notes", new).await.unwrap();
        assert_eq!(short(&created["data"]["relationships"]["subject"]["data"]), "videos/V");
        assert_eq!(stored(board, "source", "notes WHERE id = 9").await, "notes/9");

        for (sent, expected) in [
            ("orders/ord_1", "orders/1"),
            ("posts/1", "posts/1"),
            ("-", "-/-"),
            ("videos/V", "videos/V"),
        ] {
            board
                .send("PATCH /notes/9", note(9, json!({"subject": one(sent)})))
                .await
                .unwrap();
            board
                .send("PATCH /notes/1/relationships/subject", one(sent))
                .await
                .unwrap();
            let both = stored(board, "subject", "notes WHERE id IN (1, 9)").await;
            assert_eq!(both, format!("{expected} {expected}"));
        }
    });
}

fn a_to_one_names_only_rows_in_reach(database: &Database) {
    block_on(async {
        let board = &Board::open(database, Api::new()).await;
        // Another firm's, a deleted one, and one whose id only another type has.
        for sent in ["posts/3", "posts/4", "orders/ord_2"] {
            let error = board
                .send("PATCH /notes/1", note(1, json!({"subject": one(sent)})))
                .await;
            let (kind, id) = sent.split_once('/').unwrap();
            let detail = format!(r#"There is no resource of type {kind} with the id "{id}"."#);
            assert_eq!(
                error.unwrap_err(),
                format!("404 Not Found: {detail} (at /data/relationships/subject)")
            );
        }
        let error = board.send("PATCH /notes/1/relationships/subject", one("tags/1")).await;
        assert!(error.unwrap_err().starts_with("409 Conflict"));

        // What was read can be sent back, but the key that a row holds does not stand for another type.
        let as_read = note(4, json!({"subject": one("posts/3"), "source": one("-")}));
        board.send("PATCH /notes/4", as_read).await.unwrap();
        assert_eq!(stored(board, "source", "notes WHERE id = 4").await, "posts/3");
        let error = board
            .send("PATCH /notes/4/relationships/subject", one("orders/ord_3"))
            .await;
        assert!(error.unwrap_err().starts_with("404 Not Found"));

        board
            .send("PATCH /notes/2/relationships/source", one("-"))
            .await
            .unwrap();
        assert_eq!(stored(board, "source", "notes WHERE id = 2").await, "-/-");
    });
}

fn the_inverse_side_moves_only_its_own_type(database: &Database) {
    block_on(async {
        let board = &Board::open(database, Api::new()).await;
        let subjects = || stored(board, "subject", "notes WHERE id IN (1, 2, 3, 6)");

        board
            .send("DELETE /posts/1/relationships/notes", many("notes/1 notes/2"))
            .await
            .unwrap();
        assert_eq!(subjects().await, "-/- orders/1 posts/1 videos/V");
        board
            .send("PATCH /posts/1/relationships/notes", many("notes/3"))
            .await
            .unwrap();
        assert_eq!(subjects().await, "-/- -/- orders/1 posts/1");
        board
            .send("POST /posts/1/relationships/notes", many("notes/2"))
            .await
            .unwrap();
        assert_eq!(subjects().await, "-/- -/- posts/1 posts/1");
        board
            .send(
                &format!("POST /videos/{VIDEO}/relationships/notes"),
                many("notes/1 notes/2"),
            )
            .await
            .unwrap();
        assert_eq!(subjects().await, "-/- posts/1 videos/V videos/V");
    });
}

fn a_join_table_keeps_each_type_apart(database: &Database) {
    block_on(async {
        let board = &Board::open(database, Api::new()).await;
        let tagged = async |tag: u8| stored(board, "item", &format!("tagged WHERE tag_id = {tag}")).await;

        board
            .send("PATCH /tags/1/relationships/items", many("orders/ord_1 posts/2"))
            .await
            .unwrap();
        assert_eq!(tagged(1).await, "orders/1 posts/2 posts/3 posts/4");
        board
            .send(
                "POST /tags/2/relationships/items",
                many("videos/V posts/1 orders/ord_1"),
            )
            .await
            .unwrap();
        assert_eq!(tagged(2).await, "orders/1 posts/1 videos/V");

        board
            .send("PATCH /posts/1/relationships/tags", many("tags/1"))
            .await
            .unwrap();
        assert_eq!(tagged(1).await, "orders/1 posts/1 posts/2 posts/3 posts/4");
        assert_eq!(tagged(2).await, "orders/1 videos/V");

        let error = board
            .send("POST /tags/2/relationships/items", many("posts/2 orders/ord_2"))
            .await;
        assert!(error.unwrap_err().starts_with("404 Not Found"));
        assert_eq!(tagged(2).await, "orders/1 videos/V");
    });
}

fn a_hidden_to_one_is_not_changed_from_the_other_side(database: &Database) {
    block_on(async {
        let board = Board::open(database, Api::new().hide::<Note>("subject").unwrap()).await;
        let error = board.send("POST /posts/1/relationships/notes", many("notes/2")).await;
        assert_eq!(error.unwrap_err(), r#"403 Forbidden: "notes" cannot be changed."#);
    });
}
