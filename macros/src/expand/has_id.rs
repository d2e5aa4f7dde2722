//! Emits access to a value's own id, for `Ref::id`.

use proc_macro2::TokenStream;
use quote::quote;

use super::descriptor::inside_option;
use super::{bounds, header};
use crate::model::{Body, Item, Variant};

/// The trait `HasId`, unless some values of the type have no id.
pub(crate) fn impls(item: &Item<'_>) -> Option<TokenStream> {
    let mut bounds = bounds::described(item);
    let lend = match &item.body {
        Body::Struct(body) if body.group => return None,
        _ if item.has_errors => quote!(loop {}),
        Body::Struct(body) => {
            let is_optional = |ty| item.client && inside_option(ty).is_some();
            let id = &body.id().filter(|id| !id.ty().is_some_and(is_optional))?.ident;
            quote!(__read(&self.#id))
        }
        Body::Enum(_) if item.other.is_some() => return None,
        Body::Enum(variants) => {
            // A bound that names no parameter is an error if it does not hold. With `for`, it only disables the impl.
            bounds.extend(
                variants
                    .iter()
                    .map(|Variant { ty, .. }| quote!(for<'__any> #ty: __rf::HasId,)),
            );
            let arms = variants.iter().map(|Variant { ident, ty }| {
                quote!(Self::#ident(__held) => <#ty as __rf::HasId>::__with_id(__held, __rf::TypedId::of::<#ty>),)
            });
            quote!(__read(&match self { #(#arms)* }))
        }
    };

    let header = header(item, &quote!(HasId), &bounds);
    Some(quote!(#header {
        fn __with_id<__R>(&self, __read: impl __rf::FnOnce(&<Self as __rf::ResourceType>::Id) -> __R) -> __R {
            #lend
        }
    }))
}
