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
    let person = |id| Person { id, name: "Ada".into(), bio: "Sails.".into(), friends: vec![1, 1], mentor: 1 };
    let (first, second) = (person(0), [person(1)]);
    let query = "include=friends,mentor&fields[friends]=name&fields[mentor]=bio,mentor";
    let query = Api::new().format(Format::Flat).query(query).unwrap();
    assert_eq!(
        Document::one(&first).side_load(&second).query(&query).to_string().unwrap(),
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
    let person = |id| Person { id, name: String::new(), bio: "a".repeat(100_000), friends: friends(id), mentor: 0 };
    let people: Vec<_> = (0..8).map(person).collect();
    let query = Api::new().format(Format::Flat).query("include=friends.friends.friends").unwrap();
    assert_eq!(
        Document::many(&people).query(&query).to_vec().map(|body| body.len()).unwrap_err().to_string(),
        "400 Bad Request: This is past the limit of 100 times a document's size in copies of shared resources. \
         (at include)"
    );
}

#[test]
fn a_resource_that_ended_a_list_is_copied_without_the_bracket() {
    let person = |id| Person { id, name: String::new(), bio: String::new(), friends: vec![2], mentor: 2 };
    let (people, friend) = ([person(0), person(1)], [person(2)]);
    let query =
        Api::new().format(Format::Flat).query("include=friends&fields[people]=friends&fields[friends]=").unwrap();
    assert_eq!(
        Document::many(&people).side_load(&friend).query(&query).to_string().unwrap(),
        r#"{"data":[{"id":"0","friends":[{"id":"2"}]},{"id":"1","friends":[{"id":"2"}]}]}"#
    );
}
