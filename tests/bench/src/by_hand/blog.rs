//! The blog's documents.

use foldhash::{HashSet, HashSetExt};
use serde::{Serialize, Serializer};

use super::{Either, Stream};
use crate::workload::{Article, Person};

struct Id(u64);

impl Serialize for Id {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(itoa::Buffer::new().format(self.0))
    }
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

/// The articles with the same includes embedded, for Flat and Jarspec.
pub fn embedded(articles: &[Article]) -> impl Serialize {
    Stream(articles.iter().map(|it| {
        object!(
            id: Id(it.id), title: &it.title, body: &it.body, views: it.views, published: it.published,
            author: bare_person(&it.author),
            comments: Stream(it.comments.iter().map(|it| object!(id: Id(it.id), body: &it.body, author: bare_person(&it.author)))),
        )
    }))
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
