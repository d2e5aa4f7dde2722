//! Checks a type's fields, and the columns that its rules name, against its table's columns.

use resourceful::sql::{Column, Relation, ValueKind};

use super::{Catalog, Declared, Report, StartError, quoted, quoted_table};
use crate::database::catalog::{Capacity, Class, StoredColumn, StoredTable};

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
        if declared.is_written {
            rounding_fault(field, column).map(&mut fault);
        }
        if !stored.is_view {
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

/// Whether the column takes values as the field binds them.
async fn takes_type<C>(
    catalog: &Catalog<'_, C>,
    table: &str,
    field: Column,
    column: &StoredColumn,
) -> Result<bool, StartError> {
    if column.class == Class::Any || (field.kind() == ValueKind::Json && column.class == Class::Json) {
        return Ok(true);
    }
    let Some(named) = field.sql_type() else {
        return Ok(suits(field.kind(), column.class));
    };

    // Only the database knows which of its types convert to each other. The derive has checked the name.
    let (column, table) = (quoted(&column.name), quoted_table(table));
    let brackets = if field.is_array() { "[]" } else { "" };
    let trial = format!("SELECT COALESCE({column}, CAST(NULL AS {named}{brackets})) FROM {table} LIMIT 0");
    Ok(catalog.rows(trial, sea_query::Values(Vec::new())).await?.is_some())
}

/// Whether a field that names no type can be stored in a column of this class.
fn suits(kind: ValueKind, class: Class) -> bool {
    match kind {
        ValueKind::Bool => class == Class::Boolean,
        ValueKind::Integer => matches!(class, Class::Integer | Class::Decimal),
        ValueKind::F32 | ValueKind::F64 => matches!(class, Class::Float | Class::Decimal),
        ValueKind::Decimal => class == Class::Decimal,
        ValueKind::Text => class == Class::Text,
        ValueKind::Enum => matches!(class, Class::Text | Class::Enum),
        ValueKind::Bytes => class == Class::Bytes,
        ValueKind::Uuid => class == Class::Uuid,
        ValueKind::Timestamp | ValueKind::DateTime | ValueKind::Date | ValueKind::Time => class == Class::Time,
        ValueKind::Json => class == Class::Json,
        _ => true,
    }
}

fn type_advice(field: Column, column: &StoredColumn) -> String {
    let (name, sql_type) = (&column.name, &column.sql_type);
    let features = match (field.kind(), column.class) {
        (ValueKind::Text, Class::Uuid) => " For a `Uuid`, turn on the feature `uuid1` of resourceful-server instead.",
        (ValueKind::Text, Class::Time) => {
            " For a time, turn on the feature `chrono04` or `time03` of resourceful-server instead."
        }
        (ValueKind::Text | ValueKind::Json, Class::Decimal) => {
            " For a decimal, turn on the feature `rust_decimal1` or `bigdecimal04` of resourceful-server instead."
        }
        _ => "",
    };
    let sent = match field.sql_type() {
        Some(named) => format!("`{named}`"),
        None => format!("{:?}", field.kind()).to_lowercase(),
    };
    format!(
        "the column \"{name}\" is `{sql_type}`, but the field is stored as {sent}. If its type is right, add \
         `#[resource(sql_type = \"{}\")]`.{features}",
        sql_type.escape_default()
    )
}

fn label_fault(field: Column, column: &StoredColumn) -> Option<String> {
    let (mut variants, mut labels) = (field.variants(), column.labels.clone());
    variants.sort();
    labels.sort();
    (variants != labels).then(|| {
        format!(
            "its values are {variants:?}, but those of `{}` are {labels:?}. Make them the same, with \
             `#[serde(rename_all = \"..\")]` if only their spelling differs.",
            column.sql_type
        )
    })
}

/// PostgreSQL rounds a decimal to its column's scale without a word. A field that names the type refuses it.
fn rounding_fault(field: Column, column: &StoredColumn) -> Option<String> {
    let is_rounded = matches!(column.capacity, Some(Capacity::Digits(..))) && field.kind() == ValueKind::Decimal;
    (is_rounded && field.is_writable() && field.sql_type().is_none()).then(|| {
        format!(
            "the column \"{}\" would round a value that has more decimal places. Add `#[resource(sql_type = \"{}\")]`, \
             so that such a value is refused.",
            column.name, column.sql_type
        )
    })
}

fn constraint_fault(declared: &Declared, field: Column, column: &StoredColumn) -> Option<String> {
    let (name, is_id) = (&column.name, field.name() == declared.table.id().name());
    let advice = if column.is_nullable && !field.is_nullable() && field.is_readable() && !is_id {
        "can be null, and the field cannot. Make the field an `Option`, or the column `NOT NULL`"
    } else if column.is_generated && field.is_writable() && declared.is_written {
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
    None
}
