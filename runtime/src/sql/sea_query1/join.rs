//! Tables, their scopes, and the way from one to another.

use sea_query::{Cond, DynIden, Expr, ExprTrait, IntoTableRef, JoinType, SelectStatement, TableRef};

use super::Sql;
use super::operand::{Operand, among};
use crate::error::{Error, Result, quoted};
use crate::query::{End, Path, Step, id_value};
use crate::resource::{Descriptor, Handle, Join, ResourceType};
use crate::scalar::Value;
use crate::sql::stored::{Rank, Stored};

/// A resource's table, at one place in a statement.
#[derive(Clone, Copy)]
pub(super) struct Table {
    pub descriptor: &'static Descriptor,
    /// How many subqueries in it is. Only the outermost has its own name, so that a table can be
    /// related to itself.
    depth: usize,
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
pub(super) struct Key {
    pub text: String,
    pub stored: Option<Stored>,
}

/// `SCHEMA.TABLE` or `TABLE`.
pub(super) fn table_ref(name: &'static str) -> TableRef {
    name.split_once('.')
        .map_or_else(|| name.into_table_ref(), IntoTableRef::into_table_ref)
}

impl Table {
    fn name(self) -> DynIden {
        let table = self.descriptor.table;
        match self.depth {
            0 => table.split_once('.').map_or(table, |(_, name)| name).into(),
            depth => format!("_{depth}").into(),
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
        Ok(Table { descriptor, depth })
    }

    pub(super) fn in_scope(&self, table: Table) -> Cond {
        let scopes = self.scopes.iter().filter(|(name, _)| *name == table.descriptor.table);
        scopes.fold(Cond::all(), |all, (_, scope)| all.add(scope(table.name())))
    }

    /// The table's rows that are in scope, with no column selected.
    pub(super) fn rows(&self, table: Table) -> SelectStatement {
        let (mut rows, scope) = (SelectStatement::new().from(table.source()).take(), self.in_scope(table));
        if !scope.is_empty() {
            rows.cond_where(scope);
        }
        rows
    }

    /// The relationship that a URL or a loader names.
    pub(super) fn step(&self, owner: &'static Descriptor, name: &str) -> Result<Step> {
        let owner = self.table(owner, 0)?.descriptor;
        let found = owner.relationships().find(|(_, field, _)| field.name == name);
        let (_, field, relationship) = found
            .filter(|_| !self.settings.hides(owner.name, name))
            .ok_or_else(|| {
                self.raise(Error::not_found(format!(
                    "{} is not a relationship of {}.",
                    quoted(name),
                    owner.name
                )))
            })?;
        Ok(Step {
            owner,
            field,
            relationship,
        })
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
        let table = self.table((step.relationship.target)(), depth)?;
        let mut rows = self.rows(table);
        let (key, owner_column) = match self.join(step)? {
            Join::Column(column) => (table.id(), column),
            Join::ForeignKey(column) => (table.column(column), step.owner.id_column),
            Join::Through { table: pairs, from, to } => {
                let alias = DynIden::from(format!("_{depth}_pairs"));
                let paired = Expr::col((alias.clone(), to)).eq(table.id());
                rows.join_as(JoinType::InnerJoin, table_ref(pairs), alias.clone(), paired);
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

    /// The value at the end of a path, if `table` itself holds it once only `steps` are left.
    pub(super) fn end(&self, table: Table, steps: &[Step], path: &Path) -> Result<Option<Operand>> {
        let operand = |column| Operand::new(table.column(column), &path.codec, self.dialect);
        Ok(match (steps, path.end) {
            ([], End::Id) => Some(operand(table.descriptor.id_column)),
            ([], End::Field(field)) if !field.computed => Some(operand(field.column)),
            ([], _) => return Err(self.unmapped(format!("{path} of {} has no column", table.descriptor.name))),
            // A foreign key stands for the related id, unless a scope may hide that row.
            ([step], End::Id) if self.in_scope(self.table((step.relationship.target)(), 0)?).is_empty() => {
                let Join::Column(column) = self.join(step)? else {
                    return Ok(None);
                };
                let mut operand = operand(column);
                operand.nullable = step.relationship.cardinality.nullable;
                Some(operand)
            }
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
            .and_then(|id| Rank::of(&id, self.dialect).exact());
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
