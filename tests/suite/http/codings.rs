//! Compressed requests, and compression layers inside the middleware.

use axum::Router;
use axum::extract::Path;
use axum::routing::{get, post};
use resourceful::http::{Exchange, StatusCode};
use resourceful::{Api, Result, actix_web4, atomic, axum08};
use serde_json::json;

use super::app::{self, NewShip, new_ship};
use super::client::JSON_API;
use super::servers::{Server, both};

/// The create of a ship named Zip, in gzip.
const ZIP: &str = concat!(
    "1f8b0800000000000003ab564a492c4954b2aa562aa92c4855b2522acec82c2856d2514a2c2929ca",
    "4c2a2d492d0649e625e68224a3320b946a6b6b01b87ec81335000000"
);

const SLOW_DOWN: &str = "Slow down, you are going much too fast.";

/// That sentence, as Node.js and the zstd program compress it.
const COMPRESSED: [(&str, &str); 4] = [
    (
        "gzip",
        concat!(
            "1f8b08000000000000030bcec92f5748c92fcfd351a8cc2f55482c4a5548cfcf",
            "cc4b57c82d4dce5028c9cf57484b2c2ed1030088c423f027000000"
        ),
    ),
    (
        "deflate",
        "789c0bcec92f5748c92fcfd351a8cc2f55482c4a5548cfcfcc4b57c82d4dce5028c9cf57484b2c2ed1030018040dee",
    ),
    (
        "br",
        "1b2600c08c94aadb63844acf2936ba7e0371b90b0e3960ff972418961611aa40afcb236d92008664538f0e",
    ),
    (
        "zstd",
        "28b52ffd0458390100536c6f7720646f776e2c20796f752061726520676f696e67206d75636820746f6f20666173742ee42568b6",
    ),
];

fn unhex(digits: &str) -> Vec<u8> {
    let bytes = (0..digits.len())
        .step_by(2)
        .map(|at| u8::from_str_radix(&digits[at..at + 2], 16));
    bytes.collect::<Result<_, _>>().unwrap()
}

#[test]
fn a_body_that_nothing_decoded_is_415() {
    both(Api::new().extension(atomic::URI), |server| {
        let detail = "The content coding \"gzip\" is not supported. Send the body as it is.";
        for (method, path, media_type) in [
            ("POST", "/ships", JSON_API),
            ("PUT", "/ships/1", JSON_API),
            ("POST", "/operations", atomic::MEDIA_TYPE),
        ] {
            for codings in ["gzip", "identity, gzip"] {
                let request = server.request(method, path).header("Content-Encoding", codings);
                let answer = request.header("Content-Type", media_type).bytes(&unhex(ZIP)).send();
                answer.is_header_error(415, "Content-Encoding", detail);
            }
        }

        let plain = server.post("/ships").header("Content-Encoding", "Identity");
        assert_eq!(plain.typed(JSON_API, new_ship("Dove")).send().status, 201);
        assert_eq!(
            server.get("/ships").header("Content-Encoding", "gzip").send().status,
            200
        );
    });
}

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
