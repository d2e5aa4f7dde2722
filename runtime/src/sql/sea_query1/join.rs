//! Tables and their scopes, the values in their rows, and their ids.

use sea_query::{Cond, DynIden, Expr, ExprTrait, IntoTableRef, SelectStatement, TableRef};

use super::Sql;
use super::hop::Pairs;
use super::operand::{Operand, among_ids, bound};
use super::rules::Reach;
use crate::error::{Error, Result, quoted};
use crate::query::{End, Path, Step, id_value};
use crate::resource::{Descriptor, Field, Handle, Join, ResourceType};
use crate::scalar::Value;
use crate::sql::Dialect;
use crate::sql::family::Family;
use crate::sql::stored::{Rank, Stored};

/// A resource's table, at one place in a statement.
#[derive(Clone, Copy)]
pub(super) struct TableUse {
    pub descriptor: &'static Descriptor,
    /// How many subqueries in it is. Only the outermost has its own name, so that a table can be
    /// related to itself.
    pub depth: usize,
    reach: Reach,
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
pub(super) fn own_name(table: &'static str) -> DynIden {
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

impl TableUse {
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

impl Sql {
    pub(super) fn table(&self, descriptor: &'static Descriptor, depth: usize) -> Result<TableUse> {
        if descriptor.is_enum() {
            return Err(self.unmapped(format!(
                "{} is an enum of resources, which has no table",
                descriptor.name
            )));
        }
        Ok(TableUse {
            descriptor,
            depth,
            reach: Reach::Live,
        })
    }

    pub(super) fn is_scoped(&self, table: TableUse) -> bool {
        self.rules.is_scoped(table.descriptor.table, table.reach)
    }

    pub(super) fn in_scope(&self, table: TableUse) -> Cond {
        self.rules.scope(table.descriptor.table, &table.name(), table.reach)
    }

    pub(super) fn pairs_in_scope(&self, pairs: Pairs, alias: &DynIden) -> Cond {
        self.rules.scope(pairs.table, alias, Reach::Live)
    }

    /// In which rows the field's value is shown. `None` if it is not masked.
    pub(super) fn shows(&self, table: TableUse, field: &Field) -> Option<Cond> {
        self.rules.shows(table.descriptor.table, &table.name(), field)
    }

    /// The table's rows that are in scope, with no column selected. Read even a row whose id is known through
    /// this, since an id may be unique only within its tenant.
    pub(super) fn rows(&self, table: TableUse) -> SelectStatement {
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

    /// The value at the end of a path, if `table` itself holds it once only `steps` are left.
    pub(super) fn end(&self, table: TableUse, steps: &[Step], path: &Path) -> Result<Option<Operand>> {
        Ok(self.end_column(table, steps, path)?.map(|(column, nullable)| {
            let mut operand = Operand::new(column, &path.codec, self.dialect);
            operand.nullable = nullable;
            operand
        }))
    }

    /// What [`end`](Self::end) compares, and whether it can be null. Every filter and sort reads its
    /// value here, so this is where a mask applies.
    pub(super) fn end_column(&self, table: TableUse, steps: &[Step], path: &Path) -> Result<Option<(Expr, bool)>> {
        Ok(match (steps, path.end) {
            ([], End::Id) => Some((table.id(), false)),
            ([], End::Field(field)) if !field.computed => Some(match self.shows(table, field) {
                Some(shows) => (Expr::case(shows, table.column(field.column)).into(), true),
                None => (table.column(field.column), path.codec.nullable),
            }),
            ([], End::Count(step)) => Some((self.count_of(table, &step)?, false)),
            ([], _) => return Err(self.unmapped(format!("{path} of {} has no column", table.descriptor.name))),
            // A foreign key stands for the related id, unless a scope may hide that row.
            ([step], End::Id) if !path.polymorphic && !self.is_scoped(self.target(step, 0)?) => {
                match step.relationship.join {
                    Join::Column(column) if !step.relationship.cardinality.many => {
                        Some((table.column(column), step.relationship.cardinality.nullable))
                    }
                    _ => None,
                }
            }
            _ => None,
        })
    }

    /// How many rows the current row of `owner` has in a relationship.
    fn count_of(&self, owner: TableUse, step: &Step) -> Result<Expr> {
        let hops = self.hops(step, owner.inner_depth())?;
        let count = Expr::col(sea_query::Asterisk).count();
        let counts = hops
            .iter()
            .map(|hop| Expr::from(hop.of(owner).expr(count.clone()).take()));
        Ok(counts.reduce(Expr::add).unwrap_or(Expr::Constant(0.into())))
    }

    pub(super) fn key(&self, handle: &Handle<'_>) -> Key {
        let (mut text, codec) = (handle.id.to_string(), (handle.descriptor.id_codec)());
        // PostgreSQL finds a string in a column of UUIDs in either case, and gives it back in lower case.
        if self.dialect == Dialect::Postgres && codec.is_text() && Family::of(&codec) == Family::Uuid {
            text.make_ascii_lowercase();
        }

        // `01` reads as the number 1, but is another id.
        let is_canonical = |value: &Value<'_>| match (value, text.parse::<i128>()) {
            (Value::Int(_), Ok(number)) => number.to_string() == text,
            _ => true,
        };
        let stored = id_value(handle)
            .filter(is_canonical)
            .and_then(|id| Rank::of(&id, &codec, self.dialect).exact());
        Key { text, stored }
    }

    pub(super) fn keys<T: ResourceType>(&self, ids: &[T::Id]) -> Vec<Key> {
        ids.iter().map(|id| self.key(&T::handle_to(id))).collect()
    }

    /// Whether a column that holds ids of `descriptor` holds one of these.
    pub(super) fn holds_any(&self, column: Expr, descriptor: &Descriptor, keys: &[Key]) -> Expr {
        let column = Operand::new(column, &(descriptor.id_codec)(), self.dialect).plain;
        among_ids(column, keys.iter().filter_map(|key| key.stored.as_ref()), self.dialect)
    }

    pub(super) fn has_id(&self, table: TableUse, keys: &[Key]) -> Expr {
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
