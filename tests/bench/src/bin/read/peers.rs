//! The workload through other JSON:API crates. Each gives its own structs, with every relationship resolved.

use std::hint::black_box;

use resourceful_bench::clock::race;
use resourceful_bench::workload::{self, Text};

use crate::cases::{Case, Contender};

/// Prints our speed as a multiple of each peer's. At 10,000 articles they would take minutes.
pub fn time() {
    let case = Case::named("blog/jsonapi").expect("the blog's case");
    println!("| Articles | jsonapi_core | jsonapi_deserialize |");

    for count in [1, 25, 1_000] {
        let (articles, bytes) = (workload::articles(count, Text::Plain), case.document(count));
        let expected = || articles.iter().map(digest);
        assert!(core::read(&bytes).into_iter().map(core::digest).eq(expected()));
        assert!(
            deserialize::read(&bytes)
                .into_iter()
                .map(deserialize::digest)
                .eq(expected())
        );

        let times = race(&mut [
            &mut || case.read(Contender::Ours, &bytes),
            &mut || drop(black_box(core::read(&bytes))),
            &mut || drop(black_box(deserialize::read(&bytes))),
        ]);
        println!("| {count} | {:.1} | {:.1} |", times[1] / times[0], times[2] / times[0]);
    }
}

/// What an article holds, for comparing structs of different types.
pub type Digest = Vec<String>;

pub fn digest(article: &workload::Article) -> Digest {
    let own = [
        article.id.to_string(),
        article.title.clone(),
        article.body.clone(),
        article.author.name.clone(),
    ];
    own.into_iter()
        .chain(
            article
                .comments
                .iter()
                .flat_map(|it| [it.body.clone(), it.author.email.clone()]),
        )
        .collect()
}

pub mod core {
    use jsonapi_core::{Document, JsonApi, Relationship};

    #[derive(Clone, Debug, JsonApi)]
    #[jsonapi(type = "articles")]
    pub struct Article {
        #[jsonapi(id)]
        id: String,
        title: String,
        body: String,
        views: u32,
        published: bool,
        #[jsonapi(relationship, type = "people")]
        author: Relationship<Person>,
        #[jsonapi(relationship, type = "comments")]
        comments: Relationship<Comment>,
    }

    #[derive(Clone, Debug, JsonApi)]
    #[jsonapi(type = "comments")]
    pub struct Comment {
        #[jsonapi(id)]
        id: String,
        body: String,
        #[jsonapi(relationship, type = "people")]
        author: Relationship<Person>,
    }

    #[derive(Clone, Debug, JsonApi)]
    #[jsonapi(type = "people")]
    pub struct Person {
        #[jsonapi(id)]
        id: String,
        name: String,
        email: String,
    }

    pub type Resolved = (Article, Person, Vec<(Person, Comment)>);

    pub fn read(bytes: &[u8]) -> Vec<Resolved> {
        let document: Document<Article> = serde_json::from_slice(bytes).expect("a document");
        let registry = document.registry().expect("a registry");
        let resolve = |article: Article| {
            let comments = registry.get_many(&article.comments).expect("comments").into_iter();
            let comments = comments
                .map(|it| (registry.get(&it.author).expect("an author"), it))
                .collect();
            let author = registry.get(&article.author).expect("an author");
            (article, author, comments)
        };
        document
            .into_many()
            .expect("articles")
            .into_iter()
            .map(resolve)
            .collect()
    }

    pub fn digest((article, author, comments): Resolved) -> super::Digest {
        let own = [article.id, article.title, article.body, author.name];
        own.into_iter()
            .chain(comments.into_iter().flat_map(|(author, it)| [it.body, author.email]))
            .collect()
    }
}

#[allow(dead_code)]
pub mod deserialize {
    use std::sync::Arc;

    use jsonapi_deserialize::JsonApiDeserialize;

    #[derive(JsonApiDeserialize)]
    #[json_api(resource_type = "articles")]
    pub struct Article {
        id: String,
        title: String,
        body: String,
        views: u32,
        published: bool,
        #[json_api(relationship = "single", resource = "Person")]
        author: Arc<Person>,
        #[json_api(relationship = "multiple", resource = "Comment")]
        comments: Vec<Arc<Comment>>,
    }

    #[derive(JsonApiDeserialize)]
    #[json_api(resource_type = "comments")]
    pub struct Comment {
        id: String,
        body: String,
        #[json_api(relationship = "single", resource = "Person")]
        author: Arc<Person>,
    }

    #[derive(JsonApiDeserialize)]
    #[json_api(resource_type = "people")]
    pub struct Person {
        id: String,
        name: String,
        email: String,
    }

    pub fn read(bytes: &[u8]) -> Vec<Article> {
        jsonapi_deserialize::deserialize_document(std::str::from_utf8(bytes).expect("UTF-8"))
            .expect("a document")
            .data
    }

    pub fn digest(article: Article) -> super::Digest {
        let own = [article.id, article.title, article.body, article.author.name.clone()];
        own.into_iter()
            .chain(
                article
                    .comments
                    .iter()
                    .flat_map(|it| [it.body.clone(), it.author.email.clone()]),
            )
            .collect()
    }
}
