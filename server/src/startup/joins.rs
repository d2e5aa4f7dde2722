//! Checks the columns and the join tables that hold a type's relationships outside its own table.

use resourceful::sql::Join;

use super::columns::{no_column, no_index_on_key};
use super::types::takes_type;
use super::{Catalog, Declared, Report, StartError};

/// Gives each join table that has one of the type's tenant columns, and that column.
pub(super) async fn check<C>(
    catalog: &Catalog<'_, C>,
    declared: &Declared,
    report: &mut Report,
) -> Result<Vec<(&'static str, &'static str)>, StartError> {
    let mut tenant_joins = Vec::new();
    for relation in declared.table.relations() {
        let place = format!("{}.{}", declared.table.resource_type(), relation.field());
        let (table, keys, option) = match (relation.join(), relation.targets().next()) {
            (Some(Join::ForeignKey(column)), Some(target)) => (target.name(), vec![column], "foreign_key"),
            (Some(Join::Through { table, from, to, .. }), _) => (table, vec![from, to], "through"),
            _ => continue,
        };
        let is_join_table = keys.len() == 2;
        let Some(stored) = catalog.table(table).await? else {
            // A related type reports its own table.
            if is_join_table {
                report.fault(format!(
                    "{place}: there is no table \"{table}\". Create it, or correct `through`."
                ));
            }
            continue;
        };

        let type_columns = [relation.owner_type_column(), relation.related_type_column()];
        let type_columns: Vec<_> = type_columns.into_iter().flatten().collect();
        // An index may begin with what a statement holds to one value.
        let fixed = [&*declared.tenants, &type_columns].concat();
        for key in &keys {
            if stored.column(key).is_none() {
                report.fault(format!("{place}: {}. Correct `{option}`.", no_column(&stored, key)));
            } else if !stored.is_view && !stored.has_index_on(key, &fixed) {
                report.warn(no_index_on_key(&stored.name, key));
            }
        }
        // Beside a type column, ids may be held as text.
        let named = [declared.table].into_iter().chain(relation.targets());
        for (key, owner) in keys.iter().zip(named).filter(|_| type_columns.is_empty()) {
            if let Some(column) = stored.column(key)
                && !takes_type(catalog, table, owner.id(), column).await?
            {
                report.fault(format!(
                    "{place}: the column \"{key}\" of \"{table}\" is `{}`, which cannot be compared with the ids of {}. \
                     Give it the type of their own column.",
                    column.sql_type,
                    owner.resource_type()
                ));
            }
        }
        for column in type_columns.iter().filter(|column| stored.column(column).is_none()) {
            report.fault(format!(
                "{place}: {}. Correct the name of the type column.",
                no_column(&stored, column)
            ));
        }
        if !is_join_table {
            continue;
        }

        let tenants = declared.tenants.iter().filter(|column| stored.column(column).is_some());
        tenant_joins.extend(tenants.map(|column| (table, *column)));
        let is_set = |column: &str| {
            keys.contains(&column) || type_columns.contains(&column) || declared.tenants.contains(&column)
        };
        let unset = stored.columns.iter().filter(|it| it.needs_value() && !is_set(&it.name));
        let is_written = relation.is_writable() && declared.is_written() && !stored.has_triggers && !stored.is_view;
        for column in unset.filter(|_| is_written) {
            report.fault(format!(
                "{place}: nothing sets the column \"{}\" of \"{table}\", which cannot be null. Give it a default, or \
                 mark the relationship `read_only`.",
                column.name
            ));
        }
    }
    Ok(tenant_joins)
}
