//! The checks that come before a write: its rows exist, and it changes nothing that the caller may not.

use std::slice;

use sea_query::{Expr, ExprTrait, LockType};

use super::hop::LinkStore;
use super::join::{Key, TableUse};
use super::linkage::{Linkage, Linking};
use super::rules::is_same_table;
use super::{Connection, Sql};
use crate::error::{Error, Faults, Result};
use crate::resource::Join;
use crate::settings::Limit;

/// The resource whose relationship is written.
#[derive(Clone, Copy)]
pub(super) enum Owner<'a> {
    /// One that is about to be inserted, with the id that the client chose for it.
    New(Option<&'a Key>),
    Stored(&'a Key),
}

impl Sql {
    /// A 404 if no row has this id. Otherwise the row is locked, so that two writers cannot mix their
    /// replacements of one to-many.
    pub(super) async fn lock(&self, connection: &impl Connection<(i64,)>, table: TableUse, id: &Key) -> Result<()> {
        let mut row = self.rows(table);
        row.expr(Expr::val(1_i64))
            .and_where(self.has_id(table, slice::from_ref(id)))
            .lock(LockType::NoKeyUpdate);
        let found = self.fetch(connection, &row).await?.pop();
        found.map(drop).ok_or_else(|| self.missing(table.descriptor, &id.text))
    }

    /// A 404 that names each of these distinct ids that no row has, up to the limit of error objects.
    pub(super) async fn require(
        &self,
        connection: &impl Connection<(i64,)>,
        table: TableUse,
        keys: &[Key],
    ) -> Result<()> {
        if keys.is_empty() {
            return Ok(());
        }
        let count = |keys| self.count_where(connection, table, self.has_id(table, keys));

        // The missing ids are found by halving. That needs only counts, so a driver need not read ids
        // of every type.
        let most = self.settings.limit(Limit::ErrorObjects);
        let (mut parts, mut missing) = (vec![(keys, count(keys).await?)], Vec::new());
        while let Some((part, found)) = parts.pop().filter(|_| missing.len() <= most) {
            if found == 0 {
                missing.extend(part);
            } else if found < part.len() {
                let (first, second) = part.split_at(part.len() / 2);
                let in_first = count(first).await?;
                parts.extend([(second, found.saturating_sub(in_first)), (first, in_first)]);
            }
        }
        self.refuse_missing(table, missing)
    }

    /// A 404 with an error object for each of these ids, if there are any.
    pub(super) fn refuse_missing<'k>(&self, table: TableUse, keys: impl IntoIterator<Item = &'k Key>) -> Result<()> {
        let mut faults = Faults::new(&self.settings);
        for key in keys {
            if faults.is_full() {
                break;
            }
            faults.push(self.missing(table.descriptor, &key.text));
        }
        faults.finish()
    }

    /// A 404 for each resource to link that does not exist, or a 403 if the change would go round the
    /// protection of the relationship's other side.
    pub(super) async fn check_linkage(
        &self,
        connection: &impl Connection<(i64,)>,
        owner: Owner<'_>,
        linkage: &Linkage,
    ) -> Result<()> {
        let (step, target) = (&linkage.step, linkage.target);
        match owner {
            Owner::Stored(id) if self.keeps_foreign_key(connection, id, linkage).await? => return Ok(()),
            // A new resource may link to itself, though its row is not there yet.
            Owner::New(Some(id)) if is_same_table(step.owner.table, target.descriptor.table) => {
                let others = linkage.linked().iter().filter(|key| key.text != id.text);
                let others: Vec<_> = others.cloned().collect();
                self.require(connection, target, &others).await?;
            }
            _ => self.require(connection, target, linkage.linked()).await?,
        }

        if self.is_other_side_protected(linkage) && self.would_change(connection, owner, linkage).await? {
            // The words must not name a field that is hidden.
            let detail = format!("\"{}\" cannot be changed.", step.field.name);
            return Err(self.raise(Error::forbidden(detail)));
        }
        Ok(())
    }

    /// Whether a to-one is sent with the key that its column already holds. A document shows that key
    /// even if its row is out of scope, so sending it back must work.
    async fn keeps_foreign_key(
        &self,
        connection: &impl Connection<(i64,)>,
        id: &Key,
        linkage: &Linkage,
    ) -> Result<bool> {
        let (LinkStore::Own(column), [_]) = (self.links(&linkage.step, linkage.target)?, &*linkage.keys) else {
            return Ok(false);
        };
        // A key that no document shows must not be found by guessing, and one in scope needs no exception.
        if linkage.step.field.write_only || !self.is_scoped(linkage.target) {
            return Ok(false);
        }

        let owner = self.table(linkage.step.owner, 0)?;
        let holds_it = column.names_any(&owner.name(), &linkage.keys);
        let row = self.has_id(owner, slice::from_ref(id)).and(holds_it);
        Ok(self.count_where(connection, owner, row).await? > 0)
    }

    /// Whether the related type stores this relationship in a field that the caller may not write.
    fn is_other_side_protected(&self, linkage: &Linkage) -> bool {
        let target = linkage.target.descriptor;
        let is_hidden = |name| self.settings.hides(target.name, name);
        let mut inverses = linkage.inverses();

        match linkage.step.relationship.join {
            Join::ForeignKey(column) => {
                // The key may also be shown as a plain attribute.
                let columns = [Some(column), linkage.step.relationship.type_columns.owner];
                let mut on_column = target
                    .fields()
                    .filter(|(_, field)| columns.contains(&Some(field.column)));
                on_column.any(|(_, field)| is_hidden(field.name))
                    || inverses.any(|(index, field, _)| is_hidden(field.name) || target.is_read_only(index))
            }
            // A program that hides a parent's list of children still lets a child choose its parent.
            Join::Column(_) => inverses.any(|(_, field, inverse)| !inverse.cardinality.many && is_hidden(field.name)),
            Join::Through { .. } => inverses.any(|(_, field, _)| is_hidden(field.name)),
        }
    }

    /// Whether any row would join the relationship or leave it. A resource that is sent back as it was
    /// read changes nothing.
    async fn would_change(
        &self,
        connection: &impl Connection<(i64,)>,
        owner: Owner<'_>,
        linkage: &Linkage,
    ) -> Result<bool> {
        let Owner::Stored(id) = owner else {
            return Ok(!linkage.keys.is_empty());
        };
        let (target, related) = (linkage.target, self.is_related(&linkage.step, linkage.target, id)?);
        let listed = related.clone().and(self.has_id(target, &linkage.keys));
        let already = self.count_where(connection, target, listed).await?;

        Ok(match linkage.change {
            Linking::Add => already < linkage.keys.len(),
            Linking::Remove => already > 0,
            Linking::Set => {
                already < linkage.keys.len() || self.count_where(connection, target, related).await? > already
            }
        })
    }
}
