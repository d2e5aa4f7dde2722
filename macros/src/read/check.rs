//! The rules for types that are read, one function each.

use quote::ToTokens;
use syn::GenericParam;

use super::bounds::{has_punct, has_word};
use super::input::{Input, is_writable};
use crate::errors::Errors;
use crate::model::{Body, Derive, Item, Role, Struct};

pub(crate) fn item(item: &Item<'_>, errors: &mut Errors) {
    let Body::Struct(body) = &item.body else { return };
    nothing_read_borrows(item, body, errors);
    if item.describes() {
        inputs_have_names_of_their_own(item, body, errors);
        an_id_to_send_exists(item, body, errors);
        inputs_use_every_parameter(item, body, errors);
    }
}

/// Escapes must be decoded, and shared resources copied, so a value cannot point into the body.
fn nothing_read_borrows(item: &Item<'_>, body: &Struct<'_>, errors: &mut Errors) {
    let has_inputs = item.describes() && (body.create.is_some() || body.patch.is_some());
    for field in &body.fields {
        let in_input = match field.role {
            Role::Id => body.patch.is_some() || body.client_ids,
            // An input holds only the ids of related resources.
            _ => {
                is_writable(field)
                    && field
                        .relationship()
                        .is_none_or(|relationship| relationship.keys_of.is_some())
            }
        };
        let in_response = item.derive == Derive::FromResource && !field.never_read && !matches!(field.role, Role::Skip);
        let is_read = (in_response || has_inputs && in_input) && field.deserialize_with.is_none();
        if let Some(ty) = field.ty().filter(|ty| is_read && has_punct(ty, '&')) {
            errors.at(
                ty,
                "a field that is read must own its value: use `String`, `Vec`, `Box` or `Cow`, not a reference",
            );
        }
    }
}

fn inputs_have_names_of_their_own(item: &Item<'_>, body: &Struct<'_>, errors: &mut Errors) {
    let own = item.ident;
    if let Some(name) = body.create.as_ref().filter(|name| *name == own) {
        errors.at(
            name,
            format!("`create` declares a new type, so it needs a new name, such as `New{own}`"),
        );
    }
    if let Some(name) = body
        .patch
        .as_ref()
        .filter(|name| *name == own || Some(*name) == body.create.as_ref())
    {
        errors.at(
            name,
            format!("`patch` declares a new type, so it needs a new name, such as `{own}Patch`"),
        );
    }
}

/// A patch says which resource it changes. Only a client's struct can lack an id without another error.
fn an_id_to_send_exists(item: &Item<'_>, body: &Struct<'_>, errors: &mut Errors) {
    if let Some(name) = body
        .patch
        .as_ref()
        .filter(|_| item.client && !body.group && !body.incomplete && body.id().is_none())
    {
        errors.at(
            name,
            "a patch needs an id: name a field `id`, or mark one with `#[resource(id)]`",
        );
    }
}

/// An input has the struct's parameters, and Rust refuses one that no field uses.
fn inputs_use_every_parameter(item: &Item<'_>, body: &Struct<'_>, errors: &mut Errors) {
    for parameter in item.generics.params.iter().filter(|_| !body.incomplete) {
        let (name, token) = match parameter {
            GenericParam::Type(parameter) => (parameter.ident.to_string(), parameter.ident.to_token_stream()),
            GenericParam::Lifetime(parameter) => (
                parameter.lifetime.ident.to_string(),
                parameter.lifetime.to_token_stream(),
            ),
            GenericParam::Const(_) => continue,
        };
        let unused = Input::all(item, body).find(|input| {
            let mut held = body
                .fields
                .iter()
                .filter(|it| is_writable(it) || matches!(it.role, Role::Id) && input.id().is_some());
            !held.any(|field| has_word(field.ty(), &name) || has_word(field.ty(), "Self"))
        });
        if let Some(Input { ident, .. }) = unused {
            let message = format!(
                "no field of `{ident}` would use `{token}`: put `create` and `patch` on a struct without it, which may have the same `type`"
            );
            errors.at(token, message);
        }
    }
}
