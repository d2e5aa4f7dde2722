//! Names the type of a relationship so that a wrong one is reported once.
//!
//! An input's fields and impls mention the related type many times, and the compiler would complain at
//! each. So they all go through one alias, which depends on a constant that checks the type. If that
//! constant has an error, the compiler treats the alias as already reported, and says no more of it.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::Type;
use syn::spanned::Spanned;

use super::runtime;
use super::self_type::without_self;
use crate::model::{Body, Field, Item, unraw};

/// The field's type if it holds resources, or else the resource whose ids it holds.
pub(crate) fn related_type(item: &Item<'_>, field: &Field<'_>) -> TokenStream {
    match alias(item, field) {
        Some(alias) => quote!(#alias),
        None => without_self(item, as_written(field)),
    }
}

fn as_written<'a>(field: &'a Field<'_>) -> Option<&'a Type> {
    field.relationship()?.keys_of.as_ref().or(field.ty())
}

/// A constant in a type cannot use generic parameters, and a type with no inputs is reported once anyway.
fn alias(item: &Item<'_>, field: &Field<'_>) -> Option<Ident> {
    let Body::Struct(body) = &item.body else { return None };
    let has_inputs = body.create.is_some() || body.patch.is_some();
    if !(has_inputs && item.describes() && item.generics.params.is_empty()) {
        return None;
    }
    let mut relationships = body.fields.iter().filter(|other| other.relationship().is_some());
    let index = relationships.position(|other| std::ptr::eq(other, field))?;

    // SeaORM's copy of a `Model` uses the `Model`'s aliases, or it would report each mistake again.
    let owner = if body.is_model_ex {
        "Model".to_owned()
    } else {
        unraw(item.ident)
    };
    Some(format_ident!("__{owner}Related{index}"))
}

/// The aliases, which stand beside the inputs. rustdoc sees through them to the plain type.
pub(crate) fn aliases(item: &Item<'_>) -> TokenStream {
    let Body::Struct(body) = &item.body else {
        return TokenStream::new();
    };
    if body.is_model_ex {
        return TokenStream::new();
    }
    let runtime = runtime(item);
    let declare = |field: &Field<'_>| {
        let (alias, related) = (alias(item, field)?, without_self(item, as_written(field)?));
        let ty = without_self(item, field.ty());
        let check = match field.relationship()?.keys_of {
            Some(_) => quote!(<#ty as #runtime::__private::Keys<#related, _>>::CARDINALITY),
            None => quote!(<#ty as #runtime::Shape>::CARDINALITY),
        };
        let gate = quote_spanned!(Span::call_site().located_at(ty.span())=> #runtime::__private::Gate<{ #runtime::__private::passes(#check) }>);
        Some(quote! {
            #[cfg(not(doc))]
            #[allow(deprecated, dead_code)]
            type #alias = <#gate as #runtime::__private::PassThrough<#related>>::Same;
            #[cfg(doc)]
            type #alias = #related;
        })
    };
    body.fields.iter().filter_map(declare).collect()
}
