//! A join table that is also a resource.

use resourceful::{Api, Resource};
use resourceful_server::{Rules, Server};
use serde_json::json;
use sqlx::FromRow;

use super::client::{Client, document, login, many, start};
use crate::sql::database::{Database, block_on, on_both};

on_both!(a_relationship_cannot_go_round_the_rules_of_its_join_table);

#[derive(Resource, FromRow)]
#[resource(type = "clubs", create = NewClub, patch = ClubPatch)]
#[resource(to_many(members = Pupil, through(table = "seats", from = "club_id", to = "pupil_id")))]
struct Club {
    id: i64,
}

#[derive(Resource, FromRow)]
#[resource(type = "pupils")]
struct Pupil {
    id: i64,
}

#[derive(Resource, FromRow)]
#[resource(type = "seats")]
struct Seat {
    id: i64,
}

const SCHEMA: &str = "
    CREATE TABLE clubs (id KEY, unused TEXT);
    CREATE TABLE pupils (id KEY, unused TEXT);
    CREATE TABLE seats (id KEY, club_id BIGINT NOT NULL, pupil_id BIGINT NOT NULL);
    INSERT INTO clubs (unused) VALUES (NULL);
    INSERT INTO pupils (unused) VALUES (NULL), (NULL);
    INSERT INTO seats (club_id, pupil_id) VALUES (1, 1)";

fn a_relationship_cannot_go_round_the_rules_of_its_join_table(database: &Database) {
    block_on(async {
        let started = start!(database, SCHEMA, |pool| Server::with_login(Api::new(), pool, login)
            .resource::<Club>(Rules::public)
            .resource::<Pupil>(Rules::public)
            .resource::<Seat>(|rules| rules
                .public()
                .create(|user, _| user.is_admin)
                .delete(|user, _| user.name != "bob")));
        let client = Client::new(started.unwrap());
        let [ada, bob, root] = ["ada", "bob", "root"].map(|name| client.user(name));
        let url = |method| format!("{method} /clubs/1/relationships/members");

        ada.expect(403, &url("POST"), many(&["pupils/2"])).await;
        ada.expect(403, &url("PATCH"), many(&["pupils/2"])).await;
        let club = document("clubs", json!({"members": many(&["pupils/2"])}));
        assert_eq!(
            ada.refusal("POST /clubs", club).await,
            "403 /data/relationships/members"
        );
        bob.expect(403, &url("DELETE"), many(&["pupils/1"])).await;
        bob.expect(403, &url("PATCH"), many(&[])).await;
        bob.expect(204, &url("PATCH"), many(&["pupils/1"])).await;
        assert_eq!(ada.ids("/clubs/1/members").await, "1");

        root.expect(204, &url("POST"), many(&["pupils/2"])).await;
        ada.expect(204, &url("DELETE"), many(&["pupils/1"])).await;
        assert_eq!(ada.ids("/clubs/1/members").await, "2");
    });
}
