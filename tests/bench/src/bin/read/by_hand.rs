//! The workload from serde structs, as an expert would read it: one pass, with borrowed ids, one
//! struct for all included types so that nothing is buffered, and strings moved into place.

use std::sync::Arc;

use foldhash::{HashMap, HashMapExt};
use resourceful_bench::workload::{Article, Comment, Person};
use serde::Deserialize;

#[derive(Deserialize)]
struct Document<'a> {
    #[serde(borrow)]
    data: Vec<Resource<'a, ArticleAttributes, ArticleRelationships<'a>>>,
    included: Vec<Resource<'a, IncludedAttributes, Option<Authored<'a>>>>,
}

#[derive(Deserialize)]
struct Resource<'a, A, R> {
    r#type: Type,
    id: &'a str,
    attributes: A,
    relationships: R,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Type {
    Articles,
    Comments,
    People,
}

#[derive(Deserialize)]
struct ArticleAttributes {
    title: String,
    body: String,
    views: u32,
    published: bool,
}

#[derive(Deserialize)]
struct IncludedAttributes {
    body: Option<String>,
    name: Option<String>,
    email: Option<String>,
}

#[derive(Deserialize)]
struct ArticleRelationships<'a> {
    #[serde(borrow)]
    author: Data<Identifier<'a>>,
    comments: Data<Vec<Identifier<'a>>>,
}

#[derive(Deserialize)]
struct Authored<'a> {
    #[serde(borrow)]
    author: Data<Identifier<'a>>,
}

#[derive(Deserialize)]
struct Data<T> {
    data: T,
}

#[derive(Deserialize)]
struct Identifier<'a> {
    r#type: Type,
    id: &'a str,
}

pub fn read(bytes: &[u8]) -> Option<Vec<Article>> {
    // Checking UTF-8 once is quicker than `from_slice`, which checks each string.
    let Document { data, included } = serde_json::from_str(std::str::from_utf8(bytes).ok()?).ok()?;
    let (mut people, mut comments) = (HashMap::new(), HashMap::with_capacity(included.len()));
    for Resource {
        r#type,
        id,
        attributes,
        relationships,
    } in included
    {
        match r#type {
            Type::People => {
                let person = Person {
                    id: id.parse().ok()?,
                    name: attributes.name?,
                    email: attributes.email?,
                };
                people.insert(id, Arc::new(person));
            }
            Type::Comments => _ = comments.insert(id, (attributes.body?, relationships?.author.data)),
            Type::Articles => {}
        }
    }
    let person = |link: Identifier<'_>| people.get(link.id).filter(|_| link.r#type == Type::People).cloned();
    let mut articles = Vec::with_capacity(data.len());
    for Resource {
        r#type,
        id,
        attributes,
        relationships,
    } in data
    {
        let mut own = Vec::with_capacity(relationships.comments.data.len());
        for link in relationships.comments.data {
            let (body, author) = comments.remove(link.id).filter(|_| link.r#type == Type::Comments)?;
            own.push(Comment {
                id: link.id.parse().ok()?,
                body,
                author: person(author)?,
            });
        }
        let ArticleAttributes {
            title,
            body,
            views,
            published,
        } = attributes;
        let id = id.parse().ok().filter(|_| r#type == Type::Articles)?;
        articles.push(Article {
            id,
            title,
            body,
            views,
            published,
            author: person(relationships.author.data)?,
            comments: own,
        });
    }
    Some(articles)
}
