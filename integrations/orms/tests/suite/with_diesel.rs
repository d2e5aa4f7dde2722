//! The Diesel example's handlers.

#[path = "../../examples/diesel/handlers.rs"]
mod handlers;
#[path = "../../examples/diesel/models.rs"]
mod models;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use diesel::connection::{InstrumentationEvent, SimpleConnection};
use diesel::{Connection, SqliteConnection};
use resourceful::{Api, Paging};
use serde_json::{Value, json};

use self::handlers::{Database, create_author, create_post, list_authors, update_post};
use crate::{body, ids, parsed};

fn new_post(title: &str, author: usize) -> Vec<u8> {
    let author = json!({"data": {"type": "authors", "id": author.to_string()}});
    body(
        json!({"type": "posts", "attributes": {"title": title, "summary": "Short"}, "relationships": {"author": author}}),
    )
}

/// Each author has two posts.
fn with_authors(count: usize) -> Database {
    let mut connection = SqliteConnection::establish(":memory:").unwrap();
    connection.batch_execute(models::TABLES).unwrap();
    let (api, database) = (Api::new(), Database(connection.into()));
    for author in 1..=count {
        let new = body(json!({"type": "authors", "attributes": {"name": format!("A{author}")}}));
        create_author(&api, &database, &new).unwrap();
        for title in ["Ebb", "Flood"] {
            create_post(&api, &database, &new_post(title, author)).unwrap();
        }
    }
    database
}

#[test]
fn a_patch_is_a_changeset_of_what_was_sent() {
    let (api, database) = (Api::new(), with_authors(2));
    let patch = |mut data: Value| {
        (data["type"], data["id"]) = ("posts".into(), "1".into());
        parsed(update_post(&api, &database, 1, &body(data)))["data"].take()
    };
    let attributes = |title, summary| json!({"title": title, "summary": summary, "likes": 1});

    assert_eq!(patch(json!({}))["attributes"], attributes("Ebb", Some("Short")));
    assert_eq!(
        patch(json!({"attributes": {"title": "Neap"}}))["attributes"],
        attributes("Neap", Some("Short"))
    );
    assert_eq!(
        patch(json!({"attributes": {"summary": null}}))["attributes"],
        attributes("Neap", None)
    );

    let moved = json!({"author": {"data": {"type": "authors", "id": "2"}}});
    assert_eq!(patch(json!({"relationships": moved}))["relationships"], moved);
}

#[test]
fn what_the_database_refuses_is_the_clients_fault() {
    let (api, database) = (Api::new(), with_authors(1));
    let taken = body(json!({"type": "authors", "attributes": {"name": "A1"}}));
    assert_eq!(create_author(&api, &database, &taken).unwrap_err().status(), 409);
    assert_eq!(
        create_post(&api, &database, &new_post("Lost", 9)).unwrap_err().status(),
        404
    );
    let patch = body(json!({"type": "posts", "id": "9", "attributes": {"likes": 2}}));
    assert_eq!(update_post(&api, &database, 9, &patch).unwrap_err().status(), 404);
}

#[tokio::test]
async fn includes_take_as_many_statements_for_any_number_of_rows() {
    for count in [2, 20] {
        let (database, statements) = (with_authors(count), Arc::new(AtomicUsize::new(0)));
        let counter = Arc::clone(&statements);
        database
            .0
            .lock()
            .unwrap()
            .set_instrumentation(move |event: InstrumentationEvent<'_>| {
                counter.fetch_add(
                    matches!(event, InstrumentationEvent::StartQuery { .. }).into(),
                    Ordering::Relaxed,
                );
            });

        let document = parsed(list_authors(&Api::new(), &database, "include=posts.author").await);
        assert_eq!(ids(&document["data"][1]["relationships"]["posts"]["data"]), "3 4");
        assert_eq!(document["included"].as_array().unwrap().len(), 2 * count);
        assert_eq!(statements.load(Ordering::Relaxed), 2);
    }
}

#[tokio::test]
async fn pages_are_by_number_and_what_is_not_applied_is_refused() {
    let (api, database) = (Api::new(), with_authors(3));
    let first = parsed(list_authors(&api, &database, "page[size]=2").await);
    let second = parsed(list_authors(&api, &database, first["links"]["next"].as_str().unwrap()).await);
    assert_eq!([ids(&first["data"]), ids(&second["data"])], ["1 2", "3"]);

    let by_cursor = parsed(list_authors(&Api::new().paging(Paging::Cursor), &database, "page[size]=2").await);
    for target in ["sort=-id", "filter[id]=1", by_cursor["links"]["next"].as_str().unwrap()] {
        assert_eq!(
            list_authors(&api, &database, target).await.unwrap_err().status(),
            400,
            "{target}"
        );
    }
}

#[test]
fn a_renamed_column_and_a_writable_to_many_go_with_diesels_derives() {
    use diesel::prelude::*;
    use models::{Post, authors};

    #[derive(Queryable, Selectable, resourceful::Resource)]
    #[diesel(table_name = authors)]
    #[resource(type = "writers", create = NewWriter, patch = WriterPatch)]
    #[resource(create_attr(derive(Insertable)), patch_attr(derive(AsChangeset)), input(diesel(table_name = authors)))]
    #[resource(to_many(posts = Post, create_attr(diesel(skip_insertion)), patch_attr(diesel(skip_update))))]
    struct Writer {
        id: i32,
        #[diesel(column_name = name)]
        #[resource(input(diesel(column_name = name)))]
        pen_name: String,
    }

    let connection = &mut with_authors(0).0.into_inner().unwrap();
    let new = json!({"type": "writers", "attributes": {"penName": "Ada"}});
    let new: NewWriter = resourceful::from_slice(&body(new)).unwrap();
    diesel::insert_into(authors::table)
        .values(&new)
        .execute(connection)
        .unwrap();

    let posts = json!({"posts": {"data": [{"type": "posts", "id": "5"}]}});
    let patch = json!({"type": "writers", "id": "1", "attributes": {"penName": "Bob"}, "relationships": posts});
    let patch: WriterPatch = resourceful::from_slice(&body(patch)).unwrap();
    diesel::update(authors::table.find(patch.id))
        .set(&patch)
        .execute(connection)
        .unwrap();

    let writer = authors::table.select(Writer::as_select()).first(connection).unwrap();
    assert_eq!((writer.id, &*writer.pen_name, patch.posts), (1, "Bob", Some(vec![5])));
}
