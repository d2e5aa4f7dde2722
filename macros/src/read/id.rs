//! Emits the parser of a resource's id.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;

use super::bounds::{self, has_punct, has_word};
use crate::expand::descriptor::id_type;
use crate::expand::header;
use crate::model::{Body, Item, Struct};

pub(super) fn parser(item: &Item<'_>) -> TokenStream {
    let parse = match &item.body {
        Body::Struct(body) if body.group => return TokenStream::new(),
        Body::Struct(body) => parse_text(&id_type(item, body)),
        Body::Enum(_) if item.has_errors => quote!(loop {}),
        Body::Enum(variants) => {
            let types = variants.iter().map(|variant| variant.ty);
            quote! {
                use __rf::id_parsers::unnamed::*;
                __rf::None #(.or_else(|| __rf::Checked::<#types>::variant_id(__found, __text)))*
                    .unwrap_or(__rf::Err(__rf::IdFault::Invalid))
            }
        }
    };
    let header = header(item, &quote!(ParseId), &bounds::id_parser(item));
    quote!(#header {
        #[inline]
        fn parse_id(__found: &'static __rf::Descriptor, __text: &__rf::str) -> __rf::Result<<Self as __rf::ResourceType>::Id, __rf::IdFault> {
            #parse
        }
    })
}

/// The inside of a block that parses `__text` as an id of this type.
pub(crate) fn parse_text(id: &TokenStream) -> TokenStream {
    // Method resolution ignores lifetimes, and would take a type that borrows for `DeserializeOwned`.
    if has_punct(id, '\'') && !has_word(id, "Cow") {
        quote!(__rf::Err(__rf::IdFault::Unreadable))
    } else {
        quote!(use __rf::id_parsers::unnamed::*; (&&&&__rf::IdParser::<#id>::NEW).parse(__text))
    }
}

/// A statement that compiles only if the id can be read. The parser itself must compile for any id.
pub(super) fn readable(item: &Item<'_>, body: &Struct<'_>) -> TokenStream {
    let id = id_type(item, body);
    let readable = quote_spanned!(id.span()=> readable);
    quote!({ use __rf::id_parsers::unnamed::*; (&&__rf::IdParser::<#id>::NEW).#readable(); })
}
