//! A relationship has two ends. Changing it at one end must not get round the rules of the other.
//!
//! A row at the far end counts as updated if it holds the foreign key, or if it has the same join table
//! as a relationship that can be written. Otherwise only a rule on its own side's field applies.
//! If the join table is itself a served type, a link is one of its rows, and its rules have a say too.
//!
//! The near end plans the change, and the far end admits it. Then the links are written, and the far end's
//! sequel runs.

use std::collections::BTreeSet;
use std::sync::Arc;

use resourceful::openapi::Route;
use resourceful::sql::FieldValues;
use resourceful::sql::sea_query1::Linking;
use resourceful::sql::{Join, Relation};
use resourceful::{Api, Error, Input, Result, TypedId};
use sea_query::Expr;

use super::Served;
use super::permit::Verb;
use super::write::{Change, as_set};
use crate::rules::Verdict;
use crate::{Model, Pending, Transaction};

/// A change to a relationship, as the type at its far end is told of it.
pub(crate) struct Relinking<'a> {
    /// The near end's.
    relation: Relation,
    /// Which of the far end's rows are linked now. `None` if the owner is new.
    is_linked: Option<Expr>,
    linking: Linking,
    listed: &'a [TypedId],
    closed_links: Option<ClosedLinks>,
}

/// What a type that is served from a join table does not let a relationship do to its rows.
#[derive(Clone, Copy)]
pub(crate) struct ClosedLinks {
    resource_type: &'static str,
    refuses_joining: bool,
    refuses_leaving: bool,
}

impl ClosedLinks {
    fn check(self, is_any_joining: bool, is_any_leaving: bool) -> Result<()> {
        if (self.refuses_joining && is_any_joining) || (self.refuses_leaving && is_any_leaving) {
            let name = self.resource_type;
            let detail = format!("These links are resources of type {name}. Create or delete those instead.");
            return Err(Error::forbidden(detail));
        }
        Ok(())
    }
}

/// What the far end has left to do once the links are written.
pub(crate) type Sequel<'a> = Pending<'a, Result<()>>;

/// The near end.
impl<T: Model, C: Send + Sync + 'static> Served<T, C> {
    fn linkages(&self, input: &impl Input) -> Vec<(Relation, Vec<TypedId>)> {
        let (values, relations) = (FieldValues::of_input(input), self.table.relations());
        relations
            .filter_map(|relation| Some((relation, values.linkage(relation.field())?)))
            .collect()
    }

    /// A 404 for each related resource that the caller does not see, so that a hook can trust the ids.
    pub(super) async fn require_related(&self, tx: &Transaction<C>, input: &(impl Input + Sync)) -> Result<()> {
        let mut faults = Vec::new();
        for (relation, listed) in self.linkages(input).iter().filter(|it| !it.1.is_empty()) {
            for target in relation.targets().collect::<Vec<_>>() {
                match tx.registry().target(target.resource_type())?.require(tx, listed).await {
                    Err(error) if error.status().is_server_error() => return Err(error),
                    found => faults.extend(found.err().map(|error| self.at(tx, error, *relation))),
                }
            }
        }
        faults.into_iter().reduce(Error::merge).map_or(Ok(()), Err)
    }

    /// Asks the far end of each relationship that `input` sets.
    pub(super) async fn plan_relinking<'a>(
        &self,
        tx: &'a Transaction<C>,
        api: &Api,
        change: Change<'_, T::Id>,
        input: &(impl Input + Sync),
    ) -> Result<Vec<Sequel<'a>>> {
        let mut sequels = Vec::new();
        for (relation, listed) in self.linkages(input) {
            // Where the caller cannot have sent it, an empty relationship is a default that is not written.
            let is_unknown = !relation.is_readable() || api.hides::<T>(relation.field());
            let owner = match change {
                Change::Create if listed.is_empty() => continue,
                Change::Put(_) if listed.is_empty() && is_unknown => continue,
                Change::Create => None,
                Change::Patch(id) | Change::Put(id) => Some(id),
            };
            let planned = self.plan_one(tx, owner, (relation, Linking::Set, &listed)).await;
            sequels.extend(planned.map_err(|error| self.at(tx, error, relation))?);
        }
        Ok(sequels)
    }

    pub(super) async fn plan_one<'a>(
        &self,
        tx: &'a Transaction<C>,
        owner: Option<&T::Id>,
        (relation, linking, listed): (Relation, Linking, &[TypedId]),
    ) -> Result<Vec<Sequel<'a>>> {
        let mut in_join_table = tx
            .registry()
            .types
            .iter()
            .filter(|it| relation.is_joined_by(it.table()));
        let closed_links = in_join_table.find_map(|served| served.closed_links(tx));

        let mut sequels = Vec::new();
        for target in relation.targets().collect::<Vec<_>>() {
            let target = tx.registry().target(target.resource_type())?;
            if !target.has_a_say(tx, relation) && closed_links.is_none() {
                continue;
            }
            let is_linked = owner.map(|id| tx.sql().linked_to::<T>(id, relation.field(), target.table()));
            let relinking = Relinking {
                relation,
                is_linked: is_linked.transpose()?,
                linking,
                listed,
                closed_links,
            };
            sequels.push(target.admit_relinking(tx, relinking).await?);
        }
        Ok(sequels)
    }

    /// The whole of one resource's relationship, as far as the caller sees it.
    pub(super) async fn related_ids(
        &self,
        tx: &Transaction<C>,
        id: &T::Id,
        relation: Relation,
    ) -> Result<Vec<TypedId>> {
        let mut ids = Vec::new();
        for target in relation.targets().collect::<Vec<_>>() {
            let is_linked = tx.sql().linked_to::<T>(id, relation.field(), target)?;
            ids.extend(
                tx.registry()
                    .target(target.resource_type())?
                    .ids_where(tx, is_linked)
                    .await?,
            );
        }
        Ok(ids)
    }

    fn at(&self, tx: &Transaction<C>, error: Error, relation: Relation) -> Error {
        match error.status().is_server_error() {
            true => error,
            false => error.with_pointer(tx.api().pointer::<T>(relation.field())),
        }
    }
}

/// A type that is served from a join table.
impl<T: Model, C: Send + Sync + 'static> Served<T, C> {
    /// A relationship writes its links with no input and reads none back, so no condition or hook could be
    /// given them. It may do only what the caller could do to any row. `None` if that is everything.
    pub(super) fn closed_links(&self, tx: &Transaction<C>) -> Option<ClosedLinks> {
        let rules = &self.rules;
        let is_free = |verb| matches!(self.verdict_on(tx, verb), Verdict::All) && rules.after_write.is_empty();
        let closed = ClosedLinks {
            resource_type: self.table.resource_type(),
            refuses_joining: !(is_free(Verb::Create) && rules.before_create.is_empty()),
            refuses_leaving: !(is_free(Verb::Delete) && rules.before_delete.is_empty()),
        };
        (closed.refuses_joining || closed.refuses_leaving).then_some(closed)
    }
}

/// The far end.
impl<T: Model, C: Send + Sync + 'static> Served<T, C> {
    /// This type's relationships that are the same links as `relation`, seen from here.
    fn inverses(&self, relation: Relation) -> impl Iterator<Item = Relation> + use<T, C> {
        self.table.relations().filter(move |own| relation.is_inverse_of(*own))
    }

    fn is_updated_by(&self, relation: Relation) -> bool {
        match relation.join() {
            Some(Join::ForeignKey(_)) => true,
            Some(Join::Through { .. }) => self.inverses(relation).any(Relation::is_writable),
            _ => false,
        }
    }

    fn can_be_updated(&self) -> bool {
        let updates = [Route::Update, Route::Replace, Route::UpdateRelationship];
        updates.iter().any(|route| self.routes.contains(route))
    }

    /// Whether it has any rule or hook for this change. If not, no row need be fetched to find out.
    pub(super) fn has_a_say(&self, tx: &Transaction<C>, relation: Relation) -> bool {
        let rules = &self.rules;
        let is_free = self.can_be_updated()
            && matches!(self.verdict_on(tx, Verb::Update), Verdict::All)
            && rules.before_update.is_empty()
            && rules.after_write.is_empty();
        let is_guarded = |inverse: Relation| rules.write_fields.iter().any(|it| it.0 == inverse.field());
        (self.is_updated_by(relation) && !is_free) || self.inverses(relation).any(is_guarded)
    }

    pub(super) async fn admit_relinking<'a>(
        &'a self,
        tx: &'a Transaction<C>,
        relinking: Relinking<'_>,
    ) -> Result<Sequel<'a>> {
        let relation = relinking.relation;
        let moved = self.moved(tx, relinking).await?;
        let nothing: Sequel<'a> = Box::pin(std::future::ready(Ok(())));
        if moved.is_empty() {
            return Ok(nothing);
        }

        self.lock(tx, &moved).await?;
        let stored = tx.sql().find_all::<T>(&tx.runner(), &moved).await?;
        let guarded = self.guarded(tx, &moved).await?;
        if self.inverses(relation).any(|it| guarded.contains(&it.field())) {
            return Err(self.forbidden(Verb::Update));
        }
        if !self.is_updated_by(relation) {
            return Ok(nothing);
        }
        if !self.can_be_updated() {
            return Err(self.forbidden(Verb::Update));
        }
        self.permit(tx, Verb::Update, &moved).await?;
        Ok(Box::pin(self.after_relinking(tx, relation, moved, stored)))
    }

    /// The rows that would join or leave the relationship.
    async fn moved(&self, tx: &Transaction<C>, relinking: Relinking<'_>) -> Result<Vec<T::Id>> {
        let listed = self.own_ids(relinking.listed);
        let mut linked = Vec::new();
        if let Some(is_linked) = relinking.is_linked {
            let rows = match relinking.linking {
                Linking::Set => self.all_rows(tx)?,
                Linking::Add | Linking::Remove => self.rows(tx, &listed)?,
            };
            linked = self.ids_of(tx, rows, is_linked).await?;
        }

        let listed: Vec<_> = listed.iter().map(TypedId::of::<T>).collect();
        let (listed, linked) = (as_set(&listed), as_set(&linked));
        let (joining, leaving) = match relinking.linking {
            Linking::Set => (&listed - &linked, &linked - &listed),
            Linking::Add => (&listed - &linked, BTreeSet::new()),
            Linking::Remove => (BTreeSet::new(), linked),
        };
        if let Some(closed) = relinking.closed_links {
            closed.check(!joining.is_empty(), !leaving.is_empty())?;
        }
        Ok(self.own_ids(&(&joining | &leaving).into_iter().cloned().collect::<Vec<_>>()))
    }

    /// The owner's id may not have been known before, so even the hooks that come before an update run now.
    async fn after_relinking(
        &self,
        tx: &Transaction<C>,
        relation: Relation,
        moved: Vec<T::Id>,
        stored: Vec<T>,
    ) -> Result<()> {
        // The rule held before the links changed, and must still.
        self.permit(tx, Verb::Update, &moved).await?;
        let is_known = |it: &Relation| !tx.api().hides::<T>(it.field());
        let inverse = self
            .inverses(relation)
            .filter(is_known)
            .find(|it| it.is_writable() && it.is_readable());

        for (id, before) in moved.iter().zip(stored.into_iter().map(Arc::new)) {
            if !self.rules.before_update.is_empty() {
                let linkage = match inverse {
                    Some(inverse) => self.related_ids(tx, id, inverse).await?,
                    None => Vec::new(),
                };
                let patch = self.patch_of(id, inverse.map(|inverse| (inverse, &*linkage)))?;
                // A pointer into that patch would name a member that the client did not send.
                let applied = self.apply(tx, id, before, patch).await;
                applied.map_err(|error| {
                    if error.status().is_server_error() {
                        error
                    } else {
                        error.with_pointer("")
                    }
                })?;
            } else if !self.rules.after_write.is_empty() {
                let after = Arc::new(tx.find::<T>(id).await?);
                self.announce(tx, Some(before), Some(after)).await?;
            }
        }
        Ok(())
    }
}
