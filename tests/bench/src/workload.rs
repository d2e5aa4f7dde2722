//! The blog: articles with an author and five comments each, and one person for every ten articles.

use std::sync::Arc;

use resourceful::{FromResource, Resource};

pub const SIZES: [usize; 4] = [1, 25, 1_000, 10_000];

pub const INCLUDE: &str = "include=author,comments.author";

#[derive(Debug, PartialEq, Resource, FromResource)]
#[resource(type = "articles")]
pub struct Article {
    pub id: u64,
    #[resource(sort, filter)]
    pub title: String,
    pub body: String,
    #[resource(sort, filter)]
    pub views: u32,
    #[resource(filter)]
    pub published: bool,
    #[resource(relationship, sort, filter)]
    pub author: Arc<Person>,
    #[resource(relationship)]
    pub comments: Vec<Comment>,
}

#[derive(Debug, PartialEq, Resource, FromResource)]
#[resource(type = "comments")]
pub struct Comment {
    pub id: u64,
    pub body: String,
    #[resource(relationship)]
    pub author: Arc<Person>,
}

#[derive(Debug, PartialEq, Resource, FromResource)]
#[resource(type = "people")]
pub struct Person {
    pub id: u64,
    #[resource(sort, filter)]
    pub name: String,
    pub email: String,
}

/// What the strings are made of.
#[derive(Clone, Copy)]
pub enum Text {
    Plain,
    /// Full of quotes, line breaks and non-ASCII.
    Awkward,
}

pub fn articles(count: usize, text: Text) -> Vec<Article> {
    let source = match text {
        Text::Plain => "The harbour master counted the ships, and then counted them again before the tide went out. ",
        Text::Awkward => "\"Größe?\" fragte sie.\n「はい」と \"彼\" は言った \\ \"Ça va\", naïve 🚢 \"ok\" ",
    };
    let text = |seed: usize, length: usize| source.chars().cycle().skip(seed % 37).take(length).collect();
    let person = |id: usize| Person {
        id: id as u64,
        name: text(id, 16),
        email: format!("person{id}@example.com"),
    };
    let people: Vec<_> = (1..=count.div_ceil(10)).map(person).map(Arc::new).collect();
    let someone = |seed: usize| Arc::clone(&people[seed * 7 % people.len()]);
    let article = |id: usize| Article {
        id: id as u64,
        title: text(id, 40),
        body: text(id, 400),
        views: (id * 7919 % 100_000) as u32,
        published: !id.is_multiple_of(3),
        author: someone(id),
        comments: (id * 5..id * 5 + 5)
            .map(|id| Comment {
                id: id as u64,
                body: text(id, 80),
                author: someone(id),
            })
            .collect(),
    };
    (1..=count).map(article).collect()
}
