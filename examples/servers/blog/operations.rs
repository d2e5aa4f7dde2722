//! Atomic operations: the writes of the other routes, several in one transaction.

use std::sync::Arc;

use axum::extract::State;
use resourceful::atomic::{Action, Operation, Outcome};
use resourceful::http::{Exchange, RawBody, Response};
use resourceful::sql::sea_query1::Linking;
use resourceful::{Document, Error, Format, Result};

use crate::database::Transaction;
use crate::models::*;
use crate::routes::App;

pub async fn operations(app: State<App>, exchange: Exchange, RawBody(body): RawBody) -> Result<Response> {
    let work = async |tx: Arc<Transaction>| {
        let mut operations = exchange.operations(&body)?;
        while let Some(operation) = operations.current() {
            let outcome = match operation.resource_type() {
                "people" => perform::<Person, NewPerson, PersonPatch>(&tx, operation).await,
                "articles" => perform::<Article, NewArticle, ArticlePatch>(&tx, operation).await,
                "comments" => perform::<Comment, NewComment, CommentPatch>(&tx, operation).await,
                "tags" => perform::<Tag, NewTag, TagPatch>(&tx, operation).await,
                _ => Err(Error::not_found("There is no such type of resource.")),
            };
            operations.record(outcome)?;
        }
        operations.to_response()
    };
    // Operations are JSON:API whatever the other routes speak, and so are their errors' pointers.
    app.database
        .write(&exchange.api().clone().format(Format::JsonApi), work)
        .await
}

async fn perform<T: Model, New: Changes<Resource = T>, Patch: Changes<Resource = T>>(
    tx: &Transaction,
    operation: Operation<'_>,
) -> Result<Outcome> {
    let written = |row: T| operation.outcome(Document::one(&row));
    let (sql, id) = (&tx.sql, operation.id::<T>());
    let (name, linking) = match operation.action() {
        Action::Create => return written(sql.insert(tx, &operation.input::<New>()?).await?),
        Action::Update => return written(sql.update(tx, &id?, &operation.input::<Patch>()?).await?),
        Action::Remove => return sql.delete::<T>(tx, &[id?]).await.map(|()| Outcome::empty()),
        Action::Replace(name) => (name, Linking::Set),
        Action::AddTo(name) => (name, Linking::Add),
        Action::RemoveFrom(name) => (name, Linking::Remove),
        _ => return Err(Error::forbidden("That operation is not offered.")),
    };
    sql.relate::<T>(tx, &id?, name, linking, &operation.linkage::<T>()?)
        .await
        .map(|()| Outcome::empty())
}
