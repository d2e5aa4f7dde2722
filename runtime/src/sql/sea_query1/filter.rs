//! A query's filters and filter groups as one condition, with a subquery for each relationship.
//!
//! A condition in SQL can be unknown as well as true or false. Everywhere here, unknown stands for
//! false, which `AND`, `OR` and `WHERE` all preserve. Only a negation has to take care.

use std::cmp::Reverse;

use sea_query::{Asterisk, CommonTableExpression, Expr, ExprTrait, SelectStatement, WithClause};

use super::Sql;
use super::hop::Hop;
use super::join::TableUse;
use super::operand::constant;
use crate::error::{Error, Result};
use crate::query::{Condition, Filter, Parsed, Path, Predicate, Step};
use crate::scalar::Value;
use crate::settings::Limit;
use crate::sql::Dialect;

/// PostgreSQL makes a join of each EXISTS and searches for their best order, which for a hundred takes
/// minutes. Past this many, a filter is wrapped in `IS TRUE`, and so is planned by itself.
const MOST_JOINS: usize = 6;

/// The parser of SQLite before 3.46 overflows at about ten subqueries, one inside another, and a scope
/// may add its own. What nests more deeply than this is written as a flat list of common table expressions.
const MOST_NESTED: usize = 3;

/// The most conditions in one run of `AND` or `OR`. SQLite limits the depth of an expression, which
/// a run adds its length to, and also the depth of parentheses, which more and shorter runs add to.
const LONGEST_RUN: usize = 16;

/// One filter or one `some`, part of the way along its path.
#[derive(Clone, Copy)]
struct PathTest<'a> {
    path: &'a Path,
    /// Those that are left to take.
    steps: &'a [Step],
    goal: PathGoal<'a>,
}

/// What is asked at the end of a path.
#[derive(Clone, Copy)]
enum PathGoal<'a> {
    Value(&'a Condition),
    Row(&'a Predicate),
}

/// Builds the condition of one query.
struct FilterBuilder<'s> {
    sql: &'s Sql,
    /// The depth of the subqueries that are directly inside the query's own select.
    first_depth: usize,
    /// How many relationships the paths so far go through.
    joins: usize,
    /// How many subqueries there are so far. A step to an enum has one for each variant.
    subqueries: usize,
    /// While it is `Some`, each step becomes one of these named queries, not a nested one.
    flat: Option<Vec<CommonTableExpression>>,
}

impl Sql {
    /// Whether all the query's filters and groups hold. `None` if it has none.
    pub(super) fn filters(&self, table: TableUse, query: &Parsed) -> Result<Option<Expr>> {
        let mut builder = FilterBuilder {
            sql: self,
            first_depth: table.inner_depth(),
            joins: 0,
            subqueries: 0,
            flat: None,
        };

        let mut tests = Vec::with_capacity(query.filters.len() + query.groups.len());
        for filter in &query.filters {
            tests.push(builder.within_depth(filter_nesting(filter), |builder| builder.filter(table, filter))?);
        }
        for group in &query.groups {
            tests.push(builder.within_depth(nesting(group), |builder| builder.meets(table, group))?);
        }
        Ok(joined(tests, Expr::and))
    }
}

impl FilterBuilder<'_> {
    /// Builds a condition that would nest this deeply, in a form that the database can parse.
    fn within_depth(&mut self, nesting: usize, build: impl FnOnce(&mut Self) -> Result<Expr>) -> Result<Expr> {
        self.flat = (self.sql.dialect == Dialect::Sqlite && nesting > MOST_NESTED).then(Vec::new);
        let holds = build(self)?;
        let Some(queries) = self.flat.take().filter(|queries| !queries.is_empty()) else {
            return Ok(holds);
        };

        let mut with = WithClause::new();
        for query in queries {
            with.cte(query);
        }
        Ok(Expr::exists(
            SelectStatement::new()
                .with_cte(with)
                .expr(Expr::Constant(1.into()))
                .and_where(holds)
                .take(),
        ))
    }

    fn meets(&mut self, table: TableUse, predicate: &Predicate) -> Result<Expr> {
        match predicate {
            Predicate::Filter(filter) => self.filter(table, filter),
            Predicate::All(members) => Ok(self.members(table, members, Expr::and)?.unwrap_or(constant(true))),
            Predicate::Any(members) => Ok(self.members(table, members, Expr::or)?.unwrap_or(constant(false))),
            Predicate::Not(inner) => self.meets(table, inner).map(complement),
            Predicate::Related(path, inner) => self.along(table, path, PathGoal::Row(inner)),
        }
    }

    /// The deepest member comes first, where it takes least of the stack of SQLite's parser.
    fn members(
        &mut self,
        table: TableUse,
        members: &[Predicate],
        join: fn(Expr, Expr) -> Expr,
    ) -> Result<Option<Expr>> {
        let mut members: Vec<_> = members.iter().collect();
        members.sort_by_cached_key(|member| Reverse(nesting(member)));

        let tests = members.into_iter().map(|member| self.meets(table, member));
        Ok(joined(tests.collect::<Result<_>>()?, join))
    }

    fn filter(&mut self, table: TableUse, Filter { path, condition }: &Filter) -> Result<Expr> {
        self.along(table, path, PathGoal::Value(condition))
    }

    fn along(&mut self, table: TableUse, path: &Path, goal: PathGoal<'_>) -> Result<Expr> {
        self.joins += path.steps.len();
        let is_fenced = self.joins > MOST_JOINS && !path.steps.is_empty() && self.flat.is_none();

        let holds = self.holds(
            table,
            PathTest {
                path,
                steps: &path.steps,
                goal,
            },
        )?;
        Ok(if is_fenced { holds.is(constant(true)) } else { holds })
    }

    fn holds(&mut self, table: TableUse, test: PathTest<'_>) -> Result<Expr> {
        let is_at_row = test.steps.is_empty() && matches!(test.goal, PathGoal::Row(_));
        if !test.path.polymorphic || is_at_row {
            return self.holds_in_struct(table, test);
        }
        if let (PathGoal::Value(condition), []) = (test.goal, test.steps)
            && let Some(holds) = self.sql.test_of_identifier(table, test.path, condition)?
        {
            return Ok(holds);
        }

        match (
            test.path.in_struct(test.steps, table.descriptor, &self.sql.settings),
            test.goal,
        ) {
            (Some(path), goal) => {
                let (path, steps) = (&path, &*path.steps);
                self.holds_in_struct(table, PathTest { path, steps, goal })
            }
            // A variant that lacks a field has null there, and one that lacks a to-many has no value at all.
            (None, PathGoal::Value(condition)) if test.steps.iter().all(|it| !it.relationship.cardinality.many) => {
                Ok(constant(condition.holds(&Value::Null)))
            }
            (None, _) => Ok(constant(false)),
        }
    }

    /// Like [`holds`](Self::holds), if the first part of the path is one that the table's struct declares.
    fn holds_in_struct(&mut self, table: TableUse, test: PathTest<'_>) -> Result<Expr> {
        match test.goal {
            PathGoal::Row(predicate) if test.steps.is_empty() => return self.meets(table, predicate),
            PathGoal::Row(_) => {}
            PathGoal::Value(condition) => {
                if let Some(operand) = self.sql.end(table, test.steps, test.path)? {
                    return Ok(self.sql.passes(&operand, &test.path.codec, condition));
                }
                // An empty to-one is null. Where null passes, the question is whether no related row fails.
                if test.steps.iter().all(|step| !step.relationship.cardinality.many)
                    && let Some(opposite) = &opposite_if_null_passes(condition)
                {
                    return self
                        .holds(
                            table,
                            PathTest {
                                goal: PathGoal::Value(opposite),
                                ..test
                            },
                        )
                        .map(complement);
                }
            }
        }
        self.take_step(table, test)
    }

    /// Whether some row that the next step leads to passes the rest of the test.
    fn take_step(&mut self, table: TableUse, test: PathTest<'_>) -> Result<Expr> {
        let hops = self.sql.hops(&test.steps[0], table.inner_depth())?;
        self.subqueries += hops.len();
        let most = self.sql.settings.limit(Limit::IncludePaths);
        if self.subqueries > most {
            let detail = format!(
                "This is past the limit of {most} relationships in all filters, where one counts once for each type that it can lead to."
            );
            return Err(self.sql.raise(Error::bad_request(detail).with_parameter("filter")));
        }

        let tests = hops.into_iter().map(|hop| self.take_hop(table, hop, test));
        Ok(joined(tests.collect::<Result<_>>()?, Expr::or).unwrap_or(constant(false)))
    }

    fn take_hop(&mut self, table: TableUse, mut hop: Hop, test: PathTest<'_>) -> Result<Expr> {
        let rest = self.holds(
            hop.table,
            PathTest {
                steps: &test.steps[1..],
                ..test
            },
        )?;

        // SQLite would run a nested EXISTS for each way to reach a row, which is exponential on a
        // path that goes round a cycle. The keys of the rows that pass, it finds once.
        let is_inner_to_many = test.steps[0].relationship.cardinality.many && table.inner_depth() > self.first_depth;
        if self.flat.is_none() && !is_inner_to_many {
            return Ok(Expr::exists(
                hop.of(table).expr(Expr::Constant(1.into())).and_where(rest).take(),
            ));
        }

        let owner_key = hop.owner_key(table);
        let mut keys = hop.rows.expr(hop.key).and_where(rest).take();
        if let Some(queries) = &mut self.flat {
            let name = format!("_keys_{}", queries.len());
            queries.push(
                CommonTableExpression::new()
                    .table_name(name.clone())
                    .query(keys)
                    .clone(),
            );
            keys = SelectStatement::new().column(Asterisk).from(name).take();
        }
        Ok(owner_key.in_subquery(keys))
    }
}

/// How many subqueries and groups are inside one another, at the deepest.
fn nesting(predicate: &Predicate) -> usize {
    match predicate {
        Predicate::Filter(filter) => filter_nesting(filter),
        Predicate::All(members) | Predicate::Any(members) => 1 + members.iter().map(nesting).max().unwrap_or(0),
        Predicate::Not(inner) => 1 + nesting(inner),
        Predicate::Related(path, inner) => path.steps.len() + nesting(inner),
    }
}

/// Each relationship is a subquery. A list is two: its elements, and the values that they are compared with.
fn filter_nesting(filter: &Filter) -> usize {
    let is_list = matches!(filter.condition, Condition::HasAny(_) | Condition::HasAll(_));
    filter.path.relationship_count() + if is_list { 2 } else { 0 }
}

/// True for exactly the rows for which `test` is false or unknown.
fn complement(test: Expr) -> Expr {
    match test {
        // EXISTS is never unknown, and PostgreSQL plans its plain negation as an anti-join.
        Expr::SubQuery(Some(_), _) => test.not(),
        _ => test.is_not(constant(true)),
    }
}

/// Joins the tests in runs, and those runs in runs, until one is left.
fn joined(mut tests: Vec<Expr>, join: fn(Expr, Expr) -> Expr) -> Option<Expr> {
    while tests.len() > 1 {
        let mut rest = tests.into_iter();
        tests = std::iter::from_fn(|| rest.by_ref().take(LONGEST_RUN).reduce(join)).collect();
    }
    tests.pop()
}

fn opposite_if_null_passes(condition: &Condition) -> Option<Condition> {
    match condition {
        Condition::In(values) if values.contains(&Value::Null) => Some(Condition::NotIn(values.clone())),
        Condition::NotIn(values) if !values.contains(&Value::Null) => Some(Condition::In(values.clone())),
        Condition::Null(true) => Some(Condition::Null(false)),
        _ => None,
    }
}
