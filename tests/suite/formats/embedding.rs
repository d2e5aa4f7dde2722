//! Embedding writes a resource once for each path to it, and must not run away.

use resourceful::{Document, Format, Limit, Resource};
use serde_json::json;

use super::blog::{api, parsed};

#[derive(Resource)]
#[resource(type = "people")]
struct Person {
    id: usize,
    #[resource(relationship = Person)]
    friends: Vec<usize>,
}

fn everyone_knows_everyone(count: usize) -> Vec<Person> {
    (0..count)
        .map(|id| Person {
            id,
            friends: (0..count).filter(|other| *other != id).collect(),
        })
        .collect()
}

fn friends(depth: usize) -> String {
    format!("include={}", vec!["friends"; depth].join("."))
}

#[test]
fn a_cycle_is_embedded_as_deep_as_the_path_goes() {
    let (people, query) = (
        everyone_knows_everyone(2),
        api(Format::Flat).query(&friends(2)).unwrap(),
    );
    assert_eq!(
        parsed(
            &Document::one(&people[0])
                .side_load(&people)
                .query(&query)
                .to_vec()
                .unwrap()
        ),
        json!({"data": {"id": "0", "friends": [{"id": "1", "friends": [{"id": "0", "friends": [{"id": "1"}]}]}]}})
    );
}

/// Written out, it would have 30 × 29¹¹ values.
#[test]
fn a_cyclic_include_on_a_dense_graph_ends_with_a_limit_error() {
    let people = everyone_knows_everyone(30);
    for format in [Format::Flat, Format::Jarspec] {
        let query = api(format).query(&friends(10)).unwrap();
        assert_eq!(
            Document::many(&people).query(&query).to_vec().unwrap_err().to_string(),
            "400 Bad Request: This is past the limit of 100 times a document's size in copies of shared resources. \
             (at include)"
        );
    }
}

#[test]
fn the_same_include_has_a_result_where_nothing_is_embedded() {
    let people = everyone_knows_everyone(30);
    for format in [Format::JsonApi, Format::Classic, Format::JSend] {
        let write = |depth| {
            Document::many(&people)
                .query(&api(format).query(&friends(depth)).unwrap())
                .to_vec()
        };
        assert_eq!(write(10).unwrap(), write(1).unwrap());
    }
}

#[test]
fn the_limit_can_be_raised() {
    let people = everyone_knows_everyone(16);
    let write = |times| {
        let query = api(Format::Flat)
            .limit(Limit::Expansion, times)
            .query(&friends(3))
            .unwrap();
        Document::many(&people)
            .query(&query)
            .to_vec()
            .map(|body| body.iter().filter(|byte| **byte == b'{').count())
    };
    assert_eq!(write(100).unwrap_err().status(), 400);
    assert_eq!(
        write(100_000).unwrap(),
        1 + 16 * (0..=4).map(|depth| 15_usize.pow(depth)).sum::<usize>()
    );
}
