//! Serves two SeaORM entities from SQLite in memory, and prints the answers to a few requests.
//!
//! ```sh
//! cargo run --manifest-path integrations/orms/Cargo.toml --example sea_orm
//! ```

mod entities;
mod handlers;

use resourceful::Api;
use resourceful_sea_orm::{SeaOrm, check};
use sea_orm::{ConnectionTrait, Database, Schema};

use self::entities::{author, post};

const AUTHOR: &[u8] = br#"{"data": {"type": "authors", "attributes": {"name": "Ada"}}}"#;
const POST: &[u8] = br#"{"data": {
    "type": "posts",
    "attributes": {"title": "Tides"},
    "relationships": {"author": {"data": {"type": "authors", "id": "1"}}}
}}"#;
const PATCH: &[u8] = br#"{"data": {"type": "posts", "id": "1", "attributes": {"published": true}}}"#;

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (api, database) = (Api::new(), Database::connect("sqlite::memory:").await?);
    let schema = Schema::new(database.get_database_backend());
    database
        .execute(&schema.create_table_from_entity(author::Entity))
        .await?;
    database.execute(&schema.create_table_from_entity(post::Entity)).await?;

    let sql = SeaOrm::new(&database).sql(&api)?;
    check::<author::Model>(&sql)?;
    check::<post::Model>(&sql)?;

    println!("{}", handlers::create_author(&api, &database, AUTHOR).await?);
    println!("{}", handlers::create_post(&api, &database, POST).await?);
    println!("{}", handlers::update_post(&api, &database, 1, PATCH).await?);
    println!(
        "{}",
        handlers::list_posts(&api, &database, "filter[author.name]=Ada&sort=title&include=author").await?
    );
    Ok(())
}
