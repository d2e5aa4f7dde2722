//! How a server must read what it is sent.

use resourceful::Api;
use serde_json::json;

use super::app::new_ship;
use super::client::JSON_API;
use super::servers::both;

#[test]
fn members_that_the_specification_does_not_define_and_at_members_are_ignored() {
    both(Api::new(), |server| {
        let attributes = json!({"name": "Dove", "@name": 1, "@cost": "many"});
        let data =
            json!({"type": "ships", "attributes": attributes, "relationships": {"@port": 1}, "name": "Crow", "+": 1});
        let answer = server
            .post("/ships")
            .typed(JSON_API, json!({"data": data, "extra": [], "@data": null}))
            .send();
        assert_eq!(
            (answer.status, answer.json()),
            (
                201,
                server.post("/ships").typed(JSON_API, new_ship("Dove")).send().json()
            )
        );
    });
}

#[test]
fn names_are_case_sensitive() {
    both(Api::new(), |server| {
        for query in ["fields[ships]=Name", "fields[Ships]=name", "sort=NAME", "Sort=name"] {
            assert_eq!(server.get(&format!("/ships?{query}")).send().status, 400, "{query}");
        }
        for (sent, status) in [
            (json!({"Data": new_ship("Dove")["data"]}), 400),
            (json!({"data": {"type": "Ships", "attributes": {"name": "Dove"}}}), 409),
            (
                json!({"data": {"type": "ships", "attributes": {"name": "Dove", "Cost": 1}}}),
                400,
            ),
        ] {
            assert_eq!(server.post("/ships").typed(JSON_API, sent).send().status, status);
        }
    });
}

#[test]
fn a_query_is_form_encoded_and_brackets_mean_the_same_encoded_or_not() {
    both(Api::new(), |server| {
        let plain = server
            .get("/ships?fields[ships]=name&filter[name]=Argo,Beagle&page[size]=1")
            .send()
            .json();
        let encoded = "/ships?fields%5Bships%5D=n%61me&filter%5bname%5d=Argo%2CBeagle&page%5Bsize%5D=1&";
        let encoded = server.get(encoded).send().json();
        assert_eq!(
            plain["data"],
            json!([{"type": "ships", "id": "1", "attributes": {"name": "Argo"}}])
        );
        assert_eq!((&encoded["data"], &encoded["meta"]), (&plain["data"], &plain["meta"]));
        let next = "/ships?fields%5Bships%5D=name&filter%5Bname%5D=Argo,Beagle&page%5Bnumber%5D=2&page%5Bsize%5D=1";
        assert_eq!(plain["links"]["next"], next);
        let answer = server.get("/ships?a+b%2Bc=1").send();
        assert_eq!(answer.json()["errors"][0]["source"], json!({"parameter": "a b+c"}));
    });
}

#[test]
fn a_parameter_that_the_server_does_not_know_is_400() {
    both(Api::new(), |server| {
        for name in ["colour", "myColour", "my:colour", "_"] {
            let answer = server.get(&format!("/ships?{name}=red")).send();
            assert_eq!(
                (answer.status, &answer.json()["errors"][0]["source"]),
                (400, &json!({"parameter": name}))
            );
        }
    });
}
