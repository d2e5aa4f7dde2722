//! Folds serde's attributes into the model. Each is honoured or refused, never ignored.

use proc_macro2::Ident;
use syn::{Attribute, DataEnum, DeriveInput, ExprPath, LitStr};

use super::options::{self, Opt, Value, default_value};
use super::{Context, rename_rule};
use crate::errors::{Errors, nearest};
use crate::model::{Derive, Field, Item, Role, Struct, unraw};

/// All that serde knows, to tell a misspelling from an attribute that cannot be honoured.
const KNOWN: &str = "alias borrow bound content crate default deny_unknown_fields deserialize_with expecting \
    field_identifier flatten from getter into other remote rename rename_all rename_all_fields serialize_with skip \
    skip_deserializing skip_serializing skip_serializing_if tag transparent try_from untagged variant_identifier with";

const SKIPS: &[&str] = &["skip", "skip_serializing", "skip_deserializing"];

fn refuse(option: &Opt, place: &str, errors: &mut Errors) {
    let known: Vec<_> = KNOWN.split(' ').collect();
    if let Some(meant) = nearest(&option.name, &known).filter(|meant| *meant != option.name) {
        return errors.at(
            &option.ident,
            format!("serde has no `{}`: did you mean `{meant}`?", option.name),
        );
    }
    let message = format!(
        "serde's `{}` cannot be honoured on {place}: remove it, or turn serde's attributes off with \
         `#[resource(ignore_serde)]` on the type",
        option.name
    );
    errors.at(&option.ident, message);
}

/// The values for writing and for reading, from `name = ".."` or `name(serialize = "..", deserialize = "..")`.
fn both_ways(option: &Opt, errors: &mut Errors) -> [Option<LitStr>; 2] {
    let Value::List(list) = &option.value else {
        let value = option.string(errors);
        return [value.clone(), value];
    };
    const WAYS: [&str; 2] = ["serialize", "deserialize"];
    let mut parts = options::split(list.clone(), errors);
    options::keep_known(&mut parts, &WAYS, (&[], ""), errors);
    options::refuse_repeats(&parts, &[], errors);
    WAYS.map(|way| parts.iter().find(|part| part.name == way)?.string(errors))
}

pub(super) fn on_struct(
    input: &DeriveInput,
    item: &mut Item<'_>,
    body: &mut Struct<'_>,
    context: &mut Context,
    errors: &mut Errors,
) {
    let is_read = item.derive == Derive::FromResource;
    let has_inputs = body.create.is_some() || body.patch.is_some();
    for option in options::of(&input.attrs, "serde", errors) {
        match &*option.name {
            "rename_all" => {
                let [write, read] = both_ways(&option, errors);
                let same = write.as_ref().map(LitStr::value) == read.as_ref().map(LitStr::value);
                let read = read.filter(|_| !same).and_then(|rule| rename_rule(&rule, errors));
                let write = write.and_then(|rule| rename_rule(&rule, errors));
                context.case = if context.client && !same { read } else { write }.unwrap_or_default();
                context.read_case = read;
            }
            "default" => body.default = default_value(&option, errors),
            // These shape nothing on the wire. The bounds are for serde's impls; ours infer their own.
            "rename" | "crate" | "expecting" | "bound" => {}
            // A request with an unknown field is refused anyway.
            "deny_unknown_fields" if !is_read => {}
            "from" | "try_from" if !is_read && !has_inputs => {}
            _ => refuse(&option, "a resource", errors),
        }
    }
}

/// The option `other` among a variant's attributes.
pub(super) fn other(attrs: &[Attribute], use_serde: bool) -> Option<Opt> {
    let mut options = in_force(attrs, use_serde, &mut Errors::default()).into_iter();
    options.find(|option| option.name == "other")
}

/// An enum is written as the resource that it holds, so its variants' names never show.
pub(super) fn on_enum(input: &DeriveInput, data: &DataEnum, use_serde: bool, errors: &mut Errors) {
    const HARMLESS: &[&str] = &[
        "other",
        "untagged",
        "rename",
        "rename_all",
        "alias",
        "crate",
        "expecting",
        "bound",
        "borrow",
    ];
    let fields = data
        .variants
        .iter()
        .flat_map(|variant| &variant.fields)
        .map(|field| &field.attrs);
    for attrs in data
        .variants
        .iter()
        .map(|variant| &variant.attrs)
        .chain(fields)
        .chain([&input.attrs])
    {
        for option in in_force(attrs, use_serde, errors) {
            if SKIPS.contains(&&*option.name) {
                let message = format!(
                    "serde's `{}` cannot be honoured on a variant: move the variant to an enum that is not a resource",
                    option.name
                );
                errors.at(&option.ident, message);
            } else if !HARMLESS.contains(&&*option.name) {
                refuse(&option, "an enum of resources", errors);
            }
        }
    }
}

pub(super) fn on_field(
    attrs: &[Attribute],
    field: &mut Field<'_>,
    ours: &[Opt],
    context: &Context,
    errors: &mut Errors,
) {
    let says = |name| ours.iter().any(|option| option.name == name);
    let options = in_force(attrs, context.use_serde, errors);
    let mut read_name = context.read_case.map(|case| case.apply(&unraw(&field.ident)));
    options::refuse_repeats(&options, &["alias", "rename", "bound"], errors);
    let mut skipped = None;
    for option in &options {
        let function = |errors: &mut Errors| option.code::<ExprPath>("the path of a function", errors);
        match (&*option.name, &field.role) {
            ("default", _) if field.default.is_none() => field.default = default_value(option, errors),
            ("default" | "borrow" | "bound", _) | (_, Role::Skip) => {}
            ("skip" | "skip_serializing", Role::Id) if !says("id") => errors.at(
                &option.ident,
                "serde skips this field, but an id is always written: add `#[resource(id)]` to allow that",
            ),
            ("skip" | "skip_serializing", Role::Id | Role::Relationship(_)) | ("skip_deserializing", Role::Id) => {}
            ("skip" | "skip_serializing", _) => skipped = Some(option),
            ("skip_deserializing", _) => (field.read_only, field.never_read) = (true, true),
            ("rename" | "alias", Role::Id) if says("id") => _ = both_ways(option, errors),
            ("rename" | "alias", Role::Id) => {
                if both_ways(option, errors)
                    .iter()
                    .flatten()
                    .any(|name| name.value() != "id")
                {
                    let message = "an id is always named `id` on the wire: add `#[resource(id)]` to allow that";
                    errors.at(&option.ident, message);
                }
            }
            (_, Role::Id) => refuse(option, "an id, which is written by `Display`", errors),
            ("flatten", Role::Attribute | Role::Flatten) => flatten(field, ours, errors),
            (_, Role::Flatten) => refuse(option, "a flattened group", errors),
            ("rename", _) if says("rename") => _ = both_ways(option, errors),
            ("rename", _) => {
                let [write, read] = both_ways(option, errors);
                read_name = read
                    .as_ref()
                    .map(LitStr::value)
                    .or(read_name)
                    .or(Some(field.name.clone()));
                if let Some(name) = if context.client { read } else { write } {
                    (field.name, field.renamed) = (name.value(), Some(name));
                }
            }
            ("alias", _) => field.aliases.extend(option.string(errors).map(|alias| alias.value())),
            ("skip_serializing_if", _) => field.skip_if = function(errors),
            (_, Role::Relationship(_)) => refuse(option, "a relationship, which is written as linkage", errors),
            ("serialize_with", _) => field.serialize_with = function(errors),
            ("deserialize_with", _) => field.deserialize_with = function(errors),
            ("with", _) => {
                let module = option.code::<ExprPath>("the path of a module", errors);
                field.serialize_with = module.clone().map(|module| item_of(module, "serialize"));
                field.deserialize_with = module.map(|module| item_of(module, "deserialize"));
            }
            _ => refuse(option, "a field", errors),
        }
    }
    field
        .aliases
        .extend(read_name.filter(|name| *name != field.name && !says("rename")));
    if let Some(option) = skipped {
        skip(field, option, ours, errors);
    }
    let has_function = field.serialize_with.is_some() || field.deserialize_with.is_some() || field.skip_if.is_some();
    if matches!(field.role, Role::Flatten) && has_function {
        let mut functions = options
            .iter()
            .filter(|option| option.name.contains("with") || option.name.ends_with("_if"));
        functions
            .next()
            .inspect(|option| refuse(option, "a flattened group", errors));
    }
}

/// `ignore_serde` must not expose a field that serde hides, or let a client set one that serde never reads.
fn in_force(attrs: &[Attribute], use_serde: bool, errors: &mut Errors) -> Vec<Opt> {
    if use_serde {
        return options::of(attrs, "serde", errors);
    }
    let mut options = options::of(attrs, "serde", &mut Errors::default());
    options.retain(|option| SKIPS.contains(&&*option.name));
    options
}

fn flatten(field: &mut Field<'_>, ours: &[Opt], errors: &mut Errors) {
    field.role = Role::Flatten;
    for option in ours
        .iter()
        .filter(|option| ["rename", "sort", "filter", "write_only", "column"].contains(&&*option.name))
    {
        errors.at(
            &option.ident,
            format!(
                "`{}` does not go with `flatten`: put it on the group's fields",
                option.name
            ),
        );
    }
}

/// A field that serde does not write never leaks, by any route.
fn skip(field: &mut Field<'_>, option: &Opt, ours: &[Opt], errors: &mut Errors) {
    const REVEALING: &[&str] = &["sort", "filter", "meta", "link", "meta_of", "link_of", "flatten"];
    for ours in ours.iter().filter(|ours| REVEALING.contains(&&*ours.name)) {
        let message = format!(
            "`{}` would reveal a field that has serde's `{}`: remove one of them",
            ours.name, option.name
        );
        errors.at(&ours.ident, message);
    }
    if option.name == "skip_serializing" && matches!(field.role, Role::Attribute) && !field.read_only {
        field.write_only = true;
    } else {
        field.role = Role::Skip;
    }
}

fn item_of(mut module: ExprPath, name: &str) -> ExprPath {
    let span = module
        .path
        .segments
        .last()
        .map_or_else(proc_macro2::Span::call_site, |last| last.ident.span());
    module.path.segments.push(Ident::new(name, span).into());
    module
}
