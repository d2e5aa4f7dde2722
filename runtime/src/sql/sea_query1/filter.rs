//! Filters as conditions.

use sea_query::{Asterisk, CommonTableExpression, Expr, ExprTrait, Func, LikeExpr, SelectStatement, WithClause};

use super::Sql;
use super::join::Table;
use super::operand::{Operand, Side, constant};
use crate::error::Result;
use crate::query::{Condition, Filter, Path, Step};
use crate::scalar::Value;
use crate::sql::Dialect;

/// PostgreSQL makes a join of each EXISTS and searches for their best order, which for a hundred takes
/// minutes. Past this many, a filter is wrapped in `IS TRUE`, and so is planned by itself.
const MOST_JOINS: usize = 6;

/// The parser of SQLite before 3.46 overflows at about ten subqueries, one inside another, and a scope
/// may add its own. A path of more steps than this is written as a flat list of common table expressions.
const MOST_NESTED_STEPS: usize = 3;

/// One filter, part of the way along its path.
#[derive(Clone, Copy)]
struct Test<'a> {
    path: &'a Path,
    steps: &'a [Step],
    condition: &'a Condition,
}

impl Sql {
    /// Whether all of `filters` hold. `None` if there are none.
    pub(super) fn filters(&self, table: Table, filters: &[Filter]) -> Result<Option<Expr>> {
        let (mut tests, mut steps) = (Vec::with_capacity(filters.len()), 0);
        for Filter { path, condition } in filters {
            let holds = self.holds(
                table,
                Test {
                    path,
                    steps: &path.steps,
                    condition,
                },
            )?;
            steps += path.steps.len();
            let is_fenced = steps > MOST_JOINS && !path.steps.is_empty();
            tests.push(if is_fenced { holds.is(constant(true)) } else { holds });
        }
        Ok(all(tests))
    }

    fn holds(&self, table: Table, test: Test<'_>) -> Result<Expr> {
        if let Some(operand) = self.end(table, test.steps, test.path)? {
            return Ok(self.passes(&operand, test.condition));
        }
        // An empty to-one is null. Where null passes, the question is whether no related row fails.
        if test.steps.iter().all(|step| !step.relationship.cardinality.many)
            && let Some(condition) = &opposite_if_null_passes(test.condition)
        {
            return Ok(self.holds(table, Test { condition, ..test })?.not());
        }
        if self.dialect == Dialect::Sqlite && test.steps.len() > MOST_NESTED_STEPS {
            let mut with = WithClause::new();
            let holds = self.holds_unnested(table, test, &mut with)?;
            let mut row = SelectStatement::new();
            row.with_cte(with).expr(Expr::Constant(1.into())).and_where(holds);
            return Ok(Expr::exists(row));
        }
        let many = test.steps[0].relationship.cardinality.many;
        let mut hop = self.hop(&test.steps[0], table.inner_depth())?;
        let rest = Test {
            steps: &test.steps[1..],
            ..test
        };
        let holds = self.holds(hop.table, rest)?;
        Ok(if many && test.steps.len() < test.path.steps.len() {
            // SQLite would run a nested EXISTS for each way to reach a row, which is exponential on a
            // path that goes round a cycle. This it runs once.
            table
                .column(hop.owner_column)
                .in_subquery(hop.rows.expr(hop.key).and_where(holds).take())
        } else {
            Expr::exists(hop.of(table).expr(Expr::Constant(1.into())).and_where(holds).take())
        })
    }

    /// What [`holds`](Self::holds) gives, with the keys that pass each step as a named query in `with`.
    fn holds_unnested(&self, table: Table, test: Test<'_>, with: &mut WithClause) -> Result<Expr> {
        if let Some(operand) = self.end(table, test.steps, test.path)? {
            return Ok(self.passes(&operand, test.condition));
        }
        if test.steps.iter().all(|step| !step.relationship.cardinality.many)
            && let Some(condition) = &opposite_if_null_passes(test.condition)
        {
            let fails = self.holds_unnested(table, Test { condition, ..test }, with)?;
            return Ok(fails.is_not(constant(true)));
        }

        let mut hop = self.hop(&test.steps[0], table.inner_depth())?;
        let steps = &test.steps[1..];
        let holds = self.holds_unnested(hop.table, Test { steps, ..test }, with)?;

        let (name, mut keys) = (format!("_{}_keys", table.inner_depth()), CommonTableExpression::new());
        keys.table_name(name.clone())
            .query(hop.rows.expr(hop.key).and_where(holds).take());
        with.cte(keys);
        let keys = SelectStatement::new().column(Asterisk).from(name).take();
        Ok(table.column(hop.owner_column).in_subquery(keys))
    }

    fn passes(&self, operand: &Operand, condition: &Condition) -> Expr {
        let beyond = |value, above, inclusive| operand.is_beyond(value, Side { above, inclusive });
        match condition {
            Condition::In(values) if values.contains(&Value::Null) => operand.or_null(operand.is_among(values)),
            Condition::In(values) => operand.is_among(values),
            Condition::NotIn(values) if values.contains(&Value::Null) => {
                operand.is_null(false).and(operand.is_among(values).not())
            }
            Condition::NotIn(values) => operand.or_null(operand.is_among(values).not()),
            Condition::Gt(value) => beyond(value, true, false),
            Condition::Gte(value) => beyond(value, true, true),
            Condition::Lt(value) => beyond(value, false, false),
            Condition::Lte(value) => beyond(value, false, true),
            Condition::Contains(part) => self.has_text(operand, "%", part, "%"),
            Condition::StartsWith(part) => self.has_text(operand, "", part, "%"),
            Condition::EndsWith(part) => self.has_text(operand, "%", part, ""),
            Condition::Null(wanted) => operand.is_null(*wanted),
        }
    }

    /// `before` and `after` are `%` where other text may be.
    fn has_text(&self, operand: &Operand, before: &str, part: &str, after: &str) -> Expr {
        let text = operand.ordered.clone();
        match self.dialect {
            _ if part.is_empty() => operand.is_null(false),
            Dialect::Postgres => {
                let plain = part.replace('\\', r"\\").replace('%', r"\%").replace('_', r"\_");
                text.like(LikeExpr::new(format!("{before}{plain}{after}")))
            }
            // SQLite's LIKE ignores the case of ASCII letters, and its GLOB refuses a long pattern.
            Dialect::Sqlite if after.is_empty() => Func::cust("substr")
                .arg(text)
                .arg(-(part.chars().count() as i64))
                .eq(part),
            Dialect::Sqlite => {
                let (position, first) = (Func::cust("instr").arg(text).arg(part), Expr::Constant(1.into()));
                if before.is_empty() {
                    position.eq(first)
                } else {
                    position.gte(first)
                }
            }
        }
    }
}

/// Joined in halves, because SQLite limits the depth of an expression.
fn all(mut tests: Vec<Expr>) -> Option<Expr> {
    if tests.len() < 2 {
        return tests.pop();
    }
    let later = tests.split_off(tests.len().div_ceil(2));
    Some(all(tests)?.and(all(later)?))
}

fn opposite_if_null_passes(condition: &Condition) -> Option<Condition> {
    match condition {
        Condition::In(values) if values.contains(&Value::Null) => Some(Condition::NotIn(values.clone())),
        Condition::NotIn(values) if !values.contains(&Value::Null) => Some(Condition::In(values.clone())),
        Condition::Null(true) => Some(Condition::Null(false)),
        _ => None,
    }
}
