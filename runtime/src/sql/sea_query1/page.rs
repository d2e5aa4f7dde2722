//! Runs a page. Knowing the whole condition, it can shape the statement for PostgreSQL's planner in
//! ways that would be wrong for a select that a program may add to.

use sea_query::{Asterisk, BinOper, Expr, ExprTrait, SelectStatement, UnionType};

use super::cursor::Past;
use super::join::TableUse;
use super::order::{KeyOrder, pin};
use super::{Connection, Sql};
use crate::error::Result;
use crate::query::{End, Page, Parsed, Query};
use crate::resource::Resource;
use crate::sql::Dialect;

impl Sql {
    /// Runs [`select`](Self::select), and [`count`](Self::count) if the query
    /// [wants a total](Query::wants_total), each with `condition` if there is one.
    ///
    /// # Errors
    ///
    /// Theirs, and the connection's.
    pub async fn page<T: Resource>(
        &self,
        connection: &(impl Connection<T> + Connection<(i64,)>),
        query: &Query<T>,
        condition: Option<Expr>,
    ) -> Result<Page<T>> {
        let mut total = None;
        if query.wants_total() {
            let count = self.count(query)?.and_where_option(condition.clone()).take();
            total = Some(self.number(connection, &count).await? as u64);
        }

        let shortcut = self.rare_prefix(connection, &query.parsed).await?;
        let select = self.select_page(&query.parsed, condition, shortcut)?;
        let mut page = Page::from_fetched(query, self.fetch::<T>(connection, &select).await?);
        page.total = total;

        let edges = page.first().zip(page.last());
        let edges = edges.map(|(first, last)| [self.key(&first.__handle()), self.key(&last.__handle())]);
        if let Some(edges) = edges {
            page.neighbours.edge_values = self.edge_values(connection, &query.parsed, &edges).await?;
        }
        Ok(page)
    }

    fn select_page(&self, query: &Parsed, condition: Option<Expr>, shortcut: Option<Expr>) -> Result<SelectStatement> {
        let (table, mut rows) = self.filtered(query)?;
        rows.and_where_option(shortcut);
        let order = KeyOrder::for_page_by_id(query).filter(|_| self.dialect == Dialect::Postgres);
        match (order, condition.as_ref().and_then(split_related)) {
            (Some(order), Some((key, is_theirs, rest))) => pin(rows.and_where(rest), key, is_theirs, order),
            _ => _ = rows.and_where_option(condition),
        }

        let mut select = self.window(rows, table, query)?;
        Ok(select.exprs(self.row(table)?).take())
    }

    /// The rows of the query's window in order, with no column selected. They keep the table's name.
    fn window(&self, mut rows: SelectStatement, table: TableUse, query: &Parsed) -> Result<SelectStatement> {
        let Some((ranges, size)) = self.ranges(table, query)? else {
            self.order_and_limit(&mut rows, table, query)?;
            return Ok(rows);
        };

        // Each range is read from its own start, and no further than a page.
        self.order(rows.expr(table.all_columns()).limit(size), table, query)?;
        let mut parts = ranges.into_iter().map(|range| rows.clone().and_where(range).take());
        let mut all = SelectStatement::new();
        all.column(Asterisk)
            .from_subquery(parts.next().unwrap_or_default(), "_first");
        all.unions(parts.map(|part| (UnionType::All, part)));

        let mut select = SelectStatement::new();
        self.order(select.from_subquery(all, table.name()).limit(size), table, query)?;
        Ok(select)
    }

    /// The ranges of an index that a cursor leaves, and how many rows to fetch. `None` if that is one
    /// range, or if no index can have the first sort key.
    fn ranges(&self, table: TableUse, query: &Parsed) -> Result<Option<(Vec<Expr>, u64)>> {
        let is_own_column = query.sort.first().is_some_and(|key| {
            key.path.steps.is_empty() && matches!(key.path.end, End::Field(field) if self.shows(table, field).is_none())
        });
        let window = query.window.as_ref();
        let Some(window) = window.filter(|_| is_own_column && self.dialect == Dialect::Postgres) else {
            return Ok(None);
        };
        let (cursor, later) = match (window.after(), window.before()) {
            (Some(after), None) => (after, true),
            (None, Some(before)) => (before, false),
            _ => return Ok(None),
        };

        let keys = &self.order(&mut SelectStatement::new(), table, query)?;
        let ranges = Past { keys, cursor, later }.ranges();
        Ok(ranges.map(|ranges| (ranges, window.size() + 1)))
    }
}

/// Takes apart what [`Sql::related_to`] gives for a foreign key, `KEY = ID AND .. AND EXISTS(..)`, with
/// whatever was joined to it by `and`. The parts are the key, the comparison, and the rest.
fn split_related(condition: &Expr) -> Option<(Expr, Expr, Expr)> {
    let (mut first, mut rest) = (condition, Vec::new());
    while let Expr::Binary(left, BinOper::And, right) = first {
        first = left;
        rest.push((**right).clone());
    }

    let Expr::Binary(key, BinOper::Equal, _) = first else {
        return None;
    };
    let is_related = matches!(**key, Expr::Column(_)) && rest.iter().any(|it| matches!(it, Expr::SubQuery(Some(_), _)));
    let rest = rest.into_iter().rev().reduce(Expr::and).filter(|_| is_related)?;
    Some(((**key).clone(), first.clone(), rest))
}
