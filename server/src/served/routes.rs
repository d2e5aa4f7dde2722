//! Which routes a type has, and how a request to one, or an atomic operation, becomes a read or a write.

use std::slice;
use std::sync::Arc;

use http::{Method, StatusCode};
use resourceful::atomic::{self, Operation, Outcome};
use resourceful::http::Response;
use resourceful::model::Data;
use resourceful::openapi::Route;
use resourceful::query::Endpoint;
use resourceful::sql::sea_query1::Linking;
use resourceful::sql::{Relation, Table};
use resourceful::{Document, Error, Result, Submitted, TypedId};

use super::Served;
use crate::{Call, Model, Pending, Rules, Transaction};

/// What one method does at one of a type's URLs.
#[derive(Clone, Copy)]
pub(crate) enum Action {
    List,
    Create,
    Fetch,
    Update,
    Replace,
    Delete,
    FetchRelated(Relation),
    FetchLinkage(Relation),
    Relate(Relation, Linking),
}

impl Action {
    pub(crate) fn takes_body(self) -> bool {
        matches!(self, Self::Create | Self::Update | Self::Replace | Self::Relate(..))
    }

    pub(crate) fn relation(self) -> Option<Relation> {
        match self {
            Self::FetchRelated(relation) | Self::FetchLinkage(relation) | Self::Relate(relation, _) => Some(relation),
            _ => None,
        }
    }

    fn route(self) -> Route {
        match self {
            Self::List => Route::List,
            Self::Create => Route::Create,
            Self::Fetch => Route::Fetch,
            Self::Update => Route::Update,
            Self::Replace => Route::Replace,
            Self::Delete => Route::Delete,
            Self::FetchRelated(_) => Route::FetchRelated,
            Self::FetchLinkage(_) => Route::FetchRelationship,
            Self::Relate(_, Linking::Set) => Route::UpdateRelationship,
            Self::Relate(_, Linking::Add) => Route::AddToRelationship,
            Self::Relate(_, Linking::Remove) => Route::RemoveFromRelationship,
        }
    }

    /// Whether a type that has these routes offers it. It must also suit its relationship.
    fn is_among(self, routes: &[Route]) -> bool {
        let suits = match self {
            Self::FetchRelated(relation) | Self::FetchLinkage(relation) => relation.is_readable(),
            Self::Relate(relation, linking) => {
                relation.is_writable() && (relation.is_to_many() || linking == Linking::Set)
            }
            _ => true,
        };
        suits && routes.contains(&self.route())
    }
}

/// The routes that some rule allows, and for which the type has an input.
pub(super) fn offered<T: Model, C>(rules: &Rules<T, C>) -> Vec<Route> {
    let updates = rules.update.is_given() && T::HAS_PATCH;
    let is_allowed = |route: &Route| match route {
        Route::Create => rules.create.is_given() && T::HAS_CREATE,
        Route::Replace => {
            updates && T::HAS_CREATE && (rules.before_update.is_empty() || !rules.before_replace.is_empty())
        }
        Route::Delete => rules.delete.is_given(),
        read if Route::READ.contains(read) => rules.read.is_given(),
        _ => updates,
    };
    let is_wanted = |route: &Route| rules.routes.as_ref().is_none_or(|wanted| wanted.contains(route));
    Route::ALL
        .iter()
        .copied()
        .filter(is_allowed)
        .filter(is_wanted)
        .collect()
}

/// The method and the pattern of each thing that a type offers.
pub(crate) fn urls(table: Table, routes: &[Route]) -> Vec<(Method, String, Action)> {
    let all = format!("/{}", table.resource_type());
    let one = format!("{all}/{{id}}");
    let mut urls = vec![
        (Method::GET, all.clone(), Action::List),
        (Method::POST, all, Action::Create),
        (Method::GET, one.clone(), Action::Fetch),
        (Method::PATCH, one.clone(), Action::Update),
        (Method::PUT, one.clone(), Action::Replace),
        (Method::DELETE, one.clone(), Action::Delete),
    ];
    for relation in table.relations() {
        let own = format!("{one}/relationships/{}", relation.field());
        urls.extend([
            (
                Method::GET,
                format!("{one}/{}", relation.field()),
                Action::FetchRelated(relation),
            ),
            (Method::GET, own.clone(), Action::FetchLinkage(relation)),
            (Method::PATCH, own.clone(), Action::Relate(relation, Linking::Set)),
            (Method::POST, own.clone(), Action::Relate(relation, Linking::Add)),
            (Method::DELETE, own, Action::Relate(relation, Linking::Remove)),
        ]);
    }
    urls.retain(|(.., action)| action.is_among(routes));
    urls
}

/// Requests.
impl<T: Model, C: Send + Sync + 'static> Served<T, C> {
    /// Each arm is boxed by itself, so that a read does not allocate the largest write's future.
    pub(super) fn route<'a>(
        &'a self,
        tx: &'a Transaction<C>,
        call: &'a Call,
        action: Action,
    ) -> Pending<'a, Result<Response>> {
        if action.relation().is_some_and(|it| tx.api().hides::<T>(it.field())) {
            return Box::pin(std::future::ready(Err(call.exchange().not_found())));
        }
        match action {
            Action::List => Box::pin(self.list(tx, call)),
            Action::Fetch => Box::pin(self.fetch(tx, call)),
            Action::FetchRelated(relation) => Box::pin(self.related(tx, call, relation)),
            Action::FetchLinkage(relation) => Box::pin(self.linkage(tx, call, relation)),
            Action::Create => Box::pin(self.post(tx, call)),
            Action::Update => Box::pin(self.patch(tx, call)),
            Action::Replace => Box::pin(self.put(tx, call)),
            Action::Delete => Box::pin(self.delete_at(tx, call)),
            Action::Relate(relation, linking) => Box::pin(self.relate_at(tx, call, relation, linking)),
        }
    }

    async fn post(&self, tx: &Transaction<C>, call: &Call) -> Result<Response> {
        self.refuse_any_create(tx)?;
        let query = call.exchange().query_at::<T>(&self.single())?;
        let data: Data<Submitted<T::Create>> = call.exchange().read(call.body())?;
        tx.api().check_creates(&data)?;
        call.preconditions().check(None)?;

        let news = match data {
            Data::One(new) => {
                let row = self.create_submitted(tx, new).await?;
                let state = self.revision(tx, &row)?;
                let loaded = tx.load(&query, slice::from_ref(&row)).await?;
                let document = tx.redact(Document::one(&row)).side_load(&loaded).query(&query);
                return Ok(document.status(StatusCode::CREATED).to_response()?.tagged(&state));
            }
            Data::Many(news) => news,
            Data::Null => Vec::new(),
        };

        let mut rows = Vec::with_capacity(news.len());
        for (index, new) in news.into_iter().enumerate() {
            let row = self.create_submitted(tx, new).await;
            rows.push(row.map_err(|error| error.in_item(index))?);
        }
        let loaded = tx.load(&query, &rows).await?;
        let document = tx.redact(Document::many(&rows)).side_load(&loaded).query(&query);
        document.status(StatusCode::CREATED).to_response()
    }

    async fn patch(&self, tx: &Transaction<C>, call: &Call) -> Result<Response> {
        let (id, query) = (call.id::<T>()?, call.exchange().query_at(&self.single())?);
        let patch = call.exchange().read_at(TypedId::of::<T>(&id).id(), call.body())?;

        let row = self.update(tx, &id, patch, Some(call.preconditions())).await?;
        let state = self.revision(tx, &row)?;
        Ok(tx.respond(&query, &*row).await?.tagged(&state))
    }

    async fn put(&self, tx: &Transaction<C>, call: &Call) -> Result<Response> {
        let (id, query) = (call.id::<T>()?, call.exchange().query_at(&self.single())?);
        let new = call.exchange().read_at(TypedId::of::<T>(&id).id(), call.body())?;

        let row = self.replace(tx, &id, self.with_sent(new), call.preconditions()).await?;
        tx.respond(&query, &*row).await
    }

    async fn delete_at(&self, tx: &Transaction<C>, call: &Call) -> Result<Response> {
        let ids = call.exchange().ids::<T>(call.segment("id")?)?;
        call.exchange().query_at::<T>(&self.single())?;

        self.delete(tx, &ids, Some(call.preconditions())).await?;
        Ok(Response::no_content(tx.api()))
    }

    async fn relate_at(
        &self,
        tx: &Transaction<C>,
        call: &Call,
        relation: Relation,
        linking: Linking,
    ) -> Result<Response> {
        let id = call.id::<T>()?;
        call.exchange().query_at::<T>(&Endpoint::single().includes(&[]))?;
        let listed = tx.api().linkage::<T>(relation.field(), call.body())?;

        self.relate(tx, &id, (relation, linking, &listed), Some(call.preconditions()))
            .await?;
        Ok(Response::no_content(tx.api()))
    }

    async fn create_submitted(&self, tx: &Transaction<C>, new: Submitted<T::Create>) -> Result<Arc<T>> {
        let (new, sent) = self.with_sent(new);
        self.create(tx, new, Some(sent)).await
    }

    fn with_sent(&self, new: Submitted<T::Create>) -> (T::Create, Vec<&'static str>) {
        let sent = self.fields_where(|name| new.sent(name));
        (new.into_inner(), sent)
    }
}

/// Atomic operations.
impl<T: Model, C: Send + Sync + 'static> Served<T, C> {
    pub(super) async fn operation(&self, tx: &Transaction<C>, operation: Operation<'_>) -> Result<Outcome> {
        let written = |row: Arc<T>| operation.outcome(tx.redact(Document::one(&row)));
        let require = |action: Action| action.is_among(&self.routes).then_some(()).ok_or_else(not_offered);

        let (name, linking) = match operation.action() {
            atomic::Action::Create => {
                require(Action::Create)?;
                self.refuse_any_create(tx)?;
                return written(self.create_submitted(tx, operation.input()?).await?);
            }
            atomic::Action::Update => {
                require(Action::Update)?;
                return written(self.update(tx, &operation.id::<T>()?, operation.input()?, None).await?);
            }
            atomic::Action::Remove => {
                require(Action::Delete)?;
                self.delete(tx, &[operation.id::<T>()?], None).await?;
                return Ok(Outcome::empty());
            }
            atomic::Action::Replace(name) => (name, Linking::Set),
            atomic::Action::AddTo(name) => (name, Linking::Add),
            atomic::Action::RemoveFrom(name) => (name, Linking::Remove),
            _ => return Err(not_offered()),
        };

        // Reading the linkage is what refuses a relationship that is unknown or hidden.
        let (id, listed) = (operation.id::<T>()?, operation.linkage::<T>()?);
        let relation = self.relation(name).ok_or_else(not_offered)?;
        require(Action::Relate(relation, linking))?;
        self.relate(tx, &id, (relation, linking, &listed), None).await?;
        Ok(Outcome::empty())
    }
}

fn not_offered() -> Error {
    Error::forbidden("That operation is not offered.")
}
