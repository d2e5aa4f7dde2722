//! Whether a caller may make a write: by row, and by field.

use std::slice;
use std::sync::Arc;

use resourceful::http::Preconditions;
use resourceful::query::Endpoint;
use resourceful::sql::FieldValues;
use resourceful::{Error, Input, Result, TypedId};
use sea_query::{Expr, ExprTrait, LockType, Order, SelectStatement};

use super::Served;
use crate::rules::Verdict;
use crate::{Model, Row, Transaction};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Verb {
    Create,
    Update,
    Delete,
}

impl<T: Model, C: Send + Sync + 'static> Served<T, C> {
    pub(super) fn verdict_on(&self, tx: &Transaction<C>, verb: Verb) -> Verdict {
        let rule = match verb {
            Verb::Create => &self.rules.create,
            Verb::Update => &self.rules.update,
            Verb::Delete => &self.rules.delete,
        };
        self.verdict(rule, tx.caller())
    }

    /// A 403 unless the rule for `verb` allows each of these rows, which exist, as they now are.
    pub(super) async fn permit(&self, tx: &Transaction<C>, verb: Verb, ids: &[T::Id]) -> Result<()> {
        match self.all_meet(tx, self.verdict_on(tx, verb), ids).await? {
            true => Ok(()),
            false => Err(self.forbidden(verb)),
        }
    }

    pub(super) fn forbidden(&self, verb: Verb) -> Error {
        let verb = match verb {
            Verb::Create => "create",
            Verb::Update => "change",
            Verb::Delete => "delete",
        };
        let resource_type = self.table.resource_type();
        Error::forbidden(format!("You may not {verb} this resource of type {resource_type}."))
    }

    /// The rows that a write is about to change, locked. The errors come in the order that tells a
    /// caller least: a 404, then a 403, and only then a 412.
    pub(super) async fn claim(
        &self,
        tx: &Transaction<C>,
        verb: Verb,
        ids: &[T::Id],
        preconditions: Option<&Preconditions>,
    ) -> Result<Vec<Arc<T>>> {
        self.lock(tx, ids).await?;
        let stored = tx.sql().find_all::<T>(&tx.runner(), ids).await?;
        self.permit(tx, verb, ids).await?;

        if let Some(preconditions) = preconditions.filter(|it| !it.is_empty()) {
            let state = match &*stored {
                [one] => Some(self.revision(tx, one)?),
                _ => None,
            };
            preconditions.check(state.as_ref())?;
        }
        Ok(stored.into_iter().map(Arc::new).collect())
    }

    pub(super) async fn claim_one(
        &self,
        tx: &Transaction<C>,
        id: &T::Id,
        preconditions: Option<&Preconditions>,
    ) -> Result<Arc<T>> {
        let stored = self.claim(tx, Verb::Update, slice::from_ref(id), preconditions).await?;
        let stored = stored.into_iter().next();
        stored.ok_or_else(|| Error::internal("a row that was found is missing"))
    }

    /// A statement of its own, since one that waits for a lock sees other tables as they were before it waited.
    pub(super) async fn lock(&self, tx: &Transaction<C>, ids: &[T::Id]) -> Result<()> {
        let id = Row::of(self.table.name()).column(self.table.id().name());
        let mut rows = self.rows(tx, ids)?;
        rows.clear_selects().expr(Expr::val(1_i64));
        // Writers that lock in one order cannot deadlock.
        rows.order_by_expr(id, Order::Asc).lock(LockType::NoKeyUpdate);
        tx.execute(&rows).await
    }

    /// The fields that the caller may not write in these rows.
    pub(super) async fn guarded(&self, tx: &Transaction<C>, ids: &[T::Id]) -> Result<Vec<&'static str>> {
        let mut guarded = Vec::new();
        for (name, rule) in &self.rules.write_fields {
            if !self.all_meet(tx, self.verdict(rule, tx.caller()), ids).await? {
                guarded.push(*name);
            }
        }
        Ok(guarded)
    }

    /// A 403 for each of the `guarded` fields that `input` would change.
    pub(super) fn refuse_changes(
        &self,
        tx: &Transaction<C>,
        (input, stored): (&impl Input, &T),
        guarded: impl Iterator<Item = &'static str>,
    ) -> Result<()> {
        // Where the caller does not see the value, a right guess must not be told from a wrong one.
        let withheld = tx.withheld(stored);
        let is_seen = |name| !withheld.contains(&name) && self.is_readable(name);
        let (input, stored) = (FieldValues::of_input(input), FieldValues::of(stored));
        self.refuse_fields(
            tx,
            guarded.filter(|name| !(is_seen(name) && input.agrees(&stored, name))),
        )
    }

    pub(super) fn refuse_fields(&self, tx: &Transaction<C>, names: impl Iterator<Item = &'static str>) -> Result<()> {
        let errors = names.map(|name| forbidden_field(name).with_pointer(tx.api().pointer::<T>(name)));
        errors.reduce(Error::merge).map_or(Ok(()), Err)
    }

    async fn all_meet(&self, tx: &Transaction<C>, verdict: Verdict, ids: &[T::Id]) -> Result<bool> {
        let condition = match verdict {
            Verdict::All => return Ok(true),
            Verdict::Nothing => return Ok(false),
            Verdict::Where(condition) => condition,
        };
        let mut meeting = self.rows(tx, ids)?;
        meeting.clear_selects().expr(Expr::val(1_i64)).and_where(condition);
        Ok(tx.sql().fetch::<(i64,)>(&tx.runner(), &meeting).await?.len() == ids.len())
    }

    /// Those of these rows that exist for the caller.
    pub(super) fn rows(&self, tx: &Transaction<C>, ids: &[T::Id]) -> Result<SelectStatement> {
        let row = Row::of(self.table.name());
        let is_live = self.rules.soft_delete.map(|column| row.column(column).is_null());
        Ok(tx.sql().by_ids::<T>(ids)?.and_where_option(is_live).take())
    }

    /// All the rows that exist for the caller.
    pub(super) fn all_rows(&self, tx: &Transaction<C>) -> Result<SelectStatement> {
        tx.sql().select(&tx.api().query_at::<T>(&Endpoint::single(), "")?)
    }

    /// The ids of those of `rows` that meet a condition.
    pub(super) async fn ids_of(
        &self,
        tx: &Transaction<C>,
        mut rows: SelectStatement,
        condition: Expr,
    ) -> Result<Vec<TypedId>> {
        let id = Row::of(self.table.name()).column(self.table.id().name());
        rows.clear_selects().expr(id).and_where(condition);
        let ids = tx.sql().fetch::<(T::Id,)>(&tx.runner(), &rows).await?;
        Ok(ids.iter().map(|(id,)| TypedId::of::<T>(id)).collect())
    }

    fn is_readable(&self, name: &str) -> bool {
        self.table.columns().any(|it| it.field() == name && it.is_readable())
            || self.table.relations().any(|it| it.field() == name && it.is_readable())
    }

    /// Those of `ids` that a resource of this type can have.
    pub(super) fn own_ids(&self, ids: &[TypedId]) -> Vec<T::Id> {
        let own = ids.iter().filter(|id| id.resource_type() == self.table.resource_type());
        own.filter_map(|id| id.id().parse().ok()).collect()
    }
}

pub(super) fn forbidden_field(name: &str) -> Error {
    Error::forbidden(format!("You may not write \"{name}\"."))
}
