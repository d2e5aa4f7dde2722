//! The routes. Each handler serves every type, in every format.

use std::sync::Arc;

use axum::Router;
use axum::extract::{FromRef, State};
use axum::http::{StatusCode, header::CONTENT_TYPE};
use axum::routing::{MethodFilter, get, post};
use resourceful::http::{Body, Exchange, Id, Ids, RawBody, Response};
use resourceful::model::Data;
use resourceful::openapi::{OpenApi, Route};
use resourceful::query::Endpoint;
use resourceful::sql::sea_query1::Linking;
use resourceful::{Api, Document, FromDocument, Query, Result};
use sea_query::Expr;

use crate::database::{Database, Transaction};
use crate::models::*;
use crate::operations::operations;

#[derive(Clone)]
pub struct App {
    pub api: Api,
    pub database: Database,
}

impl FromRef<App> for Api {
    fn from_ref(app: &App) -> Self {
        app.api.clone()
    }
}

pub fn all(api: &Api) -> Router<App> {
    let description = OpenApi::new(api, "Blog", "1.0.0")
        .routes::<Person>(Route::ALL)
        .routes::<Article>(Route::ALL)
        .routes::<Comment>(Route::ALL)
        .routes::<Tag>(Route::ALL)
        .operations("/operations");
    let description = ([(CONTENT_TYPE, "application/json")], description.to_value().to_string());
    let people = resource::<Person, NewPerson, PersonPatch>().merge(to_many::<Person, Article>("articles"));
    let articles = resource::<Article, NewArticle, ArticlePatch>()
        .merge(to_one::<Article, Person>("author"))
        .merge(to_many::<Article, Comment>("comments"))
        .merge(to_many::<Article, Tag>("tags"));
    let comments = resource::<Comment, NewComment, CommentPatch>()
        .merge(to_one::<Comment, Article>("article"))
        .merge(to_one::<Comment, Person>("author"));
    Router::new()
        .nest("/people", people)
        .nest("/articles", articles)
        .nest("/comments", comments)
        .nest("/tags", resource::<Tag, NewTag, TagPatch>())
        .route("/operations", post(operations))
        .route("/openapi.json", get(description))
}

/// A PUT is an update by the create type, which has a default for all that is left out.
fn resource<T: Model, New: Changes<Resource = T>, Patch: Changes<Resource = T>>() -> Router<App>
where
    Data<New>: FromDocument,
{
    Router::new().route("/", get(list::<T>).post(create::<T, New>)).route(
        "/{id}",
        get(show::<T>)
            .patch(update::<T, Patch>)
            .put(update::<T, New>)
            .delete(delete::<T>),
    )
}

fn to_one<T: Model, R: Model>(name: &'static str) -> Router<App> {
    let related = get(move |app, exchange, id| related_one::<T, R>(app, exchange, id, name));
    relationship::<T>(name, MethodFilter::PATCH).route(&format!("/{{id}}/{name}"), related)
}

fn to_many<T: Model, R: Model>(name: &'static str) -> Router<App> {
    let related = get(move |app, api, id, query| related_many::<T, R>(app, api, id, query, name));
    let writes = MethodFilter::PATCH.or(MethodFilter::POST).or(MethodFilter::DELETE);
    relationship::<T>(name, writes).route(&format!("/{{id}}/{name}"), related)
}

fn relationship<T: Model>(name: &'static str, writes: MethodFilter) -> Router<App> {
    let read = move |app, exchange, id| linkage::<T>(app, exchange, id, name);
    let write = move |app, exchange, id, body| relate::<T>(app, exchange, id, body, name);
    Router::new().route(&format!("/{{id}}/relationships/{name}"), get(read).on(writes, write))
}

async fn list<T: Model>(app: State<App>, api: Api, query: Query<T>) -> Result<Response> {
    page(&app.database.read(&api).await?, &query, None).await
}

async fn show<T: Model>(app: State<App>, api: Api, ids: Ids<T>, query: Query<T>) -> Result<Response> {
    let tx = &app.database.read(&api).await?;
    let rows = tx.sql.find_all(tx, &ids).await?;
    answer(tx, &query, &rows, matches!(ids, Ids::Many(_)), StatusCode::OK).await
}

async fn create<T: Model, New: Changes<Resource = T>>(
    app: State<App>,
    api: Api,
    query: Query<T>,
    Body(data): Body<Data<New>>,
) -> Result<Response> {
    let work = async |tx: Arc<Transaction>| {
        let rows = tx.sql.insert_all(&*tx, &data).await?;
        answer(&tx, &query, &rows, matches!(data, Data::Many(_)), StatusCode::CREATED).await
    };
    app.database.write(&api, work).await
}

async fn update<T: Model, I: Changes<Resource = T>>(
    app: State<App>,
    api: Api,
    Id(id): Id<T>,
    query: Query<T>,
    Body(changes): Body<I>,
) -> Result<Response> {
    let work = async |tx: Arc<Transaction>| {
        let row = tx.sql.update(&*tx, &id, &changes).await?;
        answer(&tx, &query, &[row], false, StatusCode::OK).await
    };
    app.database.write(&api, work).await
}

async fn delete<T: Model>(app: State<App>, api: Api, ids: Ids<T>, _: Query<T>) -> Result<Response> {
    app.database
        .write(&api, async |tx| tx.sql.delete::<T>(&*tx, &ids).await)
        .await?;
    Ok(Response::no_content(&api))
}

async fn related_one<T: Model, R: Model>(
    app: State<App>,
    exchange: Exchange,
    Id(id): Id<T>,
    name: &str,
) -> Result<Response> {
    let query = exchange.query_at::<R>(&Endpoint::single())?;
    let tx = &app.database.read(exchange.api()).await?;
    tx.sql.find::<T>(tx, &id).await?;
    let rows = tx
        .sql
        .fetch(tx, tx.sql.select(&query)?.and_where(tx.sql.related_to::<T>(&id, name)?))
        .await?;
    answer(tx, &query, &rows, false, StatusCode::OK).await
}

async fn related_many<T: Model, R: Model>(
    app: State<App>,
    api: Api,
    Id(id): Id<T>,
    query: Query<R>,
    name: &str,
) -> Result<Response> {
    let tx = &app.database.read(&api).await?;
    tx.sql.find::<T>(tx, &id).await?;
    page(tx, &query, Some(tx.sql.related_to::<T>(&id, name)?)).await
}

async fn linkage<T: Model>(app: State<App>, exchange: Exchange, Id(id): Id<T>, name: &str) -> Result<Response> {
    let query = exchange.query_at::<T>(&Endpoint::single())?;
    let tx = &app.database.read(exchange.api()).await?;
    let owner = tx.sql.find::<T>(tx, &id).await?;
    let loaded = loader(tx).load_relationship(&query, &owner, name).await?;
    Document::relationship(&owner, name)
        .side_load(&loaded)
        .query(&query)
        .to_response()
}

async fn relate<T: Model>(
    app: State<App>,
    exchange: Exchange,
    Id(id): Id<T>,
    RawBody(body): RawBody,
    name: &str,
) -> Result<Response> {
    exchange.query_at::<T>(&Endpoint::single().includes(&[]))?;
    let (api, change) = (exchange.api(), Linking::try_from(exchange.method())?);
    let related = api.linkage::<T>(name, &body)?;
    app.database
        .write(api, async |tx| {
            tx.sql.relate::<T>(&*tx, &id, name, change, &related).await
        })
        .await?;
    Ok(Response::no_content(api))
}

async fn page<T: Model>(tx: &Transaction, query: &Query<T>, condition: Option<Expr>) -> Result<Response> {
    let page = tx.sql.page(tx, query, condition).await?;
    let loaded = loader(tx).load(query, &page).await?;
    Document::page(&page).side_load(&loaded).query(query).to_response()
}

async fn answer<T: Model>(
    tx: &Transaction,
    query: &Query<T>,
    rows: &[T],
    many: bool,
    status: StatusCode,
) -> Result<Response> {
    let loaded = loader(tx).load(query, rows).await?;
    let document = if many {
        Document::many(rows)
    } else {
        Document::optional(rows.first())
    };
    document.side_load(&loaded).query(query).status(status).to_response()
}
