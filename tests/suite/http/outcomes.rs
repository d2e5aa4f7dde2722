//! The status, headers and document of each way in which a request can succeed.

use resourceful::Api;
use serde_json::json;

use super::app::new_ship;
use super::client::JSON_API;
use super::servers::{Layout, both, both_in};

#[test]
fn an_empty_collection_is_an_array_and_an_empty_resource_is_null() {
    both(Api::new(), |server| {
        let answer = server.get("/ships?filter[name]=Nautilus").send();
        assert_eq!((answer.status, &answer.json()["data"]), (200, &json!([])));
        server
            .get("/flagship")
            .send()
            .is(200, JSON_API, json!({"data": null, "links": {"self": "/flagship"}}));
    });
}

#[test]
fn head_has_the_headers_of_get_and_no_body() {
    for layout in [Layout::Wrapped, Layout::Nested] {
        both_in(layout, Api::new(), |server| {
            // A document, our refusals, the router's, the framework's and the program's own.
            for path in [
                "ships?sort=name",
                "ships/1",
                "ships/1?sort=name",
                "ships/9",
                "tugs",
                "operations",
                "number/x",
                "own/429",
            ] {
                let path = format!("/v1/{path}");
                let (get, head) = (server.get(&path).send(), server.request("HEAD", &path).send());
                assert_eq!((head.status, head.text.as_str()), (get.status, ""), "{path}");
                for name in ["content-type", "content-length", "allow", "vary"] {
                    assert_eq!(head.header(name), get.header(name), "{name} of {path}");
                }
            }
        });
    }
}

#[test]
fn a_create_is_201_with_location_equal_to_the_self_link() {
    both(Api::new().base_url("https://example.com/v1"), |server| {
        let answer = server.post("/v1/ships").typed(JSON_API, new_ship("Dove")).send();
        let link = "https://example.com/v1/ships/4";
        let ship =
            json!({"type": "ships", "id": "4", "attributes": {"name": "Dove", "cost": 0}, "links": {"self": link}});
        assert_eq!(
            (
                answer.status,
                answer.header("location").as_str(),
                &answer.json()["data"]
            ),
            (201, link, &ship)
        );
    });
}

#[test]
fn without_a_base_url_location_follows_the_path_that_was_posted_to() {
    both(Api::new(), |server| {
        for prefix in ["", "/v1"] {
            let answer = server
                .post(&format!("{prefix}/ships?fields[ships]=name"))
                .typed(JSON_API, new_ship("Dove"))
                .send();
            assert_eq!(
                (answer.status, answer.header("location")),
                (201, format!("{prefix}/ships/4"))
            );
        }
    });
}

#[test]
fn a_patch_changes_what_is_sent_and_a_put_replaces_all() {
    both(Api::new(), |server| {
        let sent = json!({"data": {"type": "ships", "id": "1", "attributes": {"name": "Dove"}}});
        let ship = |cost| json!({"type": "ships", "id": "1", "attributes": {"name": "Dove", "cost": cost}});
        let answer = server.request("PATCH", "/ships/1").typed(JSON_API, sent).send();
        answer.is(200, JSON_API, json!({"data": ship(10), "links": {"self": "/ships/1"}}));
        assert_eq!(answer.header("location"), "");
        let answer = server
            .request("PUT", "/ships/1")
            .typed(JSON_API, new_ship("Dove"))
            .send();
        answer.is(200, JSON_API, json!({"data": ship(0)}));
    });
}

#[test]
fn a_delete_is_204_or_202_or_200_with_only_meta() {
    both(Api::new(), |server| {
        server.request("DELETE", "/ships/1").send().is_empty(204);
        server.request("DELETE", "/ships/2").send().is_empty(202);
        server
            .request("DELETE", "/ships/3")
            .send()
            .is(200, JSON_API, json!({"meta": {"scrapped": true}}));
        server
            .request("DELETE", "/ships/9")
            .send()
            .is_error(404, "There is no ship 9.");
    });
}

#[test]
fn deferred_work_is_202_and_may_have_a_document() {
    both(Api::new(), |server| {
        server
            .post("/ships/1/refit")
            .send()
            .is(202, JSON_API, json!({"meta": {"job": 7}}))
    });
}

#[test]
fn a_chunked_body_is_read() {
    both(Api::new(), |server| {
        let answer = server
            .post("/ships")
            .header("Content-Type", JSON_API)
            .chunks(&new_ship("Dove").to_string())
            .send();
        assert_eq!(
            (answer.status, &answer.json()["data"]["attributes"]),
            (201, &json!({"name": "Dove", "cost": 0}))
        );
    });
}

#[test]
fn an_id_in_the_path_is_decoded_once() {
    both(Api::new(), |server| {
        for (sent, id) in [
            ("a%2Fb%20c", "a/b c"),
            ("%2541", "%41"),
            ("a+b%2B", "a+b+"),
            ("a,b", "a,b"),
            ("%C3%A9", "é"),
            ("flags", "flags"),
        ] {
            let answer = server.get(&format!("/flags/{sent}")).send();
            answer.is(200, JSON_API, json!({"data": {"type": "flags", "id": id}}));
        }
    });
}
