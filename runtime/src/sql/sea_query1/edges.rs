//! Asks the database for the parts of a page's cursors that its rows cannot tell.
//!
//! A row may hold a foreign key to a row that is out of scope, or a value that is masked. It was
//! sorted as if it held null, so its cursor must hold null as well. And a row does not hold the
//! count that it was sorted by.

use std::slice;

use sea_query::{Expr, ExprTrait, Order, SelectStatement, UnionType};

use super::join::{Key, TableUse};
use super::{Connection, Sql};
use crate::error::Result;
use crate::query::{End, Parsed, Path, Window};
use crate::resource::EdgeValue;

/// The answer for a value that is null. Any other is a count, or 0 for a value that the row holds.
const NULL: i64 = -1;

impl Sql {
    /// `edges` are the ids of the page's first and last rows. It runs at most one statement.
    pub(super) async fn edge_values(
        &self,
        connection: &impl Connection<(i64,)>,
        query: &Parsed,
        edges: &[Key; 2],
    ) -> Result<Vec<EdgeValue>> {
        if !query.window.as_ref().is_some_and(Window::has_cursors) {
            return Ok(Vec::new());
        }
        let table = self.table(query.descriptor, 0)?;

        let (mut asked, mut questions) = (Vec::new(), Vec::new());
        for (key, path) in query.sort.iter().map(|key| &key.path).enumerate() {
            if !path.is_count() && !self.may_be_withheld(path)? {
                continue;
            }
            let value = self.sorted_value(table, &path.steps, path)?;
            let answer = match path.is_count() {
                true => value,
                false => Expr::case(value.is_not_null(), Expr::Constant(0.into())).into(),
            };
            for (edge, id) in edges.iter().enumerate() {
                questions.push(self.question(table, id, answer.clone(), asked.len()));
                asked.push((edge, key));
            }
        }
        let Some(mut all) = questions
            .into_iter()
            .reduce(|mut all, next| all.union(UnionType::All, next).take())
        else {
            return Ok(Vec::new());
        };

        let mut answers = SelectStatement::new();
        answers.column("_answer").from_subquery(all.take(), "_answers");
        let answers = self.fetch(connection, answers.order_by("_place", Order::Asc)).await?;
        let values = asked.into_iter().zip(answers).filter_map(|((edge, key), (answer,))| {
            let text = (answer != NULL).then(|| answer.to_string());
            (text.is_none() || query.sort[key].path.is_count()).then_some(EdgeValue { edge, key, text })
        });
        Ok(values.collect())
    }

    /// One row with `answer` as it is for the row that has this id. If that is gone, the answer is [`NULL`].
    fn question(&self, table: TableUse, id: &Key, answer: Expr, place: usize) -> SelectStatement {
        let mut row = self.rows(table.with_deleted());
        row.expr(answer).and_where(self.has_id(table, slice::from_ref(id)));

        let answer = Expr::from(row).if_null(Expr::Constant(NULL.into()));
        SelectStatement::new()
            .expr_as(answer.cast_as("bigint"), "_answer")
            .expr_as(Expr::Constant((place as u64).into()), "_place")
            .take()
    }

    /// Whether a scope or a mask can make the value at the end of this path null.
    pub(super) fn may_be_withheld(&self, path: &Path) -> Result<bool> {
        for step in &path.steps {
            if self.is_scoped(self.target(step, 0)?) {
                return Ok(true);
            }
        }
        let end = self.table(path.descriptor, 0)?;
        Ok(matches!(path.end, End::Field(field) if self.shows(end, field).is_some()))
    }
}
