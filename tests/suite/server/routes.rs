//! Which routes exist, the program's own, prefixes and formats.

use http::Method;
use resourceful::openapi::Route;
use resourceful::query::Endpoint;
use resourceful::{Api, Error, Format, Resource};
use resourceful_server::sea_query::{Expr, ExprTrait};
use resourceful_server::{Rules, Server};
use serde_json::{Value, json};
use sqlx::FromRow;

use super::client::{Client, document, one, operations, start};
use crate::sql::database::{Database, block_on, on_both};

on_both! {
    the_description_has_exactly_the_routes_that_answer,
    a_program_adds_a_route_or_replaces_one,
    links_are_right_whether_or_not_a_framework_cuts_the_prefix,
    each_request_can_have_its_own_format,
}

#[derive(Resource, FromRow)]
#[resource(type = "ships", create = NewShip, patch = ShipPatch)]
struct Ship {
    id: i64,
    #[resource(sort)]
    name: String,
    #[resource(relationship = Port, rename = "port")]
    port_id: Option<i64>,
}

#[derive(Resource, FromRow)]
#[resource(type = "ports", create = NewPort, patch = PortPatch)]
#[resource(to_many(ships = Ship, foreign_key = "port_id"))]
struct Port {
    id: i64,
}

#[derive(Resource, FromRow)]
#[resource(type = "logs", create = NewLog)]
struct Log {
    id: i64,
}

const SCHEMA: &str = "
    CREATE TABLE ports (id KEY, unused TEXT);
    CREATE TABLE ships (id KEY, name TEXT NOT NULL, port_id BIGINT REFERENCES ports);
    CREATE TABLE logs (id KEY, unused TEXT);
    INSERT INTO ports (unused) VALUES (NULL);
    INSERT INTO ships (name, port_id) VALUES ('Ada', 1), ('Cy', NULL), ('Bo', 1)";

fn the_description_has_exactly_the_routes_that_answer(database: &Database) {
    block_on(async {
        let started = start!(database, SCHEMA, |pool| Server::new(Api::new(), pool)
            .resource::<Ship>(|rules| rules
                .public()
                .routes(&[Route::List, Route::Update, Route::FetchRelated]))
            .resource::<Port>(|rules| rules.read(|_, _| true))
            .resource::<Log>(|rules| rules));
        let client = Client::new(started.unwrap());

        let mut described = Vec::new();
        for (path, item) in client.get("/openapi.json").await["paths"].as_object().unwrap() {
            let methods = item.as_object().unwrap().keys();
            described.extend(methods.map(|method| format!("{} {}", method.to_uppercase(), path.replace("{id}", "1"))));
        }
        let mut answering = Vec::new();
        for base in ["/ships", "/ports", "/logs", "/operations"] {
            for rest in [
                "",
                "/1",
                "/1/port",
                "/1/ships",
                "/1/relationships/port",
                "/1/relationships/ships",
            ] {
                for method in ["GET", "POST", "PATCH", "PUT", "DELETE"] {
                    let line = format!("{method} {base}{rest}");
                    let status = client.send(&line, Value::Null).await.status;
                    answering.extend((![404, 405].contains(&status)).then_some(line));
                }
            }
        }
        described.sort();
        answering.sort();
        assert_eq!(answering, described);
        assert_eq!(described.len(), 8, "{described:?}");

        assert_eq!(
            client.send("DELETE /ships/1", Value::Null).await.header("allow"),
            "PATCH"
        );
        for operation in [
            ("remove", json!({"ref": {"type": "ships", "id": "1"}})),
            ("add", one("ports")),
            ("add", one("logs")),
            (
                "update",
                json!({"ref": {"type": "ships", "id": "1", "relationship": "port"}, "data": null}),
            ),
        ] {
            client.expect(403, "POST /operations", operations([operation])).await;
        }
    });
}

fn a_program_adds_a_route_or_replaces_one(database: &Database) {
    block_on(async {
        let started = start!(database, SCHEMA, |pool| Server::new(Api::new(), pool)
            .resource::<Ship>(|rules| rules.public().endpoint(Endpoint::new().default_sort("name")))
            .resource::<Port>(Rules::public)
            .route(Method::GET, "/ships/adrift", async |tx, call| {
                let query = call.exchange().query::<Ship>()?;
                let page = tx.page(&query, Some(Expr::col("port_id").is_null())).await?;
                tx.respond_with_page(&query, &page).await
            })
            .route(Method::POST, "/ships/{id}/rename/{name}", async |tx, call| {
                let (id, name) = (call.id::<Ship>()?, call.parameter("name")?);
                let patch = ShipPatch {
                    id,
                    name: Some(name),
                    port_id: None,
                };
                let ship = tx.update::<Ship>(&id, patch).await?;
                if ship.name == "Titanic" {
                    return Err(Error::unprocessable("Not that name."));
                }
                tx.respond(&call.exchange().query_at(&Endpoint::single())?, &*ship)
                    .await
            })
            .route(Method::DELETE, "/ships/{id}", async |_, _| Err(Error::forbidden(
                "Scuttle it."
            ))));
        let client = Client::new(started.unwrap());

        assert_eq!(client.ids("/ships").await, "1,3,2");
        assert_eq!(client.ids("/ships/adrift").await, "2");
        client.expect(403, "DELETE /ships/1", Value::Null).await;

        let tag = client.send("GET /ships/1", Value::Null).await.header("etag").to_owned();
        client.expect(422, "POST /ships/1/rename/Titanic", Value::Null).await;
        let current = client.with("if-match", &tag);
        let renamed = current
            .expect(200, "POST /ships/1/rename/A%2FB?include=port", Value::Null)
            .await;
        assert_eq!(renamed["data"]["attributes"]["name"], "A/B");
        assert_eq!(renamed["included"][0]["id"], "1");
        current.expect(412, "POST /ships/1/rename/Late", Value::Null).await;
        assert!(client.get("/openapi.json").await["paths"]["/ships/{id}/rename/{name}"]["post"].is_object());
    });
}

fn links_are_right_whether_or_not_a_framework_cuts_the_prefix(database: &Database) {
    block_on(async {
        let serve = async |api: Api, schema| {
            let started = start!(database, schema, |pool| Server::new(api, pool)
                .resource::<Ship>(Rules::public)
                .resource::<Port>(Rules::public));
            Client::new(started.unwrap())
        };
        let second = "?page%5Bnumber%5D=2&page%5Bsize%5D=1";

        let client = serve(Api::new().base_url("https://example.com/api/v1"), SCHEMA).await;
        for path in ["/api/v1/ships", "/v1/ships", "/ships"] {
            let page = client.get(&format!("{path}?page[size]=1")).await;
            assert_eq!(
                page["links"]["next"],
                format!("https://example.com/api/v1/ships{second}")
            );
        }
        let created = client
            .send("POST /ships", document("ships", json!({"name": "Di"})))
            .await;
        assert_eq!(created.header("location"), "https://example.com/api/v1/ships/4");

        let client = serve(Api::new(), "SELECT 1").await;
        assert_eq!(client.get("/ships?page[size]=1").await["links"]["next"], second);
    });
}

fn each_request_can_have_its_own_format(database: &Database) {
    block_on(async {
        let started = start!(database, SCHEMA, |pool| Server::new(Api::new(), pool)
            .adapt(|api, head| api.format(Format::from_name(head.headers["x-format"].to_str().unwrap()).unwrap()))
            .resource::<Ship>(Rules::public)
            .resource::<Port>(Rules::public));
        let client = Client::new(started.unwrap()).with("content-type", "application/json");

        let classic = client.with("x-format", "classic");
        let two = json!({"ships": [{"name": "Di"}, {"name": "Ed", "links": {"port": "9"}}]});
        let refused = classic.expect(404, "POST /ships", two).await;
        assert_eq!(refused["errors"][0]["path"], "/ships/1/links/port");
        classic.expect(404, "GET /ships/1,4", Value::Null).await;
        assert_eq!(classic.get("/ships/2,1").await["ships"][0]["name"], "Cy");

        // In Flat, a POST to one resource is a PATCH.
        let flat = client.with("x-format", "flat");
        flat.expect(200, "POST /ships/2", json!({"data": {"id": "2", "name": "Fay"}}))
            .await;
        let jsend = client.with("x-format", "jsend").get("/ships/2").await;
        assert_eq!(
            (&jsend["status"], jsend.to_string().contains("Fay")),
            (&json!("success"), true)
        );
    });
}
