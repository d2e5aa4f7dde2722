//! The selects: a query's rows and their count, and what a loader asks for.

use sea_query::{Asterisk, Expr, ExprTrait, SelectStatement};

use super::Sql;
use super::as_json::json_columns;
use super::join::{Key, TableUse, flag};
use crate::error::{Error, Result};
use crate::query::{Parsed, Predicate, Query, Step};
use crate::resource::ResourceType;
use crate::settings::Limit;

/// Each select of resources gives every column of the table. A relationship that is stored elsewhere
/// and is not [`Lazy`](crate::Lazy) adds a column of its wire name: the related id, or a JSON array
/// of them. So does one that leads to an enum, as [`StoredLinkage`](crate::sql::StoredLinkage) reads it.
/// A [masked](Self::mask) attribute adds `_shows_NAME`.
///
/// Each is a 500 if the types do not say enough, which [`check`](Self::check) finds at start-up.
impl Sql {
    /// The rows of the query's page and one more, as [`Page::from_fetched`](crate::query::Page::from_fetched)
    /// takes them. [`Sql`] has an example.
    ///
    /// # Errors
    ///
    /// A 400 if the filters and sort keys go through more than [`Limit::IncludePaths`] relationships in all.
    pub fn select<T: ResourceType>(&self, query: &Query<T>) -> Result<SelectStatement> {
        let (table, mut select) = self.filtered(&query.parsed)?;
        self.order_and_limit(select.exprs(self.row(table)?), table, &query.parsed)
            .map(|()| select)
    }

    /// The count of the rows in all pages.
    ///
    /// # Errors
    ///
    /// Those of [`select`](Self::select).
    pub fn count<T: ResourceType>(&self, query: &Query<T>) -> Result<SelectStatement> {
        Ok(self.filtered(&query.parsed)?.1.expr(Expr::col(Asterisk).count()).take())
    }

    /// A condition for [`select`](Self::select) and [`count`](Self::count): the row is in the
    /// relationship `name` of the `Parent` that has this id.
    ///
    /// # Errors
    ///
    /// A 404 if the relationship is unknown, hidden or `write_only`.
    pub fn related_to<Parent: ResourceType>(&self, id: &Parent::Id, name: &str) -> Result<Expr> {
        let step = self.readable_step(Parent::descriptor(), name)?;
        self.in_relationship(&step, self.target(&step, 0)?, self.key(&Parent::handle_to(id)))
    }

    /// Like [`related_to`](Self::related_to), but it also takes a `write_only` relationship, and one to
    /// an enum. The condition is on `related`, one of the relationship's [targets](crate::sql::Relation::targets).
    ///
    /// It is for a program's own checks before a write: do not send a client the rows that it finds.
    ///
    /// # Errors
    ///
    /// A 404 if the relationship is unknown or hidden.
    pub fn linked_to<Parent: ResourceType>(
        &self,
        id: &Parent::Id,
        name: &str,
        related: crate::sql::Table,
    ) -> Result<Expr> {
        let step = self.step(Parent::descriptor(), name)?;
        self.in_relationship(
            &step,
            self.target_as(&step, related.0, 0)?,
            self.key(&Parent::handle_to(id)),
        )
    }

    fn in_relationship(&self, step: &Step, target: TableUse, id: Key) -> Result<Expr> {
        let parent = self.table(step.owner, 1)?;

        let mut owner = self.rows(parent);
        owner
            .expr(Expr::Constant(1.into()))
            .and_where(self.has_id(parent, std::slice::from_ref(&id)));
        Ok(self.is_related(step, target, &id)?.and(Expr::exists(owner)))
    }

    /// The rows that have these ids, for [`Loader::by_ids`](crate::Loader::by_ids). There may be any number.
    /// Foreign keys name them, so those that [`soft_delete`](Self::soft_delete) has marked are among them.
    ///
    /// # Errors
    ///
    /// Only a 500.
    pub fn by_ids<T: ResourceType>(&self, ids: &[T::Id]) -> Result<SelectStatement> {
        self.by_keys(self.table(T::descriptor(), 0)?.with_deleted(), &self.keys::<T>(ids))
    }

    /// The rows in the relationship `name` of these parents, in its `order` or else by id, for
    /// [`Loader::by_parents`](crate::Loader::by_parents). The column `_parent` has each one's parent's id.
    ///
    /// # Errors
    ///
    /// A 404 if the relationship is unknown, hidden or `write_only`.
    pub fn by_parents<Parent: ResourceType>(&self, name: &str, ids: &[Parent::Id]) -> Result<SelectStatement> {
        let step = self.readable_step(Parent::descriptor(), name)?;
        let table = self.target(&step, 0)?;

        let ((mut rows, key), column) = (self.with_owners(&step, table)?, self.owner_column(&step, table)?);
        rows.exprs(self.row(table)?)
            .expr_as(column.own_form(key.clone()), "_parent");
        rows.and_where(column.is_among(key, &self.keys::<Parent>(ids)));
        self.order_by_default(&mut rows, table, &step).map(|()| rows)
    }

    pub(super) fn by_keys(&self, table: TableUse, keys: &[Key]) -> Result<SelectStatement> {
        Ok(self
            .rows(table)
            .exprs(self.row(table)?)
            .and_where(self.has_id(table, keys))
            .take())
    }

    pub(super) fn filtered(&self, query: &Parsed) -> Result<(TableUse, SelectStatement)> {
        self.limit_relationships(query)?;
        let table = self.table(query.descriptor, 0)?;
        Ok((
            table,
            self.rows(table).and_where_option(self.filters(table, query)?).take(),
        ))
    }

    /// Each relationship that a query goes through is a subquery.
    pub(super) fn limit_relationships(&self, query: &Parsed) -> Result<()> {
        let in_filters = query.filters.iter().map(|filter| filter.path.relationship_count());
        let in_filters: usize = in_filters
            .chain(query.groups.iter().map(Predicate::relationships))
            .sum();
        let in_sort: usize = query.sort.iter().map(|key| key.path.relationship_count()).sum();
        let most = self.settings.limit(Limit::IncludePaths);
        if in_filters + in_sort > most {
            let detail = format!("This is past the limit of {most} relationships in all filters and sort keys.");
            let parameter = if in_filters > 0 { "filter" } else { "sort" };
            return Err(self.raise(Error::bad_request(detail).with_parameter(parameter)));
        }
        Ok(())
    }

    /// What a select of resources gives.
    pub(super) fn row(&self, table: TableUse) -> Result<Vec<sea_query::SelectExpr>> {
        let mut columns = vec![table.all_columns().into()];
        columns.extend(json_columns(table.descriptor, |name| table.column(name), self.dialect));
        columns.extend(self.held_linkage(table)?);

        for (_, field) in table.descriptor.fields() {
            columns.extend(self.shows(table, field).map(|shows| sea_query::SelectExpr {
                expr: flag(shows),
                alias: Some(format!("_shows_{}", field.name).into()),
                window: None,
            }));
        }
        Ok(columns)
    }
}
