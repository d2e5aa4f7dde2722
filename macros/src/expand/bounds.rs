//! Infers bounds. They go on type parameters, never on the types of fields, since that would break
//! recursive and private types.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::Type;

use crate::model::{Body, Item, Role};

/// The bounds that the descriptor needs. They leave out what writing needs, so that a struct can
/// name `Ref<Self>` without declaring those.
pub(crate) fn described(item: &Item<'_>) -> TokenStream {
    infer(item, false)
}

/// The bounds that writing needs, those of the descriptor among them.
pub(crate) fn written(item: &Item<'_>) -> TokenStream {
    infer(item, true)
}

fn infer(item: &Item<'_>, writing: bool) -> TokenStream {
    if let Some(bound) = &item.bound {
        return quote!(#(#bound,)*);
    }
    let mut bounds = TokenStream::new();
    if item.generics.type_params().next().is_none() {
        return bounds;
    }
    let mut require = |ty: &Type, bound: TokenStream| bounds.extend(on_parameters(item, ty, &bound));
    let resource = if writing { quote!(__rf::Resource) } else { quote!(__rf::ResourceType) };
    match &item.body {
        Body::Enum(variants) => variants.iter().for_each(|variant| require(variant.ty, resource.clone())),
        Body::Struct(body) => {
            let mut related = Vec::new();
            for (field, ty) in body.fields.iter().filter_map(|field| Some((field, field.ty()?))) {
                match &field.role {
                    Role::Skip => {}
                    Role::Id => require(ty, quote!(__rf::Display)),
                    Role::Relationship(relationship) => related.push((relationship.keys_of.as_ref(), ty)),
                    Role::Flatten if is_parameter(item, ty) => require(ty, quote!(__rf::Flatten)),
                    Role::Flatten => require(ty, quote!(__rf::Serialize)),
                    _ if field.sort || field.filter => require(ty, quote!(__rf::Serialize + __rf::DeserializeOwned)),
                    _ if !writing || field.write_only || field.serialize_with.is_some() => {}
                    Role::Link => require(ty, quote!(__rf::LinkValue)),
                    _ => require(ty, quote!(__rf::Serialize)),
                }
            }
            for (keys_of, ty) in related {
                let bound = if keys_of.is_some() { quote!(__rf::ResourceType) } else { resource.clone() };
                let held = related_parameters(item, keys_of.unwrap_or(ty));
                bounds.extend(quote!(#(#held: #bound,)*));
            }
        }
    }
    bounds
}

/// `T: BOUND,` for each type parameter, or associated type of one, that `ty` mentions.
pub(crate) fn on_parameters(item: &Item<'_>, ty: &Type, bound: &TokenStream) -> TokenStream {
    let mut found = Vec::new();
    mentions(item, ty.to_token_stream(), &mut found);
    quote!(#(#found: #bound,)*)
}

/// The parameters that a relationship's type holds as resources. One that an attribute or the id
/// also mentions is an argument of the related type instead, as in `children: Vec<Node<T>>`.
pub(crate) fn related_parameters(item: &Item<'_>, ty: &Type) -> Vec<TokenStream> {
    let (mut found, mut values) = (Vec::new(), Vec::new());
    mentions(item, ty.to_token_stream(), &mut found);
    if let Body::Struct(body) = &item.body {
        let is_value = |role: &Role| !matches!(role, Role::Relationship(_) | Role::Skip);
        for ty in body.fields.iter().filter(|field| is_value(&field.role)).filter_map(|field| field.ty()) {
            mentions(item, ty.to_token_stream(), &mut values);
        }
    }
    found.retain(|parameter| !values.iter().any(|value| value.to_string() == parameter.to_string()));
    found
}

fn is_parameter(item: &Item<'_>, ty: &Type) -> bool {
    let name = ty.to_token_stream().to_string();
    item.generics.type_params().any(|parameter| parameter.ident == name)
}

fn mentions(item: &Item<'_>, tokens: TokenStream, found: &mut Vec<TokenStream>) {
    let is_ours = |ident: &Ident| item.generics.type_params().any(|parameter| parameter.ident == *ident);
    let is_colon = |token: &TokenTree| matches!(token, TokenTree::Punct(punct) if punct.as_char() == ':');
    let tokens: Vec<_> = tokens.into_iter().collect();
    for (index, token) in tokens.iter().enumerate() {
        match (token, &tokens[index + 1..]) {
            (TokenTree::Group(group), _) => mentions(item, group.stream(), found),
            (TokenTree::Ident(ident), _) if !is_ours(ident) || tokens[..index].last().is_some_and(is_colon) => {}
            (TokenTree::Ident(ident), [colon, _, TokenTree::Ident(associated), ..]) if is_colon(colon) => {
                found.push(quote!(#ident::#associated));
            }
            (TokenTree::Ident(ident), _) => found.push(quote!(#ident)),
            _ => {}
        }
    }
}
