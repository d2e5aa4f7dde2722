//! Diesel's schema and models, with the derive beside Diesel's own.

use diesel::prelude::*;
use resourceful::Resource;

pub const TABLES: &str = "
    PRAGMA foreign_keys = ON;
    CREATE TABLE authors (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE);
    CREATE TABLE posts (
        id INTEGER PRIMARY KEY,
        title TEXT NOT NULL,
        summary TEXT,
        likes INTEGER NOT NULL DEFAULT 1,
        author_id INTEGER NOT NULL REFERENCES authors
    );";

diesel::table! {
    authors {
        id -> Integer,
        name -> Text,
    }
}

diesel::table! {
    posts {
        id -> Integer,
        title -> Text,
        summary -> Nullable<Text>,
        likes -> Integer,
        author_id -> Integer,
    }
}

#[derive(Queryable, Selectable, Resource)]
#[resource(type = "authors", create = NewAuthor)]
#[resource(create_attr(derive(Insertable), diesel(table_name = authors)))]
// A to-many is no column, so it must stay out of what Diesel writes.
#[resource(to_many(posts = Post, read_only))]
pub struct Author {
    pub id: i32,
    pub name: String,
}

#[derive(Queryable, Selectable, Resource)]
#[resource(type = "posts", create = NewPost, patch = PostPatch)]
#[resource(create_attr(derive(Insertable)), patch_attr(derive(AsChangeset)), input(diesel(table_name = posts)))]
pub struct Post {
    pub id: i32,
    pub title: String,
    pub summary: Option<String>,
    #[resource(db_default)]
    pub likes: i32,
    #[resource(relationship = Author, rename = "author")]
    pub author_id: i32,
}
