//! Emits access to a value: its fields' writer, its linkage, and what it is sorted by.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

use super::descriptor::at;
use super::put::put;
use super::related::related_type;
use super::{bounds, column, header};
use crate::model::{Body, Field, Item, Struct, Variant};
use crate::read::has_word;

pub(crate) fn impls(item: &Item<'_>) -> TokenStream {
    let bounds = bounds::written(item);
    let mut impls = TokenStream::new();
    let handle = match &item.body {
        Body::Enum(_) if item.has_errors => quote!(loop {}),
        Body::Enum(variants) => {
            let arms = variants.iter().map(
                |Variant { ident, ty }| quote_spanned!(at(ty)=> Self::#ident(__held) => __rf::Checked::<#ty>::handle(__held),),
            );
            quote!(use __rf::Reported as _; match self { #(#arms)* })
        }
        Body::Struct(body) => {
            let header = header(item, &quote!(Object), &bounds);
            let (write, related, value) = (write(body), related(item, body), value(body));
            let holders = body
                .described()
                .filter(|(_, field)| field.is_stored() && !field.write_only);
            let meta = identifier_meta(holders, |field, append| {
                let ident = &field.ident;
                quote!({ let __value = &self.#ident; #append })
            });
            impls.extend(quote!(#header { #write #related #value #meta }));
            match body.id().map(|id| &id.ident).filter(|_| !item.has_errors) {
                _ if body.group => return impls,
                Some(id) => quote!(<Self as __rf::ResourceType>::handle_to(&self.#id).holding(self)),
                None => quote!(loop {}),
            }
        }
    };
    let (resource, related) = (
        header(item, &quote!(Resource), &bounds),
        header(item, &quote!(Related), &bounds),
    );
    impls.extend(quote! {
        #resource {
            #[inline]
            fn __handle(&self) -> __rf::Handle<'_> {
                #handle
            }
        }

        #related {
            #[inline]
            fn __linkage<'__a>(&'__a self, __linkage: &mut __rf::Handles<'__a>) -> __rf::bool {
                __rf::one(self, __linkage)
            }
        }
    });
    impls
}

fn write(body: &Struct<'_>) -> TokenStream {
    let written = body
        .described()
        .filter(|(_, field)| field.relationship().is_none() && !field.write_only && !field.faulty);
    let own = written.map(|(index, field)| {
        let ident = &field.ident;
        let value = match field.ty() {
            Some(_) => quote!(&self.#ident),
            None if body.is_model_ex => quote!(&Model::#ident(&__model)),
            None => quote!(&Self::#ident(self)),
        };
        let put = put(field, index, &value);
        match &field.skip_if {
            Some(skip_if) => quote!(if __members.wants(#index) && !#skip_if(#value) { #put }),
            None if field.ty().is_none() && body.is_model_ex => quote!(if __members.wants(#index) {
                let __model: Model = ::core::convert::Into::into(::core::clone::Clone::clone(self));
                #put
            }),
            None if field.ty().is_none() => quote!(if __members.wants(#index) { #put }),
            None => put,
        }
    });
    let groups =
        groups(body).map(|(first, group)| quote!(__members.group(#first, |__members| #group.write(__members));));
    quote!(fn write(&self, __members: &mut __rf::Members<'_>) { #(#own)* #(#groups)* })
}

/// Each flattened group's first index, and an expression for its `Object`.
fn groups<'a>(body: &'a Struct<'_>) -> impl Iterator<Item = (TokenStream, TokenStream)> + 'a {
    let own = body.described().count();
    let mut next = quote!(#own);
    body.flattened().map(move |field| {
        let (ident, ty, first) = (&field.ident, field.ty(), next.clone());
        next.extend(quote!(+ <#ty as __rf::Flatten>::GROUP.len));
        (first, quote!(<#ty as __rf::Flatten>::object(&self.#ident)))
    })
}

fn related(item: &Item<'_>, body: &Struct<'_>) -> Option<TokenStream> {
    let (mut arms, mut omitted) = (Vec::new(), Vec::new());
    // A relationship with no field gets no arm, and so is never fetched.
    for (index, field) in body
        .described()
        .filter(|(_, field)| !field.write_only && field.is_stored())
    {
        let (Some(relationship), ident, ty) = (field.relationship(), &field.ident, field.ty()) else {
            continue;
        };
        let linkage = match &relationship.keys_of {
            Some(_) => {
                let target = related_type(item, field);
                quote!(<#ty as __rf::Keys<#target, _>>::linkage(&self.#ident, __linkage))
            }
            None => quote_spanned!(at(&ty)=> __rf::Checked::<#ty>::linkage(&self.#ident, __linkage)),
        };
        arms.push(match &field.skip_if {
            Some(skip_if) => quote!(#index => __rf::unless(#skip_if(&self.#ident), __linkage, |__linkage| #linkage),),
            None => quote!(#index => #linkage,),
        });
        omitted.extend(
            field
                .skip_if
                .iter()
                .map(|skip_if| quote!(__index == #index && #skip_if(&self.#ident))),
        );
    }
    let omits =
        (!omitted.is_empty()).then(|| quote!(fn omits(&self, __index: __rf::usize) -> __rf::bool { #(#omitted)||* }));
    (!arms.is_empty()).then(|| {
        quote! {
            fn related<'__a>(&'__a self, __index: __rf::usize, __linkage: &mut __rf::Handles<'__a>) -> __rf::bool {
                use __rf::Reported as _;
                match __index { #(#arms)* _ => false }
            }
            #omits
        }
    })
}

/// Whether a relationship's type is spelt with a `WithMeta`. No other gets the code for it.
pub(crate) fn has_identifier_meta(field: &Field<'_>) -> bool {
    field.relationship().is_some() && has_word(field.ty(), "WithMeta")
}

/// `Object::identifier_meta`, if one of these fields needs it. `with_value` runs code that has it as `__value`.
pub(crate) fn identifier_meta<'f>(
    fields: impl Iterator<Item = (usize, &'f Field<'f>)>,
    with_value: impl Fn(&Field<'_>, &TokenStream) -> TokenStream,
) -> Option<TokenStream> {
    let arm = |(index, field): (usize, &Field<'_>)| {
        let append = quote_spanned!(at(&field.ty())=> __rf::HoldsMeta::metas(__value, __metas));
        let body = with_value(field, &append);
        quote!(#index => #body,)
    };
    let arms = Vec::from_iter(fields.filter(|(_, field)| has_identifier_meta(field)).map(arm));
    (!arms.is_empty()).then(|| {
        quote!(fn identifier_meta<'__a>(&'__a self, __index: __rf::usize, __metas: &mut __rf::Metas<'__a>) {
            match __index { #(#arms)* _ => {} }
        })
    })
}

fn value(body: &Struct<'_>) -> Option<TokenStream> {
    let compared = body
        .described()
        .filter(|(_, field)| (field.sort || field.filter) && field.relationship().is_none());
    let mut arms: Vec<_> = compared
        .map(|(index, field)| {
            let (ident, ty, value) = (&field.ident, field.ty(), column::compared_value(field));
            quote!(#index => __rf::Probe::<#ty>::NEW.#value(&self.#ident),)
        })
        .collect();
    let groups: Vec<_> = groups(body).collect();
    arms.extend(
        groups
            .iter()
            .rev()
            .map(|(first, group)| quote!(_ if __index >= #first => #group.value(__index - (#first)),)),
    );
    (!arms.is_empty()).then(|| {
        quote! {
            fn value(&self, __index: __rf::usize) -> __rf::Option<__rf::Value<'_>> {
                match __index { #(#arms)* _ => __rf::None }
            }
        }
    })
}
