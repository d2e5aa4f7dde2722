//! The check that comes after a write: each row that it touched still meets its scope.
//!
//! A scope is any SQL, and may look at other rows and tables. So only the database can say whether it
//! holds, and only once the write is made. The caller's rollback then undoes the write.

use std::slice;

use sea_query::{Expr, ExprTrait, Func, SelectStatement};

use super::join::{Key, TableUse};
use super::linkage::Linkage;
use super::operand::{among, constant};
use super::{Connection, Sql};
use crate::error::{Error, Result};
use crate::resource::Join;
use crate::scalar::ScalarKind;
use crate::sql::Dialect;
use crate::sql::stored::Stored;

/// How to find the rows that left a relationship, once nothing in the database marks them. A write
/// can ask its connection only for integers, so it cannot always keep their ids.
pub(super) enum Watched {
    /// The relationship has no bearing on their scope.
    Nothing,
    /// Their values of [`Sql::row_number`].
    Numbers(Vec<Stored>),
    /// How many rows of the whole table were in scope. Only SQLite needs this, where it is exact since
    /// there is one writer at a time.
    RowsInScope(usize),
}

impl Sql {
    /// Takes note of the rows that are `leaving` the relationship, before they do.
    pub(super) async fn watch(
        &self,
        connection: &impl Connection<(i64,)>,
        linkage: &Linkage,
        leaving: Option<Expr>,
    ) -> Result<Watched> {
        let target = linkage.target;
        if !self.may_affect_scope(linkage) {
            return Ok(Watched::Nothing);
        }
        let Some(leaving) = leaving else {
            return Ok(Watched::Numbers(Vec::new()));
        };
        let Some(number) = self.row_number(target) else {
            let rows = self.count_where(connection, target, constant(true)).await?;
            return Ok(Watched::RowsInScope(rows));
        };

        let select = self
            .rows(target)
            .expr(number.cast_as("bigint"))
            .and_where(leaving)
            .take();
        let numbers = self.fetch(connection, &select).await?.into_iter();
        Ok(Watched::Numbers(numbers.map(|(it,)| Stored::Int(it)).collect()))
    }

    /// A 403 if a row that joined the relationship, or left it, is now out of scope.
    pub(super) async fn require_still_in_scope(
        &self,
        connection: &impl Connection<(i64,)>,
        linkage: &Linkage,
        watched: Watched,
    ) -> Result<()> {
        let (target, linked) = (linkage.target, linkage.linked());
        let (left, those) = match (watched, self.row_number(target)) {
            (Watched::Numbers(numbers), Some(number)) => (numbers.len(), among(number, numbers, self.dialect)),
            (Watched::Numbers(_), None) => (0, constant(false)),
            (Watched::RowsInScope(rows), _) => (rows, constant(true)),
            (Watched::Nothing, _) => return Ok(()),
        };

        for (expected, rows) in [(left, those), (linked.len(), self.has_id(target, linked))] {
            if expected > 0 && self.count_where(connection, target, rows).await? < expected {
                return Err(self.resource_out_of_scope(target));
            }
        }
        Ok(())
    }

    /// A 403 if the row that was written is now out of scope.
    pub(super) async fn require_in_scope(
        &self,
        connection: &impl Connection<(i64,)>,
        table: TableUse,
        id: &Key,
    ) -> Result<()> {
        let row = self.has_id(table, slice::from_ref(id));
        if self.is_scoped(table) && self.count_where(connection, table, row).await? == 0 {
            return Err(self.resource_out_of_scope(table));
        }
        Ok(())
    }

    pub(super) fn resource_out_of_scope(&self, table: TableUse) -> Error {
        self.out_of_scope(&format!("a resource of type {}", table.descriptor.name))
    }

    pub(super) fn out_of_scope(&self, what: &str) -> Error {
        self.raise(Error::forbidden(format!("This would put {what} out of your reach.")))
    }

    /// An integer that stands for a row: its id, or a 64-bit hash of that. SQLite has no hash function.
    fn row_number(&self, table: TableUse) -> Option<Expr> {
        match ((table.descriptor.id_codec)().kind, self.dialect) {
            (ScalarKind::Int { .. }, _) => Some(table.id()),
            (_, Dialect::Postgres) => {
                let hash = Func::cust("hashtextextended").arg(table.id().cast_as("text"));
                Some(hash.arg(Expr::Constant(0.into())).into())
            }
            (_, Dialect::Sqlite) => None,
        }
    }

    /// False only if the scope plainly compares other columns of the row itself, as a tenant's does.
    /// That spares the usual write the statements of this check.
    fn may_affect_scope(&self, linkage: &Linkage) -> bool {
        if !self.is_scoped(linkage.target) || matches!(linkage.step.relationship.join, Join::Column(_)) {
            return false;
        }
        let (text, _) = self.build(SelectStatement::new().expr(Expr::from(self.in_scope(linkage.target))));
        let text = text.to_lowercase().replacen("select", "", 1).replace("cast(", "");

        // A subquery or a function may look anywhere, and neither can be written without a parenthesis.
        // One that only groups comes first, or after another or an operator.
        let looks_elsewhere = text.contains("select")
            || text.match_indices('(').any(|(at, _)| {
                let word = text[..at].trim_end().rsplit([' ', '(']).next().unwrap_or_default();
                !matches!(word, "" | "and" | "or" | "not" | "in" | "=")
            });
        let relationship = linkage.step.relationship;
        let is_named = |column: &str| text.contains(&column.to_lowercase());
        let names_the_key = matches!(relationship.join, Join::ForeignKey(column) if is_named(column))
            || relationship.type_columns.owner.is_some_and(is_named);
        looks_elsewhere || names_the_key
    }
}
