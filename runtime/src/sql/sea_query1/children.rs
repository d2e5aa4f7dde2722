//! The selects of one relationship of many owners, shaped so that each reads no more than it gives.

use sea_query::{Asterisk, CaseStatement, DynIden, Expr, ExprTrait, Func, JoinType, SelectStatement};

use super::Sql;
use super::hop::{LinkStore, Pairs};
use super::join::{Key, TableUse};
use super::key_column::KeyColumn;
use super::operand::{Operand, constant};
use super::order::{KeyOrder, order_by, pin};
use crate::error::Result;
use crate::query::{Parsed, Step};
use crate::resource::{Descriptor, Join};
use crate::scalar::Value;
use crate::sql::Dialect;
use crate::sql::stored::Stored;

/// The column that says whose a row is.
const OWNER: &str = "_owner";

/// The related rows of some owners.
pub(super) struct Children<'a> {
    sql: &'a Sql,
    step: Step,
    pub table: TableUse,
    owners: &'a [Key],
    /// The column that names a row's owner.
    key: KeyColumn,
    query: Option<&'a Parsed>,
    /// What [`OWNER`] holds for each owner, if their ids are of a kind whose text can be foretold.
    id_texts: Option<Vec<String>>,
}

/// What a select gives for each row.
#[derive(Clone, Copy)]
pub(super) enum Columns {
    Resource,
    /// [`OWNER`], and then the id.
    Id,
}

impl<'a> Children<'a> {
    pub(super) fn new(
        sql: &'a Sql,
        step: Step,
        target: &'static Descriptor,
        owners: &'a [Key],
        query: Option<&'a Parsed>,
    ) -> Result<Self> {
        let table = sql.target_as(&step, target, 0)?;
        let key = sql.owner_column(&step, table)?;

        // Under a collation of its own, a foreign key may be spelt otherwise than the id that it equals.
        let is_exact = !(step.owner.id_codec)().storage.column_collation;
        let stored = key.stored(owners);
        let id_texts = stored
            .iter()
            .map(|it| id_text(it.stored.as_ref()?).filter(|_| is_exact));
        Ok(Self {
            sql,
            step,
            table,
            owners,
            key,
            query,
            id_texts: id_texts.collect(),
        })
    }

    /// What [`OWNER`] holds for each of the owners, in their order.
    pub(super) fn labels(&self) -> Vec<String> {
        let by_index = || (0..self.owners.len()).map(|index| index.to_string()).collect();
        self.id_texts.clone().unwrap_or_else(by_index)
    }

    /// The rows in the query's order, and of each owner those of its window. Past `most` rows in all,
    /// it stops reading, and gives any that many.
    pub(super) fn select(&self, columns: Columns, most: Option<u64>) -> Result<SelectStatement> {
        let (table, cut) = (self.table, self.query.filter(|query| query.window.is_some()));
        let (mut rows, owner) = match (cut, self.owners) {
            (Some(query), [_]) => {
                let (mut rows, owner) = self.page(query, |key| self.key.is_among(key, self.owners))?;
                return Ok(self.with_columns(&mut rows, columns, Some(owner))?.take());
            }
            (Some(query), _) if self.sql.dialect == Dialect::Postgres => self.first_by_lateral(query)?,
            (Some(query), _) => self.first_by_subquery(query)?,
            (None, _) => self.whole(most.is_some())?,
        };

        // To sort first would be to read every row. So the rows are cut short, and sorted after that. They
        // keep the table's name, so that all which refers to the table still does.
        let mut select = match most {
            Some(most) => {
                rows.expr(table.all_columns()).expr_as(self.label(owner), OWNER);
                let mut outer = SelectStatement::new();
                outer.from_subquery(rows.limit(most).take(), table.name());
                self.with_columns(&mut outer, columns, None)?.take()
            }
            None => self.with_columns(&mut rows, columns, Some(owner))?.take(),
        };
        match self.query {
            Some(query) => _ = self.sql.order(&mut select, table, query)?,
            None => self.sql.order_by_default(&mut select, table, &self.step)?,
        }
        Ok(select)
    }

    /// [`OWNER`] and a count, for each owner that has any row.
    pub(super) fn counts(&self) -> Result<SelectStatement> {
        let (mut rows, owner) = self.whole(false)?;
        rows.expr_as(self.label(owner.clone()), OWNER);
        Ok(rows.expr(Expr::col(Asterisk).count()).add_group_by([owner]).take())
    }

    /// How many different rows the owners have together, counted no further than `most`.
    pub(super) fn count_distinct(&self, most: u64) -> Result<SelectStatement> {
        let ids = self.whole(false)?.0.distinct().expr(self.table.id()).limit(most).take();
        let mut count = SelectStatement::new();
        Ok(count
            .expr(Expr::col(Asterisk).count())
            .from_subquery(ids, "_ids")
            .take())
    }

    /// Every row that passes the filters, with no column selected, and its owner's id.
    fn whole(&self, is_cut_short: bool) -> Result<(SelectStatement, Expr)> {
        let (mut rows, owner) = self.filtered()?;
        let is_theirs = self.key.is_among(owner.clone(), self.owners);

        // Given a limit and a key that many rows have, PostgreSQL would scan the table in the hope of
        // meeting them soon. An order that only the key's index has keeps it to that index.
        if is_cut_short && self.can_pin() {
            pin(&mut rows, owner.clone(), is_theirs, KeyOrder::Ascending);
        } else {
            rows.and_where(is_theirs);
        }
        Ok((rows, owner))
    }

    /// PostgreSQL runs a `LATERAL` subquery once for each owner, and it stops at its limit.
    fn first_by_lateral(&self, query: &Parsed) -> Result<(SelectStatement, Expr)> {
        let (owner, mut owners, mut first) = self.first_of_each(query)?;
        let first = first.expr(self.table.all_columns()).take();
        owners.join_lateral(JoinType::InnerJoin, first, self.table.name(), constant(true));
        Ok((owners, self.key.holding(owner.id())))
    }

    /// SQLite has no `LATERAL`, and a window function would read every row. A correlated list of ids does not.
    fn first_by_subquery(&self, query: &Parsed) -> Result<(SelectStatement, Expr)> {
        let (owner, mut owners, mut first) = self.first_of_each(query)?;
        let is_first = self.table.id().in_subquery(first.expr(self.table.id()).take());
        owners.cross_join(self.table.source()).and_where(is_first);
        // Another tenant's row may have the same id.
        owners.cond_where(self.sql.in_scope(self.table));
        Ok((owners, self.key.holding(owner.id())))
    }

    /// The owners' table, a select of the owners, and one of the current owner's first rows.
    fn first_of_each(&self, query: &Parsed) -> Result<(TableUse, SelectStatement, SelectStatement)> {
        let owner = self.sql.table(self.step.owner, self.table.inner_depth())?;
        let mut owners = self.sql.rows(owner.with_deleted());
        owners.and_where(self.sql.has_id(owner, self.owners));

        let (first, _) = self.page(query, |key| key.eq(self.key.holding(owner.id())))?;
        Ok((owner, owners, first))
    }

    /// The window of one owner, and that owner's id. `is_theirs` compares the key that names the owner.
    fn page(&self, query: &Parsed, is_theirs: impl Fn(Expr) -> Expr) -> Result<(SelectStatement, Expr)> {
        let order = KeyOrder::for_page_by_id(query).filter(|_| self.sql.dialect == Dialect::Postgres);
        if let (Some(order), LinkStore::Through(pairs)) = (order, self.sql.links(&self.step, self.table)?)
            && !pairs.to.is_converted
        {
            return self.page_of_pairs(query, pairs, order, is_theirs);
        }

        let (mut rows, key) = self.filtered()?;
        match order.filter(|_| self.can_pin()) {
            Some(order) => pin(&mut rows, key.clone(), is_theirs(key.clone()), order),
            None => _ = rows.and_where(is_theirs(key.clone())),
        }
        self.sql.order_and_limit(&mut rows, self.table, query)?;
        Ok((rows, key))
    }

    /// A page by id that walks the join table's index, and looks up each row. Given a plain join,
    /// PostgreSQL may merge the two tables from their starts, however far on the cursor is.
    fn page_of_pairs(
        &self,
        query: &Parsed,
        pairs: Pairs,
        order: KeyOrder,
        is_theirs: impl Fn(Expr) -> Expr,
    ) -> Result<(SelectStatement, Expr)> {
        let (sql, table, alias) = (self.sql, self.table, DynIden::from("_pairs"));
        let [key, id] = [pairs.from, pairs.to].map(|column| column.at(&alias));

        let mut row = sql.rows(table);
        self.filter(&mut row)?;
        row.expr(table.all_columns())
            .and_where(table.id().eq(id.clone()))
            .limit(1);

        let mut rows = SelectStatement::new();
        rows.from_as(pairs.source(), alias.clone())
            .join_lateral(JoinType::InnerJoin, row, table.name(), constant(true))
            .cond_where(sql.own_pairs(pairs, &alias));
        pin(&mut rows, key.clone(), is_theirs(key.clone()), order);

        let id = Operand::new(id, &(table.descriptor.id_codec)(), sql.dialect);
        let keys = [(id, query.sort.first().is_some_and(|key| key.descending))];
        order_by(&mut rows, &keys, query.window.as_ref());
        sql.limit(&mut rows, &keys, query);
        Ok((rows, key))
    }

    fn can_pin(&self) -> bool {
        self.sql.dialect == Dialect::Postgres && matches!(self.step.relationship.join, Join::ForeignKey(_))
    }

    /// The rows of any owner that pass the filters, and their owner's id.
    fn filtered(&self) -> Result<(SelectStatement, Expr)> {
        let (mut rows, owner) = self.sql.with_owners(&self.step, self.table)?;
        self.filter(&mut rows)?;
        Ok((rows, owner))
    }

    fn filter(&self, rows: &mut SelectStatement) -> Result<()> {
        if let Some(query) = self.query {
            self.sql.limit_relationships(query)?;
            rows.and_where_option(self.sql.filters(self.table, query)?);
        }
        Ok(())
    }

    /// `owner` is the owner's id, or `None` if the rows have the column [`OWNER`] already.
    fn with_columns<'s>(
        &self,
        select: &'s mut SelectStatement,
        columns: Columns,
        owner: Option<Expr>,
    ) -> Result<&'s mut SelectStatement> {
        let label = owner.map(|owner| self.label(owner));
        Ok(match (columns, label) {
            (Columns::Resource, Some(label)) => select.exprs(self.sql.row(self.table)?).expr_as(label, OWNER),
            (Columns::Resource, None) => select.exprs(self.sql.row(self.table)?),
            (Columns::Id, label) => {
                let label = label.unwrap_or_else(|| self.table.column(OWNER));
                select.expr_as(label, OWNER).expr(self.table.id())
            }
        })
    }

    /// An owner's id as one of the [`labels`](Self::labels). They are text, so that a program can read
    /// them without knowing the owner's type.
    fn label(&self, owner: Expr) -> Expr {
        let first = self.owners.first().and_then(|key| key.stored.as_ref());
        let first = first.filter(|_| !self.key.is_converted);
        match (&self.id_texts, first, self.sql.dialect) {
            (Some(_), Some(Stored::Blob(_)), Dialect::Sqlite) => Func::lower(Func::cust("hex").arg(owner)).into(),
            (Some(_), Some(Stored::Blob(_)), Dialect::Postgres) => Expr::cust_with_expr("encode($1, 'hex')", owner),
            (Some(_), ..) => owner.cast_as("text"),
            (None, ..) => {
                let cases = self.owners.chunks(1).zip(self.labels());
                let case = cases.fold(CaseStatement::new(), |case, (key, label)| {
                    let is_theirs = self.key.is_among(owner.clone(), key);
                    case.case(is_theirs, Expr::Constant(label.into()))
                });
                Expr::Case(Box::new(case)).cast_as("text")
            }
        }
    }
}

/// The text that a database gives for a stored id, where both give the same under any settings.
fn id_text(id: &Stored) -> Option<String> {
    match id {
        Stored::Int(number) => Some(number.to_string()),
        Stored::Text(text) => Some(text.clone()),
        Stored::Cast(text, "uuid") if text.len() == 36 => Some(text.to_lowercase()),
        Stored::Blob(bytes) => Some(Value::Bytes(bytes.into()).to_string()),
        _ => None,
    }
}
