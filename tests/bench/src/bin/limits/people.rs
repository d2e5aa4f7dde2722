//! The resources that the cases use, and their JSON.

use std::sync::Arc;

use resourceful::{FromResource, Ref, Resource};

#[derive(Resource, FromResource)]
#[resource(type = "people", create = NewPerson)]
pub struct Person {
    pub id: usize,
    #[resource(sort, filter, default)]
    pub bio: String,
    #[resource(default)]
    pub notes: serde_json::Value,
    #[resource(relationship = Person, sort, filter)]
    pub a: Option<usize>,
    #[resource(relationship = Person, sort, filter)]
    pub b: Option<usize>,
    #[resource(relationship = Person, filter, default)]
    pub friends: Vec<usize>,
}

/// Holds a copy of the next.
#[derive(Resource, FromResource)]
#[resource(type = "people")]
pub struct Boxed {
    pub id: usize,
    pub bio: Option<String>,
    #[resource(relationship)]
    pub a: Option<Box<Boxed>>,
}

/// Shares the next.
#[derive(Resource, FromResource)]
#[resource(type = "people")]
pub struct Shared {
    pub id: usize,
    #[resource(relationship)]
    pub a: Option<Arc<Shared>>,
}

/// Holds the next if it can.
#[derive(Resource, FromResource)]
#[resource(type = "people")]
pub struct Linked {
    pub id: usize,
    #[resource(relationship)]
    pub a: Option<Ref<Linked>>,
}

/// One of `count` people, among whom `a` and `b` spread out as a binary tree does and then wrap round.
pub fn person(id: usize, count: usize) -> Person {
    let (a, b) = (Some((2 * id + 1) % count), Some((2 * id + 2) % count));
    Person {
        id,
        bio: format!("bio {}", id % 7),
        notes: serde_json::Value::Null,
        a,
        b,
        friends: Vec::new(),
    }
}

pub fn people(count: usize) -> Vec<Person> {
    (0..count).map(|id| person(id, count)).collect()
}

pub fn everyone_knows_everyone(count: usize) -> Vec<Person> {
    (0..count)
        .map(|id| Person {
            friends: (0..count).collect(),
            ..person(id, count)
        })
        .collect()
}

pub fn join(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

/// A path over `a` and `b` that differs for each `nth` from its first steps on.
pub fn path(nth: usize, depth: usize) -> String {
    join(depth, ".", |step| ["a", "b"][nth >> step & 1].to_owned())
}

pub fn identifier(id: usize) -> String {
    format!(r#"{{"type":"people","id":"{id}"}}"#)
}

/// A resource whose `a` is `next`.
pub fn linked(id: usize, next: usize) -> String {
    format!(
        r#"{{"type":"people","id":"{id}","relationships":{{"a":{{"data":{}}}}}}}"#,
        identifier(next)
    )
}
