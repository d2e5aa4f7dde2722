//! Applies a request's query to an entity's `Select`.

use resourceful::query::Page;
use resourceful::sql::sea_query1::Sql;
use resourceful::{Query, Result};
use sea_orm::sea_query::{Expr, ExprTrait, SelectStatement};
use sea_orm::{ColumnTrait, ConnectionTrait, EntityTrait, Iterable, PrimaryKeyToColumn, QueryTrait, Select};

use crate::{ResourceModel, SeaOrm};

/// Adds a request's query to a `Select`. The [crate] has an example.
pub trait SelectExt: Sized + sealed::Sealed {
    /// The resource that the query is for.
    type Model: ResourceModel;

    /// Adds the scope of `sql`, the query's filters and order, and its page with one row more, as
    /// [`Page::from_fetched`] takes it. Any order, limit and offset that the select had are replaced.
    ///
    /// # Errors
    ///
    /// Those of [`Sql::apply`].
    fn apply_query(self, sql: &Sql, query: &Query<Self::Model>) -> Result<Self>;
}

mod sealed {
    pub trait Sealed {}

    impl<E: sea_orm::EntityTrait> Sealed for sea_orm::Select<E> {}
}

impl<E: EntityTrait<Model: ResourceModel>> SelectExt for Select<E> {
    type Model = E::Model;

    fn apply_query(mut self, sql: &Sql, query: &Query<E::Model>) -> Result<Self> {
        sql.apply(self.query(), query)?;
        Ok(self)
    }
}

impl<C: ConnectionTrait> SeaOrm<'_, C> {
    /// The query's page, and its total, of the rows that `select` finds. A row that a join of `select`
    /// repeats is there once.
    ///
    /// # Errors
    ///
    /// Those of [`Sql::page`].
    pub async fn page<E: EntityTrait<Model: ResourceModel>>(
        &self,
        sql: &Sql,
        query: &Query<E::Model>,
        select: Select<E>,
    ) -> Result<Page<E::Model>> {
        sql.page(self, query, Some(is_found_by(select))).await
    }
}

/// Whether `select` finds the current row of the entity's table.
///
/// For an `IN`, SQLite would list every row that the select finds. This it asks of each row, by its key.
fn is_found_by<E: EntityTrait>(select: Select<E>) -> Expr {
    let (mut found, mut matching) = (select.into_query(), SelectStatement::new());
    found.clear_selects();
    for key in E::PrimaryKey::iter().map(PrimaryKeyToColumn::into_column) {
        found.column(key.as_column_ref());
        matching.and_where(Expr::col(("_found", key)).equals(key.as_column_ref()));
    }
    Expr::exists(
        matching
            .expr(Expr::Constant(1.into()))
            .from_subquery(found, "_found")
            .take(),
    )
}
