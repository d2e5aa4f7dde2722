//! Emits the reading of a resource from a response.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

use super::{bounds, fields, id};
use crate::expand::descriptor::{at, id_type, inside_option};
use crate::expand::header;
use crate::model::{Body, Field, Item, Other, Role, Struct, Variant};

pub(crate) fn impls(item: &Item<'_>) -> TokenStream {
    let mut bounds = bounds::response(item);
    let read = match &item.body {
        Body::Struct(body) if body.group => {
            let (alias, construct) = structure(item, body);
            let (header, items) = (
                header(item, &quote!(ReadGroup), &bounds),
                fields::group_items(&alias, &construct),
            );
            return quote!(#header { #items });
        }
        _ if item.has_errors => quote!(loop {}),
        Body::Struct(body) => {
            let (alias, construct) = structure(item, body);
            let (readable, opened) = (
                id::readable(item, body),
                fields::opened(&quote!(resource), &alias, &construct),
            );
            quote!(#readable #opened)
        }
        Body::Enum(variants) => one_of(item, variants),
    };
    // The impls then take it for granted, so a type that nothing describes is reported once.
    if let Body::Struct(body) = &item.body
        && item.generics.params.is_empty()
    {
        let (ident, id) = (item.ident, id_type(item, body));
        bounds.extend(quote_spanned!(ident.span()=> #ident: __rf::ParseId<Id = #id>,));
    }
    let items = fields::read_items(&quote!(Self), &read);
    let (read, from_resource) = (
        header(item, &quote!(Read), &bounds),
        header(item, &quote!(FromResource), &bounds),
    );
    let holds = (item.other.is_some()).then(|| {
        quote!(
            const HOLDS: __rf::Holds = __rf::Holds::ANY_TYPE;
        )
    });
    quote!(#read { #holds #items } #from_resource {})
}

fn one_of(item: &Item<'_>, variants: &[Variant<'_>]) -> TokenStream {
    let other = item.other.as_ref().map(|Other { ident, keeps }| {
        let kept = keeps.map(|ty| {
            let convert = quote_spanned!(at(ty)=> <#ty as __rf::FromUnknown>::from_unknown);
            quote!((#convert(__reader.unknown_resource(__place, __type))))
        });
        quote!(if let __rf::Some(__type) = __reader.unknown_type(__place, <Self as __rf::Read>::target()) {
            return __rf::Some(Self::#ident #kept);
        })
    });
    let arms = variants.iter().map(|Variant { ident, ty }| {
        quote!(if __found.is(<#ty as __rf::ResourceType>::descriptor()) {
            return <#ty as __rf::Read>::read(__reader, __place).map(Self::#ident);
        })
    });
    quote!(#other let __found = __reader.variant(__place, <Self as __rf::Read>::target())?; #(#arms)* __rf::None)
}

/// The body of the alias function, and the statements that build the value.
fn structure(item: &Item<'_>, body: &Struct<'_>) -> (TokenStream, TokenStream) {
    if item.has_errors {
        return (quote!(loop {}), quote!(loop {}));
    }
    let mut reads = Vec::new();
    if let Some(id) = body.id() {
        let optional = item.client && id.ty().and_then(inside_option).is_some();
        let read = if optional {
            quote!(__fields.optional_id::<Self>())
        } else {
            quote!(__fields.id::<Self>())
        };
        reads.push((id.ident.clone(), read));
    }
    let stored = body.described().filter(|(_, field)| field.is_stored());
    reads.extend(stored.map(|(index, field)| (field.ident.clone(), described(item, body, field, index))));
    for field in body
        .fields
        .iter()
        .filter(|field| matches!(field.role, Role::Skip) && field.is_stored())
    {
        let value = unread(item, body, field);
        reads.push((field.ident.clone(), quote!(__rf::Some(#value))));
    }
    let mut groups = Vec::new();
    for (first, field) in fields::groups(item, body) {
        let (ty, value) = (field.ty(), unread(item, body, field));
        if field.never_read {
            reads.push((field.ident.clone(), quote!(__rf::Some(#value))));
        } else {
            reads.push((field.ident.clone(), quote!(__fields.group::<#ty>(#first))));
            groups.push((first, quote!(#ty)));
        }
    }
    (fields::alias(body, &groups), fields::construct(&reads))
}

fn described(item: &Item<'_>, body: &Struct<'_>, field: &Field<'_>, index: usize) -> TokenStream {
    let always = unread(item, body, field);
    if field.never_read {
        return quote!(__rf::Some(#always));
    }
    let default = if field.write_only {
        Some(always)
    } else {
        fields::default(item, body, field)
    };
    if field.is_link() && field.deserialize_with.is_none() {
        let ty = field.ty();
        let absent = default.map_or_else(
            || quote!(__fields.absent::<#ty>(#index)),
            |value| quote!(__rf::Some(#value)),
        );
        return quote!(__fields.link::<#ty>(#index).and_then(|__link| __link.or_else(|| #absent)));
    }
    fields::or_default(index, fields::read(item, field, index), default)
}

/// The value of a field that a response does not have.
fn unread(item: &Item<'_>, body: &Struct<'_>, field: &Field<'_>) -> TokenStream {
    let ty = field.ty();
    fields::default(item, body, field).unwrap_or_else(|| quote!(<#ty as __rf::Unread>::value()))
}
