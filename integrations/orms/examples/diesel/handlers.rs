//! What a server's handlers would do: each takes a request's query string or body, and gives the response's.

use std::sync::{Mutex, PoisonError};

use diesel::prelude::*;
use diesel::result::{DatabaseErrorKind, Error as DieselError};
use resourceful::query::{Endpoint, Page};
use resourceful::{Api, Document, Error, Loader, Result};

use super::models::{Author, NewAuthor, NewPost, Post, PostPatch, authors, posts};

/// One connection. A server would have a pool, and run each closure on a thread that may block.
pub struct Database(pub Mutex<SqliteConnection>);

impl Database {
    fn run<T>(&self, work: impl FnOnce(&mut SqliteConnection) -> QueryResult<T>) -> Result<T> {
        let mut connection = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        work(&mut connection).map_err(|cause| match cause {
            DieselError::NotFound => Error::not_found("There is no such resource."),
            DieselError::DatabaseError(DatabaseErrorKind::UniqueViolation, _) => {
                Error::conflict("That is already taken.")
            }
            DieselError::DatabaseError(DatabaseErrorKind::ForeignKeyViolation, _) => {
                Error::not_found("A related resource does not exist.")
            }
            cause => Error::internal(cause),
        })
    }
}

/// `POST /authors`.
pub fn create_author(api: &Api, database: &Database, body: &[u8]) -> Result<String> {
    let new: NewAuthor = api.from_slice(body)?;
    let insert = diesel::insert_into(authors::table)
        .values(&new)
        .returning(Author::as_returning());
    let author = database.run(|connection| insert.get_result(connection))?;
    Document::one(&author).api(api).to_string()
}

/// `POST /posts`.
pub fn create_post(api: &Api, database: &Database, body: &[u8]) -> Result<String> {
    let new: NewPost = api.from_slice(body)?;
    let insert = diesel::insert_into(posts::table)
        .values(&new)
        .returning(Post::as_returning());
    let post = database.run(|connection| insert.get_result(connection))?;
    Document::one(&post).api(api).to_string()
}

/// `PATCH /posts/{id}`.
pub fn update_post(api: &Api, database: &Database, id: i32, body: &[u8]) -> Result<String> {
    let patch: PostPatch = api.from_slice_at(id, body)?;
    let post = database.run(|connection| {
        // Diesel refuses an update that sets nothing, which is a valid request.
        diesel::update(posts::table.find(id))
            .set(&patch)
            .execute(connection)
            .optional_empty_changeset()?;
        posts::table.find(id).select(Post::as_select()).first(connection)
    })?;
    Document::one(&post).api(api).to_string()
}

/// Nothing turns a filter or a sort into Diesel's, so the endpoint refuses both.
const AUTHORS: Endpoint = Endpoint::new().filter(false).sort(false);

/// `GET /authors`.
pub async fn list_authors(api: &Api, database: &Database, target: &str) -> Result<String> {
    let query = api.query_at::<Author>(&AUTHORS, target)?;
    let mut select = authors::table
        .select(Author::as_select())
        .order(authors::id)
        .into_boxed();
    if let Some(window) = query.window() {
        if window.is_backward() || window.after().is_some() || window.before().is_some() {
            return Err(Error::bad_request("These pages are by number, not by cursor.").with_parameter("page"));
        }
        let number = |number: u64| i64::try_from(number).unwrap_or(i64::MAX);
        select = select.offset(number(window.offset())).limit(number(window.size() + 1));
    }
    let page = Page::from_fetched(&query, database.run(|connection| select.load(connection))?);

    let included = loader(database).load(&query, &page).await?;
    Document::page(&page).side_load(&included).query(&query).to_string()
}

/// One statement for each step of an include path, however many rows there are.
fn loader(database: &Database) -> Loader<'_> {
    Loader::new()
        .by_ids::<Author, _>(move |ids| async move {
            let select = authors::table
                .filter(authors::id.eq_any(ids))
                .select(Author::as_select());
            database.run(|connection| select.load(connection))
        })
        .by_parents::<Author, Post, _>("posts", move |ids| async move {
            let select = posts::table.filter(posts::author_id.eq_any(ids)).order(posts::id);
            database.run(|connection| select.select((posts::author_id, Post::as_select())).load(connection))
        })
}
