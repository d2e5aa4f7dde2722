//! Reads what a SeaORM entity's own attributes say, so that nothing is said twice.

use syn::{Attribute, DeriveInput, GenericArgument, LitStr, PathArguments, Type};

use super::options::{self, Opt};
use crate::case::Case;
use crate::errors::Errors;
use crate::expand::descriptor::inside_option;
use crate::model::{Field, Role, Source, SqlType, Struct, unraw};

/// SeaORM reports the mistakes in its own attributes, so none is reported here.
fn options_of(attrs: &[Attribute]) -> Vec<Opt> {
    options::of(attrs, "sea_orm", &mut Errors::default())
}

fn says(options: &[Opt], name: &str) -> bool {
    options.iter().any(|option| option.name == name)
}

fn string(options: &[Opt], name: &str) -> Option<LitStr> {
    let option = options.iter().find(|option| option.name == name)?;
    option.string(&mut Errors::default())
}

pub(super) fn entity(input: &DeriveInput, body: &mut Struct<'_>, errors: &mut Errors) {
    let options = options_of(&input.attrs);
    body.is_model_ex = input.ident == "ModelEx" && !options.is_empty();
    if body.is_model_ex {
        body.fields
            .iter_mut()
            .for_each(|field| skip_loaded_models(field, errors));
    }

    let Some(option) = &body.sea_orm else { return };
    if options.is_empty() || !(body.is_model_ex || input.ident == "Model") {
        errors.at(option, "`sea_orm` is for the `Model` of a SeaORM entity: remove it");
        return;
    }

    if let (None, Some(table)) = (&body.table, string(&options, "table_name")) {
        let schema = string(&options, "schema_name").map_or(String::new(), |schema| schema.value() + ".");
        body.table = Some(LitStr::new(&(schema + &table.value()), table.span()));
    }
    take_primary_key_as_id(body);

    let (rule, has_default) = (string(&options, "rename_all"), body.default.is_some());
    for field in &mut body.fields {
        column(field, rule.as_ref(), has_default, errors);
    }
}

/// Only `ModelEx` has these fields. As attributes they would show whole related rows, with their hidden fields.
fn skip_loaded_models(field: &mut Field<'_>, errors: &mut Errors) {
    let Source::Stored(stored) = field.source else { return };
    if !["BelongsTo", "HasMany", "HasOne"]
        .iter()
        .any(|name| last_segment(&stored.ty).is_some_and(|it| it.ident == name))
    {
        return;
    }

    if field.relationship().is_some() {
        let message = "SeaORM leaves this field out of `Model`: put `relationship = Type` on the foreign key's field, \
                       or `to_many(name = Type, ...)` on the struct";
        errors.at(&field.ident, message);
        field.role = Role::Skip;
    } else if !stored.attrs.iter().any(|attr| attr.path().is_ident("resource")) {
        field.role = Role::Skip;
    }
}

fn take_primary_key_as_id(body: &mut Struct<'_>) {
    if body.id().is_some() {
        return;
    }
    let is_key = |field: &&mut Field<'_>| match field.source {
        Source::Stored(stored) => says(&options_of(&stored.attrs), "primary_key"),
        _ => false,
    };
    let mut keys = body.fields.iter_mut().filter(is_key);
    if let (
        Some(
            key @ Field {
                role: Role::Attribute, ..
            },
        ),
        None,
    ) = (keys.next(), keys.next())
    {
        key.role = Role::Id;
    }
}

fn column(field: &mut Field<'_>, rule: Option<&LitStr>, struct_has_default: bool, errors: &mut Errors) {
    let Source::Stored(stored) = field.source else { return };
    let options = options_of(&stored.attrs);
    field.storage.is_ignored = says(&options, "ignore");
    if field.storage.is_ignored {
        if (field.sort || field.filter) && field.relationship().is_none() {
            errors.at(
                &field.ident,
                "SeaORM ignores this field, so it has no column: remove `sort` and `filter`",
            );
        }
        return;
    }
    if matches!(field.role, Role::Flatten) {
        errors.at(
            &field.ident,
            "a group is several columns, and to SeaORM this field is one: remove `flatten`",
        );
    }

    if field.column.is_none() {
        let renamed = rule.and_then(|rule| renamed(&unraw(&field.ident), &rule.value()));
        field.column = string(&options, "column_name").or(renamed.map(|name| LitStr::new(&name, field.ident.span())));
    }

    let inner = inside_option(&stored.ty);
    if field.storage.sql_type.is_none() && is_vec_of_bytes(inner.unwrap_or(&stored.ty)) {
        field.storage.sql_type = Some(SqlType::bytea());
    }

    // An `ActiveModel` tells a null from a value that is not set, so the create type must too.
    let has_default = field.default.is_some() || struct_has_default;
    field.storage.db_default |= inner.is_some() && !has_default && !field.read_only && !matches!(field.role, Role::Id);
}

/// SeaORM's rules are serde's, but for these three.
fn renamed(field: &str, rule: &str) -> Option<String> {
    Some(match rule {
        "lowercase" => field.replace('_', ""),
        "UPPERCASE" => field.replace('_', "").to_ascii_uppercase(),
        "mixed_case" => Case::Camel.apply(field),
        _ => Case::ALL.iter().find(|case| case.0 == rule)?.1.apply(field),
    })
}

fn is_vec_of_bytes(ty: &Type) -> bool {
    let Some(PathArguments::AngleBracketed(inside)) =
        last_segment(ty).filter(|it| it.ident == "Vec").map(|it| &it.arguments)
    else {
        return false;
    };
    matches!(inside.args.first(), Some(GenericArgument::Type(item)) if last_segment(item).is_some_and(|it| it.ident == "u8"))
}

fn last_segment(ty: &Type) -> Option<&syn::PathSegment> {
    match ty {
        Type::Group(group) => last_segment(&group.elem),
        Type::Path(path) => path.path.segments.last(),
        _ => None,
    }
}
