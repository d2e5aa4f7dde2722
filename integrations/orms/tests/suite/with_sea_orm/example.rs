//! The SeaORM example's handlers.

#[path = "../../../examples/sea_orm/entities.rs"]
mod entities;
#[path = "../../../examples/sea_orm/handlers.rs"]
mod handlers;

use resourceful::Api;
use sea_orm::{ConnectionTrait, Schema};
use serde_json::{Value, json};

use self::entities::{author, post};
use self::handlers::{create_author, create_post, list_posts, update_post};
use super::on_both;
use crate::{body, parsed};

/// Servers run handlers on several threads.
fn sendable<F: Future + Send>(future: F) -> F {
    future
}

#[tokio::test]
async fn a_post_is_created_published_and_listed() {
    on_both(async |database| {
        let (api, schema) = (&Api::new(), Schema::new(database.get_database_backend()));
        database
            .execute(&schema.create_table_from_entity(author::Entity))
            .await
            .unwrap();
        database
            .execute(&schema.create_table_from_entity(post::Entity))
            .await
            .unwrap();

        let ada = body(json!({"type": "authors", "attributes": {"name": "Ada"}}));
        let author = parsed(sendable(create_author(api, database, &ada)).await)["data"].take();
        assert_eq!(create_author(api, database, &ada).await.unwrap_err().status(), 409);

        let by = |id: &str| json!({"author": {"data": {"type": "authors", "id": id}}});
        let new = |id| body(json!({"type": "posts", "attributes": {"title": "Tides"}, "relationships": by(id)}));
        let draft = parsed(sendable(create_post(api, database, &new("1"))).await);
        assert_eq!(
            draft["data"]["attributes"],
            json!({"title": "Tides", "published": false})
        );
        assert_eq!(create_post(api, database, &new("9")).await.unwrap_err().status(), 409);
        assert_eq!(parsed(list_posts(api, database, "").await)["data"], json!([]));

        let patch = |id: &str, attributes: Value| body(json!({"type": "posts", "id": id, "attributes": attributes}));
        assert_eq!(
            parsed(update_post(api, database, 1, &patch("1", json!({}))).await),
            draft
        );
        let post = parsed(update_post(api, database, 1, &patch("1", json!({"published": true}))).await)["data"].take();
        for attributes in [json!({}), json!({"published": true})] {
            assert_eq!(
                update_post(api, database, 9, &patch("9", attributes))
                    .await
                    .unwrap_err()
                    .status(),
                404
            );
        }

        let listed = parsed(sendable(list_posts(api, database, "filter[author.name]=Ada&include=author")).await);
        assert_eq!(
            (&listed["data"], &listed["included"]),
            (&json!([post]), &json!([author]))
        );
    })
    .await;
}
