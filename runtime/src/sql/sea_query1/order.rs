//! The order, and the part of it that a page covers.

use sea_query::{BinOper, Expr, ExprTrait, JoinType, NullOrdering, Order, SelectStatement};

use super::Sql;
use super::cursor::{Past, SortOperand};
use super::join::TableUse;
use super::operand::Operand;
use crate::error::{Error, Result, quoted};
use crate::query::{Parsed, Path, Step, Window};
use crate::resource::Join;

/// Later sort keys are subqueries, since a database joins only so many tables.
const MOST_JOINED_KEYS: usize = 4;

/// Which way an index that starts with a foreign key is read.
#[derive(Clone, Copy)]
pub(super) enum KeyOrder {
    Ascending,
    Descending,
}

impl KeyOrder {
    /// The way that gives the query's page, if it is sorted by id alone.
    pub(super) fn for_page_by_id(query: &Parsed) -> Option<Self> {
        let window = query.window.as_ref().filter(|_| query.is_sorted_by_id())?;
        Some(match query.sort.first()?.descending == window.is_backward() {
            true => Self::Ascending,
            false => Self::Descending,
        })
    }
}

/// Adds the condition on a foreign key, in a form that only an index on that key can serve in order.
///
/// For `key = 7 ORDER BY id LIMIT 26`, PostgreSQL walks the primary key if many rows have that key,
/// though they may all be at its far end. So the key comes first in the order, and since the planner
/// would drop a key that `=` has fixed, the comparison becomes `key >= 7 AND key <= 7`.
pub(super) fn pin(rows: &mut SelectStatement, key: Expr, condition: Expr, order: KeyOrder) {
    rows.and_where(match condition {
        Expr::Binary(left, BinOper::Equal, id) if *left == key => left.clone().gte((*id).clone()).and(left.lte(*id)),
        other => other,
    });
    rows.order_by_expr(
        key,
        match order {
            KeyOrder::Ascending => Order::Asc,
            KeyOrder::Descending => Order::Desc,
        },
    );
}

impl Sql {
    pub(super) fn order_and_limit(&self, select: &mut SelectStatement, table: TableUse, query: &Parsed) -> Result<()> {
        let keys = self.order(select, table, query)?;
        self.limit(select, &keys, query);
        Ok(())
    }

    /// Keeps the rows of the query's window, and one more.
    pub(super) fn limit(&self, select: &mut SelectStatement, keys: &[SortOperand], query: &Parsed) {
        let Some(window) = &query.window else { return };
        for (cursor, later) in [(window.after(), true), (window.before(), false)] {
            select.and_where_option(cursor.and_then(|cursor| Past { keys, cursor, later }.test(self.dialect)));
        }
        select.limit(window.size() + 1);
        if window.offset() > 0 {
            select.offset(window.offset());
        }
    }

    /// Adds the order in which the query's rows are fetched, and gives what its keys compare.
    pub(super) fn order(
        &self,
        select: &mut SelectStatement,
        table: TableUse,
        query: &Parsed,
    ) -> Result<Vec<SortOperand>> {
        let keys = query.sort.iter().enumerate();
        let keys = keys.map(|(nth, key)| Ok((self.sort_operand(select, table, &key.path, nth)?, key.descending)));
        let keys = keys.collect::<Result<Vec<_>>>()?;

        order_by(select, &keys, query.window.as_ref());
        Ok(keys)
    }

    /// Adds the order that a relationship has when no request gives one.
    pub(super) fn order_by_default(&self, select: &mut SelectStatement, table: TableUse, step: &Step) -> Result<()> {
        order_by(select, &self.default_keys(table, step)?, None);
        Ok(())
    }

    /// The keys of a relationship's `order`, and then the id. They need no join.
    pub(super) fn default_keys(&self, table: TableUse, step: &Step) -> Result<Vec<SortOperand>> {
        let order = Parsed::default_order(&self.settings, step.relationship)?;
        let Some(query) = order.filter(|query| !query.descriptor.is_enum()) else {
            let id = Operand::new(table.id(), &(table.descriptor.id_codec)(), self.dialect);
            return Ok(vec![(id, false)]);
        };

        let mut unused = SelectStatement::new();
        let mut operand = |path| self.sort_operand(&mut unused, table, path, MOST_JOINED_KEYS);
        query
            .sort
            .iter()
            .map(|key| Ok((operand(&key.path)?, key.descending)))
            .collect()
    }

    /// What the `nth` sort key compares. It may add a join to `select`.
    fn sort_operand(&self, select: &mut SelectStatement, table: TableUse, path: &Path, nth: usize) -> Result<Operand> {
        if let Some(step) = path.steps.iter().find(|step| (step.relationship.target)().is_enum()) {
            let name = quoted(step.field.name);
            let detail = format!("{name} can lead to several types, so nothing can be sorted through it here.");
            return Err(self.raise(Error::bad_request(detail).with_parameter("sort")));
        }
        if let Some(operand) = self.end(table, &path.steps, path)? {
            return Ok(operand);
        }

        // Only an id is sure to match one row at most, so that a join repeats no row.
        let value = if nth < MOST_JOINED_KEYS && matches!(path.steps[0].relationship.join, Join::Column(_)) {
            // The join is to a subquery with column names of its own, so that the program's conditions
            // still need not name their table.
            let (mut hop, alias) = (self.hop(&path.steps[0], table.inner_depth())?, format!("_sort_{nth}"));
            let column = |name: &'static str| Expr::col((alias.clone(), name));
            let value = self.sorted_value(hop.table, &path.steps[1..], path)?;
            let on = column("_sort_key").eq(hop.owner_key(table));

            hop.rows.expr_as(hop.key, "_sort_key").expr_as(value, "_sort_value");
            select.join_subquery(JoinType::LeftJoin, hop.rows, alias.clone(), on);
            column("_sort_value")
        } else {
            self.sorted_value(table, &path.steps, path)?
        };

        Ok(Operand::new(value, &path.codec, self.dialect).through(|value| value))
    }

    /// The value at the end of to-one steps, as a column or a subquery.
    pub(super) fn sorted_value(&self, table: TableUse, steps: &[Step], path: &Path) -> Result<Expr> {
        if let Some((column, _)) = self.end_column(table, steps, path)? {
            return Ok(column);
        }
        let hop = self.hop(&steps[0], table.inner_depth())?;
        let value = self.sorted_value(hop.table, &steps[1..], path)?;
        Ok(hop.of(table).expr(value).take().into())
    }
}

/// A window that ends at a cursor is fetched backward.
pub(super) fn order_by(select: &mut SelectStatement, keys: &[SortOperand], window: Option<&Window>) {
    let backward = window.is_some_and(Window::is_backward);
    for (operand, descending) in keys {
        let (order, nulls) = match *descending == backward {
            true => (Order::Asc, NullOrdering::Last),
            false => (Order::Desc, NullOrdering::First),
        };
        // SQLite does not order by an index when it is told where nulls go.
        match operand.nullable {
            true => select.order_by_expr_with_nulls(operand.ordered.clone(), order, nulls),
            false => select.order_by_expr(operand.ordered.clone(), order),
        };
    }
}
