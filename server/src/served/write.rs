//! Creates, changes and deletes. A URL, an atomic operation and a program's handler all come here.
//!
//! Each write goes the same way: the rules, validation, the hooks before, the statements, the rule
//! again on the row as it now is, and the hooks after.

use std::slice;
use std::sync::Arc;

use resourceful::http::Preconditions;
use resourceful::query::Value;
use resourceful::sql::FieldValues;
use resourceful::sql::sea_query1::Linking;
use resourceful::sql::{Column, Relation};
use resourceful::{Api, Error, Input, Limit, Result, TypedId};
use serde_json::json;

use super::Served;
use super::permit::{Verb, forbidden_field};
use crate::database::fault::{DatabaseFault, Refusal};
use crate::rules::{UpdateHook, Verdict};
use crate::{Draft, Model, Transaction, Written, refusal};

/// What an input is used for, and on which resource.
pub(super) enum Change<'a, Id> {
    Create,
    Patch(&'a Id),
    Put(&'a Id),
}

impl<T: Model, C: Send + Sync + 'static> Served<T, C> {
    /// `sent` has the fields that the body had. A create type cannot tell them from its defaults.
    pub(crate) async fn create(
        &self,
        tx: &Transaction<C>,
        new: T::Create,
        sent: Option<Vec<&'static str>>,
    ) -> Result<Arc<T>> {
        self.refuse_any_create(tx)?;
        let sent = sent.unwrap_or_else(|| self.fields_where(|name| is_filled(&FieldValues::of_input(&new), name)));
        let never_allowed = self.rules.write_fields.iter().filter_map(|(name, rule)| {
            (sent.contains(name) && matches!(self.verdict(rule, tx.caller()), Verdict::Nothing)).then_some(*name)
        });
        self.refuse_fields(tx, never_allowed)?;
        tx.api().validate(&new)?;

        let mut draft = Draft::new(new);
        if !self.rules.before_create.is_empty() {
            self.require_related(tx, &draft.input).await?;
        }
        for hook in &self.rules.before_create {
            draft = hook(tx.clone(), draft).await?;
        }

        let sequels = self.plan_relinking(tx, tx.api(), Change::Create, &draft.input).await?;
        let columns = draft.columns.into_iter();
        let sql = columns.fold(tx.sql().clone(), |sql, (column, value)| {
            sql.on_insert::<T>(column, value)
        });
        let row = sql.insert::<T>(&tx.runner(), &draft.input).await;
        let row = row.map_err(|error| self.explain(tx, error, Some(FieldValues::of_input(&draft.input))))?;

        let ids = self.own_ids(&[TypedId::of_resource(&row)]);
        self.permit(tx, Verb::Create, &ids).await?;
        let guarded = self.guarded(tx, &ids).await?;
        self.refuse_fields(tx, guarded.into_iter().filter(|name| sent.contains(name)))?;
        self.conclude(tx, None, row, sequels).await
    }

    /// A caller who may create nothing is told so before anything about the body.
    pub(super) fn refuse_any_create(&self, tx: &Transaction<C>) -> Result<()> {
        match self.verdict_on(tx, Verb::Create) {
            Verdict::Nothing => Err(self.forbidden(Verb::Create)),
            _ => Ok(()),
        }
    }

    pub(crate) async fn update(
        &self,
        tx: &Transaction<C>,
        id: &T::Id,
        patch: T::Patch,
        preconditions: Option<&Preconditions>,
    ) -> Result<Arc<T>> {
        let stored = self.claim_one(tx, id, preconditions).await?;
        let guarded = self.guarded(tx, slice::from_ref(id)).await?.into_iter();
        let guarded = guarded.filter(|name| FieldValues::of_input(&patch).has(name));
        self.refuse_changes(tx, (&patch, &stored), guarded)?;
        self.apply(tx, id, stored, patch).await
    }

    /// The rest of an update, once it is permitted.
    pub(super) async fn apply(
        &self,
        tx: &Transaction<C>,
        id: &T::Id,
        stored: Arc<T>,
        patch: T::Patch,
    ) -> Result<Arc<T>> {
        let draft = self.prepare(tx, &self.rules.before_update, &stored, patch).await?;
        self.store(tx, None, id, stored, draft).await
    }

    pub(super) async fn replace(
        &self,
        tx: &Transaction<C>,
        id: &T::Id,
        (new, sent): (T::Create, Vec<&'static str>),
        preconditions: &Preconditions,
    ) -> Result<Arc<T>> {
        let stored = self.claim_one(tx, id, Some(preconditions)).await?;
        let mut kept = self.guarded(tx, slice::from_ref(id)).await?;
        self.refuse_changes(
            tx,
            (&new, &stored),
            kept.iter().copied().filter(|name| sent.contains(name)),
        )?;

        // What the caller may not write or does not see is kept, and not reset to its default. An update
        // passes over hidden fields, so these are hidden from it, unless a hook has given them a value.
        kept.extend(tx.withheld(&*stored).into_iter().filter(|name| !sent.contains(name)));
        let held = |new: &T::Create, name| {
            let values = FieldValues::of_input(new);
            (values.json(name), values.linkage(name))
        };
        let kept: Vec<_> = kept.into_iter().map(|name| (name, held(&new, name))).collect();
        let draft = self.prepare(tx, &self.rules.before_replace, &stored, new).await?;
        let kept = kept
            .into_iter()
            .filter(|(name, before)| held(&draft.input, name) == *before);
        let kept: Vec<_> = kept.map(|(name, _)| name).collect();

        let api = kept
            .iter()
            .try_fold(tx.api().clone(), |api, name| api.hide::<T>(name))?;
        self.store(tx, Some(api), id, stored, draft).await
    }

    pub(super) async fn relate(
        &self,
        tx: &Transaction<C>,
        id: &T::Id,
        (relation, linking, listed): (Relation, Linking, &[TypedId]),
        preconditions: Option<&Preconditions>,
    ) -> Result<()> {
        let (name, ids) = (relation.field(), slice::from_ref(id));
        let stored = self.claim_one(tx, id, preconditions).await?;
        let held = FieldValues::of(&stored).linkage(name);
        let (has_hooks, is_guarded) = (
            !self.rules.before_update.is_empty(),
            self.guarded(tx, ids).await?.contains(&name),
        );

        // Hooks and validation look at a patch, so the change is made into one. For a to-many that is not
        // held, that means fetching all of it, which is done only if a hook needs it.
        let current = match held.clone() {
            None if has_hooks && linking != Linking::Set => Some(self.related_ids(tx, id, relation).await?),
            held => held,
        };
        let resulting = resulting(current, linking, listed);
        let is_same = |(one, other): (&Vec<TypedId>, &Vec<TypedId>)| as_set(one) == as_set(other);
        if is_guarded && !(relation.is_readable() && held.as_ref().zip(resulting.as_ref()).is_some_and(is_same)) {
            return Err(forbidden_field(name));
        }
        match resulting.map(|linkage| self.patch_of(id, Some((relation, &linkage)))) {
            Some(patch) if has_hooks => return self.apply(tx, id, stored, patch?).await.map(drop),
            // An id that cannot be read is left for `relate`, whose 404 speaks of this request's body.
            Some(Ok(patch)) => tx.api().validate(&patch)?,
            _ => {}
        }

        let sequels = self.plan_one(tx, Some(id), (relation, linking, listed)).await?;
        let related = tx.sql().relate::<T>(&tx.runner(), id, name, linking, listed).await;
        related.map_err(|error| self.explain(tx, error, None))?;
        self.permit(tx, Verb::Update, ids).await?;
        let row = tx.find::<T>(id).await?;
        self.conclude(tx, Some(stored), row, sequels).await.map(drop)
    }

    pub(crate) async fn delete(
        &self,
        tx: &Transaction<C>,
        ids: &[T::Id],
        preconditions: Option<&Preconditions>,
    ) -> Result<()> {
        let stored = self.claim(tx, Verb::Delete, ids, preconditions).await?;
        for row in &stored {
            for hook in &self.rules.before_delete {
                hook(tx.clone(), Arc::clone(row)).await?;
            }
        }

        let deleted = tx.sql().delete::<T>(&tx.runner(), ids).await;
        deleted.map_err(|error| match DatabaseFault::behind(&error, &*tx.registry().primary) {
            DatabaseFault::Refused(refusal, _) => refusal::of_delete(refusal).with_cause(error),
            _ => error,
        })?;

        for row in stored {
            self.announce(tx, Some(row), None).await?;
        }
        Ok(())
    }

    async fn prepare<I: Input + Sync>(
        &self,
        tx: &Transaction<C>,
        hooks: &[UpdateHook<C, T, I>],
        stored: &Arc<T>,
        input: I,
    ) -> Result<Draft<I>> {
        tx.api().validate(&input)?;
        let mut draft = Draft::new(input);
        for hook in hooks {
            draft = hook(tx.clone(), (Arc::clone(stored), draft)).await?;
        }
        Ok(draft)
    }

    /// `replacing` is given for a PUT: the `Api` that hides the fields which it keeps.
    async fn store<I: Input<Resource = T> + Sync>(
        &self,
        tx: &Transaction<C>,
        replacing: Option<Api>,
        id: &T::Id,
        stored: Arc<T>,
        draft: Draft<I>,
    ) -> Result<Arc<T>> {
        let (api, change, sql) = match &replacing {
            Some(api) => (api, Change::Put(id), tx.registry().sql(api, &tx.shared_caller())?),
            None => (tx.api(), Change::Patch(id), tx.sql().clone()),
        };
        let sequels = self.plan_relinking(tx, api, change, &draft.input).await?;
        let columns = draft.columns.into_iter();
        let sql = columns.fold(sql, |sql, (column, value)| sql.on_update::<T>(column, value));
        let row = sql.update::<T>(&tx.runner(), id, &draft.input).await;
        let row = row.map_err(|error| self.explain(tx, error, Some(FieldValues::of_input(&draft.input))))?;

        self.permit(tx, Verb::Update, slice::from_ref(id)).await?;
        self.conclude(tx, Some(stored), row, sequels).await
    }

    /// Runs what follows a write, and gives the row as it is after that.
    async fn conclude(
        &self,
        tx: &Transaction<C>,
        before: Option<Arc<T>>,
        row: T,
        sequels: Vec<super::Sequel<'_>>,
    ) -> Result<Arc<T>> {
        let row = Arc::new(row);
        if sequels.is_empty() && self.rules.after_write.is_empty() {
            return Ok(row);
        }
        for sequel in sequels {
            sequel.await?;
        }
        self.announce(tx, before, Some(Arc::clone(&row))).await?;

        let rows = self.rows(tx, &self.own_ids(&[TypedId::of_resource(&row)]))?;
        let now = tx.sql().fetch::<T>(&tx.runner(), &rows).await?.pop();
        Ok(now.map_or(row, Arc::new))
    }

    pub(super) async fn announce(
        &self,
        tx: &Transaction<C>,
        before: Option<Arc<T>>,
        after: Option<Arc<T>>,
    ) -> Result<()> {
        let written = Written { before, after };
        for hook in &self.rules.after_write {
            hook(tx.clone(), written.clone()).await?;
        }
        Ok(())
    }

    /// Turns the database's refusal into a 4xx that points at the fields whose values it refused.
    fn explain(&self, tx: &Transaction<C>, error: Error, sent: Option<FieldValues<'_>>) -> Error {
        let DatabaseFault::Refused(refusal, culprit) = DatabaseFault::behind(&error, &*tx.registry().primary) else {
            return error;
        };
        let mut names = refusal::fields_at_fault((refusal, &culprit), (self.table, &self.found.table), sent);
        // A rule over several columns is broken by those that were sent. A missing value is not sent.
        names.retain(|name| *name == "id" || sent.is_some_and(|sent| refusal == Refusal::NotNull || sent.has(name)));
        // The name of a hidden field is hidden too.
        let pointers = names.into_iter().filter(|name| !tx.api().hides::<T>(name));
        let pointers = pointers.map(|name| tx.api().pointer::<T>(name));

        let unplaced = refusal::unplaced(refusal, true);
        let placed = pointers.map(|pointer| unplaced.clone().with_pointer(pointer));
        placed.reduce(Error::merge).unwrap_or(unplaced).with_cause(error)
    }

    /// The patch that a client would send to set one relationship, or to change nothing.
    pub(super) fn patch_of(&self, id: &T::Id, change: Option<(Relation, &[TypedId])>) -> Result<T::Patch> {
        let identifier = |id: &TypedId| json!({"type": id.resource_type(), "id": id.id()});
        let mut data = identifier(&TypedId::of::<T>(id));
        if let Some((relation, linkage)) = change {
            data["relationships"][relation.field()]["data"] = match relation.is_to_many() {
                true => linkage.iter().map(identifier).collect(),
                false => linkage.first().map(identifier).into(),
            };
        }
        let api = Api::new().limit(Limit::BodyBytes, usize::MAX);
        api.from_slice(json!({"data": data}).to_string().as_bytes())
    }

    pub(super) fn fields_where(&self, holds: impl Fn(&str) -> bool) -> Vec<&'static str> {
        let attributes = self.table.columns().map(Column::field);
        let attributes = attributes.filter(|name| self.relation(name).is_none());
        let names = attributes.chain(self.table.relations().map(Relation::field));
        names.filter(|name| holds(name)).collect()
    }
}

fn is_filled(values: &FieldValues<'_>, name: &str) -> bool {
    match (values.linkage(name), values.value(name)) {
        (Some(linkage), _) => !linkage.is_empty(),
        (None, Some(value)) => value != Value::Null,
        (None, None) => values.has(name) && values.json(name).as_deref() != Some("null"),
    }
}

/// A relationship's linkage after a change, if that can be told.
fn resulting(current: Option<Vec<TypedId>>, linking: Linking, listed: &[TypedId]) -> Option<Vec<TypedId>> {
    if linking == Linking::Set {
        return Some(listed.to_vec());
    }
    let (mut linkage, listed) = (current?, as_set(listed));
    linkage.retain(|id| !listed.contains(id));
    if linking == Linking::Add {
        linkage.extend(listed.into_iter().cloned());
    }
    Some(linkage)
}

pub(super) fn as_set(ids: &[TypedId]) -> std::collections::BTreeSet<&TypedId> {
    ids.iter().collect()
}
