//! A scope reaches join tables, and a row still meets it after any write.

use resourceful::sql::sea_query1::Sql;
use resourceful::{Api, Resource};
use sea_query::{Expr, ExprTrait, SelectStatement};
use serde_json::json;

use super::site::{Person, Post, SCHEMA, Site, Tag, equals, ids, many, one, resource};
use crate::sql::database::{Database, block_on, on_both};
use crate::sql::driver::Driver;

on_both! {
    a_join_table_is_scoped_by_its_name_or_by_its_resource,
    a_new_pair_must_meet_the_scope_of_its_table,
    no_write_takes_a_row_out_of_a_scope_on_its_foreign_key,
    no_write_takes_a_row_out_of_a_scope_on_its_pairs,
    on_update_reaches_each_row_that_a_write_changes,
    each_missing_resource_is_named,
}

const ROWS: &str = "
    INSERT INTO people (id) VALUES (1), (3);
    INSERT INTO posts (id, author_id) VALUES (1, 1), (2, 1), (3, 3);
    INSERT INTO tags (id) VALUES ('a'), ('b'), ('c');
    INSERT INTO post_tags VALUES (1, 1, 'a'), (2, 1, 'b'), (2, 1, 'c');
";

async fn open(database: &Database) -> Driver {
    Driver::open(database, &[SCHEMA, ROWS].concat()).await
}

fn a_join_table_is_scoped_by_its_name_or_by_its_resource(database: &Database) {
    #[derive(Resource)]
    #[resource(type = "taggings", table = "post_tags")]
    struct Tagging {
        id: i64,
    }
    let ours = equals("firm_id", 1);
    let by_name = |sql: Sql| {
        sql.scope_table("post_tags", ours)
            .on_insert_table("post_tags", "firm_id", 1)
    };
    let by_resource = |sql: Sql| sql.scope::<Tagging>(ours).on_insert::<Tagging>("firm_id", 1);

    block_on(async {
        let driver = &open(database).await;
        for site in [
            Site::new(driver, Api::new(), by_name),
            Site::new(driver, Api::new(), by_resource),
        ] {
            let post = site.get("/posts/1?include=tags").await;
            assert_eq!(ids(&post["included"]), "a");
            for (target, expected) in [
                ("/posts/1/tags", "a"),
                ("/posts?filter[tags]=b", ""),
                ("/tags?filter[posts]=1", "a"),
                ("/tags/b/posts", ""),
                ("/tags/b/relationships/posts", ""),
            ] {
                assert_eq!(ids(&site.get(target).await["data"]), expected, "{target}");
            }

            for (line, body, ours) in [
                (
                    "POST /posts/1/relationships/tags",
                    many("tags", ["a", "b"]),
                    &["1 a", "1 b"][..],
                ),
                (
                    "DELETE /tags/c/relationships/posts",
                    many("posts", [1]),
                    &["1 a", "1 b"],
                ),
                ("PATCH /posts/1/relationships/tags", many("tags", ["a"]), &["1 a"]),
            ] {
                site.send(line, &body).await.unwrap();
                assert_eq!(
                    site.dump("firm_id tag_id", "post_tags").await,
                    [ours, &["2 b", "2 c"]].concat()
                );
            }
        }
    });
}

fn a_new_pair_must_meet_the_scope_of_its_table(database: &Database) {
    block_on(async {
        let driver = &open(database).await;
        let site = Site::new(driver, Api::new(), |sql| {
            sql.scope_table("post_tags", equals("firm_id", 1))
        });
        assert_eq!(
            site.send("POST /posts/2/relationships/tags", &many("tags", ["a"]))
                .await
                .unwrap_err(),
            r#"403 Forbidden: This would put a link of "tags" out of your reach."#
        );
    });
}

#[track_caller]
fn assert_leaves(error: &str, resource_type: &str) {
    let expected = format!("403 Forbidden: This would put a resource of type {resource_type} out of your reach.");
    assert_eq!(error.split(" (at ").next().unwrap(), expected);
}

fn no_write_takes_a_row_out_of_a_scope_on_its_foreign_key(database: &Database) {
    // The same rows, by a subquery on the table that is written.
    let roundabout = |posts| Expr::col((posts, "id")).in_subquery(select("id", "posts", "author_id", 1));
    let post = |id, author| resource("posts", id, json!({}), json!({"author": author}));
    let person = |id, posts: &[u8]| resource("people", id, json!({}), json!({"posts": many("posts", posts)}));

    block_on(async {
        let driver = &open(database).await;
        for site in [
            Site::new(driver, Api::new(), |sql| sql.scope::<Post>(equals("author_id", 1))),
            Site::new(driver, Api::new(), |sql| sql.scope::<Post>(roundabout)),
        ] {
            for (line, body) in [
                ("PATCH /posts/1/relationships/author", one("people", 3)),
                ("PATCH /posts/1/relationships/author", json!({"data": null})),
                ("PATCH /posts/1", post(1, one("people", 3))),
                ("PUT /posts/1", post(1, json!({"data": null}))),
                ("POST /posts", post(9, one("people", 3))),
                ("POST /people/3/relationships/posts", many("posts", [1])),
                ("PATCH /people/3/relationships/posts", many("posts", [1])),
                ("DELETE /people/1/relationships/posts", many("posts", [1])),
                ("PATCH /people/1/relationships/posts", many("posts", [2])),
                ("PATCH /people/1", person(1, &[])),
                ("PUT /people/3", person(3, &[2])),
                ("POST /people", person(9, &[2])),
            ] {
                assert_leaves(&site.send(line, &body).await.expect_err(line), "posts");
            }
            site.send("PATCH /people/1", &person(1, &[2, 1])).await.unwrap();
            site.send("PATCH /people/3", &person(3, &[])).await.unwrap();
            assert_eq!(site.dump("id author_id", "posts").await, ["1 1", "2 1", "3 3"]);
        }
    });
}

fn select(wanted: &'static str, table: &'static str, column: &'static str, value: i64) -> SelectStatement {
    let mut select = SelectStatement::new();
    select
        .column(wanted)
        .from(table)
        .and_where(Expr::col(column).eq(value))
        .take()
}

fn no_write_takes_a_row_out_of_a_scope_on_its_pairs(database: &Database) {
    let of_first_post = |tags| Expr::col((tags, "id")).in_subquery(select("tag_id", "post_tags", "post_id", 1));
    block_on(async {
        let driver = &open(database).await;
        let site = Site::new(driver, Api::new(), |sql| sql.scope::<Tag>(of_first_post));
        for (line, body) in [
            ("PATCH /tags/a/relationships/posts", many("posts", [2])),
            ("DELETE /posts/1/relationships/tags", many("tags", ["b"])),
            ("PATCH /posts/1/relationships/tags", many("tags", ["a", "c"])),
            ("PUT /posts/1", resource("posts", 1, json!({}), json!({}))),
        ] {
            assert_leaves(&site.send(line, &body).await.expect_err(line), "tags");
        }

        // What stays in scope may be changed, and a new row may get there by its own relationship.
        for tags in [["a"], ["b"]] {
            site.send("PATCH /posts/2/relationships/tags", &many("tags", tags))
                .await
                .unwrap();
        }
        let new = resource("tags", "d", json!({}), json!({"posts": many("posts", [1])}));
        site.send("POST /tags", &new).await.unwrap();
        assert_eq!(
            site.dump("post_id tag_id", "post_tags").await,
            ["1 a", "1 b", "1 c", "1 d", "2 b"]
        );
    });
}

fn on_update_reaches_each_row_that_a_write_changes(database: &Database) {
    let next = || Expr::col("version").add(1);
    let raised = |sql: Sql| {
        let sql = sql
            .on_update::<Post>("version", next())
            .on_update::<Tag>("version", next());
        sql.on_update::<Person>("version", next())
    };
    let both = resource("posts", 2, json!({"name": "x"}), json!({"tags": many("tags", ["a"])}));

    block_on(async {
        let driver = &open(database).await;
        let site = Site::new(driver, Api::new(), raised);
        for (line, body, changed) in [
            ("PATCH /posts/2", both, "posts 2, tags a"),
            (
                "PATCH /posts/1/relationships/tags",
                many("tags", ["a", "b"]),
                "posts 1, tags c",
            ),
            ("PATCH /posts/3/relationships/author", one("people", 1), "posts 3"),
            (
                "PATCH /people/1/relationships/posts",
                many("posts", [1, 3]),
                "people 1, posts 2",
            ),
            (
                "POST /people/1/relationships/posts",
                many("posts", [1, 2]),
                "people 1, posts 2",
            ),
        ] {
            site.send(line, &body).await.unwrap();

            let mut found = Vec::new();
            for table in ["people", "posts", "tags"] {
                let rows = site.dump("id version", &format!("{table} WHERE version <> 1")).await;
                found.extend(
                    rows.iter()
                        .map(|row| format!("{table} {}", row.strip_suffix(" 2").unwrap())),
                );
                driver.run(&format!("UPDATE {table} SET version = 1")).await;
            }
            assert_eq!(found.join(", "), changed, "{line}");
        }
    });
}

fn each_missing_resource_is_named(database: &Database) {
    block_on(async {
        let driver = &open(database).await;
        let site = Site::new(driver, Api::new(), |sql| sql);
        let related = json!({"author": one("people", 2), "tags": many("tags", ["x", "a", "b", "y"])});
        let expected = [
            r#"404 Not Found: There is no resource of type people with the id "2". (at /data/relationships/author)"#,
            r#"There is no resource of type tags with the id "x". (at /data/relationships/tags)"#,
            r#"There is no resource of type tags with the id "y". (at /data/relationships/tags)"#,
        ];
        let error = site
            .send("POST /posts", &resource("posts", 9, json!({}), related))
            .await;
        assert_eq!(error.unwrap_err(), expected.join("; "));

        // A new resource's own id is not missing.
        let own_mentor = resource("people", 9, json!({}), json!({"mentor": one("people", 9)}));
        site.send("POST /people", &own_mentor).await.unwrap();
        assert_eq!(site.dump("mentor_id", "people WHERE id = 9").await, ["9"]);
    });
}
