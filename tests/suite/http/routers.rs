//! The middleware among a program's other routes and layers, and routes however they are spelt.

use axum::Router;
use axum::extract::{MatchedPath, Path, Request};
use axum::http::StatusCode;
use axum::middleware::{Next, from_fn, map_request};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, patch};
use resourceful::axum08::{middleware, narrow};
use resourceful::http::Body;
use resourceful::{Api, Format, atomic};
use serde_json::json;

use super::app::{self, CREATED, Ship, ShipPatch, argo, new_ship};
use super::client::{JSON, JSON_API, error};
use super::servers::{Server, both};

fn ships<S: Clone + Send + Sync + 'static>() -> Router<S> {
    Router::new()
        .route("/ships", get(app::list).post(app::create))
        .route("/ships/{id}", get(app::show).patch(app::update))
}

/// Lets in whoever gives a name, and hides the cost from all but the owner.
async fn authorize(mut request: Request, next: Next) -> Response {
    match request.headers().get("authorization") {
        None => return StatusCode::UNAUTHORIZED.into_response(),
        Some(name) if name != "owner" => narrow(&mut request, |api| api.hide::<Ship>("cost")),
        Some(_) => {}
    }
    next.run(request).await
}

/// Each way to put the API in a router, with the prefix that it then has.
fn mountings(api: &Api) -> [(&'static str, Router); 7] {
    let api = || middleware(ships(), api.clone());
    let own = || {
        let pages = Router::new().route("/", get("home"));
        pages.route("/{slug}", get(async |Path(slug): Path<String>| slug))
    };
    [
        ("/v1", own().nest("/v1", api())),
        ("/v1", own().nest("/v1/", api())),
        ("/v1", own().nest_service("/v1", api())),
        ("/a/b", own().nest("/a", Router::new().nest("/b", api()))),
        ("/v1", own().nest("/v1", api()).fallback("elsewhere")),
        ("", own().merge(api())),
        ("", api().merge(own())),
    ]
}

#[test]
fn a_route_layer_outside_the_middleware_guards_the_api() {
    for (prefix, router) in mountings(&Api::new()) {
        let server = Server::axum(router.route_layer(from_fn(authorize)));
        let (all, one) = (format!("{prefix}/ships"), format!("{prefix}/ships/1"));

        for (method, path) in [
            ("GET", &all),
            ("POST", &all),
            ("HEAD", &one),
            ("PATCH", &one),
            ("DELETE", &one),
        ] {
            let answer = server
                .request(method, path)
                .typed(JSON_API, new_ship("Stowaway"))
                .send();
            assert_eq!(answer.status, 401, "{method} {path}");
        }
        assert!(!CREATED.lock().unwrap().contains(&"Stowaway".to_owned()));

        let get = |path: &str, caller| server.get(path).header("Authorization", caller).send();
        assert_eq!(get(&one, "owner").json()["data"], argo());
        assert_eq!(get(&one, "guest").json()["data"]["attributes"], json!({"name": "Argo"}));
        assert_eq!(
            (get("/", "guest").text, get("/about", "guest").text),
            ("home".into(), "about".into())
        );
    }
}

#[test]
fn a_path_that_only_the_inner_router_matches_does_not_get_past_a_route_layer() {
    // Stripping the prefix leaves `/ships/1`, although no outer route has this path.
    let nested = Router::new().nest("/v1/", middleware(ships(), ()));
    let server = Server::axum(nested.route_layer(from_fn(authorize)));
    server
        .get("/v1//ships/1")
        .send()
        .is_error(404, "There is nothing at \"/v1//ships/1\".");

    let rewrite = async |mut request: Request| {
        *request.uri_mut() = "/ships/1".parse().unwrap();
        request
    };
    let guarded = middleware(ships().route("/open", get("")), ()).route_layer(from_fn(authorize));
    let server = Server::axum(guarded.layer(map_request(rewrite)));
    assert_eq!(server.get("/nowhere").send().status, 404);
    assert_eq!(server.get("/open").header("Authorization", "owner").send().status, 404);
}

#[test]
fn a_method_override_works_however_the_api_is_mounted() {
    for (prefix, router) in mountings(&Api::new().format(Format::Flat)) {
        let router = router.method_not_allowed_fallback("not ours");
        let server = Server::axum(router.route_layer(from_fn(authorize)));
        let post = || {
            let body = json!({"data": {"type": "ships", "id": "1", "name": "Ark"}});
            server.post(&format!("{prefix}/ships/1")).typed(JSON, body)
        };

        for request in [post(), post().header("X-HTTP-Method-Override", "PATCH")] {
            let answer = request.header("Authorization", "owner").send();
            assert_eq!((answer.status, &answer.json()["data"]["name"]), (200, &json!("Ark")));
        }
        assert_eq!(post().send().status, 401);
    }
}

#[test]
fn a_handler_sees_each_path_parameter_once_and_its_own_pattern() {
    let echo =
        || get(async |pattern: MatchedPath, Path(all): Path<Vec<String>>| format!("{} {all:?}", pattern.as_str()));
    let routes = || {
        let behind = Router::new().route("/{deck}", echo());
        let routes = Router::new().route("/", echo()).route("/ships/{id}", echo());
        routes
            .route("/files/{*path}", echo())
            .nest("/decks", behind.clone())
            .nest_service("/holds", behind)
    };

    for api in [middleware(routes(), ()), middleware(middleware(routes(), ()), ())] {
        let server = Server::axum(Router::new().nest("/in/{fleet}", api));
        for (path, seen) in [
            ("/in/red", r#"/ ["red"]"#),
            ("/in/red/ships/a%2Fb", r#"/ships/{id} ["red", "a/b"]"#),
            ("/in/red/files/a/b", r#"/files/{*path} ["red", "a/b"]"#),
            ("/in/red/decks/2", r#"/decks/{deck} ["red", "2"]"#),
            ("/in/red/holds/2", r#"/in/{fleet}/holds/{deck} ["red", "2"]"#),
        ] {
            assert_eq!(server.get(path).send().text, seen);
        }
    }
}

#[test]
fn the_programs_own_fallbacks_still_answer() {
    let teapot = (StatusCode::IM_A_TEAPOT, "Try tea.");
    let routes = ships().method_not_allowed_fallback(teapot).fallback("inner");
    let docks = Router::new().route("/1", get("dock")).fallback("docks");
    let api = middleware(routes.nest("/docks", docks), ());
    let server = Server::axum(Router::new().nest("/v1", api).fallback("outer"));

    for (path, text) in [("/v1/tugs", "inner"), ("/v1/docks/2", "docks"), ("/tugs", "outer")] {
        assert_eq!(server.get(path).send().text, text);
    }
    server.request("DELETE", "/v1/ships").send().is_error(418, "Try tea.");

    let server = Server::axum(middleware(Router::new().fallback_service(ships::<()>()), ()));
    assert_eq!(server.get("/ships/1").send().json()["data"], argo());
}

async fn changed(_: Body<ShipPatch>) -> &'static str {
    "changed"
}

#[track_caller]
fn patch_statuses(server: &Server, path: &str) -> [u16; 2] {
    ["1", "2"].map(|id| {
        let body = json!({"data": {"type": "ships", "id": id}});
        server.request("PATCH", path).typed(JSON_API, body).send().status
    })
}

#[test]
fn another_id_in_the_body_is_409_however_the_route_is_spelt_in_axum() {
    let at = |pattern| Router::new().route(pattern, patch(changed));
    let wrapped = |routes| middleware(routes, ());
    for (path, router) in [
        ("/ships/1/", wrapped(at("/ships/{id}/"))),
        ("/ships/1", wrapped(at("/ships/{ship_id}"))),
        ("/ships/1", wrapped(at("/ships/{*id}"))),
        ("/ship-1", wrapped(at("/ship-{id}"))),
        ("/ships/1", wrapped(Router::new().nest("/ships/{id}", at("/")))),
        ("/ships/1", wrapped(Router::new().nest_service("/ships/{id}", at("/")))),
        ("/ships/1/", wrapped(Router::new().nest_service("/ships/{id}", at("/")))),
        ("/ships/1", Router::new().nest("/ships/{id}", wrapped(at("/")))),
        ("/ships/1", Router::new().nest_service("/ships/{id}", wrapped(at("/")))),
        (
            "/fleets/2/ships/1",
            Router::new().nest("/fleets/{id}", wrapped(at("/ships/{id}"))),
        ),
        ("/ships/1/", at("/ships/{id}/")),
    ] {
        assert_eq!(patch_statuses(&Server::axum(router), path), [200, 409], "{path}");
    }

    // These parameters are not the ship's id.
    for (path, pattern) in [
        ("/ports/1/flagship", "/ports/{id}/flagship"),
        ("/ships/1", "/ships/{berth_id}"),
    ] {
        assert_eq!(patch_statuses(&Server::axum(wrapped(at(pattern))), path), [200, 200]);
    }
}

#[test]
fn another_id_in_the_body_is_409_however_the_route_is_spelt_in_actix_web() {
    use actix_web::web::{resource, scope};

    for (path, prefix, pattern) in [
        ("/ships/1/", "", "/ships/{id}/"),
        ("/ships/1", "/ships/{id}", ""),
        ("/ships/1/", "/ships/{id}", "/"),
        ("/ships/1", "/ships", "/{shipId}"),
        ("/ships/1", "/ships", "/{id:[^/]+}"),
        ("/ships/1", "/ships", r"/{id:\d{1,9}}"),
        ("/ships/1.json", "/ships", "/{id}.json"),
    ] {
        let server = Server::actix_web(move || {
            let app = actix_web::App::new().service(scope(prefix).service(resource(pattern).patch(changed)));
            app.wrap(actix_web::middleware::from_fn(resourceful::actix_web4::middleware))
        });
        assert_eq!(patch_statuses(&server, path), [200, 409], "{prefix}{pattern}");
    }
}

#[test]
fn operations_take_no_query_parameter() {
    both(Api::new().extension(atomic::URI), |server| {
        let add = json!({"atomic:operations": [{"op": "add", "data": new_ship("Dove")["data"]}]});
        let post = |target| server.post(target).typed(atomic::MEDIA_TYPE, add.clone()).send();

        let errors = ["foo", "sort", "fields[ships]", "dryRun"].map(|name| {
            let mut error = error(400, "Atomic operations do not take this parameter.");
            error["source"] = json!({"parameter": name});
            error
        });
        post("/operations?foo=1&sort=name&fields%5Bships%5D=name&dryRun").is(400, JSON_API, json!({"errors": errors}));
        assert_eq!(post("/operations?&").status, 200);
    });
}

#[test]
fn a_refusal_by_negotiation_has_the_headers_of_a_cors_layer_outside_the_middleware() {
    let on_axum = middleware(ships(), ()).layer(tower_http::cors::CorsLayer::very_permissive());
    let on_actix_web = || {
        actix_web::App::new()
            .service(actix_web::web::resource("/ships").get(app::list).post(app::create))
            .wrap(actix_web::middleware::from_fn(resourceful::actix_web4::middleware))
            .wrap(actix_cors::Cors::permissive())
    };

    const ORIGIN: &str = "https://app.example";
    for server in [Server::axum(on_axum), Server::actix_web(on_actix_web)] {
        let modified = "application/vnd.api+json; v=2";
        for (status, request) in [
            (406, server.get("/ships").header("Accept", modified)),
            (415, server.post("/ships").typed(modified, new_ship("Dove"))),
            (404, server.get("/tugs")),
            (405, server.request("DELETE", "/ships")),
            (
                200,
                server
                    .request("OPTIONS", "/ships")
                    .header("Access-Control-Request-Method", "POST"),
            ),
        ] {
            let answer = request.header("Origin", ORIGIN).send();
            assert_eq!(
                (answer.status, answer.header("access-control-allow-origin")),
                (status, ORIGIN.into())
            );
        }
    }
}
