//! A full pool, a slow statement and lost connections, and what is logged.

use std::fmt::{Debug, Write};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use resourceful::{Api, Resource};
use resourceful_server::sea_query::Expr;
use resourceful_server::{Rules, Server};
use serde_json::{Value, json};
use sqlx::FromRow;
use sqlx::postgres::PgPoolOptions;
use tracing::span::{Attributes, Id, Record};

use super::client::{Client, document, postgres, sqlite, start};
use crate::sql::database::{Database, administer, block_on, on_both};

on_both!(a_statement_that_takes_too_long_is_a_503);

#[derive(Resource, FromRow)]
#[resource(type = "things", create = NewThing)]
struct Thing {
    id: i64,
    #[resource(filter)]
    name: String,
}

const SCHEMA: &str = "CREATE TABLE things (id KEY, name TEXT NOT NULL); INSERT INTO things (name) VALUES ('a')";

fn a_statement_that_takes_too_long_is_a_503(database: &Database) {
    let endless = "(WITH RECURSIVE up(n) AS (SELECT 1 UNION ALL SELECT n FROM up) SELECT count(*) FROM up) > 0";
    block_on(async {
        let started = start!(database, SCHEMA, |pool| Server::new(Api::new(), pool)
            .statement_timeout(Duration::from_millis(1500))
            .resource::<Thing>(|rules| rules
                .read(|_, _| true)
                .delete(move |_, _| Expr::cust(endless))));
        let client = Client::new(started.unwrap());

        let answer = client.send("DELETE /things/1", Value::Null).await;
        assert_eq!((answer.status, answer.header("retry-after")), (503, "1"));
        assert_eq!(client.ids("/things").await, "1");
    });
}

#[test]
fn a_full_pool_is_a_503_and_lost_connections_are_replaced() {
    let Some(database) = Database::postgres() else { return };
    block_on(async {
        postgres(&database, SCHEMA).await.close().await;
        let pool = PgPoolOptions::new().max_connections(1).test_before_acquire(false);
        let pool = pool
            .acquire_timeout(Duration::from_secs(2))
            .connect(&database.url)
            .await
            .unwrap();
        let server = Server::new(Api::new(), pool.clone()).resource::<Thing>(Rules::public);
        let client = Client::new(server.start().await.unwrap());

        let held = pool.acquire().await.unwrap();
        let answer = client.send("GET /things", Value::Null).await;
        assert_eq!((answer.status, answer.header("retry-after")), (503, "1"));
        drop(held);
        assert_eq!(client.ids("/things").await, "1");

        let others = "FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()";
        administer(&database.url, &format!("SELECT pg_terminate_backend(pid) {others}"));
        client
            .expect(201, "POST /things", document("things", json!({"name": "b"})))
            .await;
    });
}

/// Every field of the server's spans and events, as text.
#[derive(Clone, Default)]
struct Log(Arc<Mutex<String>>);

impl Log {
    fn visitor(&self) -> impl FnMut(&tracing::field::Field, &dyn Debug) {
        |field, value| _ = writeln!(self.0.lock().unwrap(), "{field}={value:?}")
    }
}

impl tracing::Subscriber for Log {
    fn enabled(&self, metadata: &tracing::Metadata<'_>) -> bool {
        metadata.target().starts_with("resourceful")
    }

    fn new_span(&self, span: &Attributes<'_>) -> Id {
        span.record(&mut self.visitor());
        Id::from_u64(1)
    }

    fn record(&self, _: &Id, values: &Record<'_>) {
        values.record(&mut self.visitor());
    }

    fn event(&self, event: &tracing::Event<'_>) {
        event.record(&mut self.visitor());
    }

    fn record_follows_from(&self, _: &Id, _: &Id) {}
    fn enter(&self, _: &Id) {}
    fn exit(&self, _: &Id) {}
}

#[test]
fn spans_hold_no_value_and_the_cause_of_a_500_is_logged() {
    let (database, log) = (Database::sqlite().unwrap(), Log::default());
    // With one subscriber, tracing would keep the answer of whichever thread first reached a span.
    let _second = tracing::Dispatch::new(Log::default());
    let _listening = tracing::subscriber::set_default(log.clone());
    block_on(async {
        let pool = sqlite(&database, SCHEMA).await;
        let server = Server::new(Api::new(), pool.clone()).resource::<Thing>(Rules::public);
        let client = Client::new(server.start().await.unwrap());
        client
            .expect(201, "POST /things", document("things", json!({"name": "secret"})))
            .await;
        client.get("/things?filter[name]=secret").await;
        client.expect(404, "GET /things/4321", Value::Null).await;

        sqlx::raw_sql("DROP TABLE things").execute(&pool).await.unwrap();
        let failure = client.expect(500, "GET /things", Value::Null).await;
        assert_eq!(
            failure,
            json!({"errors": [{"status": "500", "title": "Internal Server Error"}]})
        );
    });

    let log = log.0.lock().unwrap();
    for expected in [
        "method=POST",
        "route=\"/things/{id}\"",
        "status=404",
        "sql=\"INSERT INTO",
        "no such table",
    ] {
        assert!(log.contains(expected), "{expected} is not in {log}");
    }
    assert!(!log.contains("secret") && !log.contains("4321"), "{log}");
}

#[test]
fn a_column_can_be_added_while_the_server_runs() {
    let Some(database) = Database::postgres() else { return };
    block_on(async {
        let server = Server::new(Api::new(), postgres(&database, SCHEMA).await);
        let client = Client::new(server.resource::<Thing>(Rules::public).start().await.unwrap());
        for column in ["a", "b", "c"] {
            assert_eq!(client.ids("/things").await, "1");
            administer(&database.url, &format!("ALTER TABLE things ADD {column} integer"));
        }
    });
}
