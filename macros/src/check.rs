//! The rules that span a whole type, one function each.

use quote::ToTokens;

use crate::errors::Errors;
use crate::model::{Body, Field, Item, Role, Source, Struct};

pub(crate) fn item(item: &Item<'_>, errors: &mut Errors) {
    let Body::Struct(body) = &item.body else { return };
    one_id(item, body, errors);
    groups_hold_values(body, errors);
    if !item.client {
        legal_names(body, errors);
        no_reserved_names(body, errors);
    }
    distinct_names(body, errors);
    fields_referred_to_exist(body, errors);
    inputs_exist_for_their_options(item, body, errors);
}

/// A resource object has exactly one id. A client may be reading a server that sends none.
fn one_id(item: &Item<'_>, body: &Struct<'_>, errors: &mut Errors) {
    let mut ids = body.fields.iter().filter(|field| matches!(field.role, Role::Id));
    if ids.next().is_none() && !body.group && !body.incomplete && !item.client {
        errors.at(
            item.ident,
            "a resource needs an id: name a field `id`, or mark one with `#[resource(id)]`",
        );
    }
    for extra in ids.filter(|_| !body.group) {
        errors.at(
            &extra.ident,
            "a resource has one id: remove `#[resource(id)]` from one of these fields",
        );
    }
}

/// Identity and linkage belong to the resource that flattens a group.
fn groups_hold_values(body: &Struct<'_>, errors: &mut Errors) {
    for field in body.fields.iter().filter(|_| body.group) {
        if matches!(field.role, Role::Id | Role::Relationship(_)) {
            errors.at(
                &field.ident,
                "a `group` cannot have an id or a relationship: move this field to the resource",
            );
        }
    }
}

/// The specification's "Member Names", which a `type` must follow too.
fn legal_names(body: &Struct<'_>, errors: &mut Errors) {
    const RULE: &str = "letters and digits are allowed anywhere, and `-`, `_` and space only inside";
    let anywhere = |c: char| c.is_ascii_alphanumeric() || !c.is_ascii();
    let is_legal = |name: &str| {
        name.starts_with(anywhere) && name.ends_with(anywhere) && name.chars().all(|c| anywhere(c) || "-_ ".contains(c))
    };
    if let Some(name) = body.resource_type.as_ref().filter(|name| !is_legal(&name.value())) {
        errors.at(
            name,
            format!("{:?} is not a legal type in JSON:API: {RULE}", name.value()),
        );
    }
    for field in sound(body).filter(|field| !is_legal(&field.name)) {
        let fix = if field.renamed.is_some() {
            ""
        } else {
            "; add `#[resource(rename = \"...\")]`"
        };
        errors.at(
            name_of(field),
            format!("{:?} is not a legal member name in JSON:API: {RULE}{fix}", field.name),
        );
    }
}

/// Fields share one namespace with `type` and `id`.
fn no_reserved_names(body: &Struct<'_>, errors: &mut Errors) {
    for field in sound(body).filter(|field| is_field(field)) {
        let fix = match &*field.name {
            "type" => {
                "give it another, such as `#[resource(rename = \"kind\")]`. To read it from a server that sends it \
                 anyway, derive only `FromResource`, and add `#[resource(client)]`"
            }
            "id" => "give it another with `#[resource(rename = \"...\")]`, or make it the one `#[resource(id)]`",
            _ => continue,
        };
        errors.at(
            name_of(field),
            format!("JSON:API reserves the name `{}` on the wire: {fix}", field.name),
        );
    }
}

/// Attributes and relationships share a namespace. Each `meta` and `links` object is another.
fn distinct_names(body: &Struct<'_>, errors: &mut Errors) {
    let fields: Vec<_> = sound(body).collect();
    for (index, field) in fields.iter().enumerate() {
        let same_object = |other: &Field<'_>| match (&field.role, &other.role) {
            (Role::Meta, Role::Meta) | (Role::Link, Role::Link) => true,
            (Role::MetaOf(ours), Role::MetaOf(theirs)) | (Role::LinkOf(ours), Role::LinkOf(theirs)) => ours == theirs,
            _ => is_field(field) && is_field(other),
        };
        let clash = fields[..index]
            .iter()
            .filter(|other| same_object(other))
            .find_map(|other| {
                let shared = names(field).find(|name| names(other).any(|theirs| theirs == *name));
                shared.map(|name| (name, &other.ident))
            });
        if let Some((name, other)) = clash {
            let message = format!("`{other}` is also named {name:?} on the wire: `rename` one of them");
            errors.at(name_of(field), message);
        }
    }
}

/// `meta_of`, `link_of` and `uses` name other fields.
fn fields_referred_to_exist(body: &Struct<'_>, errors: &mut Errors) {
    let stored = |name: &syn::Ident| {
        body.fields
            .iter()
            .find(|field| field.ident == *name && field.ty().is_some())
    };
    for field in body.fields.iter().filter(|_| !body.incomplete) {
        if let Role::MetaOf(name) | Role::LinkOf(name) = &field.role
            && stored(name).and_then(Field::relationship).is_none()
        {
            errors.at(
                name,
                format!("`{name}` is not a relationship: name a field that has `#[resource(relationship)]`"),
            );
        }
        if let Role::MetaOf(name) | Role::LinkOf(name) = &field.role
            && stored(name).is_some_and(|owner| owner.relationship().is_some() && owner.write_only)
        {
            let noun = if field.is_link() { "link" } else { "meta" };
            errors.at(
                name,
                format!("`{name}` is `write_only`, so its {noun} would never be written: use `{noun}` instead"),
            );
        }
        if let Source::Computed { uses: Some(uses), .. } = &field.source {
            for name in uses.iter().filter(|name| stored(name).is_none()) {
                errors.at(
                    name,
                    format!("there is no field `{name}`: `uses` lists the fields that the method reads"),
                );
            }
        }
    }
}

/// An attribute that is passed on to no type would vanish.
fn inputs_exist_for_their_options(item: &Item<'_>, body: &Struct<'_>, errors: &mut Errors) {
    if body.create.is_some() || body.patch.is_some() || !errors.is_empty() {
        return;
    }
    let passed_on = body
        .fields
        .iter()
        .map(|field| &field.passed_on)
        .chain([&body.passed_on]);
    if let Some(attribute) = passed_on
        .flat_map(|passed| passed.create.iter().chain(&passed.patch))
        .next()
    {
        let message = format!(
            "there is no input type to pass this on to: add `create = New{}`",
            item.ident
        );
        errors.at(attribute, message);
    }
}

/// The described fields whose names can be trusted.
fn sound<'a, 'f>(body: &'a Struct<'f>) -> impl Iterator<Item = &'a Field<'f>> {
    body.described().map(|(_, field)| field).filter(|field| !field.faulty)
}

fn is_field(field: &Field<'_>) -> bool {
    matches!(field.role, Role::Attribute | Role::Relationship(_))
}

fn names<'a>(field: &'a Field<'_>) -> impl Iterator<Item = &'a String> {
    std::iter::once(&field.name).chain(&field.aliases)
}

/// The token that gave a field its wire name.
fn name_of<'a>(field: &'a Field<'_>) -> &'a dyn ToTokens {
    field
        .renamed
        .as_ref()
        .map_or(&field.ident as &dyn ToTokens, |name| name)
}
