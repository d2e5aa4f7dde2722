//! What a server's handlers would do: each takes a request's query string or body, and gives the response's.

use resourceful::{Api, Document, Loader, Result};
use resourceful_sea_orm::{ActiveInput, LoaderExt, SeaOrm, error};
use sea_orm::{ActiveModelTrait, ColumnTrait, DatabaseConnection, EntityTrait, QueryFilter, TransactionTrait};

use super::entities::{author, post};

/// `POST /authors`, through `Sql`, which also stores relationships that are in other tables.
pub async fn create_author(api: &Api, database: &DatabaseConnection, body: &[u8]) -> Result<String> {
    let new: author::NewAuthor = api.from_slice(body)?;

    let transaction = database.begin().await.map_err(error)?;
    let db = SeaOrm::new(&transaction);
    let author = db.sql(api)?.insert(&db, &new).await?;
    transaction.commit().await.map_err(error)?;

    Document::one(&author).api(api).to_string()
}

/// `POST /posts`, through an `ActiveModel`.
pub async fn create_post(api: &Api, database: &DatabaseConnection, body: &[u8]) -> Result<String> {
    let new: post::NewPost = api.from_slice(body)?;
    let post = new.active_model(api)?.insert(database).await.map_err(error)?;
    Document::one(&post).api(api).to_string()
}

/// `PATCH /posts/{id}`, through an `ActiveModel`.
pub async fn update_post(api: &Api, database: &DatabaseConnection, id: i32, body: &[u8]) -> Result<String> {
    let patch: post::PostPatch = api.from_slice_at(id, body)?;
    let post = patch.active_model(api)?.update(database).await.map_err(error)?;
    Document::one(&post).api(api).to_string()
}

/// `GET /posts`: the client's query, within a `Select` of our own.
pub async fn list_posts(api: &Api, database: &DatabaseConnection, target: &str) -> Result<String> {
    let (query, db) = (api.query::<post::Model>(target)?, SeaOrm::new(database));
    let sql = db.sql(api)?;

    let published = post::Entity::find().filter(post::Column::Published.eq(true));
    let page = db.page(&sql, &query, published).await?;

    let loader = Loader::new()
        .by_model::<author::Model>(&sql, db)
        .by_model::<post::Model>(&sql, db);
    let included = loader.load(&query, &page).await?;
    Document::page(&page).side_load(&included).query(&query).to_string()
}
