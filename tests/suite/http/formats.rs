//! What each of the other formats changes in HTTP.

use std::time::{Duration, SystemTime};

use resourceful::{Api, Format, Limit};
use serde_json::{Value, json};

use super::client::{JSON, JSON_API, error};
use super::servers::{Layout, both, both_in};

fn api(format: Format) -> Api {
    Api::new()
        .format(format)
        .clock(|| SystemTime::UNIX_EPOCH + Duration::from_millis(1_660_148_245_620))
}

fn jarspec(status: &str, code: u16, data: Value) -> Value {
    json!({"status": status, "code": code, "data": data, "timestamp": "2022-08-10T16:17:25.620Z", "version": "1.0.0"})
}

#[test]
fn the_other_formats_speak_plain_json() {
    for (format, key) in [
        (Format::Flat, "data"),
        (Format::Jarspec, "data"),
        (Format::Classic, "ships"),
        (Format::JSend, "ships"),
    ] {
        both(api(format), |server| {
            let post = |accept, sent| {
                let answer = server
                    .post("/ships")
                    .header("Accept", accept)
                    .typed(sent, json!({key: {"name": "Dove"}}))
                    .send();
                assert_eq!(answer.header("content-type"), JSON);
                (answer.status, answer.header("location"))
            };
            assert_eq!(post(JSON, JSON), (201, "/ships/4".into()));
            assert_eq!(post("*/*", "application/json; charset=utf-8"), (201, "/ships/4".into()));
            // Jarspec has no name for 406 or 415.
            let refused = |status| (if format == Format::Jarspec { 400 } else { status }, String::new());
            assert_eq!(post(JSON_API, JSON), refused(406));
            assert_eq!(post(JSON, JSON_API), refused(415));
        });
    }
}

#[test]
fn errors_of_handlers_layers_and_the_framework_are_in_the_applications_format() {
    let nothing = "There is nothing at \"/boats\".";
    both(api(Format::JSend), |server| {
        let fail = |text| json!({"status": "fail", "data": {"request": text}});
        server.get("/ships/9").send().is(404, JSON, fail("There is no ship 9."));
        server.get("/boats").send().is(404, JSON, fail(nothing));
        server
            .get("/ships")
            .header("X-Inner", "refuse")
            .send()
            .is(403, JSON, fail("Keep out."));
        let answer = server.get("/broken").send();
        answer.is(
            500,
            JSON,
            json!({"status": "error", "message": "Internal Server Error", "code": 500}),
        );
        assert_eq!(answer.header("x-cause"), "the disk is full");
    });
    for format in [Format::Flat, Format::Classic] {
        both(api(format), |server| {
            server
                .get("/boats")
                .send()
                .is(404, JSON, json!({"errors": [error(404, nothing)]}))
        });
    }
    both(api(Format::Jarspec), |server| {
        let mut document = jarspec("not-found", 404, json!([error(404, nothing)]));
        document["message"] = nothing.into();
        server.get("/boats").send().is(404, JSON, document);
        let answer = server.request("DELETE", "/ships").send();
        assert_eq!((answer.status, &answer.json()["code"]), (400, &json!(400)));
    });
}

#[test]
fn envelopes_answer_200_with_null_where_the_others_answer_204() {
    for &format in Format::ALL {
        both(api(format), |server| {
            let envelope = |code| match format {
                Format::JSend => Some(json!({"status": "success", "data": null})),
                Format::Jarspec => Some(jarspec("ok", code, Value::Null)),
                _ => None,
            };
            for (method, path, bare, wrapped) in [
                ("DELETE", "/ships/1", 204, 200),
                ("POST", "/own/204", 204, 200),
                ("DELETE", "/ships/2", 202, 202),
            ] {
                let answer = server.request(method, path).send();
                match envelope(wrapped) {
                    Some(envelope) => answer.is(wrapped, JSON, envelope),
                    None => answer.is_empty(bare),
                }
            }
        });
    }
}

#[test]
fn jarspec_puts_pages_in_headers() {
    both(api(Format::Jarspec), |server| {
        let link =
            |number, relation| format!("</v1/ships?page%5Bnumber%5D={number}&page%5Bsize%5D=2>; rel=\"{relation}\"");
        let answer = server.get("/v1/ships?page[number]=2&page[size]=2").send();
        answer.is(
            200,
            JSON,
            jarspec("ok", 200, json!([{"id": "3", "name": "Calypso", "cost": 30}])),
        );
        assert_eq!(
            answer.header("link"),
            [link(1, "first"), link(1, "prev"), link(2, "last")].join(", ")
        );
        assert_eq!(answer.header("x-total-count"), "3");
        let answer = server.get("/v1/ships?page[number]=1&page[size]=2").send();
        assert_eq!(
            answer.header("link"),
            [link(1, "first"), link(2, "next"), link(2, "last")].join(", ")
        );
        for answer in [
            server.get("/ships/1").send(),
            server.get("/ships").header("Accept", "text/html").send(),
        ] {
            assert_eq!(answer.header("link") + &answer.header("x-total-count"), "");
        }
    });
}

#[test]
fn jarspec_takes_its_id_from_the_request() {
    both(api(Format::Jarspec), |server| {
        let id = "req \"7\"";
        for request in [
            server.get("/ships/1"),
            server.get("/ships/9"),
            server.get("/boats"),
            server.get("/ships?sort=x"),
            server.request("DELETE", "/ships/1"),
        ] {
            let answer = request.header("X-Request-Id", id).send();
            assert_eq!(
                (&answer.json()["id"], answer.header("x-request-id").as_str()),
                (&json!(id), id)
            );
        }
        assert_eq!(server.get("/ships/1").send().json().get("id"), None);
    });
}

#[test]
fn in_flat_a_post_stands_for_other_methods() {
    for layout in [Layout::Wrapped, Layout::Nested] {
        both_in(layout, api(Format::Flat), |server| {
            let ship = |cost| json!({"id": "1", "name": "Dove", "cost": cost});
            let post = || {
                server
                    .post("/v1/ships/1")
                    .typed(JSON, json!({"data": {"id": "1", "name": "Dove"}}))
            };
            assert_eq!(post().send().json()["data"], ship(10));
            assert_eq!(
                post().header("X-HTTP-Method-Override", "PATCH").send().json()["data"],
                ship(10)
            );
            let put = server.post("/v1/ships/1").header("X-HTTP-Method-Override", "put");
            assert_eq!(
                put.typed(JSON, json!({"data": {"name": "Dove"}})).send().json()["data"],
                ship(0)
            );
            post().header("X-HTTP-Method-Override", "DELETE").send().is_empty(204);

            let mut refusal = error(400, "A POST cannot stand for \"GET\", only for PATCH, PUT or DELETE.");
            refusal["source"] = json!({"header": "X-HTTP-Method-Override"});
            post()
                .header("X-HTTP-Method-Override", "GET")
                .send()
                .is(400, JSON, json!({"errors": [refusal]}));

            assert_eq!(
                server
                    .post("/v1/ships")
                    .typed(JSON, json!({"data": {"name": "Dove"}}))
                    .send()
                    .status,
                201
            );
            assert_eq!(server.post("/v1/ships/1/refit").send().status, 202);
            assert_eq!(
                server
                    .get("/v1/ships/1")
                    .header("X-HTTP-Method-Override", "DELETE")
                    .send()
                    .status,
                200
            );
        });
    }
}

#[test]
fn in_the_other_formats_a_post_is_a_post() {
    for format in [Format::JsonApi, Format::Classic] {
        both(api(format), |server| {
            assert_eq!(server.post("/ships/1").send().status, 405);
            assert_eq!(
                server
                    .post("/ships/1")
                    .header("X-HTTP-Method-Override", "DELETE")
                    .send()
                    .status,
                405
            );
        });
    }
}

#[test]
fn classic_takes_several_ids_in_one_url() {
    let flags = json!({"flags": [{"id": "no"}, {"id": "a,b"}, {"id": "é/"}]});
    both(api(Format::Classic).limit(Limit::PageSize, 4), |server| {
        server
            .get("/flags/no,a%2Cb,%6Eo,%C3%A9%2F")
            .send()
            .is(200, JSON, flags.clone());
        server
            .get("/flags/a%2Cb")
            .send()
            .is(200, JSON, json!({"flags": {"id": "a,b"}}));
        server
            .get("/flags/no,no")
            .send()
            .is(200, JSON, json!({"flags": [{"id": "no"}]}));
        let detail = "This is past the limit of 4 resources in a page (page size).";
        server
            .get("/flags/a,b,c,d,e")
            .send()
            .is(400, JSON, json!({"errors": [error(400, detail)]}));
    });
    both(api(Format::JSend), |server| {
        server
            .get("/flags/no,a%2Cb,%C3%A9%2F")
            .send()
            .is(200, JSON, json!({"status": "success", "data": flags}));
    });
}

#[test]
fn classic_has_a_vendor_media_type_with_a_version() {
    const VENDOR: &str = "application/vnd.fleet+json; version=2";
    both(api(Format::Classic).vendor("fleet", "2"), |server| {
        let post = |accept, sent| {
            server
                .post("/ships")
                .header("Accept", accept)
                .typed(sent, json!({"ships": {"name": "Dove"}}))
                .send()
        };
        for sent in [
            VENDOR,
            "application/vnd.fleet+json",
            "Application/VND.Fleet+JSON;Version=\"2\";charset=utf-8",
            JSON,
        ] {
            let answer = post(sent, sent);
            assert_eq!(
                (answer.status, answer.header("content-type").as_str()),
                (201, VENDOR),
                "{sent}"
            );
        }
        let old = "application/vnd.fleet+json; version=1";
        let answer = post(old, VENDOR);
        let detail = json!(format!("The version \"1\" is not supported. Send Accept: {VENDOR}"));
        assert_eq!((answer.status, &answer.json()["errors"][0]["detail"]), (406, &detail));
        assert_eq!(
            post(
                "application/vnd.fleet+json; version=1, application/vnd.fleet+json; version=2;q=0.1",
                VENDOR
            )
            .status,
            201
        );
        assert_eq!(post("application/vnd.other+json", VENDOR).status, 406);
        assert_eq!(post(VENDOR, old).status, 415);
    });
}
