//! Whether a column takes the values that it will be given, and keeps them as they are.

use std::any::TypeId;

use resourceful::sql::{Column, ValueKind};

use super::{Catalog, StartError, quoted, quoted_table};
use crate::database::catalog::{Capacity, Class, Coercion, StoredColumn};

/// A float gives back every decimal that has no more digits than this.
const FLOAT_DIGITS: u32 = 15;

/// Whether the column takes values as the field binds them.
pub(super) async fn takes_type<C>(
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

pub(super) fn type_advice(field: Column, column: &StoredColumn) -> String {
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

pub(super) fn label_fault(field: Column, column: &StoredColumn) -> Option<String> {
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
pub(super) fn rounding_fault(field: Column, column: &StoredColumn) -> Option<String> {
    let Some(Capacity::Digits(_, kept)) = column.capacity else {
        return None;
    };
    let fits = match *field.sql_type_modifiers() {
        [_] => kept >= 0,
        [_, places] => i64::from(kept) >= i64::from(places),
        _ => false,
    };
    (!fits && field.kind() == ValueKind::Decimal && field.is_writable()).then(|| {
        format!(
            "the column \"{}\" would round a value that has more decimal places. Add `#[resource(sql_type = \"{}\")]`, \
             so that such a value is refused.",
            column.name, column.sql_type
        )
    })
}

/// PostgreSQL gives such text with its padding and compares it without, so a cursor would not find its row again.
pub(super) fn padding_fault(field: Column, column: &StoredColumn) -> Option<String> {
    let is_sorted_as_text = field.field() != "id" && field.is_sortable() && field.sql_type().is_none();
    (column.is_padded && is_sorted_as_text).then(|| {
        format!(
            "the column \"{}\" pads its text with spaces. Add `#[resource(sql_type = \"{}\")]`, so that it is sorted and \
             compared as the database does.",
            column.name, column.sql_type
        )
    })
}

/// A column that takes any value may still convert it.
pub(super) fn coercion_fault(field: Column, column: &StoredColumn) -> Option<String> {
    let is_short = field.sql_type_modifiers().first().is_some_and(|it| *it <= FLOAT_DIGITS);
    let is_named_as_text = matches!(field.sql_type(), Some("text" | "varchar" | "bpchar"));
    let (effect, right) = match (column.coercion?, field.kind()) {
        _ if field.is_array() => return None,
        (Coercion::Number, ValueKind::Decimal) if field.is_writable() && !is_short => {
            ("rounds a decimal to a float", "TEXT")
        }
        (Coercion::Text, _) if is_named_as_text => return None,
        (Coercion::Text, ValueKind::Bool | ValueKind::Integer) => ("turns a number into text", "INTEGER"),
        (Coercion::Text, ValueKind::F32 | ValueKind::F64) => ("turns a number into text", "REAL"),
        _ => return None,
    };
    let (name, sql_type) = (&column.name, &column.sql_type);
    Some(format!(
        "the column \"{name}\" is `{sql_type}`, which {effect}. Declare it as `{right}`."
    ))
}

/// This is no fault, since the program's text may never look like a number.
pub(super) fn may_become_a_number(field: Column, column: &StoredColumn) -> bool {
    column.coercion == Some(Coercion::Number)
        && field.kind() == ValueKind::Text
        && field.is_writable()
        && !field.is_array()
}

/// What is wrong with a rule that gives the column a value of this Rust type. One that `is_compared` with the
/// column must be of its own kind, while one that is only stored can also become text.
pub(super) fn value_fault(rust_type: TypeId, column: &StoredColumn, is_compared: bool) -> Option<String> {
    macro_rules! is_one_of {
        ($($ty:ty),*) => { [$(TypeId::of::<$ty>(), TypeId::of::<Option<$ty>>()),*].contains(&rust_type) };
    }
    let (noun, classes): (_, &[Class]) = match () {
        () if is_one_of!(i8, i16, i32, i64, u8, u16, u32, u64) => {
            ("an integer", &[Class::Integer, Class::Decimal, Class::Float])
        }
        () if is_one_of!(String, &str) => ("text", &[Class::Text]),
        () if is_one_of!(bool) => ("a `bool`", &[Class::Boolean]),
        #[cfg(feature = "uuid1")]
        () if is_one_of!(sea_query::prelude::Uuid) => ("a UUID", &[Class::Uuid]),
        () => return None,
    };

    let takes_anything = column.class == Class::Any || (column.class == Class::Text && !is_compared);
    (!takes_anything && !classes.contains(&column.class)).then(|| {
        format!(
            "the column \"{}\" is `{}`, but the rule gives {noun}. Give a value of the column's type, or an expression \
             that casts to it.",
            column.name, column.sql_type
        )
    })
}
