//! The application that each example serves on its own framework: notes in SQLite, which only their authors see.
//!
//! `cargo run --manifest-path integrations/frameworks/Cargo.toml --example on_poem -- 3000`, and then
//! `curl -H 'Authorization: Bearer ada' http://127.0.0.1:3000/v1/notes`.

mod guards;

use std::fmt::Display;
use std::net::Ipv4Addr;

use resourceful::http::{Exchange, Response};
use resourceful::query::Endpoint;
use resourceful::{Api, Document, Error, Resource, Result};
use resourceful_server::sea_query::ExprTrait;
use resourceful_server::{Row, Server, Service};
use tokio::net::TcpListener;

/// What `main` returns.
pub type Exit<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

#[derive(Resource, sqlx::FromRow)]
#[resource(type = "notes", create = NewNote, patch = NotePatch)]
pub struct Note {
    id: i64,
    #[resource(sort, filter)]
    text: String,
}

impl Note {
    /// The note as it would be stored.
    pub fn draft(new: NewNote) -> Result<Self> {
        match new.text.trim() {
            "" => Err(Error::unprocessable("must not be empty").with_pointer("/data/attributes/text")),
            text => Ok(Self {
                id: 0,
                text: text.into(),
            }),
        }
    }
}

#[derive(Clone)]
pub struct User {
    name: String,
}

impl User {
    /// Stands for a real check of the header `Authorization`.
    pub fn log_in(authorization: Option<impl AsRef<[u8]>>) -> Option<Self> {
        let name = str::from_utf8(authorization.as_ref()?.as_ref())
            .ok()?
            .strip_prefix("Bearer ")?;
        ["ada", "bob"].contains(&name).then(|| Self { name: name.into() })
    }
}

/// The whole API, for the prefix `/v1`.
pub async fn server() -> Exit<Service<User>> {
    let pool = sqlx::SqlitePool::connect("sqlite::memory:").await?;
    let tables = "CREATE TABLE notes (id INTEGER PRIMARY KEY, author TEXT NOT NULL, text TEXT NOT NULL);
        CREATE INDEX notes_by_text ON notes (text);
        INSERT INTO notes (author, text) VALUES ('ada', 'Tar'), ('bob', 'Rope'), ('ada', 'Oakum')";
    sqlx::raw_sql(tables).execute(&pool).await?;

    // The framework has authenticated the caller, and left them in the request's extensions.
    let login = async |mut head: http::request::Parts| {
        head.extensions
            .remove::<User>()
            .ok_or_else(|| Error::unauthorized("Log in first."))
    };
    let server = Server::with_login(Api::new().base_url("/v1"), pool, login);

    let is_own = |user: &User, note: &Row| note.column("author").eq(&user.name);
    let server = server.resource::<Note>(|rules| {
        rules
            .on_create("author", |user| user.name.clone())
            .read(is_own)
            .write(is_own)
    });
    Ok(server.start().await?)
}

/// A handler for any framework that has no adapter.
pub async fn preview(exchange: Exchange, body: impl http_body::Body<Error: Display>) -> Result<Response> {
    let query = exchange.query_at::<Note>(&Endpoint::single())?;
    let new: NewNote = exchange.read(&exchange.gather(body).await?)?;
    Document::one(&Note::draft(new)?).query(&query).to_response()
}

/// The program's argument, or else 3000.
pub fn port() -> Exit<u16> {
    Ok(std::env::args().nth(1).map_or(Ok(3000), |port| port.parse())?)
}

/// Listens on loopback, and says where.
pub async fn listen() -> Exit<TcpListener> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port()?)).await?;
    println!("listening on http://{}", listener.local_addr()?);
    Ok(listener)
}

/// The examples of the Rocket adapter, which the tests at the repository's root do not build.
#[cfg(doctest)]
#[doc = include_str!("../../../runtime/src/adapters/rocket05/README.md")]
mod rocket05 {}
