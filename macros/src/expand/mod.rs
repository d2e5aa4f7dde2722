//! Turns the model into impls. Nothing here can fail.
//!
//! Generated code names the runtime's `__private` module as `__rf`, and nothing else.

pub(crate) mod bounds;
pub(crate) mod descriptor;
pub(crate) mod object;

use proc_macro2::TokenStream;
use quote::quote;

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
