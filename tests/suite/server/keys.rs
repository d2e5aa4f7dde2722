//! Ids that are unique only within a tenant, and that a rule gives in a narrower type than the server does.

use resourceful::{Api, Resource};
use resourceful_server::sea_query::ExprTrait;
use resourceful_server::{Row, Server};
use serde_json::json;
use sqlx::FromRow;
use sqlx::postgres::PgPoolOptions;

use super::client::{Client, User, document, login, one, postgres, start};
use crate::sql::database::{Database, block_on, on_both};

on_both! {
    a_rule_follows_a_key_only_within_its_tenant,
}

#[derive(Resource, FromRow)]
#[resource(type = "vets")]
struct Vet {
    id: i32,
}

#[derive(Resource, FromRow)]
#[resource(type = "visits", patch = VisitPatch)]
struct Visit {
    id: i32,
    diagnosis: Option<String>,
    #[resource(relationship = Vet, rename = "vet")]
    vet_id: i32,
}

const SCHEMA: &str = "
    CREATE TABLE vets (team BIGINT, id INTEGER, login TEXT NOT NULL, PRIMARY KEY (team, id));
    CREATE TABLE visits (team BIGINT, id INTEGER, diagnosis TEXT, vet_id INTEGER NOT NULL, PRIMARY KEY (team, id));
    INSERT INTO vets VALUES (1, 1, 'ada'), (1, 2, 'bob'), (2, 1, 'xi'), (2, 2, 'ada');
    INSERT INTO visits VALUES (1, 1, NULL, 1), (1, 2, NULL, 2), (2, 1, NULL, 2)";

fn a_rule_follows_a_key_only_within_its_tenant(database: &Database) {
    let own = |user: &User, visit: &Row| visit.leads_to::<Vet, _>("vet_id", |vet| vet.column("login").eq(&user.name));
    block_on(async {
        let started = start!(database, SCHEMA, |pool| Server::with_login(Api::new(), pool, login)
            .resource::<Vet>(|rules| rules.public().tenant("team", |user| user.team))
            .resource::<Visit>(|rules| rules.tenant("team", |user| user.team).read(own)));
        assert_eq!(Client::new(started.unwrap()).user("ada").ids("/visits").await, "1");
    });
}

/// The rule's condition has the same text as the server's own test of the key, and one connection runs both.
#[test]
fn a_rules_integer_may_be_of_any_width() {
    let Some(database) = Database::postgres() else { return };
    let own = |_: &User, visit: &Row| visit.column("vet_id").eq(1_i32);
    block_on(async {
        postgres(&database, SCHEMA).await.close().await;
        let pool = PgPoolOptions::new().max_connections(1).connect(&database.url).await;
        let server = Server::with_login(Api::new(), pool.unwrap(), login)
            .resource::<Vet>(|rules| rules.public().tenant("team", |user| user.team))
            .resource::<Visit>(|rules| {
                rules
                    .public()
                    .tenant("team", |user| user.team)
                    .read_field("diagnosis", own)
            });
        let ada = Client::new(server.start().await.unwrap()).user("ada");

        ada.expect(204, "PATCH /visits/1/relationships/vet", one("vets/1"))
            .await;
        let change = document("visits/1", json!({"diagnosis": "Fleas"}));
        ada.expect(200, "PATCH /visits/1", change).await;
    });
}
