//! Changes relationships, for each kind of join.

use std::slice;

use sea_query::{Cond, DeleteStatement, Expr, ExprTrait, InsertStatement, LockType, SelectStatement, UpdateStatement};

use super::join::{Key, Table, table_ref};
use super::operand::bound;
use super::read::distinct;
use super::{Connection, Sql};
use crate::error::{Error, Result};
use crate::query::Step;
use crate::resource::{Handle, Join, ResourceType, TypedId};
use crate::sql::stored::Stored;

/// What [`Sql::relate`] does with its ids. It converts from the method of a request to a relationship's URL.
///
/// ```
/// use resourceful::sql::sea_query1::Linking;
///
/// assert_eq!(Linking::try_from(&http::Method::POST)?, Linking::Add);
/// # Ok::<(), resourceful::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Linking {
    /// They become the whole relationship: PATCH.
    Set,
    /// Those that are not in the to-many join it: POST.
    Add,
    /// Those that are in the to-many leave it: DELETE.
    Remove,
}

impl TryFrom<&http::Method> for Linking {
    type Error = Error;

    fn try_from(method: &http::Method) -> Result<Self> {
        match *method {
            http::Method::PATCH => Ok(Self::Set),
            http::Method::POST => Ok(Self::Add),
            http::Method::DELETE => Ok(Self::Remove),
            _ => Err(Error::new(http::StatusCode::METHOD_NOT_ALLOWED)),
        }
    }
}

/// A relationship, and the distinct ids that a request gave for it.
pub(super) struct Linkage {
    pub step: Step,
    pub target: Table,
    pub keys: Vec<Key>,
}

impl Linkage {
    /// A to-one, as the value of a column.
    pub(super) fn foreign_key(&self) -> Expr {
        self.keys.first().map_or(Expr::null(), value)
    }
}

/// The caller has checked that a row has this id, so it can be stored.
fn value(key: &Key) -> Expr {
    bound(key.stored.clone().unwrap_or(Stored::Null))
}

impl Sql {
    /// Changes the relationship `name` of the `T` that has this id. `related` is what
    /// [`Api::linkage`](crate::Api::linkage) read. Give it a transaction.
    ///
    /// # Errors
    ///
    /// A 404 if the resource, the relationship or a resource to link does not exist. A 403 if a row
    /// would lose a parent that it must have, or for anything but `Set` on a to-one.
    pub async fn relate<T: ResourceType>(
        &self,
        connection: &impl Connection<(i64,)>,
        id: &T::Id,
        name: &str,
        change: Linking,
        related: &[TypedId],
    ) -> Result<()> {
        let (id, step) = (self.key(&T::handle_to(id)), self.step(T::descriptor(), name)?);
        let linkage = self.linkage(step, &related.iter().map(TypedId::handle).collect::<Vec<_>>())?;
        if !step.relationship.cardinality.many && (change != Linking::Set || related.len() > 1) {
            let detail = format!("\"{name}\" is a to-one relationship, which can only be set to one resource or none.");
            return Err(self.raise(Error::forbidden(detail)));
        }
        self.lock(connection, self.table(step.owner, 0)?, &id).await?;
        if change != Linking::Remove {
            self.require(connection, linkage.target, &linkage.keys).await?;
        }
        self.link(connection, &id, &linkage, change).await
    }

    pub(super) fn linkage(&self, step: Step, related: &[Handle<'_>]) -> Result<Linkage> {
        let target = self.table((step.relationship.target)(), 0)?;
        if let Some(other) = related
            .iter()
            .find(|handle| handle.descriptor.name != target.descriptor.name)
        {
            let detail = format!(
                "\"{}\" holds {}, not {}.",
                step.field.name, target.descriptor.name, other.descriptor.name
            );
            return Err(self.raise(Error::conflict(detail)));
        }
        Ok(Linkage {
            step,
            target,
            keys: distinct(related.iter().map(|handle| self.key(handle)).collect()),
        })
    }

    /// A 404 if no row has this id. Otherwise the row is locked, so that two writers cannot mix their
    /// replacements of one to-many.
    pub(super) async fn lock(&self, connection: &impl Connection<(i64,)>, table: Table, id: &Key) -> Result<()> {
        let mut row = self.rows(table);
        row.expr(Expr::val(1_i64))
            .and_where(self.has_id(table, slice::from_ref(id)))
            .lock(LockType::NoKeyUpdate);
        let found = self.fetch(connection, &row).await?.pop();
        found.map(drop).ok_or_else(|| self.missing(table.descriptor, &id.text))
    }

    /// Rows that are out of scope keep their links.
    pub(super) async fn link(
        &self,
        connection: &impl Connection<(i64,)>,
        id: &Key,
        linkage: &Linkage,
        change: Linking,
    ) -> Result<()> {
        let (step, target) = (&linkage.step, linkage.target);
        let listed = self.has_id(target, &linkage.keys);
        let leaving = match change {
            Linking::Set => Some(listed.clone().not()),
            Linking::Add => None,
            Linking::Remove => Some(listed.clone()),
        };
        let joining = (change != Linking::Remove && !linkage.keys.is_empty()).then_some(listed);
        let is_owner = |column| self.holds_any(column, step.owner, slice::from_ref(id));
        match self.join(step)? {
            Join::Column(column) => {
                let owner = self.table(step.owner, 0)?;
                self.set_columns(connection, owner, id, vec![(column, linkage.foreign_key())])
                    .await?;
            }
            Join::ForeignKey(column) => {
                let set = |rows: Cond, parent: Expr| {
                    let rows = self.in_scope(target).add(rows);
                    UpdateStatement::new()
                        .table(target.source())
                        .value(column, parent)
                        .cond_where(rows)
                        .take()
                };
                if let Some(leaving) = leaving {
                    let rows = Cond::all().add(is_owner(target.column(column))).add(leaving);
                    if !is_required(target, column) {
                        self.fetch(connection, &set(rows, Expr::null())).await?;
                    } else if self.count_where(connection, target, rows).await? > 0 {
                        return Err(self.raise(Error::forbidden(format!(
                            "Resources of type {} cannot be removed from \"{}\": delete them, or move them to another.",
                            target.descriptor.name, step.field.name
                        ))));
                    }
                }
                if let Some(joining) = joining {
                    self.fetch(connection, &set(joining.into(), value(id))).await?;
                }
            }
            Join::Through { table, from, to } => {
                if let Some(leaving) = leaving {
                    let ids = self.rows(target).expr(target.id()).and_where(leaving).take();
                    let mut delete = DeleteStatement::new();
                    delete.from_table(table_ref(table)).and_where(is_owner(Expr::col(from)));
                    self.fetch(connection, delete.and_where(Expr::col(to).in_subquery(ids)))
                        .await?;
                }
                if let Some(joining) = joining {
                    let mut pair = SelectStatement::new();
                    pair.expr(Expr::Constant(1.into())).from_as(table_ref(table), "_pairs");
                    pair.and_where(is_owner(Expr::col(("_pairs", from))))
                        .and_where(Expr::col(("_pairs", to)).eq(target.id()));
                    let mut pairs = self.rows(target);
                    pairs
                        .exprs([value(id), target.id()])
                        .and_where(joining)
                        .and_where(Expr::not_exists(pair));
                    let mut insert = InsertStatement::new();
                    insert
                        .into_table(table_ref(table))
                        .columns([from, to])
                        .select_from(pairs)
                        .map_err(Error::internal)?;
                    self.fetch(connection, &insert).await?;
                }
            }
        }
        Ok(())
    }
}

/// Whether the type has a to-one in this column that cannot be empty.
fn is_required(table: Table, column: &str) -> bool {
    table.descriptor.relationships().any(|(_, _, relationship)| {
        let cardinality = relationship.cardinality;
        matches!(relationship.join, Join::Column(own) if own == column) && !cardinality.many && !cardinality.nullable
    })
}
