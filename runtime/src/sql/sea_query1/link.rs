//! The statements that store a relationship outside its owner's row.

use std::slice;

use sea_query::{Cond, Expr, ExprTrait, InsertStatement, SelectStatement};

use super::hop::{LinkStore, Pairs};
use super::join::{Key, TableUse};
use super::key_column::KeyColumn;
use super::linkage::{Linkage, Linking};
use super::{Connection, Sql};
use crate::error::{Error, Result};
use crate::resource::Join;

impl Sql {
    /// Changes the relationship of the owner that has this id. Rows that are out of scope keep their links.
    pub(super) async fn link(&self, connection: &impl Connection<(i64,)>, id: &Key, linkage: &Linkage) -> Result<()> {
        let (step, target) = (&linkage.step, linkage.target);
        let listed = self.has_id(target, &linkage.keys);
        let leaving = match linkage.change {
            Linking::Set => Some(self.is_related(step, target, id)?.and(listed.not())),
            Linking::Add => None,
            Linking::Remove => Some(self.is_related(step, target, id)?.and(listed)),
        };

        let links = self.links(step, target)?;
        let watched = self.watch(connection, linkage, leaving.clone()).await?;
        match links {
            // The owner's own insert or update holds it.
            LinkStore::Own(_) => return Ok(()),
            LinkStore::Foreign(column) => {
                // Rows leave first, since the foreign key of a to-one may be unique.
                if let Some(leaving) = leaving {
                    self.clear_foreign_keys(connection, linkage, column, leaving).await?;
                }
                if let Some(joining) = self.joining(id, linkage)? {
                    self.update_rows(connection, target, column.set(id.value()), joining)
                        .await?;
                }
            }
            LinkStore::Through(pairs) => {
                // Rows join first, since those that leave may be what brings the others into scope.
                self.insert_pairs(connection, id, linkage, pairs).await?;
                if let Some(leaving) = leaving {
                    self.delete_pairs(connection, id, linkage, pairs, leaving).await?;
                }
            }
        }
        self.require_still_in_scope(connection, linkage, watched).await
    }

    /// Whether a row of the target is to join the relationship, and is not in it yet.
    fn joining(&self, id: &Key, linkage: &Linkage) -> Result<Option<Expr>> {
        if linkage.linked().is_empty() {
            return Ok(None);
        }
        // A null foreign key makes the test unknown, which `NOT` would leave unknown.
        let is_outside = self
            .is_related(&linkage.step, linkage.target, id)?
            .is_not(Expr::Constant(true.into()));
        Ok(Some(self.has_id(linkage.target, linkage.linked()).and(is_outside)))
    }

    async fn clear_foreign_keys(
        &self,
        connection: &impl Connection<(i64,)>,
        linkage: &Linkage,
        column: KeyColumn,
        leaving: Expr,
    ) -> Result<()> {
        let target = linkage.target;
        if !is_required(target, column.name) {
            return self.update_rows(connection, target, column.cleared(), leaving).await;
        }
        if self.count_where(connection, target, leaving).await? == 0 {
            return Ok(());
        }
        Err(self.raise(Error::forbidden(format!(
            "Resources of type {} cannot be removed from \"{}\": delete them, or move them to another.",
            target.descriptor.name, linkage.step.field.name
        ))))
    }

    async fn insert_pairs(
        &self,
        connection: &impl Connection<(i64,)>,
        id: &Key,
        linkage: &Linkage,
        pairs: Pairs,
    ) -> Result<()> {
        let (Some(joining), target) = (self.joining(id, linkage)?, linkage.target) else {
            return Ok(());
        };
        self.update_other_side(connection, linkage, joining.clone()).await?;

        let own = [pairs.from.set(id.value()), pairs.to.set(target.id())].concat();
        let (names, values): (Vec<_>, Vec<_>) = self.rules.inserted(pairs.table, own).into_iter().unzip();
        let rows: SelectStatement = self.rows(target).exprs(values).and_where(joining.clone()).take();
        let mut insert = InsertStatement::new();
        insert.into_table(pairs.source()).columns(names);
        insert.select_from(rows).map_err(Error::internal)?;
        self.fetch(connection, &insert).await?;

        // A new pair that fails the join table's scope leaves its row outside the relationship.
        if !self.pairs_in_scope(pairs, &pairs.name()).is_empty()
            && self.count_where(connection, target, joining).await? > 0
        {
            return Err(self.out_of_scope(&format!("a link of \"{}\"", linkage.step.field.name)));
        }
        Ok(())
    }

    async fn delete_pairs(
        &self,
        connection: &impl Connection<(i64,)>,
        id: &Key,
        linkage: &Linkage,
        pairs: Pairs,
        leaving: Expr,
    ) -> Result<()> {
        let (target, name) = (linkage.target, pairs.name());
        self.update_other_side(connection, linkage, leaving.clone()).await?;

        let ids = self
            .rows(target)
            .expr(pairs.to.holding(target.id()))
            .and_where(leaving)
            .take();
        let rows: Cond = self
            .own_pairs(pairs, &name)
            .add(pairs.from.is_among(pairs.from.at(&name), slice::from_ref(id)))
            .add(pairs.to.at(&name).in_subquery(ids));
        self.delete_rows(connection, pairs.table, rows).await
    }

    /// A pair is as much a part of the related resource, if that declares the same relationship. So
    /// those rows get what `on_update` sets.
    async fn update_other_side(
        &self,
        connection: &impl Connection<(i64,)>,
        linkage: &Linkage,
        rows: Expr,
    ) -> Result<()> {
        if linkage.inverses().next().is_none() {
            return Ok(());
        }
        self.update_rows(connection, linkage.target, Vec::new(), rows).await
    }
}

/// Whether the type has a to-one in this column that cannot be empty.
fn is_required(table: TableUse, column: &str) -> bool {
    table.descriptor.relationships().any(|(_, _, relationship)| {
        let cardinality = relationship.cardinality;
        matches!(relationship.join, Join::Column(own) if own == column) && !cardinality.many && !cardinality.nullable
    })
}
