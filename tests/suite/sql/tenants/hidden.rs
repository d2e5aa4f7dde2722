//! What is hidden, `write_only` or masked is neither shown nor changed in a roundabout way.

use resourceful::sql::sea_query1::{Linking, Sql};
use resourceful::{Api, Lazy, Paging, Query, Resource, TypedId};
use serde_json::{Value, json};

use super::site::{Person, Post, SCHEMA, Site, equals, many, one, resource};
use crate::sql::database::{Database, block_on, on_both};
use crate::sql::driver::Driver;

on_both! {
    a_hidden_relationship_is_not_changed_from_its_other_side,
    a_read_only_or_hidden_to_one_is_not_changed_from_its_other_side,
    a_write_only_relationship_cannot_be_read,
    a_put_keeps_what_is_write_only_and_a_patch_clears_it,
    a_masked_value_counts_as_null_by_every_path,
    a_masked_value_is_kept_by_a_put_and_cannot_be_changed,
}

const ROWS: &str = "
    INSERT INTO people (id, firm_id, phone, password) VALUES (1, 1, '5', 'secret'), (2, 2, '1', NULL), (3, 1, '3', NULL), (4, 2, '4', NULL);
    INSERT INTO posts (id, author_id, editor_id, critic_id) VALUES (1, 1, 1, 3), (2, 2, NULL, NULL), (3, 3, NULL, NULL);
    INSERT INTO tags (id) VALUES ('a');
";

async fn open(database: &Database) -> Driver {
    Driver::open(database, &[SCHEMA, ROWS].concat()).await
}

fn a_hidden_relationship_is_not_changed_from_its_other_side(database: &Database) {
    let api = ["author", "editor", "tags"]
        .into_iter()
        .try_fold(Api::new(), Api::hide::<Post>);
    let person = |id| resource("people", id, json!({}), json!({"posts": many("posts", [1])}));
    block_on(async {
        let driver = &open(database).await;
        let site = Site::new(driver, api.unwrap(), |sql| sql);
        let (refused, at) = (r#""posts" cannot be changed."#, " (at /data/relationships/posts)");
        for (line, body, detail) in [
            (
                "POST /people/3/relationships/posts",
                many("posts", [1]),
                refused.to_owned(),
            ),
            (
                "PATCH /people/1/relationships/posts",
                json!({"data": []}),
                refused.to_owned(),
            ),
            (
                "DELETE /people/1/relationships/posts",
                many("posts", [1]),
                refused.to_owned(),
            ),
            (
                "POST /tags/a/relationships/posts",
                many("posts", [1]),
                refused.to_owned(),
            ),
            ("PATCH /people/3", person(3), [refused, at].concat()),
            ("POST /people", person(9), [refused, at].concat()),
            // It empties `edited` by leaving it out, so there is no such member to point at.
            (
                "PUT /people/1",
                person(1),
                r#""edited" cannot be changed. (at /data)"#.to_owned(),
            ),
        ] {
            assert_eq!(
                site.send(line, &body).await,
                Err(format!("403 Forbidden: {detail}")),
                "{line}"
            );
        }

        let mut unchanged = site.get("/people/1?include=posts").await;
        assert_eq!(site.send("PUT /people/1", &unchanged).await.map(drop), Ok(()));
        unchanged["data"]["id"] = json!("9");
        unchanged["data"]["relationships"] = json!({});
        assert_eq!(site.send("POST /people", &unchanged).await.map(drop), Ok(()));
    });
}

fn a_read_only_or_hidden_to_one_is_not_changed_from_its_other_side(database: &Database) {
    #[derive(Resource)]
    #[resource(type = "people")]
    struct Writer {
        id: i64,
        #[resource(relationship, foreign_key = "author_id")]
        essays: Lazy<Vec<Essay>>,
        #[resource(relationship = Essay, foreign_key = "editor_id")]
        project: Option<i64>,
    }
    #[derive(Resource)]
    #[resource(type = "posts")]
    struct Essay {
        id: i64,
        #[resource(relationship = Writer, rename = "author", read_only)]
        author_id: i64,
        #[resource(relationship = Writer, rename = "editor")]
        editor_id: Option<i64>,
    }

    block_on(async {
        let driver = &open(database).await;
        let sql = Sql::new(&Api::new().hide::<Writer>("project").unwrap(), driver.dialect);
        let (essay, writer) = ([TypedId::of::<Essay>(&1)], [TypedId::of::<Writer>(&3)]);
        let refusals = [
            sql.relate::<Writer>(driver, &3, "essays", Linking::Add, &essay).await,
            sql.relate::<Essay>(driver, &1, "editor", Linking::Set, &writer).await,
            sql.relate::<Essay>(driver, &1, "editor", Linking::Set, &[]).await,
        ];
        assert_eq!(refusals.map(|it| it.unwrap_err().status()), [403; 3]);
    });
}

fn a_write_only_relationship_cannot_be_read(database: &Database) {
    block_on(async {
        let driver = &open(database).await;
        let site = Site::new(driver, Api::new(), |sql| sql);
        let unknown = r#"404 Not Found: "critic" is not a relationship of posts."#;
        assert_eq!(
            site.send("GET /posts/1/critic", &Value::Null).await.unwrap_err(),
            unknown
        );
        assert_eq!(
            site.sql.by_parents::<Post>("critic", &[1]).unwrap_err().to_string(),
            unknown
        );

        site.send("PATCH /posts/1/relationships/critic", &one("people", 2))
            .await
            .unwrap();
        assert_eq!(site.dump("critic_id", "posts WHERE id = 1").await, ["2"]);
    });
}

fn a_put_keeps_what_is_write_only_and_a_patch_clears_it(database: &Database) {
    block_on(async {
        let driver = &open(database).await;
        let site = Site::new(driver, Api::new(), |sql| sql);
        let secrets = async || {
            site.dump(
                "password critic_id",
                "people, posts WHERE people.id = 1 AND posts.id = 1",
            )
            .await
        };

        for target in ["/people/1", "/posts/1"] {
            site.send(&format!("PUT {target}"), &site.get(target).await)
                .await
                .unwrap();
        }
        assert_eq!(secrets().await, ["secret 3"]);

        for (method, password, critic, expected) in [
            ("PUT", json!("new"), one("people", 2), "new 2"),
            ("PATCH", Value::Null, json!({"data": null}), "- -"),
        ] {
            let person = resource("people", 1, json!({"password": password}), json!({}));
            site.send(&format!("{method} /people/1"), &person).await.unwrap();
            let post = resource("posts", 1, json!({}), json!({"critic": critic}));
            site.send(&format!("{method} /posts/1"), &post).await.unwrap();
            assert_eq!(secrets().await, [expected]);
        }
    });
}

fn masked(driver: &Driver) -> Site<'_> {
    let api = Api::new().paging(Paging::Cursor);
    Site::new(driver, api, |sql| {
        sql.mask::<Person>("phone", equals("firm_id", 1)).unwrap()
    })
}

fn a_masked_value_counts_as_null_by_every_path(database: &Database) {
    #[derive(sqlx::FromRow)]
    struct Shown {
        _shows_phone: i64,
    }
    block_on(async {
        let driver = &open(database).await;
        let site = masked(driver);
        for (target, expected) in [
            ("/people?filter[phone]=1,3", "3"),
            ("/people?filter[phone][null]=true", "2,4"),
            ("/people?filter[phone][ne]=1", "1,2,3,4"),
            ("/people?sort=phone", "3,1,2,4"),
            ("/people?sort=-phone", "2,4,1,3"),
            ("/posts?filter[author.phone][lt]=4", "3"),
            ("/posts?sort=author.phone", "3,1,2"),
            ("/posts?sort=-author.phone", "2,1,3"),
        ] {
            assert_eq!(site.walk(&format!("{target}&page[size]=1")).await, expected, "{target}");
        }

        let select = site.sql.select(&Query::<Person>::parse("").unwrap()).unwrap();
        let rows: Vec<Shown> = site.sql.fetch(driver, &select).await.unwrap();
        assert_eq!(
            rows.iter().map(|row| row._shows_phone).collect::<Vec<_>>(),
            [1, 0, 1, 0]
        );
        assert_eq!(
            driver
                .sql()
                .mask::<Person>("phones", equals("id", 1))
                .unwrap_err()
                .status(),
            500
        );
    });
}

fn a_masked_value_is_kept_by_a_put_and_cannot_be_changed(database: &Database) {
    block_on(async {
        let driver = &open(database).await;
        let site = masked(driver);
        let person = |id, phone: Option<&str>| resource("people", id, json!({"phone": phone}), json!({}));
        for (line, phone) in [
            ("PATCH /people/2", None),
            ("PATCH /people/2", Some("1")),
            ("PUT /people/2", Some("7")),
        ] {
            assert_eq!(
                site.send(line, &person(2, phone)).await.unwrap_err(),
                r#"403 Forbidden: "phone" cannot be changed. (at /data/attributes/phone)"#
            );
        }
        for id in [2, 3] {
            site.send(&format!("PUT /people/{id}"), &person(id, None))
                .await
                .unwrap();
        }
        assert_eq!(site.dump("id phone", "people").await, ["1 5", "2 1", "3 -", "4 4"]);
    });
}
