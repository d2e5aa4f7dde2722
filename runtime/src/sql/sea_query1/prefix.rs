//! Finds the rows of a rare prefix by its own index, whatever PostgreSQL guesses.
//!
//! PostgreSQL knows text only by a hundred sampled bounds. If a prefix falls between two that are far apart, it may
//! take ten rows for a hundredth of the table. It then walks the index of the page's order, in the hope of soon meeting
//! a page of them, and reads every row. Which way it guesses changes with each `ANALYZE`, so the rows are counted.

use sea_query::{Asterisk, BinOper, Expr, ExprTrait, SelectStatement};

use super::{Connection, Sql};
use crate::error::Result;
use crate::query::{Condition, End, Filter, Parsed, Path};
use crate::sql::Dialect;

/// So many rows are quick to fetch and sort. With more, a walk in the page's order soon meets enough of them.
const FEW: u64 = 1_000;

impl Sql {
    /// A condition that the query's rows meet anyway, and that leads to them by their ids. `None` unless the query
    /// has a `startsWith` that few rows meet. It runs at most one statement.
    pub(super) async fn rare_prefix(
        &self,
        connection: &impl Connection<(i64,)>,
        query: &Parsed,
    ) -> Result<Option<Expr>> {
        let Some(ids) = self.ids_with_prefix(query)? else {
            return Ok(None);
        };

        let mut count = SelectStatement::new();
        count.expr(Expr::col(Asterisk).count());
        count.from_subquery(ids.clone().limit(FEW + 1).take(), "_ids");
        if self.number(connection, &count).await? as u64 > FEW {
            return Ok(None);
        }

        // The planner takes an array that it cannot see for a short one.
        let array = Expr::cust_with_expr("ARRAY $1", ids);
        let id = self.table(query.descriptor, 0)?.id();
        Ok(Some(id.binary(BinOper::Custom("= ANY"), array)))
    }

    /// The select of the ids that meet the first `startsWith` on a column that the page is not ordered by.
    fn ids_with_prefix(&self, query: &Parsed) -> Result<Option<SelectStatement>> {
        let (Dialect::Postgres, Some(_), Some(first_key)) = (self.dialect, &query.window, query.sort.first()) else {
            return Ok(None);
        };
        let table = self.table(query.descriptor, 1)?;
        let own_column = |path: &Path| match path.end {
            End::Field(field) if path.steps.is_empty() && self.shows(table, field).is_none() => Some(field.column),
            _ => None,
        };

        let mut prefixes = query.filters.iter().filter(|Filter { path, condition }| {
            let is_elsewhere = own_column(path).is_some_and(|column| Some(column) != own_column(&first_key.path));
            matches!(condition, Condition::StartsWith(_)) && is_elsewhere
        });
        let Some(Filter { path, condition }) = prefixes.next() else {
            return Ok(None);
        };
        let passes = self
            .end(table, &[], path)?
            .map(|it| self.passes(&it, &path.codec, condition));
        Ok(passes.map(|passes| self.rows(table).expr(table.id()).and_where(passes).take()))
    }
}
