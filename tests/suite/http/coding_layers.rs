//! The compression layers of axum and actix-web, on either side of the middleware.

use axum::Router;
use axum::extract::Path;
use axum::routing::{get, post};
use resourceful::http::{Exchange, StatusCode};
use resourceful::{Result, actix_web4, axum08};
use serde_json::json;

use super::app::{self, NewShip};
use super::client::JSON_API;
use super::codings::{COMPRESSED, SLOW_DOWN, ZIP, unhex};
use super::servers::Server;

#[test]
fn a_layer_on_either_side_of_the_middleware_can_decode_a_body() {
    async fn by_exchange(exchange: Exchange, body: axum::body::Bytes) -> Result<String> {
        Ok(exchange.read::<NewShip>(&body)?.name)
    }
    let routes = || {
        Router::new()
            .route("/ships", post(app::create))
            .route("/names", post(by_exchange))
    };
    let layer = tower_http::decompression::RequestDecompressionLayer::new;
    let post = |server: &Server, path| {
        let request = server.post(path).header("Content-Encoding", "gzip");
        request.header("Content-Type", JSON_API).bytes(&unhex(ZIP)).send()
    };

    for router in [
        axum08::middleware(routes().layer(layer()), ()),
        axum08::middleware(routes(), ()).layer(layer()),
    ] {
        let server = Server::axum(router);
        assert_eq!(
            post(&server, "/ships").json()["data"]["attributes"],
            json!({"name": "Zip", "cost": 0})
        );
        assert_eq!(post(&server, "/names").text, "Zip");
    }
    assert_eq!(
        post(&Server::axum(axum08::middleware(routes(), ())), "/names").status,
        415
    );
}

#[test]
fn a_compression_layer_inside_the_middleware_does_not_cost_a_4xx_its_detail() {
    let routes = Router::new()
        .route("/own", get((StatusCode::TOO_MANY_REQUESTS, SLOW_DOWN)))
        .route("/ships/{id}", get(app::show))
        .layer(tower_http::compression::CompressionLayer::new());
    let server = Server::axum(axum08::middleware(routes, ()));

    for (path, status, detail) in [("/own", 429, SLOW_DOWN), ("/ships/9", 404, "There is no ship 9.")] {
        let answer = server.get(path).header("Accept-Encoding", "gzip").send();
        answer.is_error(status, detail);
        assert_eq!(answer.header("content-encoding"), "");
    }
}

#[test]
fn a_refusal_is_read_in_each_coding_that_the_frameworks_write() {
    let on_axum = async |Path(nth): Path<usize>| {
        let headers = [("content-encoding", COMPRESSED[nth].0), ("content-type", "text/plain")];
        (StatusCode::TOO_MANY_REQUESTS, headers, unhex(COMPRESSED[nth].1))
    };
    let on_actix_web = async |nth: actix_web::web::Path<usize>| {
        let (coding, digits) = COMPRESSED[*nth];
        actix_web::HttpResponse::TooManyRequests()
            .insert_header(("content-encoding", coding))
            .body(unhex(digits))
    };

    for server in [
        Server::axum(axum08::middleware(Router::new().route("/{nth}", get(on_axum)), ())),
        Server::actix_web(move || {
            let app = actix_web::App::new().route("/{nth}", actix_web::web::get().to(on_actix_web));
            app.wrap(actix_web::middleware::from_fn(actix_web4::middleware))
        }),
    ] {
        for nth in 0..COMPRESSED.len() {
            server.get(&format!("/{nth}")).send().is_error(429, SLOW_DOWN);
        }
    }
}
