//! Rules by caller, by row and by field, through each way in.

use resourceful::{Api, Resource};
use resourceful_server::sea_query::ExprTrait;
use resourceful_server::{Allow, Row, Server};
use serde_json::{Value, json};
use sqlx::FromRow;

use super::client::{Client, User, document, login, many, one, operations, start};
use crate::sql::database::{Database, block_on, on_both};

on_both! {
    a_401_has_the_challenge_that_the_program_chose,
    a_row_that_a_caller_does_not_see_exists_by_no_way,
    a_row_must_meet_its_rule_after_a_write_too,
    the_far_end_of_a_relationship_keeps_its_rules,
    a_field_is_hidden_for_a_type_or_for_a_row,
    a_guarded_field_takes_only_its_stored_value,
    a_join_table_has_its_tenant,
}

#[derive(Resource, FromRow)]
#[resource(type = "boards", create = NewBoard, patch = BoardPatch)]
#[resource(to_many(cards = Card, foreign_key = "board_id", filter))]
struct Board {
    id: i64,
    #[resource(sort, filter)]
    budget: Option<i64>,
    #[resource(default)]
    closed: bool,
}

#[derive(Resource, FromRow)]
#[resource(type = "cards", create = NewCard, patch = CardPatch)]
#[resource(to_many(labels = Label, through(table = "card_labels", from = "card_id", to = "label_id"), filter))]
struct Card {
    id: i64,
    #[resource(filter)]
    owner: String,
    #[resource(sort, filter)]
    note: Option<String>,
    #[resource(relationship = Board, rename = "board", sort, filter)]
    board_id: Option<i64>,
}

#[derive(Resource, FromRow)]
#[resource(type = "labels", create = NewLabel, patch = LabelPatch, client_ids)]
struct Label {
    id: String,
}

const SCHEMA: &str = "
    CREATE TABLE boards (id KEY, team BIGINT NOT NULL, budget BIGINT, closed BOOLEAN NOT NULL);
    CREATE TABLE cards (id KEY, team BIGINT NOT NULL, owner TEXT NOT NULL, note TEXT,
        secret BOOLEAN NOT NULL DEFAULT false, board_id BIGINT REFERENCES boards);
    CREATE TABLE labels (id TEXT PRIMARY KEY);
    CREATE TABLE card_labels (team BIGINT NOT NULL, card_id BIGINT NOT NULL, label_id TEXT NOT NULL);
    INSERT INTO boards (team, budget, closed) VALUES (1, 50, true), (1, 70, false), (2, 90, false);
    INSERT INTO cards (team, owner, note, secret, board_id) VALUES
        (1, 'ada', 'b', false, 1), (1, 'bob', 'a', false, 1), (1, 'bob', 'c', true, 1), (2, 'xi', 'd', false, 3);
    INSERT INTO labels VALUES ('a/b %'), ('red');
    INSERT INTO card_labels VALUES (2, 1, 'red')";

fn own(user: &User, card: &Row) -> Allow {
    Allow::from(user.is_admin).or(card.column("owner").eq(&user.name))
}

async fn serve(database: &Database) -> Client<User> {
    let started = start!(database, SCHEMA, |pool| Server::with_login(Api::new(), pool, login)
        .resource::<Board>(|rules| {
            let rules = rules.public().tenant("team", |user| user.team);
            let rules = rules.read_field("budget", |user, _| user.is_admin);
            rules.write_field("closed", |user, _| user.is_admin)
        })
        .resource::<Card>(|rules| {
            let rules = rules
                .tenant("team", |user| user.team)
                .write(own)
                .read_field("note", own);
            rules.read(|user, card| own(user, card).or(card.column("secret").eq(false)))
        })
        .resource::<Label>(|rules| rules.public()));
    Client::new(started.unwrap())
}

fn a_401_has_the_challenge_that_the_program_chose(database: &Database) {
    block_on(async {
        let challenge = || http::HeaderValue::from_static(r#"Basic realm="cards""#);
        let started = start!(database, SCHEMA, |pool| Server::with_login(Api::new(), pool, login)
            .challenge(challenge()));
        let answer = Client::new(started.unwrap()).send("GET /cards", Value::Null).await;
        assert_eq!(answer.header("www-authenticate"), r#"Basic realm="cards""#);
    });
}

fn a_row_that_a_caller_does_not_see_exists_by_no_way(database: &Database) {
    block_on(async {
        let client = serve(database).await;
        let ada = client.user("ada");
        assert_eq!(
            client.send("GET /cards", Value::Null).await.header("www-authenticate"),
            "Bearer"
        );
        client.expect(401, "GET /nothing", Value::Null).await;

        assert_eq!(client.user("bob").ids("/cards").await, "1,2,3");
        assert_eq!(client.user("xroot").ids("/cards").await, "4");
        for target in ["/cards", "/boards/1/cards", "/boards/1/relationships/cards"] {
            assert_eq!(ada.ids(target).await, "1,2", "{target}");
        }
        assert_eq!(
            ada.get("/cards").await["meta"],
            client.user("cy").get("/cards").await["meta"]
        );
        assert_eq!(ada.ids("/boards?filter[cards.id]=3").await, "");
        assert_eq!(ada.ids("/boards?filter[cards][count]=2").await, "1");
        let board = ada.get("/boards/1?include=cards&withCount=cards").await;
        assert_eq!(board["included"].as_array().unwrap().len(), 2);
        assert_eq!(board["data"]["relationships"]["cards"]["meta"]["count"], 2);

        for card in ["cards/3", "cards/4"] {
            for (method, rest, body) in [
                ("GET", "", Value::Null),
                ("GET", "/board", Value::Null),
                ("GET", "/relationships/labels", Value::Null),
                ("PATCH", "", one(card)),
                ("PUT", "", document(card, json!({"owner": "ada"}))),
                ("PATCH", "/relationships/board", one("boards/2")),
                ("DELETE", "", Value::Null),
            ] {
                ada.expect(404, &format!("{method} /{card}{rest}"), body).await;
            }
            ada.expect(404, "POST /boards/2/relationships/cards", many(&[card]))
                .await;
            ada.expect(404, "POST /operations", operations([("update", one(card))]))
                .await;
        }
        let elsewhere = document("cards", json!({"owner": "ada", "board": one("boards/3")}));
        assert_eq!(
            ada.refusal("POST /cards", elsewhere).await,
            "404 /data/relationships/board"
        );
    });
}

fn a_row_must_meet_its_rule_after_a_write_too(database: &Database) {
    block_on(async {
        let ada = serve(database).await.user("ada");
        let before = ada.user("root").get("/cards").await;
        let for_bob = |name| document(name, json!({"owner": "bob"}));
        for (line, body) in [
            ("POST /cards", for_bob("cards")),
            ("PATCH /cards/1", for_bob("cards/1")),
            ("PUT /cards/1", for_bob("cards/1")),
            ("PATCH /cards/2", document("cards/2", json!({"owner": "ada"}))),
            ("DELETE /cards/2", Value::Null),
            ("POST /cards/2/relationships/labels", many(&["labels/red"])),
            ("POST /operations", operations([("update", for_bob("cards/1"))])),
        ] {
            ada.expect(403, line, body).await;
        }
        assert_eq!(ada.user("root").get("/cards").await, before);
        ada.expect(201, "POST /cards", document("cards", json!({"owner": "ada"})))
            .await;
    });
}

fn the_far_end_of_a_relationship_keeps_its_rules(database: &Database) {
    block_on(async {
        let ada = serve(database).await.user("ada");
        for (line, body) in [
            ("POST /boards/2/relationships/cards", many(&["cards/2"])),
            ("DELETE /boards/1/relationships/cards", many(&["cards/2"])),
            ("PATCH /boards/1/relationships/cards", many(&["cards/1"])),
            (
                "PATCH /boards/2",
                document("boards/2", json!({"cards": many(&["cards/2"])})),
            ),
            ("POST /boards", document("boards", json!({"cards": many(&["cards/2"])}))),
        ] {
            ada.expect(403, line, body).await;
        }

        // Bob's card stays, and the one that Ada does not see is not hers to drop.
        ada.expect(204, "PATCH /boards/1/relationships/cards", many(&["cards/2"]))
            .await;
        assert_eq!(ada.user("root").ids("/boards/1/cards").await, "2,3");
    });
}

fn a_field_is_hidden_for_a_type_or_for_a_row(database: &Database) {
    block_on(async {
        let ada = serve(database).await.user("ada");
        assert_eq!(
            ada.get("/boards/1").await["data"]["attributes"],
            json!({"closed": true})
        );
        for target in [
            "/boards?sort=budget",
            "/cards?filter[board.budget]=50",
            "/boards?fields[boards]=budget",
        ] {
            ada.expect(400, &format!("GET {target}"), Value::Null).await;
            ada.user("root").get(target).await;
        }

        let seen = [json!({"owner": "ada", "note": "b"}), json!({"owner": "bob"})];
        for (target, member) in [
            ("/cards", "data"),
            ("/boards/1/cards", "data"),
            ("/boards?include=cards", "included"),
        ] {
            let cards = ada.get(target).await[member].take();
            let attributes: Vec<_> = cards
                .as_array()
                .unwrap()
                .iter()
                .map(|it| it["attributes"].clone())
                .collect();
            assert_eq!(attributes, seen, "{target}");
        }
        assert_eq!(ada.get("/cards/2").await["data"]["attributes"], seen[1]);
        assert_eq!(ada.ids("/cards?filter[note]=a").await, "");
        assert_eq!(ada.ids("/cards?filter[note][null]=true").await, "2");

        // A PUT keeps what its caller was never shown.
        ada.expect(200, "PUT /boards/2", one("boards/2")).await;
        assert_eq!(
            ada.user("root").get("/boards/2").await["data"]["attributes"]["budget"],
            70
        );
    });
}

fn a_guarded_field_takes_only_its_stored_value(database: &Database) {
    block_on(async {
        let ada = serve(database).await.user("ada");
        let closed = |name, value| document(name, json!({"closed": value}));
        for (line, body, expected) in [
            (
                "PATCH /boards/1",
                closed("boards/1", false),
                "403 /data/attributes/closed",
            ),
            (
                "PUT /boards/1",
                closed("boards/1", false),
                "403 /data/attributes/closed",
            ),
            ("POST /boards", closed("boards", true), "403 /data/attributes/closed"),
            (
                "POST /operations",
                operations([("update", closed("boards/1", false))]),
                "403 /atomic:operations/0/data/attributes/closed",
            ),
            ("PATCH /boards/1", closed("boards/1", true), "200"),
            ("PUT /boards/1", one("boards/1"), "200"),
            ("POST /boards", one("boards"), "201"),
        ] {
            assert_eq!(ada.refusal(line, body).await, expected, "{line}");
        }
        assert_eq!(ada.get("/boards/1").await["data"]["attributes"]["closed"], true);
        ada.user("root")
            .expect(200, "PATCH /boards/1", closed("boards/1", false))
            .await;
    });
}

fn a_join_table_has_its_tenant(database: &Database) {
    block_on(async {
        let ada = serve(database).await.user("ada");
        assert_eq!(ada.ids("/cards/1/labels").await, "");
        ada.expect(204, "PATCH /cards/1/relationships/labels", many(&["labels/a/b %"]))
            .await;
        assert_eq!(ada.ids("/cards/1/relationships/labels").await, "a/b %");
        assert_eq!(ada.get("/labels/a%2Fb%20%25").await["data"]["id"], "a/b %");
    });
}
