//! The order, and the part of it that a page covers.

use sea_query::{Expr, ExprTrait, NullOrdering, Order, SelectStatement};

use super::Sql;
use super::join::Table;
use super::operand::{Operand, Side, constant};
use crate::error::Result;
use crate::query::{Parsed, Path, Step, Window};
use crate::scalar::Value;

/// What a sort key compares, and whether it descends.
type Key = (Operand, bool);

impl Sql {
    pub(super) fn order_and_limit(&self, select: &mut SelectStatement, table: Table, query: &Parsed) -> Result<()> {
        let keys = query
            .sort
            .iter()
            .map(|key| Ok((self.value(table, &key.path.steps, &key.path)?, key.descending)));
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

    /// The value at the end of to-one steps. A subquery, not a join, so that the statement has one
    /// table and the program's own conditions need not name it.
    fn value(&self, table: Table, steps: &[Step], path: &Path) -> Result<Operand> {
        if let Some(operand) = self.end(table, steps, path)? {
            return Ok(operand);
        }
        let hop = self.hop(&steps[0], table.inner_depth())?;
        Ok(self
            .value(hop.table, &steps[1..], path)?
            .through(|value| hop.of(table).expr(value).take().into()))
    }
}

/// Whether a row sorts after the cursor, or before it: `a >= x AND (a > x OR b > y)`, whose first
/// term an index can serve. A comparison of tuples could not mix directions or hold nulls.
fn past(keys: &[Key], cursor: &[Value<'_>], later: bool) -> Option<Expr> {
    keys.iter()
        .zip(cursor)
        .rev()
        .fold(None, |rest, ((operand, descending), value)| {
            let beyond = |inclusive| {
                beyond(
                    operand,
                    value,
                    Side {
                        above: later != *descending,
                        inclusive,
                    },
                )
            };
            Some(match rest {
                None => beyond(false),
                Some(rest) => beyond(true).and(beyond(false).or(rest)),
            })
        })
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
