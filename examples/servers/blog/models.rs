//! The resources.

use chrono::{DateTime, Utc};
use resourceful::{Lazy, Resource};
use sqlx::FromRow;

/// Someone who writes articles and comments.
#[derive(Resource, FromRow)]
#[resource(type = "people", create = NewPerson, patch = PersonPatch)]
pub struct Person {
    id: i64,
    #[resource(sort, filter)]
    name: String,
    #[resource(sort, filter)]
    email: Option<String>,
    #[resource(relationship, foreign_key = "author_id", filter)]
    #[sqlx(skip)]
    articles: Lazy<Vec<Article>>,
}

/// A post. Deleting it deletes its comments.
#[derive(Resource, FromRow)]
#[resource(type = "articles", create = NewArticle, patch = ArticlePatch)]
pub struct Article {
    id: i64,
    #[resource(sort, filter)]
    title: String,
    #[resource(sort, filter)]
    subtitle: Option<String>,
    body: String,
    #[resource(sort, filter, default)]
    views: i64,
    #[resource(sort, filter, default)]
    published: bool,
    #[resource(sort, filter, read_only)]
    created_at: DateTime<Utc>,
    #[resource(relationship = Person, rename = "author", sort, filter)]
    author_id: Option<i64>,
    // There can be any number, so they are fetched only when they are asked for.
    #[resource(relationship, foreign_key = "article_id", filter)]
    #[sqlx(skip)]
    comments: Lazy<Vec<Comment>>,
    #[resource(relationship = Tag, through(table = "article_tags", from = "article_id", to = "tag_id"), filter)]
    #[sqlx(json)]
    tags: Vec<i64>,
}

/// A reply to an article.
#[derive(Resource, FromRow)]
#[resource(type = "comments", create = NewComment, patch = CommentPatch)]
pub struct Comment {
    id: i64,
    body: String,
    #[resource(relationship = Article, rename = "article", sort, filter)]
    article_id: i64,
    #[resource(relationship = Person, rename = "author", sort, filter)]
    author_id: Option<i64>,
}

/// A label for articles.
#[derive(Resource, FromRow)]
#[resource(type = "tags", create = NewTag, patch = TagPatch)]
pub struct Tag {
    id: i64,
    /// No two tags have the same.
    #[resource(sort, filter)]
    name: String,
}
