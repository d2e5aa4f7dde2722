//! What stands beside linkage: a relationship's links, and an identifier's meta.

use std::sync::Arc;

use resourceful::model::Link;
use resourceful::{Api, Document, Format, FromResource, Lazy, Ref, Resource, TypedId, WithMeta};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{faults, read, written};

#[derive(Clone, Debug, PartialEq, Resource, FromResource)]
#[resource(type = "people")]
struct Person {
    id: u64,
    #[resource(sort)]
    name: String,
}

#[derive(Debug, PartialEq, Resource, FromResource)]
#[resource(type = "ships")]
struct Linked {
    id: u64,
    #[resource(relationship)]
    crew: Lazy<Vec<Ref<Person>>>,
    #[resource(link_of = crew, rename = "related")]
    #[serde(skip_serializing_if = "Option::is_none")]
    crew_url: Option<String>,
    #[resource(link_of = crew, rename = "next")]
    #[serde(skip_serializing_if = "Option::is_none")]
    more_crew: Option<Link>,
}

fn ship(relationships: Value) -> Value {
    json!({"data": {"type": "ships", "id": "1", "relationships": relationships}})
}

fn person(id: u32) -> Value {
    json!({"type": "people", "id": id.to_string()})
}

#[test]
fn the_links_of_a_relationship_are_read_and_written_back() {
    let unfetched = ship(json!({"crew": {"links": {"related": "/ships/1/crew"}}}));
    let linked: Linked = read(&unfetched).unwrap();
    assert_eq!(
        (&linked.crew, linked.crew_url.as_deref()),
        (&Lazy::NotFetched, Some("/ships/1/crew"))
    );
    assert_eq!(written(Document::one(&linked)), unfetched);

    let cut = ship(json!({"crew": {"data": [person(9)], "links": {"next": {"href": "?page=2", "title": "More"}}}}));
    let linked: Linked = read(&cut).unwrap();
    assert_eq!(linked.more_crew.as_ref().map(Link::href), Some("?page=2"));
    assert_eq!(written(Document::one(&linked)), cut);

    let whole = ship(json!({"crew": {"data": [], "links": {"next": null, "related": {"href": "/crew"}}}}));
    let linked: Linked = read(&whole).unwrap();
    assert_eq!((linked.more_crew, linked.crew_url.as_deref()), (None, Some("/crew")));
    assert_eq!(read::<Linked>(&ship(json!({}))).unwrap().crew_url, None);
}

#[test]
fn a_types_own_link_replaces_the_one_that_would_be_made() {
    let linked: Linked = read(&ship(json!({"crew": {"links": {"related": "/elsewhere"}}}))).unwrap();
    let api = Api::new().relationship_links(true);
    assert_eq!(
        Document::one(&linked).api(&api).to_string().unwrap(),
        r#"{"data":{"type":"ships","id":"1","relationships":{"crew":{"links":{"self":"/ships/1/relationships/crew","related":"/elsewhere"}}}}}"#
    );
}

#[test]
fn in_classic_the_related_link_is_the_href_or_the_template() {
    let api = Api::new().format(Format::Classic);
    for body in [
        json!({"ships": {"id": "1", "links": {"crew": {"href": "/crews/1"}}}}),
        json!({"ships": {"id": "1", "links": {"crew": ["9"]}}, "links": {"ships.crew": "/crews/{ships.id}"}}),
    ] {
        let linked: Linked = api.from_slice(body.to_string().as_bytes()).unwrap();
        assert_eq!((linked.crew_url.as_deref(), linked.more_crew), (Some("/crews/1"), None));
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Post {
    role: String,
}

fn post(role: &str) -> Post {
    Post { role: role.into() }
}

fn with_role(id: u32, role: &str) -> Value {
    json!({"type": "people", "id": id.to_string(), "meta": {"role": role}})
}

#[derive(Debug, PartialEq, Resource, FromResource)]
#[resource(type = "ships", create = NewManned, patch = MannedPatch, input(derive(Debug, PartialEq)))]
struct Manned {
    id: u64,
    #[resource(relationship)]
    crew: Lazy<Vec<WithMeta<Arc<Person>, Option<Post>>>>,
    #[resource(relationship)]
    captain: Option<WithMeta<Ref<Person>, Post>>,
    #[resource(relationship = Person)]
    owners: Vec<WithMeta<u64, Post>>,
}

fn manned() -> Value {
    let mut document = ship(json!({
        "crew": {"data": [with_role(9, "mate"), person(8), with_role(9, "cook")]},
        "captain": {"data": with_role(7, "master")},
        "owners": {"data": [with_role(6, "bank")]},
    }));
    document["included"] = json!([
        {"type": "people", "id": "9", "attributes": {"name": "Bo"}},
        {"type": "people", "id": "8", "attributes": {"name": "Ada"}},
    ]);
    document
}

#[test]
fn the_meta_of_identifiers_is_read_and_written_back() {
    let ship: Manned = read(&manned()).unwrap();
    let crew = Vec::from_iter(
        ship.crew
            .get()
            .unwrap()
            .iter()
            .map(|it| (&*it.value.name, it.meta.clone())),
    );
    assert_eq!(
        crew,
        [("Bo", Some(post("mate"))), ("Ada", None), ("Bo", Some(post("cook")))]
    );
    assert_eq!(ship.captain, Some(WithMeta::new(Ref::Id(7), post("master"))));

    let query = Api::new().query::<Manned>("include=crew").unwrap();
    assert_eq!(written(Document::one(&ship).query(&query)), manned());

    let linkage = written(Document::relationship(&ship, "owners"));
    assert_eq!(linkage, json!({"data": [with_role(6, "bank")]}));
    assert_eq!(
        read::<Vec<WithMeta<Ref<Person>, Post>>>(&linkage).unwrap(),
        [WithMeta::new(Ref::Id(6), post("bank"))]
    );
}

#[test]
fn meta_stays_with_its_identifier_when_a_query_sorts_and_cuts_the_linkage() {
    let mut document = manned();
    document["data"]["relationships"]["crew"]["data"] = json!([with_role(9, "mate"), with_role(8, "cook")]);
    let ship: Manned = read(&document).unwrap();

    let api = Api::new().extended_queries(true);
    let query = api.query::<Manned>("include=crew&sortIncluded[crew]=name&page[crew][size]=1");
    let document = written(Document::one(&ship).query(&query.unwrap()));
    assert_eq!(
        document["data"]["relationships"]["crew"]["data"],
        json!([with_role(8, "cook")])
    );
}

#[test]
fn a_request_carries_the_meta_of_a_relationship_that_holds_ids() {
    let patch = MannedPatch {
        id: 1,
        crew: None,
        captain: Some(Some(7)),
        owners: Some(vec![WithMeta::new(6, post("bank"))]),
    };
    let body = written(Document::request(&patch));
    assert_eq!(
        body,
        ship(json!({"captain": {"data": person(7)}, "owners": {"data": [with_role(6, "bank")]}}))
    );
    assert_eq!(read::<MannedPatch>(&body).unwrap(), patch);
}

#[test]
fn meta_that_is_missing_or_wrong_is_pointed_at() {
    let wrong = json!({"type": "people", "id": "6", "meta": {"role": 5}});
    let found = faults(read::<Manned>(&ship(
        json!({"captain": {"data": person(7)}, "owners": {"data": [wrong]}}),
    )));
    assert_eq!(
        found[0],
        r#"/data/relationships/captain/data: This identifier must have a "meta"."#
    );
    assert!(
        found[1].starts_with("/data/relationships/owners/data/0/meta/role: The meta of this identifier is not valid")
    );
    assert_eq!(found.len(), 2);
}

#[test]
fn meta_that_is_no_object_is_not_written() {
    #[derive(Resource)]
    #[resource(type = "ships")]
    struct Ranked {
        id: u64,
        #[resource(relationship = Person)]
        captain: WithMeta<u64, u8>,
    }

    let ship = Ranked {
        id: 1,
        captain: WithMeta::new(7, 1),
    };
    assert_eq!(Document::one(&ship).to_vec().unwrap_err().status(), 500);
}

#[test]
fn a_ref_gives_its_id_loaded_or_not() {
    #[derive(FromResource)]
    #[resource(type = "tags", client)]
    struct Tag {
        #[resource(id)]
        slug: String,
    }

    #[derive(FromResource)]
    #[resource(client)]
    enum Subject {
        Tag(Box<Tag>),
        Person(Person),
    }

    let tag = || Tag { slug: "a/b".into() };
    assert_eq!([Ref::new(tag()).id(), Ref::<Tag>::Id("c".into()).id()], ["a/b", "c"]);
    assert_eq!(Ref::new(Arc::new(tag())).id(), "a/b");
    assert_eq!(
        Ref::new(Subject::Tag(Box::new(tag()))).id(),
        TypedId::of::<Tag>(&"a/b".into())
    );

    let ada = Subject::Person(Person {
        id: 9,
        name: "Ada".into(),
    });
    assert_eq!(Ref::new(ada).id(), TypedId::of::<Person>(&9));
}
