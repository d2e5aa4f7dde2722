//! What is Rocket's own: several fairings, guards in any order, catchers, and a mounted service.

use std::sync::atomic::{AtomicBool, Ordering};

use resourceful::http::{Body, Id, Response};
use resourceful::rocket05::{self, Anyone};
use resourceful::{Api, Format, Query, Result};
use rocket::http::{Header, Status};
use rocket::request::{FromRequest, Outcome, Request};
use rocket::{Responder, catch, catchers, get, patch, post, routes};
use serde_json::json;

use super::app::{self, Ship, ShipPatch};
use super::client::{JSON, JSON_API, error};
use super::codings::{COMPRESSED, SLOW_DOWN, unhex};
use super::servers::launch;

#[get("/ships/<_>")]
async fn show(id: Id<Ship>, query: Query<Ship>) -> Result<Response> {
    app::show(id, query).await
}

#[test]
fn the_longest_base_decides_the_format_and_what_is_hidden_adds_up() {
    let outer = || rocket05::fairing("/", Api::new().hide::<Ship>("cost").unwrap());
    let inner = || rocket05::fairing("/flat/", Api::new().format(Format::Flat));
    let routes = || {
        ["/", "/flat", "/flatter"]
            .into_iter()
            .fold(rocket::build(), |app, base| app.mount(base, routes![show]))
    };

    for app in [
        routes().attach(outer()).attach(inner()),
        routes().attach(inner()).attach(outer()),
    ] {
        let server = launch(app);
        for path in ["/flat/ships/1", "//flat//ships/1/", "/%66lat/ships/1"] {
            assert_eq!(
                server.get(path).send().json()["data"],
                json!({"id": "1", "name": "Argo"}),
                "{path}"
            );
        }
        let missing = json!({"errors": [error(404, "There is no ship 9.")]});
        server.get("/flat/ships/9").send().is(404, JSON, missing);
        assert_eq!(
            server.get("/flatter/ships/1").send().json()["data"]["attributes"],
            json!({"name": "Argo"})
        );
    }
}

#[test]
fn a_request_that_negotiation_refuses_runs_no_handler_and_other_paths_are_left_alone() {
    static RAN: AtomicBool = AtomicBool::new(false);

    #[post("/sink")]
    fn sink() {
        RAN.store(true, Ordering::Relaxed);
    }

    let app = rocket::build().mount("/v1", routes![sink]);
    let server = launch(app.attach(rocket05::fairing("/v1", Api::new())));
    let refused = server
        .post("/v1/sink")
        .header("Content-Type", &format!("{JSON_API}; v=2"));
    assert_eq!((refused.send().status, RAN.load(Ordering::Relaxed)), (415, false));

    for path in ["/elsewhere", "/__resourceful/refused"] {
        let answer = server.get(path).send();
        assert_eq!(
            (answer.status, &*answer.header("content-type")),
            (404, "text/html; charset=utf-8")
        );
    }
}

#[test]
fn a_guard_that_narrows_too_late_fails_the_request() {
    struct Guest;

    #[rocket::async_trait]
    impl<'r> FromRequest<'r> for Guest {
        type Error = ();

        async fn from_request(request: &'r Request<'_>) -> Outcome<Self, ()> {
            rocket05::narrow(request, |api| api.hide::<Ship>("cost"));
            Outcome::Success(Self)
        }
    }

    #[get("/ships/<_>")]
    async fn late(id: Id<Ship>, query: Query<Ship>, _guest: Guest) -> Result<Response> {
        app::show(id, query).await
    }

    let app = || rocket::build().mount("/", routes![late]);
    for app in [
        app().attach(rocket05::fairing("/", Api::new())),
        app().manage(Api::new()),
    ] {
        launch(app).get("/ships/1").send().is_error(500, "");
    }
}

#[test]
fn rockets_own_parameters_catchers_and_optional_guards_work_beside_ours() {
    #[patch("/fleets/<_fleet>/ships/<id>", data = "<patch>")]
    async fn update(_fleet: &str, id: u64, query: Query<Ship>, patch: Body<ShipPatch>) -> Result<Response> {
        app::update(Id(id), query, patch).await
    }

    #[get("/lenient")]
    fn lenient(query: Option<Query<Ship>>) -> Result<&'static str, Status> {
        query.map(|_| "understood").ok_or(Status::Gone)
    }

    #[catch(410)]
    fn gone() -> &'static str {
        "It sank."
    }

    let app = rocket::build()
        .mount("/", routes![update, lenient])
        .register("/", catchers![gone]);
    let server = launch(app.attach(rocket05::fairing("/", Api::new())));
    for (id, status) in [("1", 200), ("2", 409)] {
        let patch = json!({"data": {"type": "ships", "id": id}});
        assert_eq!(
            server
                .request("PATCH", "/fleets/2/ships/1")
                .typed(JSON_API, patch)
                .send()
                .status,
            status
        );
    }
    server.get("/lenient?sort=nmae").send().is_error(410, "It sank.");
}

#[test]
fn a_refusal_is_read_in_each_coding() {
    #[derive(Responder)]
    #[response(status = 429, content_type = "plain")]
    struct Compressed(Vec<u8>, Header<'static>);

    #[get("/<nth>")]
    fn compressed(nth: usize) -> Compressed {
        Compressed(
            unhex(COMPRESSED[nth].1),
            Header::new("content-encoding", COMPRESSED[nth].0),
        )
    }

    let app = rocket::build().mount("/", routes![compressed]);
    let server = launch(app.attach(rocket05::fairing("/", Api::new())));
    for nth in 0..COMPRESSED.len() {
        server.get(&format!("/{nth}")).send().is_error(429, SLOW_DOWN);
    }
}

#[test]
fn a_mounted_service_gets_the_rest_of_the_url_as_it_was_sent_and_its_answer_is_kept() {
    let echo = async |uri: http::Uri, body: String| (http::StatusCode::IM_A_TEAPOT, format!("{uri} {body}"));
    let service = rocket05::service::<Anyone>(axum::Router::new().fallback(echo));
    let app = rocket::build().mount("/a/b", service).mount("/a/b", routes![show]);
    let server = launch(app.attach(rocket05::fairing("/", Api::new())));

    let body = "long enough for several chunks, and for what Rocket peeks at ".repeat(20);
    let answer = server.post("/a/b/x%2Fy/%2C?q=%26+").chunks(&body).send();
    assert_eq!((answer.status, answer.text), (418, format!("/x%2Fy/%2C?q=%26+ {body}")));
    assert_eq!(server.get("/a/b").send().text, "/ ");
    assert_eq!(server.get("/a/b/ships/1").send().json()["data"], app::argo());
}

#[test]
fn a_form_cannot_choose_the_method_that_a_mounted_service_sees() {
    let echo = async |method: http::Method| method.to_string();
    let service = rocket05::service::<Anyone>(axum::Router::new().fallback(echo));
    let server = launch(rocket::build().mount("/", service));

    let form = |method| {
        server
            .request(method, "/ships/1")
            .header("Content-Type", "application/x-www-form-urlencoded")
    };
    assert_eq!(form("POST").chunks("_method=DELETE").send().text, "POST");
    assert_eq!(form("DELETE").send().text, "DELETE");
}
