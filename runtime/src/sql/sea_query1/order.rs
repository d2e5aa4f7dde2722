//! The order, and the part of it that a page covers.

use sea_query::{CaseStatement, Expr, ExprTrait, JoinType, NullOrdering, Order, SelectStatement};

use super::Sql;
use super::join::Table;
use super::operand::{Operand, Side, constant};
use crate::error::Result;
use crate::query::{Parsed, Path, Step, Window};
use crate::resource::Join;
use crate::scalar::Value;

/// Later sort keys are subqueries, since a database joins only so many tables.
const MOST_JOINED_KEYS: usize = 4;

/// A cursor's later keys are compared in one flat `CASE`, since SQLite before 3.46 parses only so deep.
const MOST_NESTED_KEYS: usize = 2;

/// What a sort key compares, and whether it descends.
type Key = (Operand, bool);

impl Sql {
    pub(super) fn order_and_limit(&self, select: &mut SelectStatement, table: Table, query: &Parsed) -> Result<()> {
        let keys = query.sort.iter().enumerate();
        let keys = keys.map(|(nth, key)| Ok((self.sort_operand(select, table, &key.path, nth)?, key.descending)));
        let keys = keys.collect::<Result<Vec<Key>>>()?;
        let backward = query.window.as_ref().is_some_and(Window::is_backward);
        for (operand, descending) in &keys {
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
        let Some(window) = &query.window else { return Ok(()) };
        select.and_where_option(window.after().and_then(|cursor| past(&keys, cursor, true)));
        select.and_where_option(window.before().and_then(|cursor| past(&keys, cursor, false)));
        select.limit(window.size() + 1);
        if window.offset() > 0 {
            select.offset(window.offset());
        }
        Ok(())
    }

    /// What the `nth` sort key compares. It may add a join to `select`.
    fn sort_operand(&self, select: &mut SelectStatement, table: Table, path: &Path, nth: usize) -> Result<Operand> {
        if let Some(operand) = self.end(table, &path.steps, path)? {
            return Ok(operand);
        }

        // Only an id is sure to match one row at most, so that a join repeats no row.
        let value = if nth < MOST_JOINED_KEYS && matches!(self.join(&path.steps[0])?, Join::Column(_)) {
            // The join is to a subquery with column names of its own, so that the program's conditions
            // still need not name their table.
            let (mut hop, alias) = (self.hop(&path.steps[0], table.inner_depth())?, format!("_sort_{nth}"));
            let column = |name: &'static str| Expr::col((alias.clone(), name));
            let value = self.sorted_value(hop.table, &path.steps[1..], path)?;
            hop.rows.expr_as(hop.key, "_sort_key").expr_as(value, "_sort_value");

            let on = column("_sort_key").eq(table.column(hop.owner_column));
            select.join_subquery(JoinType::LeftJoin, hop.rows, alias.clone(), on);
            column("_sort_value")
        } else {
            self.sorted_value(table, &path.steps, path)?
        };

        Ok(Operand::new(value, &path.codec, self.dialect).through(|value| value))
    }

    /// The value at the end of to-one steps, as a column or a subquery.
    pub(super) fn sorted_value(&self, table: Table, steps: &[Step], path: &Path) -> Result<Expr> {
        if let Some((column, _)) = self.end_column(table, steps, path)? {
            return Ok(column);
        }
        let hop = self.hop(&steps[0], table.inner_depth())?;
        let value = self.sorted_value(hop.table, &steps[1..], path)?;
        Ok(hop.of(table).expr(value).take().into())
    }
}

/// Whether a row sorts after the cursor, or before it: `a >= x AND (a > x OR b > y)`, whose first
/// term an index can serve. A comparison of tuples could not mix directions or hold nulls.
fn past(keys: &[Key], cursor: &[Value<'_>], later: bool) -> Option<Expr> {
    // For each key, whether the row is past the cursor, and whether it is past it or level with it.
    let tests = keys.iter().zip(cursor).map(|((operand, descending), value)| {
        let above = later != *descending;
        [false, true].map(|inclusive| beyond(operand, value, Side { above, inclusive }))
    });
    let mut tests: Vec<_> = tests.collect();
    let [mut rest, _] = tests.pop()?;

    if tests.len() > MOST_NESTED_KEYS {
        let mut case = CaseStatement::new();
        for [is_past, is_level] in tests.split_off(MOST_NESTED_KEYS) {
            case = case
                .case(is_past, constant(true))
                .case(is_level.is_not(constant(true)), constant(false));
        }
        rest = case.finally(rest).into();
    }
    let nested = tests.into_iter().rev();
    Some(nested.fold(rest, |rest, [is_past, is_level]| is_level.and(is_past.or(rest))))
}

/// A comparison in which null is the greatest value.
fn beyond(operand: &Operand, value: &Value<'_>, side: Side) -> Expr {
    match value {
        Value::Null if side.above == side.inclusive => operand.is_null(side.above),
        Value::Null => constant(side.inclusive),
        _ if side.above => operand.or_null(operand.is_beyond(value, side)),
        _ => operand.is_beyond(value, side),
    }
}
