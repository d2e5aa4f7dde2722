//! What only actix-web has: an `Api` for each scope, and routes that take no HEAD.

use actix_web::middleware::{Condition, from_fn};
use actix_web::web::{self, Data, resource, scope};
use actix_web::{App, HttpResponse};
use resourceful::actix_web4::middleware;
use resourceful::{Api, Format};
use serde_json::json;

use super::app::{self, Ship, argo};
use super::servers::Server;

/// Whether each of the `App` and the scope has its `Api` in a `Data`, and whether each has the middleware.
#[derive(Clone, Copy, Debug)]
struct Setup {
    in_data: [bool; 2],
    wrapped: [bool; 2],
}

const PAIRS: [[bool; 2]; 4] = [[false, false], [false, true], [true, false], [true, true]];

fn serve(Setup { in_data, wrapped }: Setup, nearer: Api) -> Server {
    Server::actix_web(move || {
        let (app, v1) = (App::new(), scope("/v1"));
        let app = if in_data[0] {
            app.app_data(Data::new(Api::new()))
        } else {
            app.app_data(Api::new())
        };
        let v1 = if in_data[1] {
            v1.app_data(Data::new(nearer.clone()))
        } else {
            v1.app_data(nearer.clone())
        };

        let v1 = v1
            .service(resource("/ships/{id}").get(app::show))
            .service(resource("/careless").get(app::careless));
        app.service(v1.wrap(Condition::new(wrapped[1], from_fn(middleware))))
            .service(resource("/ships/{id}").get(app::show))
            .wrap(Condition::new(wrapped[0], from_fn(middleware)))
    })
}

#[test]
fn what_a_scopes_api_hides_is_hidden_in_either_wrapper() {
    for setup in PAIRS
        .into_iter()
        .flat_map(|in_data| PAIRS.map(|wrapped| Setup { in_data, wrapped }))
    {
        let server = serve(setup, Api::new().hide::<Ship>("cost").unwrap());
        let attributes = &server.get("/v1/ships/1").send().json()["data"]["attributes"];
        assert_eq!(attributes, &json!({"name": "Argo"}), "{setup:?}");
        assert_eq!(server.get("/ships/1").send().json()["data"], argo());
        if setup.wrapped.contains(&true) {
            server.get("/v1/careless").send().is_error(500, "");
        }
    }
}

#[test]
fn a_scopes_middleware_inside_the_apps_speaks_by_the_scopes_api_in_either_wrapper() {
    for in_data in PAIRS {
        let server = serve(
            Setup {
                in_data,
                wrapped: [true, true],
            },
            Api::new().format(Format::Flat),
        );
        assert_eq!(
            server.get("/v1/ships/1").send().json()["data"]["name"],
            "Argo",
            "{in_data:?}"
        );
    }
}

#[test]
fn head_goes_to_its_own_handler_and_otherwise_to_that_of_get() {
    let server = Server::actix_web(|| {
        App::new()
            .service(resource("/own").get(app::list).head(HttpResponse::Accepted))
            .service(scope("/{fleet}").route("/ships/{id}", web::get().to(app::show)))
            .wrap(from_fn(middleware))
    });
    assert_eq!(server.request("HEAD", "/own").send().status, 202);

    let (get, head) = (
        server.get("/red/ships/1").send(),
        server.request("HEAD", "/red/ships/1").send(),
    );
    assert_eq!(
        (head.status, head.header("content-length")),
        (200, get.text.len().to_string())
    );
}
