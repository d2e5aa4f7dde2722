//! 415 and 406.

use resourceful::{Api, Format, atomic};
use serde_json::json;

use super::app::{CREATED, argo, new_ship};
use super::client::{JSON, JSON_API};
use super::servers::{Layout, both, both_in};

const SEND: &str = "Send Content-Type: application/vnd.api+json";
const ACCEPT: &str = "Send Accept: application/vnd.api+json";

fn extended() -> Api {
    Api::new()
        .extension("https://example.com/a")
        .extension("https://example.com/b")
}

#[test]
fn accept_that_allows_the_media_type_is_served() {
    both(extended(), |server| {
        server
            .get("/ships/1")
            .send()
            .is(200, JSON_API, json!({"data": argo(), "links": {"self": "/ships/1"}}));
        for accept in [
            "",
            "*/*",
            "application/*",
            "Application/VND.API+JSON",
            "text/html, application/vnd.api+json",
            "text/html;q=1, */*;q=0.1",
            "text/html, image/gif, *; q=.2, */*; q=.2",
            "application/vnd.api+json;v=2, application/vnd.api+json",
            "application/vnd.api+json ; Q=0.001 , */*;q=0",
            "application/vnd.api+json;",
            ",, application/vnd.api+json,",
            r#"application/vnd.api+json; EXT="https://example.com/a https://example.com/b""#,
            r#"application/vnd.api+json; ext="https://example.com/c", application/vnd.api+json; ext="""#,
            r#"application/vnd.api+json; ext="https://example.com/\a"; q=0.5"#,
            "application/vnd.api+json; ext=https://example.com/a",
            "text/é, */*",
        ] {
            let answer = server.get("/ships/1").header("Accept", accept).send();
            assert_eq!(
                (answer.status, answer.header("content-type").as_str()),
                (200, JSON_API),
                "{accept}"
            );
        }
        let two_lines = server
            .get("/ships/1")
            .header("Accept", "application/vnd.api+json;v=2")
            .header("Accept", JSON_API);
        assert_eq!(two_lines.send().status, 200);
    });
}

#[test]
fn unknown_profiles_are_ignored() {
    let profiled = r#"application/vnd.api+json; profile="https://example.com/a,b;v=2 https://example.com/\"c""#;
    both(Api::new(), |server| {
        let answer = server
            .post("/ships")
            .header("Accept", profiled)
            .typed(profiled, new_ship("Dove"))
            .send();
        assert_eq!((answer.status, answer.header("content-type").as_str()), (201, JSON_API));
    });
}

#[test]
fn accept_with_only_modified_instances_is_406() {
    let fault = format!("The media type parameter \"v\" is not allowed, only ext and profile. {ACCEPT}");
    both(Api::new(), |server| {
        for accept in [
            "application/vnd.api+json;v=2",
            "application/vnd.api+json;v=2, */*",
            "application/vnd.api+json;q=0.5;v=2, application/vnd.api+json;w=1",
        ] {
            server
                .get("/ships/1")
                .header("Accept", accept)
                .send()
                .is_header_error(406, "Accept", &fault);
        }
    });
}

#[test]
fn accept_with_only_unsupported_extensions_is_406() {
    both(extended(), |server| {
        for (list, uri) in [
            ("https://example.com/a https://example.com/c", "c"),
            ("https://example.com/A", "A"),
        ] {
            let answer = server
                .get("/ships/1")
                .header("Accept", &format!("{JSON_API}; ext=\"{list}\""))
                .send();
            let detail = format!("The extension \"https://example.com/{uri}\" is not supported. {ACCEPT}");
            answer.is_header_error(406, "Accept", &detail);
        }
    });
}

#[test]
fn accept_that_leaves_out_the_media_type_is_406() {
    both(Api::new(), |server| {
        for accept in [
            "text/html",
            JSON,
            "*/*;q=0",
            "application/vnd.api+json;q=0.000, */*",
            "application/*;q=0, */*",
            "?",
        ] {
            let answer = server.get("/ships/1").header("Accept", accept).send();
            answer.is_header_error(
                406,
                "Accept",
                &format!("None of the accepted media types is served. {ACCEPT}"),
            );
        }
    });
}

#[test]
fn a_write_is_refused_before_it_happens_and_never_after() {
    for layout in [Layout::Wrapped, Layout::Bare] {
        both_in(layout, Api::new(), |server| {
            let answer = server
                .post("/ships")
                .header("Accept", "text/html")
                .typed(JSON_API, new_ship("Unwanted"))
                .send();
            assert_eq!(answer.status, 406);
            assert!(!CREATED.lock().unwrap().contains(&"Unwanted".into()));
            let answer = server
                .request("DELETE", "/ships/3")
                .header("Accept", "text/html")
                .send();
            answer.is(200, JSON_API, json!({"meta": {"scrapped": true}}));
        });
    }
}

#[test]
fn a_success_in_another_media_type_passes_through() {
    both(Api::new(), |server| {
        let answer = server.get("/openapi.json").header("Accept", JSON).send();
        assert_eq!(
            (
                answer.status,
                answer.header("content-type").as_str(),
                answer.text.as_str()
            ),
            (200, JSON, "{}")
        );
        let answer = server
            .get("/ships.csv?sort=-name")
            .header("Accept", "text/plain")
            .send();
        assert_eq!((answer.status, answer.text.as_str()), (200, "Calypso,Beagle,Argo"));
    });
}

#[test]
fn content_type_with_another_parameter_is_415_with_or_without_a_body() {
    both(Api::new(), |server| {
        for (parameter, fault) in [
            (
                "charset=utf-8",
                r#"The media type parameter "charset" is not allowed, only ext and profile."#,
            ),
            (
                "q=1",
                r#"The media type parameter "q" is not allowed, only ext and profile."#,
            ),
            ("profile", r#"The media type parameter "profile" is malformed."#),
            ("profile=\"open", r#"The media type parameter "profile" is malformed."#),
        ] {
            let (sent, detail) = (format!("{JSON_API}; {parameter}"), format!("{fault} {SEND}"));
            server
                .post("/ships")
                .typed(&sent, new_ship("Dove"))
                .send()
                .is_header_error(415, "Content-Type", &detail);
            server
                .get("/ships")
                .header("Content-Type", &sent)
                .send()
                .is_header_error(415, "Content-Type", &detail);
        }
    });
}

#[test]
fn content_type_with_an_unsupported_extension_is_415() {
    both(extended(), |server| {
        let post = |list| {
            server
                .post("/ships")
                .typed(&format!("{JSON_API};ext=\"{list}\""), new_ship("Dove"))
                .send()
        };
        assert_eq!(post("https://example.com/b https://example.com/a").status, 201);
        let detail = format!("The extension \"https://example.com/c\" is not supported. {SEND}");
        post("https://example.com/a https://example.com/c").is_header_error(415, "Content-Type", &detail);
    });
}

fn batch(ship: serde_json::Value) -> serde_json::Value {
    json!({"atomic:operations": [{"op": "add", "data": ship["data"]}]})
}

#[test]
fn an_applied_extension_is_named_in_both_directions_whatever_the_format() {
    for &format in Format::ALL {
        both(Api::new().format(format).extension(atomic::URI), |server| {
            let post = || server.post("/operations").header("Accept", atomic::MEDIA_TYPE);
            let ship = json!({"type": "ships", "id": "4", "attributes": {"name": "Dove", "cost": 0}});
            let answer = post().typed(atomic::MEDIA_TYPE, batch(new_ship("Dove"))).send();
            answer.is(200, atomic::MEDIA_TYPE, json!({"atomic:results": [{"data": ship}]}));

            let answer = post()
                .typed(atomic::MEDIA_TYPE, batch(json!({"data": {"type": "ships"}})))
                .send();
            assert_eq!((answer.status, answer.header("content-type").as_str()), (422, JSON_API));
            assert_eq!(
                answer.json()["errors"][0]["source"],
                json!({"pointer": "/atomic:operations/0/data"})
            );
        });
    }
}

#[test]
fn operations_are_415_unless_both_sides_name_the_extension() {
    for format in [Format::JsonApi, Format::Flat] {
        both(Api::new().format(format).extension(atomic::URI), |server| {
            let answer = server
                .post("/operations")
                .typed(JSON_API, batch(new_ship("Dove")))
                .send();
            let detail = format!(
                "The media type does not name the extension. Send Content-Type: {}",
                atomic::MEDIA_TYPE
            );
            assert_eq!(
                (answer.status, &answer.json()["errors"][0]["detail"]),
                (415, &json!(detail))
            );
        });
        both(Api::new().format(format), |server| {
            assert_eq!(
                server
                    .post("/operations")
                    .typed(atomic::MEDIA_TYPE, batch(new_ship("Dove")))
                    .send()
                    .status,
                415
            );
        });
    }
}

#[test]
fn the_jsonapi_member_takes_no_part_in_negotiation() {
    both(Api::new(), |server| {
        let mut sent = new_ship("Dove");
        sent["jsonapi"] = json!({"ext": ["https://example.com/unsupported"], "profile": ["https://example.com/p"]});
        let answer = server.post("/ships").typed(JSON_API, sent).send();
        assert_eq!((answer.status, answer.header("content-type").as_str()), (201, JSON_API));
    });
}

#[test]
fn a_body_in_another_media_type_is_415_and_told_what_to_send() {
    both(Api::new(), |server| {
        for (method, path) in [("POST", "/ships"), ("PUT", "/ships/1")] {
            let answer = server.request(method, path).typed(JSON, new_ship("Dove")).send();
            let detail = format!("The media type \"application/json\" is not supported. {SEND}");
            answer.is_header_error(415, "Content-Type", &detail);
            let answer = server.request(method, path).body(new_ship("Dove")).send();
            answer.is_header_error(415, "Content-Type", &format!("The request has no Content-Type. {SEND}"));
        }
        assert_eq!(
            server
                .post("/ships")
                .typed("APPLICATION/vnd.api+JSON", new_ship("Dove"))
                .send()
                .status,
            201
        );
    });
}

#[test]
fn content_type_on_a_get_and_a_body_on_a_delete_are_fine() {
    both(Api::new(), |server| {
        for media_type in [JSON_API, JSON, "text/plain; charset=latin1"] {
            assert_eq!(
                server.get("/ships").header("Content-Type", media_type).send().status,
                200
            );
            server
                .request("DELETE", "/ships/1")
                .typed(media_type, json!({}))
                .send()
                .is_empty(204);
        }
        let identifier = json!({"data": {"type": "ships", "id": "1"}});
        server
            .request("DELETE", "/ships/1")
            .typed(JSON_API, identifier)
            .send()
            .is_empty(204);
    });
}

#[test]
fn a_switch_takes_plain_json_and_a_charset() {
    both(Api::new().accept_json(true), |server| {
        for sent in [
            JSON,
            "application/json; charset=UTF-8",
            "application/vnd.api+json;charset=\"utf-8\"",
        ] {
            let answer = server
                .post("/ships")
                .header("Accept", sent)
                .typed(sent, new_ship("Dove"))
                .send();
            assert_eq!(
                (answer.status, answer.header("content-type").as_str()),
                (201, JSON_API),
                "{sent}"
            );
        }
        let answer = server
            .post("/ships")
            .typed("application/json; charset=utf-16", new_ship("Dove"))
            .send();
        answer.is_header_error(
            415,
            "Content-Type",
            &format!("The charset \"utf-16\" is not supported, only UTF-8. {SEND}"),
        );
        assert_eq!(
            server
                .get("/ships")
                .header("Accept", "application/vnd.api+json;v=2")
                .send()
                .status,
            406
        );
    });
}

#[test]
fn vary_is_added_to_what_other_layers_set() {
    both(Api::new(), |server| {
        for (method, path) in [
            ("GET", "/ships/1"),
            ("GET", "/ships/9"),
            ("DELETE", "/ships/1"),
            ("GET", "/own/429"),
        ] {
            let vary = server.request(method, path).send().header("vary");
            assert!(
                ["Accept, Origin", "Origin, Accept"].contains(&vary.as_str()),
                "{path}: {vary}"
            );
        }
    });
}
