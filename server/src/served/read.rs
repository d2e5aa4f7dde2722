//! Answers a GET. No rule is asked here: the transaction's statements already hold them.

use resourceful::http::{Ids, Response};
use resourceful::query::Endpoint;
use resourceful::sql::Relation;
use resourceful::{Document, Error, Loader, Result};
use sea_query::SelectStatement;

use super::Served;
use crate::{Call, Model, Transaction};

impl<T: Model, C: Send + Sync + 'static> Served<T, C> {
    pub(super) async fn list(&self, tx: &Transaction<C>, call: &Call) -> Result<Response> {
        let query = call.exchange().query_at::<T>(&self.rules.endpoint)?;
        let page = tx.page(&query, None).await?;
        call.preconditions()
            .answer(tx.respond_with_page(&query, &page).await?, None)
    }

    /// The resource that the URL names, or in Classic the several.
    pub(super) async fn fetch(&self, tx: &Transaction<C>, call: &Call) -> Result<Response> {
        let ids = call.exchange().ids::<T>(call.segment("id")?)?;
        let query = call.exchange().query_at(&self.single())?;
        let rows = tx.sql().find_all::<T>(&tx.runner(), &ids).await?;
        if let (Ids::One(_), [row]) = (ids, &*rows) {
            let state = self.revision(tx, row)?;
            return call
                .preconditions()
                .answer(tx.respond(&query, row).await?, Some(&state));
        }

        let loaded = tx.load(&query, &rows).await?;
        let document = tx.redact(Document::many(&rows)).side_load(&loaded).query(&query);
        call.preconditions().answer(document.to_response()?, None)
    }

    /// The related URL. A to-one's tag has the state of the related resource.
    pub(super) async fn related(&self, tx: &Transaction<C>, call: &Call, relation: Relation) -> Result<Response> {
        let (id, name) = (call.id::<T>()?, relation.field());
        let endpoint = match &*relation.targets().collect::<Vec<_>>() {
            [only] => tx.registry().target(only.resource_type())?.endpoint(),
            _ => Endpoint::new(),
        };
        let query = call.exchange().related_query::<T>(&endpoint, name)?;
        let owner = tx.find::<T>(&id).await?;
        let related = tx.loader().load_related(&query, &owner, name).await?;
        let response = tx.redact(Document::related(&related)).to_response()?;

        let only = related.ids().next().filter(|_| !relation.is_to_many());
        let state = match only {
            Some(id) => tx.registry().target(id.resource_type())?.state_of(tx, id).await?,
            None => None,
        };
        call.preconditions().answer(response, state.as_ref())
    }

    /// The relationship URL. Its tag has the owner's state, so that it serves a write to the same URL.
    pub(super) async fn linkage(&self, tx: &Transaction<C>, call: &Call, relation: Relation) -> Result<Response> {
        let (id, name) = (call.id::<T>()?, relation.field());
        let query = call
            .exchange()
            .relationship_query::<T>(&self.rules.endpoint.default_sort(""), name)?;
        let owner = tx.find::<T>(&id).await?;
        let state = self.revision(tx, &owner)?;

        let loaded = tx.loader().load_relationship(&query, &owner, name).await?;
        let document = tx.redact(Document::relationship(&owner, name));
        let response = document.side_load(&loaded).query(&query).to_response()?;
        call.preconditions().answer(response, Some(&state))
    }
}

/// Teaches a loader to fetch a `T`, whichever relationship leads to it.
pub(super) fn add_fetchers<'a, T: Model, C: Send + Sync + 'static>(
    loader: Loader<'a>,
    tx: &'a Transaction<C>,
) -> Loader<'a> {
    let with_owners = move |select: SelectStatement| async move {
        let rows = tx.fetch(&select).await?;
        let owners = rows.texts("_owner").map_err(Error::internal)?;
        Ok(owners.into_iter().zip(tx.decode::<T>(&*rows)?).collect())
    };
    loader
        .by_ids::<T, _>(move |ids| async move { tx.sql().fetch(&tx.runner(), &tx.sql().by_ids::<T>(&ids)?).await })
        .by_batches::<T, _>(move |batch| async move { tx.sql().batch(&tx.runner(), batch, with_owners).await })
}
