//! Emits what the option `sea_orm` asks for: the impls of the traits of the crate `resourceful-sea-orm`.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

use super::input::Input;
use crate::expand::descriptor::at;
use crate::model::{Field, Item, Struct};

pub(super) fn impls(item: &Item<'_>, body: &Struct<'_>) -> Option<TokenStream> {
    let option = body
        .sea_orm
        .as_ref()
        .filter(|_| !body.is_model_ex && !item.has_errors)?;
    let (model, inputs) = (item.ident, Input::all(item, body).map(|input| active_input(&input)));

    // If the crate is not a dependency, the one error about that points at the option.
    let import = quote_spanned!(at(option)=> use ::resourceful_sea_orm::__private as __orm;);
    Some(quote! {
        #import

        #[automatically_derived]
        impl __orm::ResourceModel for #model {}

        #(#inputs)*
    })
}

fn active_input(input: &Input<'_>) -> TokenStream {
    let (ident, purpose) = (input.ident, input.purpose());
    let is_column = |field: &Field<'_>| field.is_stored() && !field.storage.is_ignored;

    let id = input
        .id()
        .zip(input.body.id())
        .map(|(ours, Field { ident, .. })| match input.patch {
            true => quote!(__active.#ident = __orm::Unchanged(self.#ours);),
            false => quote!(__orm::set_if_sent(&mut __active.#ident, self.#ours);),
        });
    let columns = input.fields().filter(|(_, field)| is_column(field)).map(|(_, field)| {
        let ident = &field.ident;
        match input.is_optional(field) {
            true => quote!(__orm::set_if_sent(&mut __active.#ident, self.#ident);),
            false => quote!(__active.#ident = __orm::Set(self.#ident);),
        }
    });
    let elsewhere = input
        .fields()
        .filter(|(_, field)| field.relationship().is_some() && !is_column(field));
    let elsewhere = elsewhere.map(|(index, Field { name, .. })| quote!((#index, #name)));

    quote! {
        #[automatically_derived]
        impl __orm::ActiveInput for #ident {
            type ActiveModel = ActiveModel;

            const __PURPOSE: __rf::Purpose = #purpose;
            const __STORED_ELSEWHERE: &'static [(__rf::usize, &'static __rf::str)] = &[#(#elsewhere),*];

            fn __fill(self, __active: &mut ActiveModel) {
                #id
                #(#columns)*
            }
        }
    }
}
