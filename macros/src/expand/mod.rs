//! Turns the model into impls. Nothing here can fail.
//!
//! Inside its anonymous const, generated code names only the runtime's `__private` module, as `__rf`.

pub(crate) mod bounds;
pub(crate) mod column;
pub(crate) mod descriptor;
pub(crate) mod has_id;
pub(crate) mod object;
pub(crate) mod put;
pub(crate) mod related;
pub(crate) mod self_type;

use proc_macro2::TokenStream;
use quote::quote;
use syn::spanned::Spanned;

use crate::model::Item;

/// The path of the runtime, for code outside the anonymous const.
pub(crate) fn runtime(item: &Item<'_>) -> TokenStream {
    item.runtime
        .as_ref()
        .map_or_else(|| quote!(::resourceful), |path| quote!(#path))
}

/// `impl<..> TRAIT for Type<..> where ..`, with the type's own bounds and then `bounds`.
pub(crate) fn header(item: &Item<'_>, name: &TokenStream, bounds: &TokenStream) -> TokenStream {
    let ident = item.ident;
    let (parameters, arguments, declared) = item.generics.split_for_impl();
    let declared = declared.into_iter().flat_map(|clause| &clause.predicates);
    quote!(#[automatically_derived] impl #parameters __rf::#name for #ident #arguments where #(#declared,)* #bounds)
}

/// `tokens`, which errors then show at `ty`.
pub(crate) fn located_at(ty: &syn::Type, tokens: TokenStream) -> TokenStream {
    let moved = tokens.into_iter().map(|mut token| {
        token.set_span(token.span().located_at(ty.span()));
        token
    });
    moved.collect()
}
