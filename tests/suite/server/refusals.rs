//! What the database refuses is a 4xx in our own words, with a pointer where the column is known.

use resourceful::{Api, Resource};
use resourceful_server::{Rules, Server};
use serde_json::{Value, json};
use sqlx::FromRow;

use super::client::{Client, document, operations, start};
use crate::sql::database::{Database, block_on, on_both};

on_both!(each_refusal_has_its_status_and_pointer);

#[derive(Resource, FromRow)]
#[resource(type = "rooms", create = NewRoom, patch = RoomPatch, client_ids)]
struct Room {
    id: String,
    door_code: Option<String>,
    floor: Option<String>,
    beds: Option<i32>,
    /// A foreign key that the struct does not know to be one.
    wing: Option<String>,
}

const SCHEMA: &str = "
    CREATE TABLE zz_wings (name TEXT PRIMARY KEY);
    CREATE TABLE rooms (id TEXT PRIMARY KEY, door_code VARCHAR(4) UNIQUE, floor TEXT NOT NULL,
        beds INTEGER CHECK (beds > 0), wing TEXT REFERENCES zz_wings);
    CREATE TABLE zz_stays (room TEXT REFERENCES rooms);
    INSERT INTO rooms (id, door_code, floor) VALUES ('a', '1234', 'g'), ('b', NULL, 'g');
    INSERT INTO zz_stays VALUES ('a')";

fn each_refusal_has_its_status_and_pointer(database: &Database) {
    block_on(async {
        let started = start!(database, SCHEMA, |pool| Server::new(Api::new(), pool)
            .resource::<Room>(Rules::public));
        let (client, is_sqlite) = (Client::new(started.unwrap()), database.url.starts_with("sqlite"));
        let before = client.get("/rooms").await;

        let mut cases = vec![
            (json!({"doorCode": "1234"}), "409 /data/attributes/doorCode"),
            (json!({"floor": null}), "422 /data/attributes/floor"),
            (json!({"beds": 0, "floor": "h"}), "422 /data/attributes/beds"),
        ];
        // SQLite has no lengths, and does not say which foreign key failed.
        cases.extend(match is_sqlite {
            true => vec![(json!({"wing": "x"}), "404")],
            false => vec![
                (json!({"wing": "x"}), "404 /data/attributes/wing"),
                (
                    json!({"doorCode": "12345", "floor": "12345"}),
                    "422 /data/attributes/doorCode",
                ),
            ],
        });
        for (mut fields, expected) in cases {
            assert_eq!(
                client
                    .refusal("PATCH /rooms/b", document("rooms/b", fields.clone()))
                    .await,
                expected
            );
            fields["floor"] = fields.get("floor").cloned().unwrap_or("g".into());
            let new = document("rooms/c", fields);
            assert_eq!(client.refusal("POST /rooms", new.clone()).await, expected);

            let words = client
                .send("POST /operations", operations([("add", new)]))
                .await
                .body
                .to_string();
            for word in ["zz_", "door_code", "constraint", "violates", "1234"] {
                assert!(!words.contains(word), "{words}");
            }
        }

        let taken = document("rooms/a", json!({"floor": "g"}));
        assert_eq!(client.refusal("POST /rooms", taken).await, "409 /data/id");
        assert_eq!(client.refusal("DELETE /rooms/a", Value::Null).await, "409");
        assert_eq!(client.get("/rooms").await, before);
    });
}
