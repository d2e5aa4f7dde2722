//! Infers bounds. They go on type parameters, never on the types of fields, since that would break
//! recursive and private types.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{GenericArgument, PathArguments, Type};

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
    let resource = if writing {
        quote!(__rf::Resource)
    } else {
        quote!(__rf::ResourceType)
    };
    match &item.body {
        Body::Enum(variants) => variants
            .iter()
            .for_each(|variant| require(variant.ty, resource.clone())),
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
                    Role::Link | Role::LinkOf(_) => require(ty, quote!(__rf::LinkValue)),
                    _ => require(ty, quote!(__rf::Serialize)),
                }
            }
            for (keys_of, ty) in related {
                let bound = if keys_of.is_some() {
                    quote!(__rf::ResourceType)
                } else {
                    resource.clone()
                };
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
    mentions(item, ty, &mut found);
    quote!(#(#found: #bound,)*)
}

/// The parameters that a relationship's type holds as resources. One that an attribute or the id
/// also mentions is an argument of the related type instead, as in `children: Vec<Node<T>>`.
pub(crate) fn related_parameters(item: &Item<'_>, ty: &Type) -> Vec<TokenStream> {
    let (mut found, mut values) = (Vec::new(), Vec::new());
    mentions(item, ty, &mut found);
    if let Body::Struct(body) = &item.body {
        let is_value = |role: &Role| !matches!(role, Role::Relationship(_) | Role::Skip);
        for ty in body
            .fields
            .iter()
            .filter(|field| is_value(&field.role))
            .filter_map(|field| field.ty())
        {
            mentions(item, ty, &mut values);
        }
    }
    found.retain(|parameter| !values.iter().any(|value| value.to_string() == parameter.to_string()));
    found
}

fn is_parameter(item: &Item<'_>, ty: &Type) -> bool {
    let name = ty.to_token_stream().to_string();
    item.generics.type_params().any(|parameter| parameter.ident == name)
}

/// Finds the type parameters, and associated types of them, whose values `ty` holds.
fn mentions(item: &Item<'_>, ty: &Type, found: &mut Vec<TokenStream>) {
    let inner = match ty {
        Type::Array(array) => &array.elem,
        Type::Group(group) => &group.elem,
        Type::Paren(paren) => &paren.elem,
        Type::Reference(reference) => &reference.elem,
        Type::Slice(slice) => &slice.elem,
        Type::Tuple(tuple) => return tuple.elems.iter().for_each(|ty| mentions(item, ty, found)),
        Type::Path(path) => return path_mentions(item, path, found),
        _ => return found.extend(parameters_in(item, ty.to_token_stream())),
    };
    mentions(item, inner, found);
}

fn path_mentions(item: &Item<'_>, ty: &syn::TypePath, found: &mut Vec<TokenStream>) {
    let (Some(first), Some(last)) = (ty.path.segments.first(), ty.path.segments.last()) else {
        return;
    };
    let is_ours = match &ty.qself {
        Some(_) => !parameters_in(item, ty.to_token_stream()).is_empty(),
        None => ty.path.leading_colon.is_none() && item.generics.type_params().any(|it| it.ident == first.ident),
    };
    if is_ours {
        found.push(ty.to_token_stream());
    } else if let PathArguments::AngleBracketed(arguments) = &last.arguments
        && last.ident != "PhantomData"
    {
        for argument in &arguments.args {
            if let GenericArgument::Type(ty) = argument {
                mentions(item, ty, found);
            }
        }
    }
}

/// For a type whose structure says nothing, such as a macro.
fn parameters_in(item: &Item<'_>, tokens: TokenStream) -> Vec<TokenStream> {
    let in_token = |token| match token {
        TokenTree::Group(group) => parameters_in(item, group.stream()),
        TokenTree::Ident(ident) if item.generics.type_params().any(|it| it.ident == ident) => vec![quote!(#ident)],
        _ => Vec::new(),
    };
    tokens.into_iter().flat_map(in_token).collect()
}
