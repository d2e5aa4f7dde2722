//! The rules that hold in every statement and every document: who sees what, and what the server sets.

use std::sync::Arc;

use resourceful::http::Revision;
use resourceful::sql::sea_query1::Sql;
use resourceful::{Api, Error, Result, TypedId};
use sea_query::{DynIden, Expr, ExprTrait};

use super::Served;
use crate::database::{Rows, Store};
use crate::rules::{Rule, Verdict};
use crate::{Model, Row, Rules, Transaction};

/// What a select gave beside a row.
#[derive(Clone, Default)]
pub(crate) struct RowNote {
    /// The attributes that the caller sees in other rows, and not in this one.
    pub withheld: Vec<&'static str>,
    version: Option<i64>,
}

/// How much of a field one caller sees.
#[derive(PartialEq)]
enum Sight {
    Whole,
    /// An attribute, in the rows that meet a condition.
    Masked,
    Hidden,
}

impl<T: Model, C: Send + Sync + 'static> Served<T, C> {
    /// What a rule says of the rows of a statement that selects from this type's table.
    pub(super) fn verdict(&self, rule: &Rule<C>, caller: &C) -> Verdict {
        let table = self.table.name();
        rule.judge(caller, &Row::of(table).with_tenancy(table, &self.found.tenant_columns))
    }

    /// The indices in `read_fields`, and the names, of the fields of which the caller has this sight.
    fn fields_in(&self, sight: Sight, caller: &C) -> impl Iterator<Item = (usize, &'static str)> {
        let rules = self.rules.read_fields.iter().enumerate();
        rules.filter_map(move |(index, (name, rule))| {
            let is_stored_attribute =
                || self.table.columns().any(|it| it.field() == *name) && self.relation(name).is_none();
            let found = match self.verdict(rule, caller) {
                Verdict::All => Sight::Whole,
                Verdict::Where(_) if is_stored_attribute() => Sight::Masked,
                _ => Sight::Hidden,
            };
            (found == sight).then_some((index, *name))
        })
    }

    pub(super) fn hide_fields(&self, api: Api, caller: &C) -> Result<Api> {
        let mut hidden = self.fields_in(Sight::Hidden, caller);
        hidden.try_fold(api, |api, (_, name)| api.hide::<T>(name))
    }

    pub(super) fn add_rules(&self, mut sql: Sql, store: &dyn Store, caller: &Arc<C>) -> Result<Sql> {
        let rules = &self.rules;
        for (column, of) in &rules.tenants {
            let (column, tenant) = (*column, of(caller));
            for (table, _) in self.found.tenant_joins.iter().filter(|join| join.1 == column) {
                sql = sql.scope_table(table, holds(column, &tenant));
                sql = sql.on_insert_table(table, column, tenant.clone());
            }
            sql = sql.scope::<T>(holds(column, &tenant)).on_insert::<T>(column, tenant);
        }

        if !matches!(self.verdict(&rules.read, caller), Verdict::All) {
            sql = sql.scope::<T>(self.condition(caller, |rules| &rules.read));
        }
        for (index, name) in self.fields_in(Sight::Masked, caller) {
            sql = sql.mask::<T>(name, self.condition(caller, move |rules| &rules.read_fields[index].1))?;
        }

        for (column, value) in &rules.on_create {
            sql = sql.on_insert::<T>(column, value(caller));
        }
        for (column, value) in &rules.on_update {
            sql = sql.on_update::<T>(column, value(caller));
        }
        if let Some(column) = rules.version {
            sql = sql.on_update::<T>(column, Expr::col(column).add(Expr::Constant(1.into())));
        }
        if let Some(column) = rules.soft_delete {
            let now = store.now();
            sql = sql.soft_delete::<T>(move |table| Row::named(table).column(column).is_null(), column, now);
        }
        Ok(sql)
    }

    /// One of the rules, as a condition on this type's table under whatever name a statement gives it.
    fn condition(
        &self,
        caller: &Arc<C>,
        rule: impl Fn(&Rules<T, C>) -> &Rule<C> + Send + Sync + 'static,
    ) -> impl Fn(DynIden) -> Expr + Send + Sync + 'static {
        let (rules, caller) = (Arc::clone(&self.rules), Arc::clone(caller));
        let (table, tenants) = (self.table.name(), Arc::clone(&self.found.tenant_columns));
        move |alias| {
            let row = Row::named(alias).with_tenancy(table, &tenants);
            rule(&rules).judge(&caller, &row).into_expr()
        }
    }

    pub(super) fn note(&self, tx: &Transaction<C>, decoded: &[T], rows: &dyn Rows) -> Result<()> {
        let masked = self.fields_in(Sight::Masked, tx.caller());
        let masked: Vec<_> = masked.map(|(_, name)| (name, format!("_shows_{name}"))).collect();
        // Only the answer for one resource has a state in its tag.
        let version = self.rules.version.filter(|_| decoded.len() == 1);
        if masked.is_empty() && version.is_none() {
            return Ok(());
        }

        let mut notes = Vec::with_capacity(decoded.len());
        for (index, row) in decoded.iter().enumerate() {
            let read = |column: &str| rows.integer(index, column).map_err(Error::internal);
            let mut note = RowNote {
                withheld: Vec::new(),
                version: version.map(read).transpose()?,
            };
            for (name, column) in &masked {
                note.withheld.extend((read(column)? != 1).then_some(*name));
            }
            notes.push((TypedId::of_resource(row), note));
        }
        tx.keep_notes(notes);
        Ok(())
    }

    /// The state of a row that was just read alone.
    pub(super) fn revision(&self, tx: &Transaction<C>, row: &T) -> Result<Revision> {
        if self.rules.version.is_none() {
            let mut withheld = tx.withheld(row).into_iter();
            let api = withheld.try_fold(tx.api().clone(), |api, name| api.hide::<T>(name))?;
            return Revision::of(&api, row);
        }
        let version = tx.note(row).version.map(Revision::version);
        version.ok_or_else(|| Error::internal("a row was read without its version"))
    }
}

fn holds(column: &'static str, value: &Expr) -> impl Fn(DynIden) -> Expr + use<> {
    let value = value.clone();
    move |table| Row::named(table).column(column).eq(value.clone())
}
