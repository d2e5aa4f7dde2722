//! Infers the bounds that reading needs, and looks inside types.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};

use crate::expand::bounds::{described, on_parameters, related_parameters};
use crate::expand::self_type::own_type;
use crate::model::{Body, DefaultValue, Field, Item, Role, Struct};

pub(super) fn response(item: &Item<'_>) -> TokenStream {
    let mut bounds = id_parser(item);
    match &item.body {
        _ if item.bound.is_some() => {}
        Body::Enum(variants) => {
            bounds.extend(
                variants
                    .iter()
                    .map(|it| on_parameters(item, it.ty, &quote!(__rf::FromResource + 'static))),
            );
        }
        Body::Struct(body) => {
            for field in &body.fields {
                bounds.extend(of_value(item, body, field, &quote!(__rf::ReadGroup)));
                let (Some(relationship), Some(ty)) = (field.relationship(), field.ty()) else {
                    continue;
                };
                let held = related_parameters(item, relationship.keys_of.as_ref().unwrap_or(ty));
                if relationship.keys_of.is_some() {
                    bounds.extend(quote!(#(#held: __rf::ParseId,)*));
                } else {
                    // Shared values are found again by their `TypeId`.
                    bounds.extend([
                        quote!(#(#held: __rf::FromResource,)*),
                        on_parameters(item, ty, &quote!('static)),
                    ]);
                }
            }
        }
    }
    bounds
}

pub(super) fn id_parser(item: &Item<'_>) -> TokenStream {
    let mut all = described(item);
    match &item.body {
        _ if item.bound.is_some() => {}
        Body::Enum(variants) => all.extend(
            variants
                .iter()
                .map(|it| on_parameters(item, it.ty, &quote!(__rf::ParseId))),
        ),
        Body::Struct(body) => {
            all.extend(
                body.id()
                    .and_then(Field::ty)
                    .map(|ty| on_parameters(item, ty, &quote!(__rf::FromStr))),
            );
        }
    }
    all
}

/// The bounds that reading a field needs, unless it is a relationship.
pub(super) fn of_value(item: &Item<'_>, body: &Struct<'_>, field: &Field<'_>, group: &TokenStream) -> TokenStream {
    let Some(ty) = field.ty().filter(|ty| !on_parameters(item, ty, &quote!()).is_empty()) else {
        return TokenStream::new();
    };
    let unread = matches!(field.role, Role::Skip) || field.never_read;
    let mut bounds = match field.role {
        Role::Id | Role::Relationship(_) => return TokenStream::new(),
        _ if unread || field.deserialize_with.is_some() => TokenStream::new(),
        Role::Flatten => quote!(#ty: __rf::Flatten + #group,),
        _ => on_parameters(item, ty, &quote!(__rf::DeserializeOwned)),
    };
    match (&field.default, &body.default) {
        (None, Some(DefaultValue::Trait)) => {
            let own = own_type(item);
            bounds.extend(quote!(#own: __rf::Default,));
        }
        (Some(DefaultValue::Trait), _) => bounds.extend(quote!(#ty: __rf::Default,)),
        (None, None) if unread || field.write_only => bounds.extend(quote!(#ty: __rf::Default,)),
        _ => {}
    }
    bounds
}

fn has(tokens: TokenStream, wanted: &dyn Fn(&TokenTree) -> bool) -> bool {
    tokens.into_iter().any(|token| match &token {
        TokenTree::Group(group) => has(group.stream(), wanted),
        _ => wanted(&token),
    })
}

pub(crate) fn has_punct(tokens: impl ToTokens, wanted: char) -> bool {
    has(
        tokens.into_token_stream(),
        &|token| matches!(token, TokenTree::Punct(punct) if punct.as_char() == wanted),
    )
}

pub(crate) fn has_word(tokens: impl ToTokens, wanted: &str) -> bool {
    has(
        tokens.into_token_stream(),
        &|token| matches!(token, TokenTree::Ident(ident) if ident == wanted),
    )
}
