//! Columns as JSON: those that `select_json` adds for types that a driver cannot decode, and related ids.

use sea_query::{Expr, ExprTrait, SelectExpr};

use crate::resource::Descriptor;
use crate::scalar::{Codec, ScalarKind};
use crate::sql::Dialect;
use crate::sql::family::{Family, is_bound_as_text};

/// One for the id and for each field that has the option. `column` gives a column of the type's table.
pub(super) fn json_columns(
    descriptor: &'static Descriptor,
    column: impl Fn(&'static str) -> Expr,
    dialect: Dialect,
) -> impl Iterator<Item = SelectExpr> {
    let fields = descriptor.fields().filter(|(_, field)| field.has_select_json);
    let fields = fields.map(|(_, field)| (field.column, field.stored_codec()));
    let id = (descriptor.id_column, (descriptor.id_codec)());
    std::iter::once(id).chain(fields).filter_map(move |(name, codec)| {
        Some(SelectExpr {
            alias: Some(codec.storage.select_json?.into()),
            expr: as_json(column(name), &codec, dialect),
            window: None,
        })
    })
}

/// A column as the JSON that serde reads its field from. SQL's NULL stays that.
fn as_json(column: Expr, codec: &Codec, dialect: Dialect) -> Expr {
    let (family, is_array) = (Family::of(codec), codec.storage.is_array());
    let is_document = match codec.kind {
        _ if family == Family::Json => true,
        ScalarKind::List => !is_array || dialect == Dialect::Sqlite,
        ScalarKind::Unsupported(_) => true,
        ScalarKind::Unknown => family == Family::Unnamed,
        _ => false,
    };

    let (template, value) = match dialect {
        Dialect::Sqlite if is_document => return column,
        Dialect::Postgres if is_document => return column.cast_as("jsonb"),
        Dialect::Postgres => ("to_jsonb($1)", json_scalar(column, codec, dialect)),
        Dialect::Sqlite if codec.kind == ScalarKind::Bool => {
            ("CASE ? WHEN 0 THEN 'false' WHEN 1 THEN 'true' END", column)
        }
        Dialect::Sqlite => ("nullif(json_quote(?), 'null')", json_scalar(column, codec, dialect)),
    };
    Expr::cust_with_expr(template, value)
}

/// A column in the form that the database's JSON functions turn into what serde reads.
pub(super) fn json_scalar(column: Expr, codec: &Codec, dialect: Dialect) -> Expr {
    let scalar = codec.element().unwrap_or(*codec);
    let is_string = is_bound_as_text(&scalar);
    match (dialect, scalar.kind) {
        #[cfg(feature = "uuid1")]
        (Dialect::Sqlite, ScalarKind::Uuid) if !is_string => Expr::cust_with_expr("nullif(lower(hex(?)), '')", column),
        // A decimal goes as a string, since serde_json would read a number through a float.
        (Dialect::Postgres, kind)
            if kind == ScalarKind::Decimal || (is_string && Family::of(codec) == Family::Numeric) =>
        {
            column.cast_as(if codec.storage.is_array() { "text[]" } else { "text" })
        }
        _ => column,
    }
}
