//! One registered type with its rules. Every way in, whatever its route, ends in this folder:
//!
//! - `routes` says which routes the type has, and takes a request or an atomic operation apart;
//! - `restrict` turns the read rules into scopes and masks, which every statement then holds;
//! - `read` answers a GET;
//! - `write` is the only code that writes, and `permit` is what it asks first;
//! - `relink` applies the rules of the rows at the other end of a changed relationship.

mod permit;
mod read;
mod relink;
mod restrict;
mod routes;
mod write;

use std::any::Any;
use std::sync::Arc;

use resourceful::atomic::{Operation, Outcome};
use resourceful::http::{Response, Revision};
use resourceful::openapi::{OpenApi, Route};
use resourceful::query::Endpoint;
use resourceful::sql::sea_query1::Sql;
use resourceful::sql::{Dialect, Relation, Table};
use resourceful::{Api, Loader, Result, TypedId};
use sea_query::Expr;

use self::relink::{ClosedLinks, Relinking, Sequel};
pub(crate) use self::restrict::RowNote;
pub(crate) use self::routes::{Action, urls};
use crate::database::catalog::StoredTable;
use crate::database::{Rows, Store};
use crate::registry::Decoders;
use crate::rules::TenantColumns;
use crate::startup::Declared;
use crate::{Call, Model, Pending, Rules, Transaction};

pub(crate) struct Served<T: Model, C> {
    rules: Arc<Rules<T, C>>,
    table: Table,
    routes: Vec<Route>,
    found: Found,
}

/// What start-up found in the database.
#[derive(Default)]
pub(crate) struct Found {
    pub table: StoredTable,
    /// Each join table that has a tenant column of this type, and that column.
    pub tenant_joins: Vec<(&'static str, &'static str)>,
    pub tenant_columns: TenantColumns,
}

impl<T: Model, C: Send + Sync + 'static> Served<T, C> {
    pub(crate) fn new(table: Table, rules: Rules<T, C>) -> Self {
        Self {
            routes: routes::offered(&rules),
            rules: Arc::new(rules),
            table,
            found: Found::default(),
        }
    }

    /// What the query of a URL takes if its primary data is one resource.
    fn single(&self) -> Endpoint {
        self.rules.endpoint.sort(false).filter(false).filters(&[]).page(false)
    }

    fn relation(&self, name: &str) -> Option<Relation> {
        self.table.relations().find(|relation| relation.field() == name)
    }
}

/// A [`Served`] without its Rust type. A relationship names its target only by its `type`, so code on
/// one side of it reaches the other side through this.
pub(crate) trait AnyServed<C>: Any + Send + Sync {
    fn table(&self) -> Table;
    fn routes(&self) -> &[Route];
    fn endpoint(&self) -> Endpoint;

    // At start-up.
    fn declared(&self, api: &Api, dialect: Dialect) -> Declared;
    fn try_decoding(&self, decoders: &Decoders, rows: &dyn Rows) -> sqlx::Result<()>;
    fn settle(&mut self, found: Found);
    fn describe(&self, description: OpenApi) -> OpenApi;

    // In every request.
    fn narrow(&self, api: Api, caller: &C) -> Result<Api>;
    fn restrict(&self, sql: Sql, store: &dyn Store, caller: &Arc<C>) -> Result<Sql>;
    /// Does nothing unless `decoded` is a `Vec` of this type.
    fn take_notes(&self, tx: &Transaction<C>, decoded: &dyn Any, rows: &dyn Rows) -> Result<()>;
    fn teach<'a>(&'a self, loader: Loader<'a>, tx: &'a Transaction<C>) -> Loader<'a>;

    // In a request to this type.
    fn serve<'a>(&'a self, tx: &'a Transaction<C>, call: &'a Call, action: Action) -> Pending<'a, Result<Response>>;
    fn perform<'a>(&'a self, tx: &'a Transaction<C>, operation: Operation<'a>) -> Pending<'a, Result<Outcome>>;
    /// The state of the resource that the call's `{id}` names, which is locked if `locks`.
    fn state<'a>(&'a self, tx: &'a Transaction<C>, call: &'a Call, locks: bool) -> Pending<'a, Result<Revision>>;

    // At the far end of a relationship.
    fn state_of<'a>(&'a self, tx: &'a Transaction<C>, id: TypedId) -> Pending<'a, Result<Option<Revision>>>;
    fn ids_where<'a>(&'a self, tx: &'a Transaction<C>, condition: Expr) -> Pending<'a, Result<Vec<TypedId>>>;
    fn require<'a>(&'a self, tx: &'a Transaction<C>, ids: &'a [TypedId]) -> Pending<'a, Result<()>>;
    fn has_a_say(&self, tx: &Transaction<C>, relation: Relation) -> bool;
    fn closed_links(&self, tx: &Transaction<C>) -> Option<ClosedLinks>;
    fn admit_relinking<'a: 'b, 'b>(
        &'a self,
        tx: &'a Transaction<C>,
        relinking: Relinking<'b>,
    ) -> Pending<'b, Result<Sequel<'a>>>;
}

impl<T: Model, C: Send + Sync + 'static> AnyServed<C> for Served<T, C> {
    fn table(&self) -> Table {
        self.table
    }

    fn routes(&self) -> &[Route] {
        &self.routes
    }

    fn endpoint(&self) -> Endpoint {
        self.rules.endpoint
    }

    fn declared(&self, api: &Api, dialect: Dialect) -> Declared {
        Declared::new(api, dialect, self.table, &self.rules, &self.routes)
    }

    fn try_decoding(&self, decoders: &Decoders, rows: &dyn Rows) -> sqlx::Result<()> {
        decoders.decode::<T>(rows).map(drop)
    }

    fn settle(&mut self, found: Found) {
        self.found = found;
    }

    fn describe(&self, description: OpenApi) -> OpenApi {
        let path = format!("/{}", self.table.resource_type());
        description.routes_at::<T>(&path, &self.rules.endpoint, &self.routes)
    }

    fn narrow(&self, api: Api, caller: &C) -> Result<Api> {
        self.hide_fields(api, caller)
    }

    fn restrict(&self, sql: Sql, store: &dyn Store, caller: &Arc<C>) -> Result<Sql> {
        self.add_rules(sql, store, caller)
    }

    fn take_notes(&self, tx: &Transaction<C>, decoded: &dyn Any, rows: &dyn Rows) -> Result<()> {
        let decoded = decoded.downcast_ref::<Vec<T>>();
        decoded.map_or(Ok(()), |decoded| self.note(tx, decoded, rows))
    }

    fn teach<'a>(&'a self, loader: Loader<'a>, tx: &'a Transaction<C>) -> Loader<'a> {
        read::add_fetchers::<T, C>(loader, tx)
    }

    fn serve<'a>(&'a self, tx: &'a Transaction<C>, call: &'a Call, action: Action) -> Pending<'a, Result<Response>> {
        self.route(tx, call, action)
    }

    fn perform<'a>(&'a self, tx: &'a Transaction<C>, operation: Operation<'a>) -> Pending<'a, Result<Outcome>> {
        Box::pin(self.operation(tx, operation))
    }

    fn state<'a>(&'a self, tx: &'a Transaction<C>, call: &'a Call, locks: bool) -> Pending<'a, Result<Revision>> {
        Box::pin(async move {
            let id = call.id::<T>()?;
            if locks {
                self.lock(tx, std::slice::from_ref(&id)).await?;
            }
            self.revision(tx, &tx.find::<T>(&id).await?)
        })
    }

    fn state_of<'a>(&'a self, tx: &'a Transaction<C>, id: TypedId) -> Pending<'a, Result<Option<Revision>>> {
        Box::pin(async move {
            let select = tx.sql().by_ids::<T>(&self.own_ids(&[id]))?;
            let row = tx.sql().fetch::<T>(&tx.runner(), &select).await?.pop();
            row.map(|row| self.revision(tx, &row)).transpose()
        })
    }

    fn ids_where<'a>(&'a self, tx: &'a Transaction<C>, condition: Expr) -> Pending<'a, Result<Vec<TypedId>>> {
        Box::pin(async move { self.ids_of(tx, self.all_rows(tx)?, condition).await })
    }

    fn require<'a>(&'a self, tx: &'a Transaction<C>, ids: &'a [TypedId]) -> Pending<'a, Result<()>> {
        Box::pin(async move { tx.sql().find_all::<T>(&tx.runner(), &self.own_ids(ids)).await.map(drop) })
    }

    fn has_a_say(&self, tx: &Transaction<C>, relation: Relation) -> bool {
        Served::has_a_say(self, tx, relation)
    }

    fn closed_links(&self, tx: &Transaction<C>) -> Option<ClosedLinks> {
        Served::closed_links(self, tx)
    }

    fn admit_relinking<'a: 'b, 'b>(
        &'a self,
        tx: &'a Transaction<C>,
        relinking: Relinking<'b>,
    ) -> Pending<'b, Result<Sequel<'a>>> {
        Box::pin(Served::admit_relinking(self, tx, relinking))
    }
}
