//! The way along a relationship, from one table to another.
//!
//! A relationship to an enum is taken to one variant's table at a time.

use std::slice;

use sea_query::{Cond, DynIden, Expr, ExprTrait, JoinType, SelectStatement, TableRef};

use super::Sql;
use super::join::{Key, TableUse, own_name, table_ref};
use super::key_column::KeyColumn;
use crate::error::Result;
use crate::query::Step;
use crate::resource::{Descriptor, Join};
use crate::sql::polymorphic::{has_text_ids, variants};

/// Where a relationship's links to one table are stored.
#[derive(Clone, Copy)]
pub(super) enum LinkStore {
    /// In the owner's table.
    Own(KeyColumn),
    /// In the related table.
    Foreign(KeyColumn),
    Through(Pairs),
}

/// A join table, and its columns for the owner's id and the related id.
#[derive(Clone, Copy)]
pub(super) struct Pairs {
    pub table: &'static str,
    pub from: KeyColumn,
    pub to: KeyColumn,
}

/// The far side of a relationship.
pub(super) struct Hop {
    pub table: TableUse,
    /// Its rows that are in scope, with no column selected.
    pub rows: SelectStatement,
    /// In `rows`, what must equal the [owner's key](Self::owner_key).
    pub key: Expr,
    links: LinkStore,
}

impl Pairs {
    pub(super) fn name(self) -> DynIden {
        own_name(self.table)
    }

    pub(super) fn source(self) -> TableRef {
        table_ref(self.table)
    }
}

impl Hop {
    pub(super) fn owner_key(&self, owner: TableUse) -> Expr {
        match self.links {
            LinkStore::Own(column) => column.id_or_null(&owner.name()),
            LinkStore::Foreign(column) | LinkStore::Through(Pairs { from: column, .. }) => column.holding(owner.id()),
        }
    }

    /// The rows that are related to the current row of `owner`.
    pub(super) fn of(&self, owner: TableUse) -> SelectStatement {
        let is_related = self.key.clone().eq(self.owner_key(owner));
        self.rows.clone().and_where(is_related).take()
    }
}

impl Sql {
    /// The table that a relationship to one type is read from.
    pub(super) fn target(&self, step: &Step, depth: usize) -> Result<TableUse> {
        self.target_as(step, (step.relationship.target)(), depth)
    }

    /// The table of each type that a relationship can lead to.
    pub(super) fn targets(&self, step: &Step, depth: usize) -> Result<Vec<TableUse>> {
        let variants = variants(step.relationship).into_iter();
        variants.map(|variant| self.target_as(step, variant, depth)).collect()
    }

    /// One struct's table, as a relationship reads it. A foreign key still leads to a row that is marked as deleted.
    pub(super) fn target_as(&self, step: &Step, descriptor: &'static Descriptor, depth: usize) -> Result<TableUse> {
        let table = self.table(descriptor, depth)?;
        Ok(match step.relationship.join {
            Join::Column(_) => table.with_deleted(),
            _ => table,
        })
    }

    pub(super) fn links(&self, step: &Step, target: TableUse) -> Result<LinkStore> {
        let (relationship, types) = (step.relationship, step.relationship.type_columns);
        if let Some(fault) = crate::sql::polymorphic::join_fault(relationship) {
            let (owner, name) = (step.owner.name, step.field.name);
            return Err(self.unmapped(format!("the relationship {owner}.{name} {fault}")));
        }

        let is_text = has_text_ids(step.owner, relationship);
        let owner = |name| KeyColumn::new(name, step.owner, self.dialect).typed(types.owner, is_text);
        let related = |name| KeyColumn::new(name, target.descriptor, self.dialect).typed(types.related, is_text);
        Ok(match relationship.join {
            Join::Column(column) => LinkStore::Own(related(column)),
            Join::ForeignKey(column) => LinkStore::Foreign(owner(column)),
            Join::Through { table, from, to } => LinkStore::Through(Pairs {
                table,
                from: owner(from),
                to: related(to),
            }),
        })
    }

    pub(super) fn hop(&self, step: &Step, depth: usize) -> Result<Hop> {
        self.hop_to(step, self.target(step, depth)?)
    }

    /// One hop for each of the [`targets`](Self::targets).
    pub(super) fn hops(&self, step: &Step, depth: usize) -> Result<Vec<Hop>> {
        let targets = self.targets(step, depth)?.into_iter();
        targets.map(|table| self.hop_to(step, table)).collect()
    }

    pub(super) fn hop_to(&self, step: &Step, table: TableUse) -> Result<Hop> {
        let (mut rows, links) = (self.rows(table), self.links(step, table)?);
        let key = match links {
            LinkStore::Own(_) => table.id(),
            LinkStore::Foreign(column) => {
                rows.and_where_option(column.has_type(&table.name()));
                column.at(&table.name())
            }
            LinkStore::Through(pairs) => {
                let alias = DynIden::from(format!("_{}_pairs", table.depth));
                let on = self.own_pairs(pairs, &alias).add(pairs.to.id(&alias).eq(table.id()));
                rows.join_as(JoinType::InnerJoin, pairs.source(), alias.clone(), on);
                pairs.from.at(&alias)
            }
        };
        Ok(Hop {
            table,
            rows,
            key,
            links,
        })
    }

    /// Whether a row of a join table is in scope, and joins this relationship's two types.
    pub(super) fn own_pairs(&self, pairs: Pairs, alias: &DynIden) -> Cond {
        let in_scope = self.pairs_in_scope(pairs, alias);
        in_scope
            .add_option(pairs.from.has_type(alias))
            .add_option(pairs.to.has_type(alias))
    }

    /// The column that names the owner of a related row.
    pub(super) fn owner_column(&self, step: &Step, target: TableUse) -> Result<KeyColumn> {
        Ok(match self.links(step, target)? {
            LinkStore::Own(_) => KeyColumn::new(step.owner.id_column, step.owner, self.dialect),
            LinkStore::Foreign(column) | LinkStore::Through(Pairs { from: column, .. }) => column,
        })
    }

    /// The rows of `table` that are in the relationship of any owner, and their [`owner_column`](Self::owner_column).
    pub(super) fn with_owners(&self, step: &Step, table: TableUse) -> Result<(SelectStatement, Expr)> {
        let mut hop = self.hop_to(step, table)?;
        let LinkStore::Own(_) = hop.links else {
            return Ok((hop.rows, hop.key));
        };

        let owner = self.table(step.owner, table.inner_depth())?.with_deleted();
        let on = self.in_scope(owner).add(hop.owner_key(owner).eq(hop.key));
        Ok((hop.rows.inner_join(owner.source(), on).take(), owner.id()))
    }

    /// Whether a row of the outermost table, `target`, is in the relationship of the owner that has this
    /// id. It does not test the target's scope, and the owner's only if it reads the owner's row.
    pub(super) fn is_related(&self, step: &Step, target: TableUse, id: &Key) -> Result<Expr> {
        let (id, mut ids) = (slice::from_ref(id), SelectStatement::new());
        match self.links(step, target)? {
            // Plain equality lets an index on the key and a sort's columns give the rows in order.
            LinkStore::Foreign(column) => return Ok(column.names_any(&target.name(), id)),
            LinkStore::Own(column) => {
                let owner = self.table(step.owner, 1)?;
                ids = self.rows(owner.with_deleted());
                ids.expr(column.id_or_null(&owner.name()));
                ids.and_where(self.has_id(owner, id));
            }
            LinkStore::Through(pairs) => {
                let alias = DynIden::from("_pairs");
                let is_owners = pairs.from.is_among(pairs.from.at(&alias), id);
                ids.cond_where(self.own_pairs(pairs, &alias).add(is_owners));
                ids.expr(pairs.to.id(&alias)).from_as(pairs.source(), alias);
            }
        }
        Ok(target.id().in_subquery(ids))
    }
}
