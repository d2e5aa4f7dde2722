//! Emits what a field's options say about its column, and picks the methods of `Probe` that suit them.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::Type;

use super::descriptor::at;
use crate::model::{Field, Item, SqlType};
use crate::read::has_punct;

/// The function that gives a stored field's codec, if anything at run time could ask for it.
pub(super) fn codec(item: &Item<'_>, field: &Field<'_>) -> Option<TokenStream> {
    let ty = field.ty().filter(|_| field.relationship().is_none() && !field.faulty)?;
    let stored = storage(field);
    let is_queried = field.sort || field.filter;
    if !is_queried && !cfg!(feature = "sql") {
        return None;
    }
    if !is_queried && may_borrow(item, ty) {
        return Some(quote!(|| __rf::Codec::UNKNOWN #stored));
    }

    let codec = match () {
        () if !is_queried || is_bytes(field) => quote_spanned!(at(ty)=> __rf::Probe::<#ty>::NEW.stored_codec()),
        () if field.sort => quote_spanned!(at(ty)=> __rf::Probe::<#ty>::NEW.codec()),
        () => quote_spanned!(at(ty)=> __rf::Probe::<#ty>::NEW.filter_codec()),
    };
    Some(quote!(|| #codec #stored))
}

pub(super) fn id_codec(field: Option<&Field<'_>>, ty: &TokenStream) -> TokenStream {
    let field = field.filter(|field| !field.faulty);
    let stored = field.and_then(storage);
    if field.is_some_and(is_bytes) {
        quote!(|| __rf::Probe::<#ty>::NEW.bytes_id_codec() #stored)
    } else {
        quote!(|| __rf::Probe::<#ty>::NEW.id_codec() #stored)
    }
}

/// The method of `Probe` that gives the value which a query compares.
pub(super) fn compared_value(field: &Field<'_>) -> TokenStream {
    if is_bytes(field) { quote!(bytes) } else { quote!(value) }
}

/// The method of `Probe` that gives the value which an input stores, unless that is JSON.
pub(crate) fn stored_value(field: &Field<'_>) -> TokenStream {
    match sql_type(field) {
        Some(sql_type) if sql_type.is_array => quote!(value),
        _ if is_bytes(field) => quote!(bytes),
        _ => quote!(scalar),
    }
}

/// A probe picks its rank without regard to lifetimes, and would then demand `'static` of a type that borrows.
pub(crate) fn may_borrow(item: &Item<'_>, ty: &Type) -> bool {
    item.generics.lifetimes().next().is_some() && has_punct(ty, '\'')
}

/// The type that the field names. `#[serde(with = "serde_bytes")]` also says that it is bytes.
fn sql_type(field: &Field<'_>) -> Option<SqlType> {
    let mut path = field.serialize_with.iter().flat_map(|function| &function.path.segments);
    let implied = path.any(|segment| segment.ident == "serde_bytes").then(SqlType::bytea);
    field.storage.sql_type.clone().or(implied)
}

fn is_bytes(field: &Field<'_>) -> bool {
    sql_type(field).is_some_and(|it| it.element == "bytea" && !it.is_array)
}

/// The call that adds the options to a codec, if there are any.
fn storage(field: &Field<'_>) -> Option<TokenStream> {
    let mut members = TokenStream::new();
    if let Some(sql_type) = sql_type(field) {
        members.extend(quote!(sql_type: __rf::Some(#sql_type),));
    }
    if let Some(alias) = &field.storage.select_json {
        members.extend(quote!(select_json: __rf::Some(#alias),));
    }
    if field.storage.column_collation {
        members.extend(quote!(column_collation: true,));
    }
    if field.storage.is_ignored {
        members.extend(quote!(is_ignored: true,));
    }
    if field.serialize_with.is_some() {
        members.extend(quote!(has_serializer: true,));
    }
    (!members.is_empty()).then(|| quote!(.stored(const { &__rf::Storage { #members ..__rf::Storage::PLAIN } })))
}

impl ToTokens for SqlType {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let Self { element, modifiers, .. } = self;
        let name = format!("{element}{}", if self.is_array { "[]" } else { "" });
        tokens.extend(quote!(__rf::SqlType { name: #name, element: #element, modifiers: &[#(#modifiers),*] }));
    }
}
