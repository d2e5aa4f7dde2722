//! Asks the database for the parts of a page's cursors that its rows cannot tell.
//!
//! A row may hold a foreign key to a row that is out of scope, or a value that is masked. It was
//! sorted as if it held null, so its cursor must hold null as well.

use std::slice;

use sea_query::{Expr, ExprTrait, Order, SelectStatement, UnionType};

use super::join::{Key, Table, flag};
use super::{Connection, Sql};
use crate::error::Result;
use crate::query::{EdgeValue, End, Parsed, Path, Window};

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
            if !self.may_be_withheld(path)? {
                continue;
            }
            let is_null = flag(self.sorted_value(table, &path.steps, path)?.is_null());
            for (edge, id) in edges.iter().enumerate() {
                questions.push(self.question(table, id, is_null.clone(), asked.len()));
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
        let nulls = asked.into_iter().zip(answers).filter(|(_, (is_null,))| *is_null == 1);
        Ok(nulls
            .map(|((edge, key), _)| EdgeValue { edge, key, text: None })
            .collect())
    }

    /// One row with `answer` as it is for the row that has this id. If that is gone, the answer is 1.
    fn question(&self, table: Table, id: &Key, answer: Expr, place: usize) -> SelectStatement {
        let mut row = SelectStatement::new();
        row.expr(answer).from(table.source());
        row.and_where(self.has_id(table, slice::from_ref(id)));

        SelectStatement::new()
            .expr_as(Expr::from(row).if_null(Expr::Constant(1.into())), "_answer")
            .expr_as(Expr::Constant((place as u64).into()), "_place")
            .take()
    }

    /// Whether a scope or a mask can make the value at the end of this path null.
    fn may_be_withheld(&self, path: &Path) -> Result<bool> {
        for step in &path.steps {
            if self.is_scoped(self.target(step, 0)?) {
                return Ok(true);
            }
        }
        let end = self.table(path.descriptor, 0)?;
        Ok(matches!(path.end, End::Field(field) if self.shows(end, field).is_some()))
    }
}
