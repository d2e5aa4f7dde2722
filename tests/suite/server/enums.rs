//! A relationship whose target is an enum of resources.

use resourceful::{Api, Ref, Resource};
use resourceful_server::Server;
use resourceful_server::sea_query::ExprTrait;
use serde_json::{Value, json};
use sqlx::FromRow;

use super::client::{Client, document, many, one, start};
use crate::sql::database::{Database, block_on, on_both};

on_both!(each_variant_is_served_under_its_own_rules);

#[derive(Resource)]
enum Subject {
    Photo(Photo),
    Song(Song),
}

#[derive(Resource, FromRow)]
#[resource(type = "photos", patch = PhotoPatch)]
#[resource(to_many(likes = Like, foreign_key = "subject_id", type_column = "subject_type"))]
struct Photo {
    id: i64,
}

#[derive(Resource, FromRow)]
#[resource(type = "songs")]
struct Song {
    id: i64,
}

#[derive(Resource, FromRow)]
#[resource(type = "likes", create = NewLike, patch = LikePatch)]
struct Like {
    id: i64,
    #[resource(relationship, type_column = "subject_type")]
    #[sqlx(json, try_from = "resourceful::sql::StoredLinkage")]
    subject: Ref<Subject>,
}

const SCHEMA: &str = "
    CREATE TABLE photos (id KEY, version BIGINT NOT NULL);
    CREATE TABLE songs (id KEY, is_public BOOLEAN);
    CREATE TABLE likes (id KEY, subject_type TEXT NOT NULL, subject_id BIGINT NOT NULL);
    CREATE INDEX likes_by_subject ON likes (subject_type, subject_id);
    INSERT INTO photos (version) VALUES (7);
    INSERT INTO songs (is_public) VALUES (true), (false)";

fn each_variant_is_served_under_its_own_rules(database: &Database) {
    block_on(async {
        let started = start!(database, SCHEMA, |pool| Server::new(Api::new(), pool)
            .resource::<Like>(|rules| rules.public())
            .resource::<Photo>(|rules| rules.public().version("version"))
            .resource::<Song>(|rules| rules.read(|(), song| song.column("is_public").eq(true))));
        let client = Client::new(started.unwrap());
        assert_eq!(client.service.warnings().count(), 0);

        for (subject, expected) in [
            ("photos/1", "201"),
            ("songs/1", "201"),
            ("songs/2", "404 /data/relationships/subject"),
        ] {
            let like = document("likes", json!({"subject": one(subject)}));
            assert_eq!(client.refusal("POST /likes", like).await, expected);
        }
        let included = client.get("/likes?include=subject&fields[photos]=").await["included"].take();
        assert_eq!(included, many(&["photos/1", "songs/1"])["data"]);
        assert_eq!(
            client.get("/likes/2/subject?include=likes").await["data"],
            one("songs/1")["data"]
        );
        assert_eq!(client.ids("/photos/1/likes").await, "1");
        let photo = client.send("GET /likes/1/subject", Value::Null).await;
        assert!(photo.header("etag").starts_with("\"v7."));

        client
            .expect(204, "PATCH /likes/2/relationships/subject", one("photos/1"))
            .await;
        assert_eq!(client.ids("/photos/1/relationships/likes").await, "1,2");
    });
}
