//! The selects: a query's rows and their count, and what a loader asks for.

use sea_query::{Asterisk, Expr, ExprTrait, Order, SelectStatement};

use super::Sql;
use super::as_json::{json_columns, json_scalar};
use super::join::{Key, Table, flag};
use super::operand::Operand;
use crate::error::{Error, Result};
use crate::query::{Parsed, Predicate, Query, Step};
use crate::resource::{Descriptor, Join, ResourceType};
use crate::settings::Limit;
use crate::sql::Dialect;

/// Each select of resources gives every column of the table. A relationship that is stored elsewhere
/// and is not [`Lazy`](crate::Lazy) adds a column of its wire name: the related id, or a JSON array
/// of them. A [masked](Self::mask) attribute adds `_shows_NAME`.
///
/// Each is a 500 if the types do not say enough: an enum of resources, a computed field in a query,
/// or a to-many with no join.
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
        let (step, id) = (
            self.readable_step(Parent::descriptor(), name)?,
            self.key(&Parent::handle_to(id)),
        );
        let parent = self.table(step.owner, 1)?;

        let mut owner = self.rows(parent);
        owner
            .expr(Expr::Constant(1.into()))
            .and_where(self.has_id(parent, std::slice::from_ref(&id)));
        Ok(self.is_related(&step, &id)?.and(Expr::exists(owner)))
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

    /// The rows in the relationship `name` of these parents, in the order of their ids, for
    /// [`Loader::by_parents`](crate::Loader::by_parents). The column `_parent` has each one's parent's id.
    ///
    /// # Errors
    ///
    /// A 404 if the relationship is unknown, hidden or `write_only`.
    pub fn by_parents<Parent: ResourceType>(&self, name: &str, ids: &[Parent::Id]) -> Result<SelectStatement> {
        self.children(
            &self.readable_step(Parent::descriptor(), name)?,
            &self.keys::<Parent>(ids),
        )
    }

    fn children(&self, step: &Step, parents: &[Key]) -> Result<SelectStatement> {
        let mut hop = self.hop(step, 0)?;
        let mut parent_id = hop.key;
        if let Join::Column(column) = self.join(step)? {
            let parent = self.table(step.owner, hop.table.inner_depth())?.with_deleted();
            let on = self.in_scope(parent).add(parent.column(column).eq(parent_id));
            hop.rows.inner_join(parent.source(), on);
            parent_id = parent.id();
        }
        hop.rows
            .exprs(self.row(hop.table)?)
            .expr_as(parent_id.clone(), "_parent");
        hop.rows.and_where(self.holds_any(parent_id, step.owner, parents));
        Ok(hop.rows.order_by_expr(self.ordered_id(hop.table), Order::Asc).take())
    }

    pub(super) fn by_keys(&self, table: Table, keys: &[Key]) -> Result<SelectStatement> {
        Ok(self
            .rows(table)
            .exprs(self.row(table)?)
            .and_where(self.has_id(table, keys))
            .take())
    }

    fn filtered(&self, query: &Parsed) -> Result<(Table, SelectStatement)> {
        // Each relationship is a subquery.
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
        let table = self.table(query.descriptor, 0)?;
        Ok((
            table,
            self.rows(table).and_where_option(self.filters(table, query)?).take(),
        ))
    }

    /// What a select of resources gives.
    fn row(&self, table: Table) -> Result<Vec<sea_query::SelectExpr>> {
        let mut columns = vec![table.all_columns().into()];
        columns.extend(json_columns(table.descriptor, |name| table.column(name), self.dialect));
        for step in held_elsewhere(table.descriptor) {
            let hop = self.hop(&step, table.inner_depth())?;
            let ids = if step.relationship.cardinality.many {
                self.id_array(hop.table)
            } else {
                hop.table.id()
            };
            let expr = hop.of(table).expr(ids).take().into();
            columns.push(sea_query::SelectExpr {
                expr,
                alias: Some(step.field.name.into()),
                window: None,
            });
        }

        for (_, field) in table.descriptor.fields() {
            columns.extend(self.shows(table, field).map(|shows| sea_query::SelectExpr {
                expr: flag(shows),
                alias: Some(format!("_shows_{}", field.name).into()),
                window: None,
            }));
        }
        Ok(columns)
    }

    fn id_array(&self, table: Table) -> Expr {
        let aggregate = match self.dialect {
            Dialect::Sqlite => "json_group_array(? ORDER BY ?)",
            Dialect::Postgres => "COALESCE(jsonb_agg($1 ORDER BY $2), '[]')",
        };
        let id = json_scalar(table.id(), &(table.descriptor.id_codec)(), self.dialect);
        Expr::cust_with_exprs(aggregate, [id, self.ordered_id(table)])
    }

    fn ordered_id(&self, table: Table) -> Expr {
        Operand::new(table.id(), &(table.descriptor.id_codec)(), self.dialect).ordered
    }
}

/// The relationships that a value cannot be without, and that its own row does not hold.
fn held_elsewhere(owner: &'static Descriptor) -> impl Iterator<Item = Step> {
    let steps = owner.relationships().map(move |(_, field, relationship)| Step {
        owner,
        field,
        relationship,
    });
    steps.filter(|step| !step.relationship.cardinality.lazy && !matches!(step.relationship.join, Join::Column(_)))
}
