//! Links and meta of resources and relationships.

use resourceful::{Api, Document, Lazy, Resource};
use serde_json::json;

use super::harbour::*;
use super::written;

#[test]
fn an_id_is_encoded_in_links_and_unchanged_in_itself() {
    struct Shown(&'static str);
    impl std::fmt::Display for Shown {
        fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            self.0.chars().try_for_each(|c| write!(f, "{c}"))
        }
    }
    #[derive(Resource)]
    #[resource(type = "countries")]
    struct ByDisplay {
        id: Shown,
    }
    let api = Api::new().base_url("https://example.com/v 1/");
    for (id, encoded) in [
        ("a/b c", "a%2Fb%20c"),
        ("\"é?#,%", "%22%C3%A9%3F%23%2C%25"),
        ("..", "%2E%2E"),
        ("a.b", "a.b"),
    ] {
        let link = format!("https://example.com/v%201/countries/{encoded}");
        let expected = json!({"data": {"type": "countries", "id": id, "links": {"self": link}}});
        assert_eq!(written(Document::one(&Country { id: id.into() }).api(&api)), expected);
        assert_eq!(written(Document::one(&ByDisplay { id: Shown(id) }).api(&api)), expected);
    }
}

#[derive(Resource)]
#[resource(type = "ports", computed(depth, meta), computed(dock_count, rename = "count", meta_of = docks))]
struct Harbour {
    id: u8,
    #[resource(relationship, rename = "sea docks")]
    docks: Lazy<Vec<Dock>>,
    #[resource(relationship, links)]
    ships: Lazy<Vec<Ship>>,
    #[resource(relationship = Country, links = false)]
    country: String,
    #[resource(meta)]
    edited_by: &'static str,
}

impl Harbour {
    fn depth(&self) -> u8 {
        self.id * 2
    }

    fn dock_count(&self) -> u8 {
        self.id + 1
    }
}

fn harbour() -> Harbour {
    Harbour {
        id: 7,
        docks: Lazy::NotFetched,
        ships: Lazy::NotFetched,
        country: "no".into(),
        edited_by: "Ada",
    }
}

#[test]
fn relationship_links_are_a_switch_on_the_api_and_on_each_relationship() {
    let links = |base: &str, name: &str| json!({"self": format!("{base}/ports/7/relationships/{name}"), "related": format!("{base}/ports/7/{name}")});
    assert_eq!(
        written(Document::one(&harbour())),
        json!({"data": {"type": "ports", "id": "7", "meta": {"editedBy": "Ada", "depth": 14}, "relationships": {
            "sea docks": {"meta": {"count": 8}},
            "ships": {"links": links("", "ships")},
            "country": {"data": id("countries", "no")},
        }}})
    );
    let api = Api::new().base_url("/v1").relationship_links(true);
    assert_eq!(
        written(Document::one(&harbour()).api(&api))["data"]["relationships"],
        json!({
            "sea docks": {"links": links("/v1", "sea%20docks"), "meta": {"count": 8}},
            "ships": {"links": links("/v1", "ships")},
            "country": {"data": id("countries", "no")},
        })
    );
}

#[test]
fn a_fieldset_takes_a_relationships_meta_with_it_and_leaves_the_resources() {
    let query = Api::new().query("fields[ports]=").unwrap();
    assert_eq!(
        written(Document::one(&harbour()).query(&query)),
        json!({"data": {"type": "ports", "id": "7", "meta": {"editedBy": "Ada", "depth": 14}}})
    );
}

#[test]
fn a_resource_can_have_links_of_its_own() {
    #[derive(Resource)]
    #[resource(type = "files", computed(url, link, rename = "self"))]
    struct File {
        id: u8,
        #[resource(link)]
        download: Option<String>,
    }
    impl File {
        fn url(&self) -> String {
            format!("/f/{}", self.id)
        }
    }
    let (file, api) = (
        File {
            id: 1,
            download: Some("/d/1".into()),
        },
        Api::new().base_url("/v1"),
    );
    assert_eq!(
        Document::one(&file).api(&api).to_string().unwrap(),
        r#"{"data":{"type":"files","id":"1","links":{"download":"/d/1","self":"/f/1"}}}"#
    );
}

#[test]
fn a_query_with_a_path_gives_a_self_link_that_the_program_can_replace() {
    let (ship, query) = (ship(1), Api::new().query("/ships/1").unwrap());
    assert_eq!(
        written(Document::one(&ship).query(&query))["links"],
        json!({"self": "/ships/1"})
    );
    let document = Document::one(&ship)
        .query(&query)
        .link("self", "/s/1")
        .link("describedby", "/openapi.json");
    assert_eq!(
        written(document)["links"],
        json!({"self": "/s/1", "describedby": "/openapi.json"})
    );
}
