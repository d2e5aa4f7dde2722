//! `ETag`, `If-None-Match` and `If-Match`, with a version column and without one.

use resourceful::{Api, Resource};
use resourceful_server::Server;
use resourceful_server::sea_query::ExprTrait;
use serde_json::{Value, json};
use sqlx::FromRow;

use super::client::{Client, User, document, login, one, start};
use crate::sql::database::{Database, block_on, on_both};

on_both! {
    a_get_is_a_304_only_while_its_whole_answer_is_the_same,
    a_write_takes_a_tag_from_any_get_until_the_resource_changes,
    of_writers_with_one_tag_only_one_wins,
    no_tag_depends_on_a_hidden_value,
}

#[derive(Resource, FromRow)]
#[resource(type = "pages", create = NewPage, patch = PagePatch)]
struct Page {
    id: i64,
    text: String,
    #[resource(relationship = Author, rename = "author")]
    author_id: Option<i64>,
}

#[derive(Resource, FromRow)]
#[resource(type = "authors", create = NewAuthor, patch = AuthorPatch)]
struct Author {
    id: i64,
    text: String,
    wage: Option<i64>,
    phone: Option<String>,
}

const SCHEMA: &str = "
    CREATE TABLE authors (id KEY, text TEXT NOT NULL, wage BIGINT, phone TEXT);
    CREATE TABLE pages (id KEY, text TEXT NOT NULL, author_id BIGINT, version INTEGER NOT NULL DEFAULT 1);
    INSERT INTO authors (text) VALUES ('bob');
    INSERT INTO pages (text, author_id) VALUES ('one', 1)";

async fn serve(database: &Database) -> Client<User> {
    let started = start!(database, SCHEMA, |pool| Server::with_login(Api::new(), pool, login)
        .resource::<Page>(|rules| rules.public().version("version"))
        .resource::<Author>(|rules| {
            let rules = rules.public().read_field("wage", |user, _| user.is_admin);
            rules.read_field("phone", |user, author| author.column("text").eq(&user.name))
        }));
    Client::new(started.unwrap()).user("ada")
}

async fn tag(client: &Client<User>, target: &str) -> String {
    let answer = client.send(&format!("GET {target}"), Value::Null).await;
    assert_eq!((answer.status, answer.header("cache-control")), (200, "private"));
    assert!(answer.header("etag").starts_with('"'), "{target}");
    answer.header("etag").to_owned()
}

fn text(name: &str, text: impl Into<Value>) -> Value {
    document(name, json!({"text": text.into()}))
}

fn a_get_is_a_304_only_while_its_whole_answer_is_the_same(database: &Database) {
    block_on(async {
        let client = serve(database).await;
        let targets = ["/pages/1?include=author", "/authors", "/pages/1/author", "/authors/1"];
        for (round, target) in targets.into_iter().enumerate() {
            let (line, tag) = (format!("GET {target}"), tag(&client, target).await);
            let cached = client.with("if-none-match", &format!("\"other\", W/{tag}"));
            let answer = cached.send(&line, Value::Null).await;
            assert_eq!(
                (answer.status, answer.header("etag"), &answer.body),
                (304, &*tag, &Value::Null)
            );

            client
                .expect(200, "PATCH /authors/1", text("authors/1", round.to_string()))
                .await;
            cached.expect(200, &line, Value::Null).await;
        }
    });
}

fn a_write_takes_a_tag_from_any_get_until_the_resource_changes(database: &Database) {
    block_on(async {
        let client = serve(database).await;
        for (name, target) in [
            ("pages/1", "/pages/1?include=author&fields[pages]=author"),
            ("pages/1", "/pages/1/relationships/author"),
            ("authors/1", "/authors/1?fields[authors]="),
            ("authors/1", "/pages/1/author"),
        ] {
            let held = client.with("if-match", &tag(&client, target).await);
            let answer = held.send(&format!("PATCH /{name}"), text(name, target)).await;
            assert_eq!(answer.status, 200, "{target}");
            for method in ["PATCH", "PUT", "DELETE"] {
                held.expect(412, &format!("{method} /{name}"), text(name, "late")).await;
            }
            let next = client.with("if-match", answer.header("etag"));
            next.expect(200, &format!("PATCH /{name}"), text(name, "next")).await;
        }

        let (held, unlink) = (tag(&client, "/pages/1").await, "PATCH /pages/1/relationships/author");
        let weak = client.with("if-match", &format!("W/{held}"));
        weak.expect(412, unlink, json!({"data": null})).await;
        client
            .with("if-match", &held)
            .expect(204, unlink, json!({"data": null}))
            .await;
        client
            .with("if-match", &held)
            .expect(412, unlink, one("authors/1"))
            .await;
        client
            .with("if-match", "*")
            .expect(204, "DELETE /pages/1", Value::Null)
            .await;
        client
            .with("if-match", "*")
            .expect(404, "DELETE /pages/1", Value::Null)
            .await;
    });
}

fn of_writers_with_one_tag_only_one_wins(database: &Database) {
    block_on(async {
        let client = serve(database).await;
        for name in ["pages/1", "authors/1"] {
            let (tag, mut writers) = (tag(&client, &format!("/{name}")).await, tokio::task::JoinSet::new());
            for writer in 0..16 {
                let (client, body) = (client.with("if-match", &tag), text(name, writer.to_string()));
                writers.spawn(async move { client.send(&format!("PATCH /{name}"), body).await.status });
            }
            let mut statuses = writers.join_all().await;
            statuses.sort_unstable();
            assert_eq!(statuses, [vec![200], vec![412; 15]].concat(), "{name}");
        }
    });
}

fn no_tag_depends_on_a_hidden_value(database: &Database) {
    block_on(async {
        let ada = serve(database).await;
        let before = tag(&ada, "/authors/1").await;
        let change = |fields| document("authors/1", fields);
        ada.user("root")
            .expect(200, "PATCH /authors/1", change(json!({"wage": 5})))
            .await;
        ada.user("bob")
            .expect(200, "PATCH /authors/1", change(json!({"phone": "1"})))
            .await;
        assert_eq!(tag(&ada, "/authors/1").await, before);
    });
}
