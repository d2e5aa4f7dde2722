//! The rows that lie past a cursor, in forms that let an index start at the cursor.

use sea_query::{BinOper, CaseStatement, Expr, ExprTrait};

use super::operand::{Operand, Side, constant};
use crate::scalar::Value;
use crate::sql::Dialect;

/// A cursor's later keys are compared in one flat `CASE`, since SQLite before 3.46 parses only so deep.
const MOST_NESTED_KEYS: usize = 2;

/// What a sort key compares, and whether it descends.
pub(super) type SortOperand = (Operand, bool);

/// The rows after a cursor, or those before it.
#[derive(Clone, Copy)]
pub(super) struct Past<'a> {
    pub keys: &'a [SortOperand],
    pub cursor: &'a [Value<'static>],
    pub later: bool,
}

impl Past<'_> {
    /// Whether a row is one of them.
    pub(super) fn test(self, dialect: Dialect) -> Option<Expr> {
        let as_tuples = self.as_tuples().filter(|_| dialect == Dialect::Postgres);
        as_tuples.or_else(|| self.key_by_key())
    }

    /// The same rows as separate ranges of an index on the keys, if no one range holds them: those that
    /// tie with the cursor in the first key, those beyond it, and the nulls at the end.
    pub(super) fn ranges(self) -> Option<Vec<Expr>> {
        let (((operand, descending), keys), (value, cursor)) = (self.keys.split_first()?, self.cursor.split_first()?);
        if self.as_tuples().is_some() {
            return None;
        }

        let (rest, above) = (Past { keys, cursor, ..self }.key_by_key()?, self.later != *descending);
        if *value == Value::Null {
            let others = (!above).then(|| operand.is_null(false));
            return Some([operand.is_null(true).and(rest)].into_iter().chain(others).collect());
        }

        // With `=`, the first key would drop out of the order, and the primary key could seem as good a way.
        let beyond = |above, inclusive| operand.is_beyond(value, Side { above, inclusive });
        let ties = beyond(true, true).and(beyond(false, true)).and(rest);
        let nulls = (above && operand.nullable).then(|| operand.is_null(true));
        Some([ties, beyond(above, false)].into_iter().chain(nulls).collect())
    }

    /// For each key, whether the row is past the cursor, and whether it is past it or level with it.
    fn tests(self) -> impl Iterator<Item = [Expr; 2]> {
        self.keys
            .iter()
            .zip(self.cursor)
            .map(move |((operand, descending), value)| {
                let above = self.later != *descending;
                [false, true].map(|inclusive| beyond(operand, value, Side { above, inclusive }))
            })
    }

    /// `(a, b) > (x, y)`, which is one range of an index. It cannot mix directions, or pass over to nulls.
    fn as_tuples(self) -> Option<Expr> {
        let (mut operator, mut columns, mut values) = (None, Vec::new(), Vec::new());
        for tests in self.tests() {
            let [Expr::Binary(column, strict, value), Expr::Binary(_, inclusive, _)] = tests else {
                return None;
            };
            let is_plain = matches!(
                (strict, inclusive),
                (BinOper::GreaterThan, BinOper::GreaterThanOrEqual)
                    | (BinOper::SmallerThan, BinOper::SmallerThanOrEqual)
            );
            if !is_plain || *operator.get_or_insert(strict) != strict {
                return None;
            }
            columns.push(*column);
            values.push(*value);
        }
        let operator = operator.filter(|_| columns.len() > 1)?;
        Some(Expr::tuple(columns).binary(operator, Expr::tuple(values)))
    }

    /// `a >= x AND (a > x OR b > y)`, whose first term an index can serve.
    fn key_by_key(self) -> Option<Expr> {
        let mut tests: Vec<_> = self.tests().collect();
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
