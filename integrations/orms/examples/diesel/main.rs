//! Serves two Diesel models from SQLite in memory, and prints the answers to a few requests.
//!
//! ```sh
//! cargo run --manifest-path integrations/orms/Cargo.toml --example diesel
//! ```

mod handlers;
mod models;

use diesel::connection::SimpleConnection;
use diesel::{Connection, SqliteConnection};
use resourceful::Api;

const AUTHOR: &[u8] = br#"{"data": {"type": "authors", "attributes": {"name": "Ada"}}}"#;
const POST: &[u8] = br#"{"data": {
    "type": "posts",
    "attributes": {"title": "Tides"},
    "relationships": {"author": {"data": {"type": "authors", "id": "1"}}}
}}"#;
const PATCH: &[u8] = br#"{"data": {"type": "posts", "id": "1", "attributes": {"summary": "Twice a day."}}}"#;

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut connection = SqliteConnection::establish(":memory:")?;
    connection.batch_execute(models::TABLES)?;
    let (api, database) = (Api::new(), handlers::Database(connection.into()));

    println!("{}", handlers::create_author(&api, &database, AUTHOR)?);
    println!("{}", handlers::create_post(&api, &database, POST)?);
    println!("{}", handlers::update_post(&api, &database, 1, PATCH)?);
    println!("{}", handlers::list_authors(&api, &database, "include=posts").await?);
    Ok(())
}
