//! Foreign keys that name a row which is out of scope, or marked as deleted.

use resourceful::sql::sea_query1::Sql;
use resourceful::{Api, Document, Format, Paging, Resource};
use serde_json::{Value, json};

use super::site::{Person, SCHEMA, Site, equals, ids, many, one, resource};
use crate::sql::database::{Database, block_on, on_both};
use crate::sql::driver::Driver;

on_both! {
    an_include_passes_over_a_row_that_is_out_of_scope,
    a_resource_that_is_sent_back_keeps_its_keys,
    cursors_through_rows_that_are_out_of_scope_give_each_row_once,
    a_cursor_may_hold_null_for_a_to_one_that_cannot_be_empty,
    a_soft_deleted_row_is_reached_only_by_keys_that_already_name_it,
}

/// The people 2 and 4 are deleted.
const ROWS: &str = "
    INSERT INTO people (id, name, mentor_id, deleted) VALUES (1, 'c', 2, 0), (2, 'a', 3, 1), (3, 'b', 1, 0), (4, 'd', 1, 1), (5, 'e', 4, 0);
    INSERT INTO posts (id, author_id) VALUES (1, 4), (2, 1), (3, 2), (4, NULL), (5, 3), (6, 2), (7, 5);
";

async fn open(database: &Database) -> Driver {
    Driver::open(database, &[SCHEMA, ROWS].concat()).await
}

fn living(sql: Sql) -> Sql {
    sql.scope::<Person>(equals("deleted", 0))
}

fn an_include_passes_over_a_row_that_is_out_of_scope(database: &Database) {
    block_on(async {
        let driver = &open(database).await;
        let site = |format| Site::new(driver, Api::new().format(format), living);
        let target = "/posts?include=author.mentor&filter[id]=2,3&fields[posts]=author&fields[people]=name";
        let post =
            |id: &str, author| json!({"type": "posts", "id": id, "relationships": {"author": one("people", author)}});

        let document = site(Format::JsonApi).get(target).await;
        assert_eq!(document["data"], json!([post("2", 1), post("3", 2)]));
        assert_eq!(
            document["included"],
            json!([{"type": "people", "id": "1", "attributes": {"name": "c"}}])
        );
        assert_eq!(
            site(Format::Flat).get(target).await["data"],
            json!([{"id": "2", "author": {"id": "1", "name": "c"}}, {"id": "3", "author": {"id": "2"}}])
        );
        assert_eq!(
            site(Format::Classic).get(target).await["linked"],
            json!({"people": [{"id": "1", "name": "c"}]})
        );

        let linkage = site(Format::JsonApi)
            .get("/posts/3/relationships/author?include=author")
            .await;
        assert_eq!(
            (&linkage["data"], &linkage["included"]),
            (&one("people", 2)["data"], &json!([]))
        );
    });
}

fn a_resource_that_is_sent_back_keeps_its_keys(database: &Database) {
    block_on(async {
        let driver = &open(database).await;
        let site = Site::new(driver, Api::new(), living);
        for target in [
            "/posts/3?include=author",
            "/people/1?include=mentor",
            "/posts/3/relationships/author",
        ] {
            for method in ["PATCH", "PUT"]
                .iter()
                .filter(|it| **it == "PATCH" || target.contains('?'))
            {
                site.send(&format!("{method} {target}"), &site.get(target).await)
                    .await
                    .unwrap();
            }
        }
        let keys = async || {
            site.dump(
                "author_id mentor_id",
                "posts, people WHERE posts.id = 3 AND people.id = 1",
            )
            .await
        };
        assert_eq!(keys().await, ["2 2"]);

        // Only the key that is stored passes, and a key that the client saw can be cleared.
        let other = site
            .send("PATCH /posts/3/relationships/author", &one("people", 4))
            .await;
        assert_eq!(
            other.unwrap_err(),
            r#"404 Not Found: There is no resource of type people with the id "4"."#
        );
        for line in [
            "PATCH /posts/3/relationships/author",
            "PATCH /people/3/relationships/mentor",
        ] {
            site.send(line, &json!({"data": null})).await.unwrap();
        }
        assert_eq!(keys().await, ["- 2"]);
        assert_eq!(site.dump("mentor_id", "people WHERE id = 3").await, ["-"]);
    });
}

const ORDERS: [(&str, &str); 6] = [
    ("author", "2,5,7,1,3,4,6"),
    ("-author", "1,3,4,6,7,5,2"),
    ("author.name", "5,2,7,1,3,4,6"),
    ("-author.name,-id", "6,4,3,1,7,2,5"),
    ("author.mentor", "5,1,2,3,4,6,7"),
    ("-author.mentor.name", "1,2,3,4,6,7,5"),
];

fn cursors_through_rows_that_are_out_of_scope_give_each_row_once(database: &Database) {
    block_on(async {
        let driver = &open(database).await;
        let site = Site::new(driver, Api::new().paging(Paging::Cursor), living);
        for (sort, expected) in ORDERS {
            for size in 1..4 {
                let target = format!("/posts?sort={sort}&page[size]={size}");
                assert_eq!(site.walk(&target).await, expected, "{target}");
            }
        }
    });
}

fn a_cursor_may_hold_null_for_a_to_one_that_cannot_be_empty(database: &Database) {
    #[derive(Resource, sqlx::FromRow)]
    #[resource(type = "posts")]
    struct Signed {
        id: i64,
        #[resource(relationship = Person, rename = "author", sort)]
        author_id: i64,
    }
    block_on(async {
        let driver = &open(database).await;
        let (api, sql) = (Api::new().paging(Paging::Cursor), living(driver.sql()));
        let (mut next, mut seen) = (
            Some("/?sort=author&filter[id][ne]=4&page[size]=1".to_owned()),
            Vec::new(),
        );
        while let Some(target) = next.filter(|_| seen.len() < 9) {
            let query = api.query::<Signed>(&target).unwrap();
            let page = sql.page(driver, &query, None).await.unwrap();
            seen.extend(page.iter().map(|post| post.id));
            let document = serde_json::to_value(Document::page(&page).query(&query)).unwrap();
            next = document["links"]["next"].as_str().map(str::to_owned);
        }
        assert_eq!(seen, [2, 5, 7, 1, 3, 6]);
    });
}

fn a_soft_deleted_row_is_reached_only_by_keys_that_already_name_it(database: &Database) {
    block_on(async {
        let driver = &open(database).await;
        let site = Site::new(driver, Api::new().paging(Paging::Cursor), |sql| {
            let sql = sql.soft_delete::<Person>(equals("deleted", 0), "deleted", 1);
            sql.on_update::<Person>("version", 7)
        });
        site.send("DELETE /people/3", &Value::Null).await.unwrap();
        assert_eq!(site.dump("deleted version", "people WHERE id = 3").await, ["1 7"]);

        assert_eq!(site.walk("/people").await, "1,5");
        assert_eq!(site.walk("/posts?filter[author.name]=a").await, "3,6");
        assert_eq!(site.walk("/posts?sort=author.name&page[size]=2").await, "3,6,5,2,1,7,4");
        assert_eq!(
            ids(&site.get("/posts/3?include=author.mentor").await["included"]),
            "2,3"
        );
        site.send("PUT /posts/3", &site.get("/posts/3").await).await.unwrap();

        for (line, body) in [
            ("GET /people/2", Value::Null),
            ("DELETE /people/2", Value::Null),
            ("PATCH /people/2", resource("people", 2, json!({}), json!({}))),
            ("POST /people/2/relationships/posts", many("posts", [2])),
            ("PATCH /posts/2/relationships/author", one("people", 2)),
        ] {
            let expected = r#"404 Not Found: There is no resource of type people with the id "2"."#;
            assert_eq!(site.send(line, &body).await.unwrap_err(), expected, "{line}");
        }
    });
}
