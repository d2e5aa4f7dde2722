//! Reads the options of a field, or of one that is declared on the type.

use proc_macro2::{Ident, TokenStream};
use quote::quote_spanned;
use syn::spanned::Spanned;
use syn::{Fields, LitBool, Type};

use super::options::{self, Opt, Value, default_value};
use super::{Context, PASSED_ON, TYPE_OPTIONS, pass_on, serde, sql_type};
use crate::errors::Errors;
use crate::expand::located_at;
use crate::model::{Field, Join, PassedOn, Relationship, Role, Source, SqlType, Storage, Struct, unraw};

pub(super) const OPTIONS: &[&str] = &[
    "id",
    "skip",
    "flatten",
    "relationship",
    "meta",
    "link",
    "meta_of",
    "link_of",
    "sql_type",
    "column_collation",
    "select_json",
    "rename",
    "sort",
    "filter",
    "read_only",
    "write_only",
    "default",
    "db_default",
    "column",
    "include",
    "links",
    "foreign_key",
    "through",
    "type_column",
    "text_ids",
    "order",
    "input",
    "create_attr",
    "patch_attr",
];

const COMPUTED_OPTIONS: &[&str] = &["rename", "meta", "link", "meta_of", "link_of", "uses", "ty"];

/// The options of a member of `meta` or `links`.
const MEMBER_OPTIONS: &[&str] = &[
    "rename",
    "column",
    "sql_type",
    "select_json",
    "default",
    "read_only",
    "uses",
    "ty",
];

/// Each option that says what a field is, and the options that can go with it.
const ROLES: &[(&str, &[&str])] = &[
    (
        "id",
        &[
            "column",
            "sql_type",
            "column_collation",
            "select_json",
            "sort",
            "filter",
            "input",
            "create_attr",
            "patch_attr",
        ],
    ),
    ("skip", &["default"]),
    ("flatten", &["read_only", "input", "create_attr", "patch_attr"]),
    ("relationship", OPTIONS.split_at(11).1),
    ("meta", MEMBER_OPTIONS),
    ("link", MEMBER_OPTIONS),
    ("meta_of", MEMBER_OPTIONS),
    ("link_of", MEMBER_OPTIONS),
];

const RELATIONSHIP_ONLY: &[&str] = &[
    "include",
    "links",
    "foreign_key",
    "through",
    "type_column",
    "text_ids",
    "order",
];

/// Pairs that cannot go together, and why.
const CONFLICTS: &[(&str, &str, &str)] = &[
    (
        "read_only",
        "write_only",
        "it would be neither read nor written, which is `skip`",
    ),
    ("write_only", "sort", "the order would reveal the value"),
    ("write_only", "filter", "the matches would reveal the value"),
    ("write_only", "include", "it is never written"),
    ("write_only", "links", "it is never written"),
    ("default", "db_default", "a value that is not sent has one default"),
    (
        "read_only",
        "db_default",
        "an insert always leaves a read-only column to the database",
    ),
    ("foreign_key", "db_default", "this table has no column for it"),
    ("through", "db_default", "this table has no column for it"),
    ("foreign_key", "through", "a relationship joins in one way"),
    ("column", "foreign_key", "a relationship joins in one way"),
    ("column", "through", "a relationship joins in one way"),
    (
        "through",
        "type_column",
        "a join table names its own, as `from_type` or `to_type` inside `through(..)`",
    ),
];

pub(super) fn all<'a>(fields: &'a Fields, context: &mut Context, body: &mut Struct<'a>, errors: &mut Errors) {
    let mut annotated = Vec::new();
    for field in fields {
        let errors_before = errors.len();
        let mut options = options::of(&field.attrs, "resource", errors);
        let well_formed = errors.len() == errors_before;
        let understood =
            options::keep_known(&mut options, OPTIONS, (TYPE_OPTIONS, "the struct"), errors) && well_formed;
        body.incomplete |= !understood;
        context.id_is_settled |= options.iter().any(|option| option.name == "id");
        annotated.push((field, options, errors.len() > errors_before));
    }
    for (stored, options, misread) in annotated {
        let Some(ident) = &stored.ident else { continue };
        let errors_before = errors.len();
        let mut field = annotate(ident, Source::Stored(stored), &options, context, errors);
        // A misspelt option may be the one that the others need.
        if !misread {
            refuse_conflicts(&options, ident == "id" && !context.id_is_settled, errors);
        }
        serde::on_field(&stored.attrs, &mut field, &options, context, errors);
        field.faulty = misread || errors.len() > errors_before;
        if field.faulty && !role_is_plain(&field, &options) {
            field.role = Role::Attribute;
            body.incomplete = true;
        }
        body.fields.push(field);
    }
}

/// Whether the options say in one way what the field is, whatever else is wrong with them.
fn role_is_plain(field: &Field<'_>, options: &[Opt]) -> bool {
    let mut roles = options
        .iter()
        .filter(|option| ROLES.iter().any(|role| role.0 == option.name));
    match (roles.next(), roles.next(), field.relationship()) {
        (_, Some(_), _) => matches!(field.role, Role::Id),
        (Some(option), _, Some(relationship)) => matches!(option.value, Value::None) || relationship.keys_of.is_some(),
        _ => true,
    }
}

/// `to_many(name = Type, options..)`: a relationship that the struct has no field for.
pub(super) fn to_many(
    option: &Opt,
    runtime: &TokenStream,
    context: &Context,
    errors: &mut Errors,
) -> Option<Field<'static>> {
    const EXAMPLE: &str = r#"comments = Comment, foreign_key = "article_id""#;
    let mut options = options::split(option.list(EXAMPLE, errors)?, errors);
    let first = options.first().and_then(|first| match &first.value {
        Value::Assigned(tokens) => Some((first.ident.clone(), syn::parse2::<Type>(tokens.clone()).ok()?)),
        _ => None,
    });
    let Some((name, related)) = first else {
        let message = format!("`to_many` begins with a name and the related type: `to_many({EXAMPLE})`");
        errors.at(&option.ident, message);
        return None;
    };

    // From here on it is read as `#[resource(relationship, options..)] name: Lazy<Vec<Type>>`.
    options.remove(0);
    let of_a_relationship = ROLES
        .iter()
        .filter(|role| role.0 == "relationship")
        .flat_map(|role| role.1);
    let valid: Vec<_> = of_a_relationship
        .copied()
        .filter(|name| !["column", "default", "db_default"].contains(name))
        .collect();
    options::keep_known(&mut options, &valid, (OPTIONS, "a stored field"), errors);
    options.push(Opt {
        ident: option.ident.clone(),
        name: "relationship".to_owned(),
        value: Value::None,
        guessed: false,
    });
    refuse_conflicts(&options, false, errors);

    let runtime = located_at(&related, runtime.clone());
    let ty = quote_spanned!(related.span()=> #runtime::Lazy<#runtime::__private::Vec<#related>>);
    let source = Source::Declared(Box::new(syn::parse2(ty).ok()?));
    Some(annotate(&name, source, &options, context, errors))
}

/// `computed(method, options..)`.
pub(super) fn computed(option: &Opt, context: &Context, errors: &mut Errors) -> Option<Field<'static>> {
    let errors_before = errors.len();
    let mut options = options::split(option.list("name_of_a_method", errors)?, errors);
    if errors.len() > errors_before {
        return None;
    }
    if !matches!(options.first(), Some(Opt { value: Value::None, .. })) {
        errors.at(
            &option.ident,
            "`computed` begins with a method that takes `&self`: `computed(word_count)`",
        );
        return None;
    }
    let method = options.remove(0).ident;
    options::keep_known(&mut options, COMPUTED_OPTIONS, (OPTIONS, "a stored field"), errors);
    refuse_conflicts(&options, false, errors);
    let field = annotate(
        &method,
        Source::Computed { uses: None, ty: None },
        &options,
        context,
        errors,
    );
    (errors.len() == errors_before).then_some(field)
}

fn annotate<'a>(
    ident: &Ident,
    source: Source<'a>,
    options: &[Opt],
    context: &Context,
    errors: &mut Errors,
) -> Field<'a> {
    let stored = matches!(source, Source::Stored(_));
    let computed = matches!(source, Source::Computed { .. });
    let rust_name = unraw(ident);
    let is_id = stored && rust_name == "id" && !context.id_is_settled;
    let mut field = Field {
        ident: ident.clone(),
        source,
        role: if is_id { Role::Id } else { Role::Attribute },
        faulty: false,
        name: context.case.apply(&rust_name),
        renamed: None,
        aliases: Vec::new(),
        column: None,
        storage: Storage::default(),
        sort: false,
        filter: false,
        read_only: computed,
        write_only: false,
        never_read: !stored,
        default: None,
        skip_if: None,
        serialize_with: None,
        deserialize_with: None,
        passed_on: PassedOn::default(),
    };
    let mut relationship = Relationship::default();
    for option in options {
        apply(option, &mut field, &mut relationship, errors);
    }
    if options.iter().any(|option| option.name == "relationship") {
        field.role = Role::Relationship(Box::new(relationship));
    }
    options::refuse_repeats(options, PASSED_ON, errors);
    field
}

fn apply(option: &Opt, field: &mut Field<'_>, relationship: &mut Relationship, errors: &mut Errors) {
    let mut role = |role, errors: &mut Errors| {
        option.flag(errors);
        field.role = role;
    };
    match (&*option.name, &option.value) {
        ("id", _) => role(Role::Id, errors),
        ("skip", _) => role(Role::Skip, errors),
        ("flatten", _) => role(Role::Flatten, errors),
        ("meta", _) => role(Role::Meta, errors),
        ("link", _) => role(Role::Link, errors),
        ("meta_of", _) => {
            field.role = option
                .assigned("relationship_field", errors)
                .map_or(Role::Skip, Role::MetaOf)
        }
        ("link_of", _) => {
            field.role = option
                .assigned("relationship_field", errors)
                .map_or(Role::Skip, Role::LinkOf)
        }
        ("relationship", Value::None) => {}
        ("relationship", _) => relationship.keys_of = option.assigned("RelatedType", errors),
        ("rename", _) => {
            if let Some(name) = option.string(errors) {
                (field.name, field.renamed) = (name.value(), Some(name));
            }
        }
        ("column", _) => field.column = option.string(errors),
        ("sql_type", _) => field.storage.sql_type = named_type(option, errors),
        ("column_collation", _) => field.storage.column_collation = option.flag(errors),
        ("select_json", _) => field.storage.select_json = option.string(errors),
        ("db_default", _) => field.storage.db_default = option.flag(errors),
        ("sort", _) => field.sort = option.flag(errors),
        ("filter", _) => field.filter = option.flag(errors),
        ("read_only", _) => field.read_only = option.flag(errors),
        ("write_only", _) => field.write_only = option.flag(errors),
        ("default", _) => field.default = default_value(option, errors),
        ("include", _) => relationship.include = option.flag(errors),
        ("links", Value::None) => relationship.links = Some(true),
        ("links", _) => relationship.links = option.assigned::<LitBool>("false", errors).map(|on| on.value),
        ("foreign_key", _) => relationship.join = option.string(errors).map(Join::ForeignKey),
        ("through", _) => relationship.join = through(option, errors),
        ("type_column", _) => relationship.type_column = option.string(errors),
        ("text_ids", _) => relationship.text_ids = option.flag(errors),
        ("order", _) => relationship.order = option.string(errors),
        ("uses" | "ty", _) => {
            let Source::Computed { uses, ty } = &mut field.source else {
                return;
            };
            if option.name == "ty" {
                *ty = option.assigned("ReturnType", errors);
            } else {
                *uses = option
                    .list("a_field, another", errors)
                    .and_then(|list| options::idents(&list, errors));
            }
        }
        _ => pass_on(option, &mut field.passed_on, errors),
    }
}

fn named_type(option: &Opt, errors: &mut Errors) -> Option<SqlType> {
    let name = option.string(errors)?;
    sql_type::parse(&name.value())
        .map_err(|fault| errors.at(&name, fault))
        .ok()
}

fn through(option: &Opt, errors: &mut Errors) -> Option<Join> {
    const EXAMPLE: &str = r#"table = "article_tags", from = "article_id", to = "tag_id""#;
    let errors_before = errors.len();
    let mut parts = options::split(option.list(EXAMPLE, errors)?, errors);
    options::keep_known(
        &mut parts,
        &["table", "from", "to", "from_type", "to_type"],
        (&[], ""),
        errors,
    );
    options::refuse_repeats(&parts, &[], errors);
    if errors.len() > errors_before {
        return None;
    }
    let find = |name| parts.iter().find(|part| part.name == name);
    let (Some(table), Some(from), Some(to)) = (find("table"), find("from"), find("to")) else {
        errors.at(&option.ident, format!("expected `through({EXAMPLE})`"));
        return None;
    };
    Some(Join::Through {
        table: table.string(errors)?,
        from: from.string(errors)?,
        to: to.string(errors)?,
        from_type: find("from_type").and_then(|column| column.string(errors)),
        to_type: find("to_type").and_then(|column| column.string(errors)),
    })
}

fn refuse_conflicts(options: &[Opt], is_id: bool, errors: &mut Errors) {
    let find = |name: &str| options.iter().find(|option| option.name == name);
    let role = ROLES
        .iter()
        .find(|role| find(role.0).is_some())
        .or(is_id.then_some(&ROLES[0]));
    let errors_before = errors.len();
    for Opt { ident, name, .. } in options {
        match role {
            Some(("id", allowed)) if name != "id" && !allowed.contains(&&**name) => {
                errors.at(ident, format!("`{name}` does not apply to the id: remove it"));
            }
            Some((role, allowed)) if name != role && !allowed.contains(&&**name) => {
                errors.at(ident, format!("`{name}` does not go with `{role}`: remove one of them"));
            }
            None if RELATIONSHIP_ONLY.contains(&&**name) => {
                errors.at(
                    ident,
                    format!("`{name}` applies to a relationship: add `relationship`, or remove `{name}`"),
                );
            }
            _ => {}
        }
    }
    let is_reported = errors.len() > errors_before;
    for (first, second, reason) in CONFLICTS.iter().filter(|_| !is_reported) {
        if let (Some(_), Some(option)) = (find(first), find(second)) {
            errors.at(
                &option.ident,
                format!("`{second}` does not go with `{first}`, since {reason}: remove one of them"),
            );
        }
    }
}
