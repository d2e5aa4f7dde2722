//! A whole API for one type, in the file `tags.db`: `cargo run --example tags`

use resourceful::{Api, Resource};
use resourceful_server::{Rules, Server};

#[derive(Resource, sqlx::FromRow)]
#[resource(type = "tags", create = NewTag, patch = TagPatch)]
struct Tag {
    id: i64,
    #[resource(sort, filter)]
    name: String,
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let pool = sqlx::SqlitePool::connect("sqlite:tags.db?mode=rwc").await?;
    let table = "CREATE TABLE IF NOT EXISTS tags (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE)";
    sqlx::raw_sql(table).execute(&pool).await?;

    let server = Server::new(Api::new(), pool).resource::<Tag>(Rules::public);
    let app = axum::Router::new().fallback_service(server.start().await?);

    let port = std::env::args().nth(1).map_or(Ok(3000), |port| port.parse())?;
    let listener = tokio::net::TcpListener::bind(("127.0.0.1", port)).await?;
    println!("listening on http://{}", listener.local_addr()?);
    Ok(axum::serve(listener, app).await?)
}
