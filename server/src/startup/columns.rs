//! Checks a type's fields, and the columns that its rules name, against its table's columns.

use resourceful::sql::{Column, Relation, ValueKind};

use super::types::{
    coercion_fault, label_fault, may_become_a_number, padding_fault, rounding_fault, takes_type, type_advice,
    value_fault,
};
use super::{Catalog, Declared, Report, StartError, quoted};
use crate::database::catalog::{Class, StoredColumn, StoredTable};

pub(super) async fn check<C>(
    catalog: &Catalog<'_, C>,
    declared: &Declared,
    stored: &StoredTable,
    report: &mut Report,
) -> Result<(), StartError> {
    let (table, name) = (declared.table, declared.table.resource_type());
    for field in [table.id()].into_iter().chain(table.columns()) {
        let mut fault = |text: String| report.fault(format!("{name}.{}: {text}", field.field()));
        let Some(column) = stored.column(field.name()) else {
            let advice = "Add it, or name the right one with `#[resource(column = \"..\")]`";
            fault(format!("{}. {advice}.", no_column(stored, field.name())));
            continue;
        };

        if !takes_type(catalog, table.name(), field, column).await? {
            fault(type_advice(field, column));
        } else if column.class == Class::Enum && field.kind() == ValueKind::Enum {
            label_fault(field, column).map(&mut fault);
        }
        padding_fault(field, column).map(&mut fault);
        if declared.is_written() {
            rounding_fault(field, column).map(&mut fault);
        }
        if !stored.is_view {
            coercion_fault(field, column).map(&mut fault);
            constraint_fault(declared, field, column).map(fault);
        }
    }

    for (rule, column) in &declared.named_columns {
        let fault = match stored.column(column) {
            None => Some(format!("{}.", no_column(stored, column))),
            Some(column) => rule_fault(declared, column).filter(|_| !stored.is_view),
        };
        if let Some(fault) = fault {
            report.fault(format!("{name}, in the rule `{rule}`: {fault}"));
        }
    }

    let may_be_filled_elsewhere = declared.has_create_hook || stored.has_triggers || stored.is_view;
    if declared.creates && !may_be_filled_elsewhere {
        let is_set = |column: &str| {
            declared.set_on_create.contains(&column) || table.column(column).is_some_and(Column::is_writable)
        };
        for column in stored.columns.iter().filter(|it| it.needs_value() && !is_set(&it.name)) {
            let other_way = match column.name == table.id().name() {
                true => "take ids from clients with `#[resource(client_ids)]`",
                false => "give it a field that can be written",
            };
            report.fault(format!(
                "{name}: nothing sets the column \"{}\", which cannot be null, so every create would fail. Give it a \
                 default, set it with the rule `tenant` or `on_create`, or {other_way}.",
                column.name
            ));
        }
    }
    Ok(())
}

/// Warns of what would be slow, and of a tenant rule that seems to be forgotten.
pub(super) fn warn(declared: &Declared, stored: &StoredTable, all: &[Declared], report: &mut Report) {
    let (table, name) = (declared.table, declared.table.resource_type());
    for column in all.iter().flat_map(|other| &other.tenants) {
        if declared.tenants.is_empty() && stored.column(column).is_some() {
            report.warn(format!(
                "{name} has the column \"{column}\" but no `tenant` rule, though another type has one for that column."
            ));
        }
    }

    for field in [table.id()]
        .into_iter()
        .chain(table.columns())
        .filter(|_| declared.is_written())
    {
        if let Some(column) = stored.column(field.name()).filter(|it| may_become_a_number(field, it)) {
            report.warn(format!(
                "{name}.{}: the column \"{}\" is `{}`, which turns text such as \"007\" into a number. Declare it as `TEXT`.",
                field.field(),
                column.name,
                column.sql_type
            ));
        }
    }

    // An index may begin with what a statement holds to one value, and those need no index of their own.
    let mut fixed = declared.tenants.clone();
    fixed.extend(table.relations().filter_map(Relation::related_type_column));
    let has_index = |column: &str| stored.is_view || fixed.contains(&column) || stored.has_index_on(column, &fixed);
    let unindexed = table
        .columns()
        .filter(|it| stored.column(it.name()).is_some() && !has_index(it.name()));
    let (keys, others): (Vec<_>, Vec<_>) =
        unindexed.partition(|it| table.relations().any(|to| to.field() == it.field()));
    for key in keys {
        report.warn(no_index_on_key(&stored.name, key.name()));
    }
    let sorted: Vec<_> = others
        .iter()
        .filter(|it| it.is_sortable())
        .map(|it| quoted(it.name()))
        .collect();
    if !sorted.is_empty() {
        report.warn(format!(
            "{name} can be sorted by columns that no index begins with, so such a page reads the whole table: {}.",
            sorted.join(", ")
        ));
    }
}

pub(super) fn no_index_on_key(table: &str, column: &str) -> String {
    format!(
        "No index of the table \"{table}\" begins with the foreign key \"{column}\", so finding rows by it reads them all."
    )
}

pub(super) fn no_column(stored: &StoredTable, name: &str) -> String {
    let names: Vec<_> = stored.columns.iter().map(|column| &*column.name).collect();
    format!(
        "the table \"{}\" has no column \"{name}\", only {}",
        stored.name,
        names.join(", ")
    )
}

fn constraint_fault(declared: &Declared, field: Column, column: &StoredColumn) -> Option<String> {
    let (name, is_id) = (&column.name, field.name() == declared.table.id().name());
    let advice = if column.is_nullable && !field.is_nullable() && field.is_readable() && !is_id {
        "can be null, and the field cannot. Make the field an `Option`, or the column `NOT NULL`"
    } else if column.is_generated && field.is_writable() && declared.is_written() {
        match is_id {
            true => "is always generated. Remove `client_ids`",
            false => "is always generated. Mark the field `#[resource(read_only)]`",
        }
    } else if field.has_db_default() && column.needs_value() {
        "has no default. Give it one, or remove `db_default`"
    } else {
        return None;
    };
    Some(format!("the column \"{name}\" {advice}."))
}

fn rule_fault(declared: &Declared, column: &StoredColumn) -> Option<String> {
    let name = &*column.name;
    let is_of = |class| [class, Class::Any].contains(&column.class);
    if declared.version == Some(name) && (column.is_nullable || !is_of(Class::Integer)) {
        return Some(format!("the column \"{name}\" must be an integer that is `NOT NULL`."));
    }
    if declared.soft_delete == Some(name) && (!column.is_nullable || !is_of(Class::Time)) {
        return Some(format!(
            "the column \"{name}\" must be a timestamp that is null until its row is deleted."
        ));
    }
    let mut given = declared.value_types.iter().filter(|(given_to, _)| *given_to == name);
    given.find_map(|(_, rust_type)| value_fault(*rust_type, column, declared.tenants.contains(&name)))
}
