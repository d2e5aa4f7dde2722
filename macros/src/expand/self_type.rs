//! Spells out `Self`, which means another type once the user's tokens are copied into an input.

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::{ToTokens, quote};

use crate::model::Item;

/// The deriving type, spelt so that it is also valid in an expression.
pub(crate) fn own_type(item: &Item<'_>) -> TokenStream {
    let (ident, arguments) = (item.ident, item.generics.split_for_impl().1);
    let arguments = arguments.as_turbofish();
    quote!(#ident #arguments)
}

/// `tokens` with `Self` spelt out, for use in another type.
pub(crate) fn without_self(item: &Item<'_>, tokens: impl ToTokens) -> TokenStream {
    let replace = |token| match token {
        TokenTree::Ident(ident) if ident == "Self" => own_type(item),
        TokenTree::Group(group) => {
            let mut replaced = Group::new(group.delimiter(), without_self(item, group.stream()));
            replaced.set_span(group.span());
            replaced.into_token_stream()
        }
        other => other.into(),
    };
    tokens.into_token_stream().into_iter().map(replace).collect()
}
