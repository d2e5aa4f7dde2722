//! The workload in other crates, each used in the fastest way that it offers.

use json_api::{expand_resource_impl, extract_resource_id, extract_resource_kind, resource};
use jsonapi_core::{FieldsetConfig, JsonApi, Relationship, ResourceIdentifier, SparseSerializer};
use resourceful_bench::workload::{Article, INCLUDE};
use serde::Serialize;

use crate::{Contender, NARROW};

pub fn contenders<'a>(articles: &[Article], query: &'static str) -> [Contender<'a>; 2] {
    [
        ("jsonapi_core", core(articles, query)),
        ("json-api", json_api(articles, query)),
    ]
}

#[derive(JsonApi)]
#[jsonapi(type = "articles")]
struct CoreArticle {
    #[jsonapi(id)]
    id: String,
    title: String,
    body: String,
    views: u32,
    published: bool,
    #[jsonapi(relationship, type = "people")]
    author: Relationship<CorePerson>,
    #[jsonapi(relationship, type = "comments")]
    comments: Relationship<CoreComment>,
}

#[derive(JsonApi)]
#[jsonapi(type = "comments")]
struct CoreComment {
    #[jsonapi(id)]
    id: String,
    body: String,
    #[jsonapi(relationship, type = "people")]
    author: Relationship<CorePerson>,
}

#[derive(JsonApi)]
#[jsonapi(type = "people")]
struct CorePerson {
    #[jsonapi(id)]
    id: String,
    name: String,
    email: String,
}

/// Its structs are built, and the includes chosen, before the clock starts: only serializing is timed.
fn core<'a>(articles: &[Article], query: &'static str) -> Box<dyn Fn() -> Vec<u8> + 'a> {
    #[derive(Serialize)]
    #[serde(untagged)]
    enum Included {
        Comment(CoreComment),
        Person(CorePerson),
    }

    #[derive(Serialize)]
    struct Envelope<'a, T> {
        data: &'a [T],
        #[serde(skip_serializing_if = "<[_]>::is_empty")]
        included: &'a [Included],
    }

    let author = |id: u64| Relationship::to_one_id("people", id.to_string());
    let article = |it: &Article| CoreArticle {
        id: it.id.to_string(),
        title: it.title.clone(),
        body: it.body.clone(),
        views: it.views,
        published: it.published,
        author: author(it.author.id),
        comments: Relationship::to_many(
            it.comments
                .iter()
                .map(|it| ResourceIdentifier::new("comments", it.id.to_string())),
        ),
    };
    let data: Vec<_> = articles.iter().map(article).collect();
    let (mut included, mut seen) = (Vec::new(), std::collections::HashSet::new());
    for article in articles.iter().filter(|_| query == INCLUDE) {
        for it in &article.comments {
            let comment = CoreComment {
                id: it.id.to_string(),
                body: it.body.clone(),
                author: author(it.author.id),
            };
            included.push(Included::Comment(comment));
        }
        for it in article
            .comments
            .iter()
            .map(|it| &it.author)
            .chain([&article.author])
            .filter(|it| seen.insert(it.id))
        {
            included.push(Included::Person(CorePerson {
                id: it.id.to_string(),
                name: it.name.clone(),
                email: it.email.clone(),
            }));
        }
    }
    let fieldset = FieldsetConfig::new().fields("articles", &["title", "author"]);
    Box::new(move || {
        if query == NARROW {
            let data: Vec<_> = data
                .iter()
                .map(|article| SparseSerializer::new(article, &fieldset))
                .collect();
            return serde_json::to_vec(&Envelope {
                data: &data,
                included: &[],
            })
            .unwrap();
        }
        serde_json::to_vec(&Envelope {
            data: &data,
            included: &included,
        })
        .unwrap()
    })
}

struct OldArticle {
    id: u64,
    title: String,
    body: String,
    views: u64,
    published: bool,
    author: OldPerson,
    comments: Vec<OldComment>,
}

struct OldComment {
    id: u64,
    body: String,
    author: OldPerson,
}

struct OldPerson {
    id: u64,
    name: String,
    email: String,
}

resource!(OldArticle, |&self| {
    kind "articles";
    id self.id;
    attrs title, body, views, published;
    has_one "author", { data Some(&self.author); }
    has_many "comments", { data self.comments.iter(); }
});

resource!(OldComment, |&self| {
    kind "comments";
    id self.id;
    attrs body;
    has_one "author", { data Some(&self.author); }
});

resource!(OldPerson, |&self| {
    kind "people";
    id self.id;
    attrs name, email;
});

fn json_api<'a>(articles: &[Article], query: &'static str) -> Box<dyn Fn() -> Vec<u8> + 'a> {
    let person = |it: &resourceful_bench::workload::Person| OldPerson {
        id: it.id,
        name: it.name.clone(),
        email: it.email.clone(),
    };
    let article = |it: &Article| OldArticle {
        id: it.id,
        title: it.title.clone(),
        body: it.body.clone(),
        views: it.views.into(),
        published: it.published,
        author: person(&it.author),
        comments: it
            .comments
            .iter()
            .map(|it| OldComment {
                id: it.id,
                body: it.body.clone(),
                author: person(&it.author),
            })
            .collect(),
    };
    let data: Vec<_> = articles.iter().map(article).collect();
    // It does not take the steps of a path for granted.
    let query = json_api::query::from_str(&query.replace("comments.", "comments,comments.")).unwrap();
    Box::new(move || json_api::to_vec::<_, json_api::doc::Object>(data.as_slice(), Some(&query)).unwrap())
}
