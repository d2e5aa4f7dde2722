//! Reads a type and its attributes into the model.

mod field;
mod options;
mod sea_orm;
mod serde;
mod sql_type;
mod variants;

use syn::{Data, DeriveInput, Fields};

use self::options::Opt;
use crate::case::Case;
use crate::errors::{Errors, advice};
use crate::model::{Body, Checker, Derive, Item, PassedOn, Struct};

const TYPE_OPTIONS: &[&str] = &[
    "type",
    "rename_all",
    "create",
    "patch",
    "table",
    "crate",
    "computed",
    "to_many",
    "group",
    "client",
    "client_ids",
    "validate",
    "sea_orm",
    "bound",
    "ignore_serde",
    "input",
    "create_attr",
    "patch_attr",
];

const ENUM_OPTIONS: &[&str] = &["crate", "client", "bound", "ignore_serde"];

const PASSED_ON: &[&str] = &["input", "create_attr", "patch_attr"];

/// What a field needs to know of its struct.
struct Context {
    case: Case,
    /// The rule that serde reads by, if it is another.
    read_case: Option<Case>,
    use_serde: bool,
    client: bool,
    /// Whether some field is marked `id`, or none can be the id.
    id_is_settled: bool,
}

pub(crate) fn item<'a>(input: &'a DeriveInput, derive: Derive, errors: &mut Errors) -> Item<'a> {
    let mut options = options::of(&input.attrs, "resource", errors);
    let well_formed = errors.is_empty();
    let all_known = match input.data {
        Data::Enum(_) => options::keep_known(
            &mut options,
            ENUM_OPTIONS,
            (TYPE_OPTIONS, "the struct that a variant holds"),
            errors,
        ),
        _ => options::keep_known(&mut options, TYPE_OPTIONS, (field::OPTIONS, "a field"), errors),
    };
    options::refuse_repeats(
        &options,
        &["computed", "to_many", "input", "create_attr", "patch_attr"],
        errors,
    );
    let mut item = Item {
        derive,
        ident: &input.ident,
        vis: &input.vis,
        generics: &input.generics,
        attrs: &input.attrs,
        runtime: None,
        client: false,
        described_elsewhere: false,
        bound: None,
        body: Body::Enum(Vec::new()),
        other: None,
        has_errors: false,
    };
    let mut use_serde = true;
    for option in &options {
        match &*option.name {
            "crate" => item.runtime = option.code("the path of the runtime", errors),
            "bound" => {
                item.bound = option
                    .string(errors)
                    .and_then(|bound| options::predicates(&bound, errors))
            }
            "ignore_serde" => use_serde = !option.flag(errors),
            "client" if derive == Derive::Resource => {
                let message = "`client` says that this type is never written: remove it, or derive only `FromResource`";
                errors.at(&option.ident, message);
                item.described_elsewhere = true;
            }
            "client" => item.client = option.flag(errors),
            _ => {}
        }
    }
    // An option that was not understood may have been meant as the type.
    if well_formed && all_known && !matches!(input.data, Data::Enum(_)) {
        require_type(input, &options, errors);
    }
    item.body = match &input.data {
        Data::Enum(data) => Body::Enum(variants::all(input, data, &mut item, use_serde, errors)),
        _ => Body::Struct(Box::new(structure(input, &mut item, &options, use_serde, errors))),
    };
    item
}

fn require_type(input: &DeriveInput, options: &[Opt], errors: &mut Errors) {
    if !options
        .iter()
        .any(|option| option.name == "type" || option.name == "group")
    {
        let message = "a resource needs a type, which is never guessed: add `#[resource(type = \"...\")]`";
        errors.at(&input.ident, message);
    }
}

fn structure<'a>(
    input: &'a DeriveInput,
    item: &mut Item<'_>,
    options: &[Opt],
    use_serde: bool,
    errors: &mut Errors,
) -> Struct<'a> {
    let mut body = Struct::default();
    let mut case = None;
    for option in options {
        match &*option.name {
            "type" => body.resource_type = option.string(errors),
            "rename_all" => case = option.string(errors).and_then(|rule| rename_rule(&rule, errors)),
            "create" => body.create = option.type_name(errors),
            "patch" => body.patch = option.type_name(errors),
            "table" => body.table = option.string(errors),
            "group" => body.group = option.flag(errors),
            "client_ids" => body.client_ids = option.flag(errors),
            "sea_orm" => body.sea_orm = option.flag(errors).then(|| option.ident.clone()),
            "validate" => validate(option, &mut body, errors),
            name if PASSED_ON.contains(&name) => pass_on(option, &mut body.passed_on, errors),
            _ => {}
        }
    }
    if body.group {
        for option in options
            .iter()
            .filter(|option| ["type", "table", "client_ids"].contains(&&*option.name))
        {
            errors.at(
                &option.ident,
                format!("a `group` is not a resource: remove `{}`, or `group`", option.name),
            );
        }
    }

    let mut context = Context {
        case: Case::default(),
        read_case: None,
        use_serde,
        client: item.client,
        id_is_settled: body.group,
    };
    if use_serde {
        serde::on_struct(input, item, &mut body, &mut context, errors);
    }
    if let Some(case) = case {
        (context.case, context.read_case) = (case, None);
    }
    let Some(fields) = named_fields(input, errors) else {
        return Struct {
            incomplete: true,
            ..body
        };
    };
    field::all(fields, &mut context, &mut body, errors);
    sea_orm::entity(input, &mut body, errors);
    let (to_many, runtime) = (
        options.iter().filter(|option| option.name == "to_many"),
        crate::expand::runtime(item),
    );
    body.fields
        .extend(to_many.filter_map(|option| field::to_many(option, &runtime, &context, errors)));
    let computed = options.iter().filter(|option| option.name == "computed");
    body.fields
        .extend(computed.filter_map(|option| field::computed(option, &context, errors)));
    body
}

/// `validate = validator`, `garde` or `false`.
fn validate(option: &Opt, body: &mut Struct<'_>, errors: &mut Errors) {
    let word = match &option.value {
        options::Value::Assigned(tokens) => tokens.to_string(),
        _ => String::new(),
    };
    let mut checkers = [Checker::Validator, Checker::Garde].into_iter();
    body.checker = checkers.find(|checker| checker.crate_name() == word);
    body.keeps_rules_to_itself = word == "false";

    match body.checker {
        Some(checker) if !checker.is_enabled() => {
            let message = format!(
                "`validate = {word}` needs resourceful's feature `{}`: turn it on in Cargo.toml",
                checker.feature()
            );
            errors.at(&option.ident, message);
        }
        None if !body.keeps_rules_to_itself && !option.guessed => {
            errors.at(
                &option.ident,
                "name the crate whose rules the fields have: `validate = validator` or `validate = garde`",
            );
        }
        _ => {}
    }
}

fn named_fields<'a>(input: &'a DeriveInput, errors: &mut Errors) -> Option<&'a Fields> {
    match &input.data {
        Data::Struct(data) if matches!(data.fields, Fields::Unnamed(_)) => {
            errors.at(
                &data.fields,
                "a resource's fields need names: write `struct Name { id: ..., ... }`",
            );
            None
        }
        Data::Struct(data) => Some(&data.fields),
        Data::Union(data) => {
            errors.at(
                data.union_token,
                "a union cannot be a resource: use a struct, or an enum of resources",
            );
            None
        }
        Data::Enum(_) => None,
    }
}

fn rename_rule(rule: &syn::LitStr, errors: &mut Errors) -> Option<Case> {
    let name = rule.value();
    let found = Case::ALL.iter().find(|case| case.0 == name).map(|case| case.1);
    if found.is_none() {
        errors.at(
            rule,
            format!(
                "unknown rule `{name}`: {}",
                advice(&name, &Case::ALL.map(|case| case.0))
            ),
        );
    }
    found
}

fn pass_on(option: &Opt, passed_on: &mut PassedOn, errors: &mut Errors) {
    for attribute in option
        .list("derive(Debug), ...", errors)
        .map(options::at_commas)
        .unwrap_or_default()
    {
        let attribute: proc_macro2::TokenStream = attribute.into_iter().collect();
        if option.name != "patch_attr" {
            passed_on.create.push(attribute.clone());
        }
        if option.name != "create_attr" {
            passed_on.patch.push(attribute);
        }
    }
}
