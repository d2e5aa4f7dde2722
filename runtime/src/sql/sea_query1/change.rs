//! The UPDATE and the DELETE that every write goes through, so that each applies its table's rules.

use sea_query::{Cond, DeleteStatement, Expr, UpdateStatement};

use super::join::{TableUse, table_ref};
use super::rules::Assignment;
use super::{Connection, Sql};
use crate::error::Result;

impl Sql {
    /// Sets `columns`, and what `on_update` sets, in the rows that are in scope and meet `rows`.
    pub(super) async fn update_rows(
        &self,
        connection: &impl Connection<(i64,)>,
        table: TableUse,
        columns: Vec<Assignment>,
        rows: Expr,
    ) -> Result<()> {
        self.assign(
            connection,
            table.descriptor.table,
            columns,
            self.in_scope(table).add(rows),
        )
        .await
    }

    /// Deletes the rows, or marks them if the table has `soft_delete`. `rows` must hold its scope.
    pub(super) async fn delete_rows(
        &self,
        connection: &impl Connection<(i64,)>,
        table: &'static str,
        rows: Cond,
    ) -> Result<()> {
        let marks = self.rules.deletion_marks(table);
        if !marks.is_empty() {
            return self.assign(connection, table, marks, rows).await;
        }

        let mut delete = DeleteStatement::new();
        delete.from_table(table_ref(table)).cond_where(rows);
        self.fetch(connection, &delete).await.map(drop)
    }

    async fn assign(
        &self,
        connection: &impl Connection<(i64,)>,
        table: &'static str,
        columns: Vec<Assignment>,
        rows: Cond,
    ) -> Result<()> {
        let columns = self.rules.updated(table, columns);
        if columns.is_empty() {
            return Ok(());
        }

        let mut update = UpdateStatement::new();
        update.table(table_ref(table)).values(columns).cond_where(rows);
        self.fetch(connection, &update).await.map(drop)
    }
}
