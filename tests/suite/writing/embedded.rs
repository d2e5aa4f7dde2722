//! Flat copies the bytes of a resource that it has embedded before.

use resourceful::{Api, Document, Format, Resource};

#[derive(Resource)]
#[resource(type = "people")]
struct Person {
    id: usize,
    name: String,
    bio: String,
    #[resource(relationship = Person)]
    friends: Vec<usize>,
    #[resource(relationship = Person)]
    mentor: usize,
}

#[test]
fn a_resource_that_is_embedded_again_has_the_fields_of_its_new_place() {
    let person = |id| Person {
        id,
        name: "Ada".into(),
        bio: "Sails.".into(),
        friends: vec![1, 1],
        mentor: 1,
    };
    let (first, second) = (person(0), [person(1)]);
    let query = "include=friends,mentor&fields[friends]=name&fields[mentor]=bio,mentor";
    let query = Api::new().format(Format::Flat).query(query).unwrap();
    assert_eq!(
        Document::one(&first)
            .side_load(&second)
            .query(&query)
            .to_string()
            .unwrap(),
        concat!(
            r#"{"data":{"id":"0","name":"Ada","bio":"Sails.","#,
            r#""friends":[{"id":"1","name":"Ada"},{"id":"1","name":"Ada"}],"#,
            r#""mentor":{"id":"1","bio":"Sails.","mentor":{"id":"1"}}}}"#
        )
    );
}

/// Its 3,200 copies are few, but they would take 320 MB.
#[test]
fn copies_of_large_resources_count_by_their_bytes() {
    let friends = |id| (0..8).filter(|other| *other != id).collect();
    let person = |id| Person {
        id,
        name: String::new(),
        bio: "a".repeat(100_000),
        friends: friends(id),
        mentor: 0,
    };
    let people: Vec<_> = (0..8).map(person).collect();
    let query = Api::new()
        .format(Format::Flat)
        .query("include=friends.friends.friends")
        .unwrap();
    assert_eq!(
        Document::many(&people)
            .query(&query)
            .to_vec()
            .map(|body| body.len())
            .unwrap_err()
            .to_string(),
        "400 Bad Request: This is past the limit of 100 times a document's size in copies of shared resources. \
         (at include)"
    );
}

#[test]
fn a_resource_that_ended_a_list_is_copied_without_the_bracket() {
    let person = |id| Person {
        id,
        name: String::new(),
        bio: String::new(),
        friends: vec![2],
        mentor: 2,
    };
    let (people, friend) = ([person(0), person(1)], [person(2)]);
    let query = Api::new()
        .format(Format::Flat)
        .query("include=friends&fields[people]=friends&fields[friends]=")
        .unwrap();
    assert_eq!(
        Document::many(&people)
            .side_load(&friend)
            .query(&query)
            .to_string()
            .unwrap(),
        r#"{"data":[{"id":"0","friends":[{"id":"2"}]},{"id":"1","friends":[{"id":"2"}]}]}"#
    );
}

/// 20 MB, of which nothing is a copy.
#[test]
fn a_resource_is_measured_with_the_fields_that_it_is_embedded_with() {
    let person = |id, mentor| Person {
        id,
        name: String::new(),
        bio: "a".repeat(100_000),
        friends: vec![],
        mentor,
    };
    let (pupils, mentors): (Vec<_>, Vec<_>) = (0..200).map(|id| (person(id, id + 200), person(id + 200, 0))).unzip();
    let query = Api::new()
        .format(Format::Flat)
        .query("include=mentor&fields[people]=mentor&fields[mentor]=bio")
        .unwrap();
    let body = Document::many(&pupils)
        .side_load(&mentors)
        .query(&query)
        .to_string()
        .unwrap();
    let row = |id: usize| {
        format!(
            r#"{{"id":"{id}","mentor":{{"id":"{}","bio":"{}"}}}}"#,
            id + 200,
            mentors[id].bio
        )
    };
    assert!(body == format!(r#"{{"data":[{}]}}"#, (0..200).map(row).collect::<Vec<_>>().join(",")));
}
