//! Tables, their scopes, and the way from one to another.

use std::slice;

use sea_query::{Cond, DynIden, Expr, ExprTrait, IntoTableRef, JoinType, SelectStatement, TableRef};

use super::Sql;
use super::operand::{Operand, among, bound};
use super::rules::Reach;
use crate::error::{Error, Result, quoted};
use crate::query::{End, Path, Step, id_value};
use crate::resource::{Descriptor, Field, Handle, Join, ResourceType};
use crate::scalar::Value;
use crate::sql::stored::{Rank, Stored};

/// A resource's table, at one place in a statement.
#[derive(Clone, Copy)]
pub(super) struct Table {
    pub descriptor: &'static Descriptor,
    /// How many subqueries in it is. Only the outermost has its own name, so that a table can be
    /// related to itself.
    depth: usize,
    reach: Reach,
}

/// A join table, and its columns for the owner's id and the related id.
#[derive(Clone, Copy)]
pub(super) struct Pairs {
    pub table: &'static str,
    pub from: &'static str,
    pub to: &'static str,
}

/// The far side of a relationship.
pub(super) struct Hop {
    pub table: Table,
    /// Its rows that are in scope, with no column selected.
    pub rows: SelectStatement,
    /// In `rows`, what must equal the owner's column.
    pub key: Expr,
    pub owner_column: &'static str,
}

/// An id, and how it is stored. No row has an id that cannot be.
#[derive(Clone)]
pub(super) struct Key {
    pub text: String,
    pub stored: Option<Stored>,
}

/// `SCHEMA.TABLE` or `TABLE`.
pub(super) fn table_ref(name: &'static str) -> TableRef {
    name.split_once('.')
        .map_or_else(|| name.into_table_ref(), IntoTableRef::into_table_ref)
}

/// What a statement calls a table that has no alias.
fn own_name(table: &'static str) -> DynIden {
    table.split_once('.').map_or(table, |(_, name)| name).into()
}

/// 1 where the condition holds and otherwise 0, as the one type that every connection can read.
pub(super) fn flag(condition: impl Into<Cond>) -> Expr {
    let case = Expr::case(condition, Expr::Constant(1.into())).finally(Expr::Constant(0.into()));
    Expr::Case(Box::new(case)).cast_as("bigint")
}

impl Key {
    /// The id as a value to write. The caller has checked that a row has it, so it can be stored.
    pub(super) fn value(&self) -> Expr {
        bound(self.stored.clone().unwrap_or(Stored::Null))
    }
}

impl Pairs {
    pub(super) fn name(self) -> DynIden {
        own_name(self.table)
    }

    pub(super) fn source(self) -> TableRef {
        table_ref(self.table)
    }
}

impl Table {
    pub(super) fn name(self) -> DynIden {
        match self.depth {
            0 => own_name(self.descriptor.table),
            depth => format!("_{depth}").into(),
        }
    }

    /// The same table, with the rows that are marked as deleted.
    pub(super) fn with_deleted(self) -> Self {
        Self {
            reach: Reach::DeletedToo,
            ..self
        }
    }

    pub(super) fn source(self) -> TableRef {
        let source = table_ref(self.descriptor.table);
        if self.depth == 0 {
            source
        } else {
            source.alias(self.name())
        }
    }

    pub(super) fn column(self, column: &'static str) -> Expr {
        Expr::col((self.name(), column))
    }

    pub(super) fn id(self) -> Expr {
        self.column(self.descriptor.id_column)
    }

    pub(super) fn all_columns(self) -> Expr {
        Expr::col((self.name(), sea_query::Asterisk))
    }

    pub(super) fn inner_depth(self) -> usize {
        self.depth + 1
    }
}

impl Hop {
    /// The rows that are related to the current row of `owner`.
    pub(super) fn of(&self, owner: Table) -> SelectStatement {
        self.rows
            .clone()
            .and_where(self.key.clone().eq(owner.column(self.owner_column)))
            .take()
    }
}

impl Sql {
    pub(super) fn table(&self, descriptor: &'static Descriptor, depth: usize) -> Result<Table> {
        if descriptor.is_enum() {
            return Err(self.unmapped(format!(
                "{} is an enum of resources, which has no table",
                descriptor.name
            )));
        }
        Ok(Table {
            descriptor,
            depth,
            reach: Reach::Live,
        })
    }

    /// The table that a relationship is read from. A foreign key still leads to a row that is marked
    /// as deleted.
    pub(super) fn target(&self, step: &Step, depth: usize) -> Result<Table> {
        self.target_as(step, (step.relationship.target)(), depth)
    }

    /// The [`target`](Self::target), as one of the structs that have its type.
    pub(super) fn target_as(&self, step: &Step, descriptor: &'static Descriptor, depth: usize) -> Result<Table> {
        let table = self.table(descriptor, depth)?;
        Ok(match step.relationship.join {
            Join::Column(_) => table.with_deleted(),
            _ => table,
        })
    }

    pub(super) fn is_scoped(&self, table: Table) -> bool {
        self.rules.is_scoped(table.descriptor.table, table.reach)
    }

    pub(super) fn in_scope(&self, table: Table) -> Cond {
        self.rules.scope(table.descriptor.table, &table.name(), table.reach)
    }

    pub(super) fn pairs_in_scope(&self, pairs: Pairs, alias: &DynIden) -> Cond {
        self.rules.scope(pairs.table, alias, Reach::Live)
    }

    /// In which rows the field's value is shown. `None` if it is not masked.
    pub(super) fn shows(&self, table: Table, field: &Field) -> Option<Cond> {
        self.rules.shows(table.descriptor.table, &table.name(), field)
    }

    /// The table's rows that are in scope, with no column selected.
    pub(super) fn rows(&self, table: Table) -> SelectStatement {
        let (mut rows, scope) = (SelectStatement::new().from(table.source()).take(), self.in_scope(table));
        if !scope.is_empty() {
            rows.cond_where(scope);
        }
        rows
    }

    /// The relationship that a URL or a loader asks to read.
    pub(super) fn readable_step(&self, owner: &'static Descriptor, name: &str) -> Result<Step> {
        let step = self.step(owner, name)?;
        if step.field.write_only {
            return Err(self.unknown_relationship(owner, name));
        }
        Ok(step)
    }

    /// The relationship of this name, unless it is hidden.
    pub(super) fn step(&self, owner: &'static Descriptor, name: &str) -> Result<Step> {
        let owner = self.table(owner, 0)?.descriptor;
        let found = owner.relationships().find(|(_, field, _)| field.name == name);
        let (_, field, relationship) = found
            .filter(|_| !self.settings.hides(owner.name, name))
            .ok_or_else(|| self.unknown_relationship(owner, name))?;
        Ok(Step {
            owner,
            field,
            relationship,
        })
    }

    fn unknown_relationship(&self, owner: &Descriptor, name: &str) -> Error {
        let detail = format!("{} is not a relationship of {}.", quoted(name), owner.name);
        self.raise(Error::not_found(detail))
    }

    pub(super) fn join(&self, step: &Step) -> Result<Join> {
        match step.relationship.join {
            Join::Column(_) if step.relationship.cardinality.many => Err(self.unmapped(format!(
                "the relationship {}.{} has no join: give it `foreign_key = \"..\"` or `through(..)`",
                step.owner.name, step.field.name
            ))),
            join => Ok(join),
        }
    }

    pub(super) fn hop(&self, step: &Step, depth: usize) -> Result<Hop> {
        self.hop_to(step, self.target(step, depth)?)
    }

    pub(super) fn hop_to(&self, step: &Step, table: Table) -> Result<Hop> {
        let (mut rows, depth) = (self.rows(table), table.depth);
        let (key, owner_column) = match self.join(step)? {
            Join::Column(column) => (table.id(), column),
            Join::ForeignKey(column) => (table.column(column), step.owner.id_column),
            Join::Through { table: name, from, to } => {
                let (pairs, alias) = (
                    Pairs { table: name, from, to },
                    DynIden::from(format!("_{depth}_pairs")),
                );
                let paired = Expr::col((alias.clone(), to)).eq(table.id());
                let on = self.pairs_in_scope(pairs, &alias).add(paired);
                rows.join_as(JoinType::InnerJoin, pairs.source(), alias.clone(), on);
                (Expr::col((alias, from)), step.owner.id_column)
            }
        };
        Ok(Hop {
            table,
            rows,
            key,
            owner_column,
        })
    }

    /// The rows of `table` that are in the relationship of any owner, and that owner's id.
    pub(super) fn with_owners(&self, step: &Step, table: Table) -> Result<(SelectStatement, Expr)> {
        let mut hop = self.hop_to(step, table)?;
        let Join::Column(_) = self.join(step)? else {
            return Ok((hop.rows, hop.key));
        };

        let owner = self.table(step.owner, table.inner_depth())?.with_deleted();
        let on = self.in_scope(owner).add(owner.column(hop.owner_column).eq(hop.key));
        Ok((hop.rows.inner_join(owner.source(), on).take(), owner.id()))
    }

    /// Whether a row of the outermost table is in the relationship of the owner that has this id. It
    /// tests the scope of neither row.
    pub(super) fn is_related(&self, step: &Step, id: &Key) -> Result<Expr> {
        let (target, id) = (self.target(step, 0)?, slice::from_ref(id));
        let mut ids = SelectStatement::new();
        match self.join(step)? {
            // Plain equality lets an index on the key and a sort's columns give the rows in order.
            Join::ForeignKey(column) => return Ok(self.holds_any(target.column(column), step.owner, id)),
            Join::Column(column) => {
                let owner = self.table(step.owner, 1)?;
                ids.expr(owner.column(column)).from(owner.source());
                ids.and_where(self.has_id(owner, id));
            }
            Join::Through { table, from, to } => {
                let (pairs, alias) = (Pairs { table, from, to }, DynIden::from("_pairs"));
                let is_owners = self.holds_any(Expr::col((alias.clone(), from)), step.owner, id);
                ids.cond_where(self.pairs_in_scope(pairs, &alias).add(is_owners));
                ids.column((alias.clone(), to)).from_as(pairs.source(), alias);
            }
        }
        Ok(target.id().in_subquery(ids))
    }

    /// The value at the end of a path, if `table` itself holds it once only `steps` are left.
    pub(super) fn end(&self, table: Table, steps: &[Step], path: &Path) -> Result<Option<Operand>> {
        Ok(self.end_column(table, steps, path)?.map(|(column, nullable)| {
            let mut operand = Operand::new(column, &path.codec, self.dialect);
            operand.nullable = nullable;
            operand
        }))
    }

    /// What [`end`](Self::end) compares, and whether it can be null. Every filter and sort reads its
    /// value here, so this is where a mask applies.
    pub(super) fn end_column(&self, table: Table, steps: &[Step], path: &Path) -> Result<Option<(Expr, bool)>> {
        Ok(match (steps, path.end) {
            ([], End::Id) => Some((table.id(), false)),
            ([], End::Field(field)) if !field.computed => Some(match self.shows(table, field) {
                Some(shows) => (Expr::case(shows, table.column(field.column)).into(), true),
                None => (table.column(field.column), path.codec.nullable),
            }),
            ([], End::Count(step)) => {
                let mut related = self.hop(&step, table.inner_depth())?.of(table);
                Some((
                    related.expr(Expr::col(sea_query::Asterisk).count()).take().into(),
                    false,
                ))
            }
            ([], _) => return Err(self.unmapped(format!("{path} of {} has no column", table.descriptor.name))),
            // A foreign key stands for the related id, unless a scope may hide that row.
            ([step], End::Id) if !self.is_scoped(self.target(step, 0)?) => match self.join(step)? {
                Join::Column(column) => Some((table.column(column), step.relationship.cardinality.nullable)),
                _ => None,
            },
            _ => None,
        })
    }

    pub(super) fn key(&self, handle: &Handle<'_>) -> Key {
        let text = handle.id.to_string();
        // `01` reads as the number 1, but is another id.
        let is_canonical = |value: &Value<'_>| match (value, text.parse::<i128>()) {
            (Value::Int(_), Ok(number)) => number.to_string() == text,
            _ => true,
        };
        let stored = id_value(handle)
            .filter(is_canonical)
            .and_then(|id| Rank::of(&id, &(handle.descriptor.id_codec)(), self.dialect).exact());
        Key { text, stored }
    }

    pub(super) fn keys<T: ResourceType>(&self, ids: &[T::Id]) -> Vec<Key> {
        ids.iter().map(|id| self.key(&T::handle_to(id))).collect()
    }

    /// Whether a column that holds ids of `descriptor` holds one of these.
    pub(super) fn holds_any(&self, column: Expr, descriptor: &Descriptor, keys: &[Key]) -> Expr {
        let column = Operand::new(column, &(descriptor.id_codec)(), self.dialect).plain;
        among(
            column,
            keys.iter().filter_map(|key| key.stored.clone()).collect(),
            self.dialect,
        )
    }

    pub(super) fn has_id(&self, table: Table, keys: &[Key]) -> Expr {
        self.holds_any(table.id(), table.descriptor, keys)
    }

    pub(super) fn missing(&self, descriptor: &Descriptor, id: &str) -> Error {
        let detail = format!(
            "There is no resource of type {} with the id {}.",
            descriptor.name,
            quoted(id)
        );
        self.raise(Error::not_found(detail))
    }
}
