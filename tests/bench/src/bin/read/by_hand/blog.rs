//! Reads the blog's documents.

use std::sync::Arc;

use foldhash::{HashMap, HashMapExt};
use resourceful::Format;
use resourceful_bench::workload::{Article, Comment, Person};
use serde::Deserialize;

use super::{Compound, Data, Identifier, Parser, Resource, convert};

pub fn read(parser: Parser, format: Format, bytes: &[u8]) -> Option<Vec<Article>> {
    match format {
        Format::JsonApi => compound(parser.parse(bytes)?),
        Format::Flat | Format::Jarspec => embedded(parser.embedded(bytes)?),
        _ => classic(parser.classic(format, bytes)?),
    }
}

/// Declares a struct of an article's attributes and these other members.
macro_rules! article {
    ($name:ident $(<$life:lifetime>)? { $($others:tt)* }) => {
        #[derive(Deserialize)]
        struct $name $(<$life>)? { title: String, body: String, views: u32, published: bool, $($others)* }
    };
}

/// Makes an `Article` from a struct of `article!`.
macro_rules! finish {
    ($it:expr, $id:expr, $author:expr, $comments:expr) => {
        Some(Article {
            id: $id.parse().ok()?,
            title: $it.title,
            body: $it.body,
            views: $it.views,
            published: $it.published,
            author: $author,
            comments: $comments,
        })
    };
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Type {
    Articles,
    Comments,
    People,
}

article!(Attributes {});

#[derive(Deserialize)]
struct Relationships<'a> {
    #[serde(borrow)]
    author: Data<Identifier<Type, &'a str>>,
    comments: Data<Vec<Identifier<Type, &'a str>>>,
}

#[derive(Deserialize)]
struct IncludedAttributes {
    body: Option<String>,
    name: Option<String>,
    email: Option<String>,
}

#[derive(Deserialize)]
struct Authored<'a> {
    #[serde(borrow)]
    author: Data<Identifier<Type, &'a str>>,
}

#[derive(Deserialize)]
struct Included<'a> {
    r#type: Type,
    id: &'a str,
    attributes: IncludedAttributes,
    relationships: Option<Authored<'a>>,
}

type Primary<'a> = Resource<Type, &'a str, Attributes, Relationships<'a>>;

fn person(id: &str, name: String, email: String) -> Option<Arc<Person>> {
    let id = id.parse().ok()?;
    Some(Arc::new(Person { id, name, email }))
}

fn comment(id: &str, body: String, author: Arc<Person>) -> Option<Comment> {
    let id = id.parse().ok()?;
    Some(Comment { id, body, author })
}

fn compound(Compound { data, included }: Compound<Primary<'_>, Included<'_>>) -> Option<Vec<Article>> {
    let (mut people, mut comments) = (HashMap::new(), HashMap::with_capacity(included.len()));
    for it in included {
        match it.r#type {
            Type::People => _ = people.insert(it.id, person(it.id, it.attributes.name?, it.attributes.email?)?),
            Type::Comments => _ = comments.insert(it.id, (it.attributes.body?, it.relationships?.author.data)),
            Type::Articles => {}
        }
    }

    let author = |link: Identifier<Type, &str>| people.get(link.of(Type::People)?).cloned();
    convert(data, |it| {
        let own = convert(it.relationships.comments.data, |link| {
            let id = link.of(Type::Comments)?;
            let (body, link) = comments.remove(id)?;
            comment(id, body, author(link)?)
        })?;
        let id = (it.r#type == Type::Articles).then_some(it.id)?;
        finish!(it.attributes, id, author(it.relationships.author.data)?, own)
    })
}

article!(Embedding<'a> { id: &'a str, author: BarePerson<'a>, comments: Vec<EmbeddingComment<'a>>, });

#[derive(Deserialize)]
struct EmbeddingComment<'a> {
    id: &'a str,
    body: String,
    author: BarePerson<'a>,
}

/// Its strings are copied only the first time that the person is met, unless they have escapes.
#[derive(Deserialize)]
struct BarePerson<'a> {
    id: &'a str,
    #[serde(borrow)]
    name: std::borrow::Cow<'a, str>,
    email: &'a str,
}

fn embedded<'a>(articles: Vec<Embedding<'a>>) -> Option<Vec<Article>> {
    let mut people = HashMap::new();
    let mut author = |it: BarePerson<'a>| {
        let made = || person(it.id, it.name.into_owned(), it.email.to_owned());
        people.entry(it.id).or_insert_with(made).clone()
    };
    convert(articles, |it| {
        let own = convert(it.comments, |it| comment(it.id, it.body, author(it.author)?))?;
        finish!(it, it.id, author(it.author)?, own)
    })
}

#[derive(Deserialize)]
struct Classic<'a> {
    #[serde(borrow)]
    articles: Vec<Linking<'a>>,
    linked: Linked<'a>,
}

article!(Linking<'a> { id: &'a str, links: Links<'a>, });

#[derive(Deserialize)]
struct Links<'a> {
    author: &'a str,
    #[serde(default)]
    comments: Vec<&'a str>,
}

#[derive(Deserialize)]
struct Linked<'a> {
    #[serde(borrow)]
    people: Vec<BarePerson<'a>>,
    comments: Vec<LinkingComment<'a>>,
}

#[derive(Deserialize)]
struct LinkingComment<'a> {
    id: &'a str,
    body: String,
    links: Links<'a>,
}

fn classic(Classic { articles, linked }: Classic<'_>) -> Option<Vec<Article>> {
    let people = linked.people.into_iter();
    let people: HashMap<_, _> = people
        .map(|it| (it.id, person(it.id, it.name.into_owned(), it.email.to_owned())))
        .collect();
    let comments = linked.comments.into_iter();
    let mut comments: HashMap<_, _> = comments.map(|it| (it.id, (it.body, it.links.author))).collect();

    convert(articles, |it| {
        let own = convert(it.links.comments, |id| {
            let (body, author) = comments.remove(id)?;
            comment(id, body, people.get(author)?.clone()?)
        })?;
        finish!(it, it.id, people.get(it.links.author)?.clone()?, own)
    })
}
