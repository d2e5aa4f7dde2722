//! Every refusal is an error document, whoever refused.

use resourceful::{Api, Limit};
use serde_json::json;

use super::app::new_ship;
use super::client::{JSON_API, error};
use super::servers::{EXPLAINS_PARAMETERS, Layout, both, both_in};

#[test]
fn a_resource_that_does_not_exist_is_404() {
    both(Api::new(), |server| {
        server.get("/ships/9").send().is_error(404, "There is no ship 9.")
    });
}

#[test]
fn an_id_that_no_resource_could_have_is_404() {
    both(Api::new(), |server| {
        for id in ["x", "-1", "01", "+1", "1,2", "99999999999999999999"] {
            let detail = format!("There is no resource of type ships with the id \"{id}\".");
            server.get(&format!("/ships/{id}")).send().is_error(404, &detail);
        }
        let answer = server.get("/flags/%FF").send();
        assert_eq!((answer.status, answer.header("content-type").as_str()), (404, JSON_API));
    });
}

#[test]
fn an_unknown_route_is_404() {
    for layout in [Layout::Wrapped, Layout::Nested] {
        both_in(layout, Api::new(), |server| {
            server
                .get("/v1/boats?a=b")
                .send()
                .is_error(404, "There is nothing at \"/v1/boats\".");
        });
    }
}

#[test]
fn a_wrong_method_is_405_with_allow() {
    for layout in [Layout::Wrapped, Layout::Nested] {
        both_in(layout, Api::new(), |server| {
            let answer = server.request("DELETE", "/v1/ships").send();
            answer.is_error(405, "DELETE is not allowed at \"/v1/ships\".");
            assert_eq!(answer.header("allow").replace(' ', ""), "GET,HEAD,POST");
        });
    }
}

#[test]
fn a_body_past_the_limit_is_413_whether_declared_or_chunked() {
    let body = new_ship("Dove").to_string();
    let detail = format!("This is past the limit of {} bytes in a body.", body.len());
    both(Api::new().limit(Limit::BodyBytes, body.len()), |server| {
        for (method, path, status) in [("POST", "/ships", 201), ("PUT", "/ships/1", 200)] {
            let request = || server.request(method, path).header("Content-Type", JSON_API);
            assert_eq!(
                (
                    request().body(&body).send().status,
                    request().chunks(&body).send().status
                ),
                (status, status)
            );
            request().body(format!("{body} ")).send().is_error(413, &detail);
            request().chunks(&format!("{body} ")).send().is_error(413, &detail);
            // The answer does not wait for the body. Rocket itself waits for its first 14 bytes.
            request().start_of(1 << 30, &body[..14]).send().is_error(413, &detail);
        }
    });
}

#[test]
fn the_only_limit_on_a_body_is_the_apis() {
    both(Api::new(), |server| {
        let body = new_ship("Dove").to_string() + &" ".repeat(3 << 20);
        assert_eq!(
            server
                .post("/ships")
                .header("Content-Type", JSON_API)
                .body(body)
                .send()
                .status,
            201
        );
    });
}

#[test]
fn a_bad_query_or_body_names_its_place() {
    both(Api::new(), |server| {
        let post = |document| server.post("/ships").typed(JSON_API, document).send();
        for (answer, status, source) in [
            (server.get("/ships?sort=nmae").send(), 400, json!({"parameter": "sort"})),
            (
                server.get("/ships?colour=red").send(),
                400,
                json!({"parameter": "colour"}),
            ),
            (
                server.post("/ships?sort=name").typed(JSON_API, new_ship("Dove")).send(),
                400,
                json!({"parameter": "sort"}),
            ),
            (
                server.get("/ships/1?sort=name").send(),
                400,
                json!({"parameter": "sort"}),
            ),
            (
                post(json!({"data": {"type": "boats"}})),
                409,
                json!({"pointer": "/data/type"}),
            ),
            (
                post(json!({"data": {"type": "ships", "id": "7", "attributes": {"name": ""}}})),
                403,
                json!({"pointer": "/data/id"}),
            ),
            (
                post(json!({"data": {"type": "ships", "attributes": {"name": 1}}})),
                422,
                json!({"pointer": "/data/attributes/name"}),
            ),
        ] {
            assert_eq!(
                (answer.status, &answer.json()["errors"][0]["source"]),
                (status, &source),
                "{answer:?}"
            );
        }
        for text in ["", "{\"data\":", "<html>"] {
            let answer = server.post("/ships").header("Content-Type", JSON_API).body(text).send();
            assert_eq!((answer.status, answer.header("content-type").as_str()), (400, JSON_API));
        }
    });
}

#[test]
fn a_patch_with_another_id_or_type_than_its_url_is_409() {
    both(Api::new(), |server| {
        for (kind, id, pointer) in [("ships", "2", "/data/id"), ("boats", "1", "/data/type")] {
            let sent = json!({"data": {"type": kind, "id": id}});
            let answer = server.request("PATCH", "/v1/ships/1").typed(JSON_API, sent).send();
            assert_eq!(
                (answer.status, &answer.json()["errors"][0]["source"]),
                (409, &json!({"pointer": pointer}))
            );
        }
    });
}

#[test]
fn a_rejection_by_the_frameworks_own_extractor_keeps_its_words() {
    both(Api::new(), |server| {
        let answer = server.get("/number/x").send();
        if !EXPLAINS_PARAMETERS {
            return answer.is_error(422, "");
        }
        let detail = answer.json()["errors"][0]["detail"].as_str().unwrap().to_owned();
        assert!(
            [400, 404].contains(&answer.status) && detail.contains("u8"),
            "{answer:?}"
        );
        answer.is_error(answer.status, &detail);
    });
}

#[test]
fn a_refusal_keeps_its_headers() {
    both(Api::new(), |server| {
        let answer = server.get("/own/429").send();
        answer.is_error(429, "Slow down.");
        assert_eq!(answer.header("retry-after"), "5");
        let answer = server.get("/locked").send();
        answer.is_error(401, "Who are you?");
        assert_eq!(answer.header("www-authenticate"), "Bearer");
    });
}

#[test]
fn the_cause_of_a_5xx_reaches_the_log_and_not_the_client() {
    both(Api::new(), |server| {
        for (path, status, cause) in [
            ("/broken", 500, "the disk is full"),
            ("/own/502", 502, "the password is wrong"),
            (
                "/misnamed/1",
                500,
                "to extract an id, name the route's parameter `{id}`",
            ),
        ] {
            let answer = server.get(path).send();
            answer.is(status, JSON_API, json!({"errors": [error(status, "")]}));
            assert_eq!(answer.header("x-cause"), cause);
        }
    });
}
