//! The workload's documents from serde structs, as an expert would write them: all borrowed, ids by
//! itoa, no list collected that can be streamed, and a fast hash set only for the shared people.

// `object!` names each type parameter after its field.
#![allow(non_camel_case_types)]

use foldhash::{HashSet, HashSetExt};
use serde::{Serialize, Serializer};

use crate::workload::{Article, Person};

struct Id(u64);

impl Serialize for Id {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(itoa::Buffer::new().format(self.0))
    }
}

struct Stream<I>(I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for Stream<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

/// A struct with these members, each of its own type.
macro_rules! object {
    ($($name:ident: $value:expr),* $(,)?) => {{
        #[derive(Serialize)]
        struct Object<$($name),*> { $($name: $name),* }
        Object { $($name: $value),* }
    }};
}

#[derive(Serialize)]
#[serde(untagged)]
enum Either<A, B> {
    Left(A),
    Right(B),
}

fn people(articles: &[Article]) -> Vec<&Person> {
    let mut seen = HashSet::with_capacity(articles.len());
    let authors = articles
        .iter()
        .flat_map(|it| [&it.author].into_iter().chain(it.comments.iter().map(|it| &it.author)));
    authors
        .filter(|person| seen.insert(person.id))
        .map(|person| &**person)
        .collect()
}

fn identifier(name: &'static str, id: u64) -> impl Serialize {
    object!(r#type: name, id: Id(id))
}

fn resources(articles: &[Article]) -> impl Serialize {
    Stream(articles.iter().map(|it| {
        object!(
            r#type: "articles",
            id: Id(it.id),
            attributes: object!(title: &it.title, body: &it.body, views: it.views, published: it.published),
            relationships: object!(
                author: object!(data: identifier("people", it.author.id)),
                comments: object!(data: Stream(it.comments.iter().map(|it| identifier("comments", it.id)))),
            ),
        )
    }))
}

/// JSON:API with no includes.
pub fn plain(articles: &[Article]) -> impl Serialize {
    object!(data: resources(articles))
}

/// JSON:API for `fields[articles]=title,author`.
pub fn narrow(articles: &[Article]) -> impl Serialize {
    object!(data: Stream(articles.iter().map(|it| object!(
        r#type: "articles",
        id: Id(it.id),
        attributes: object!(title: &it.title),
        relationships: object!(author: object!(data: identifier("people", it.author.id))),
    ))))
}

/// JSON:API for `include=author,comments.author`.
pub fn compound(articles: &[Article]) -> impl Serialize {
    let comments = articles.iter().flat_map(|it| &it.comments).map(|it| {
        Either::Left(object!(
            r#type: "comments",
            id: Id(it.id),
            attributes: object!(body: &it.body),
            relationships: object!(author: object!(data: identifier("people", it.author.id))),
        ))
    });
    let people = people(articles).into_iter().map(|it| {
        Either::Right(object!(r#type: "people", id: Id(it.id), attributes: object!(name: &it.name, email: &it.email)))
    });
    object!(data: resources(articles), included: Stream(comments.chain(people)))
}

fn bare_person(it: &Person) -> impl Serialize {
    object!(id: Id(it.id), name: &it.name, email: &it.email)
}

fn embedded(articles: &[Article]) -> impl Serialize {
    Stream(articles.iter().map(|it| {
        object!(
            id: Id(it.id), title: &it.title, body: &it.body, views: it.views, published: it.published,
            author: bare_person(&it.author),
            comments: Stream(it.comments.iter().map(|it| object!(id: Id(it.id), body: &it.body, author: bare_person(&it.author)))),
        )
    }))
}

/// Flat, with the same includes.
pub fn flat(articles: &[Article]) -> impl Serialize {
    object!(data: embedded(articles))
}

/// Jarspec, with the same includes, at the start of 1970.
pub fn jarspec(articles: &[Article]) -> impl Serialize {
    object!(status: "ok", code: 200, data: embedded(articles), timestamp: "1970-01-01T00:00:00.000Z", version: "1.0.0")
}

/// Classic, with the same includes.
pub fn classic(articles: &[Article]) -> impl Serialize {
    let comments = articles.iter().flat_map(|it| &it.comments);
    object!(
        articles: Stream(articles.iter().map(|it| object!(
            id: Id(it.id), title: &it.title, body: &it.body, views: it.views, published: it.published,
            links: object!(author: Id(it.author.id), comments: Stream(it.comments.iter().map(|it| Id(it.id)))),
        ))),
        linked: object!(
            people: Stream(people(articles).into_iter().map(bare_person)),
            comments: Stream(comments.map(|it| object!(id: Id(it.id), body: &it.body, links: object!(author: Id(it.author.id))))),
        ),
    )
}

/// JSend, with the same includes.
pub fn jsend(articles: &[Article]) -> impl Serialize {
    object!(status: "success", data: classic(articles))
}
