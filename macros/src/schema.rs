//! Emits doc comments and JSON Schemas for OpenAPI, as const expressions of type `__rf::Schema`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Attribute, Meta};

use crate::model::{Field, Item, Role, Source, Struct};

pub(crate) fn of_item(item: &Item<'_>) -> Option<TokenStream> {
    let names = quote! {
        rust_name: __rf::Notes::name_of::<Self>,
        id_type: __rf::Notes::name_of::<<Self as __rf::ResourceType>::Id>,
    };
    is_wanted(item).then(|| notes(item.attrs, &names))
}

pub(crate) fn of_field(item: &Item<'_>, body: &Struct<'_>, field: &Field<'_>) -> Option<TokenStream> {
    if !is_wanted(item) {
        return None;
    }
    let (attrs, probe) = match &field.source {
        Source::Stored(syn::Field { attrs, ty, .. }) => (&attrs[..], Some(quote!(__rf::SchemaOf::<#ty>::NEW))),
        Source::Declared(_) => (&[][..], None),
        Source::Computed { ty: Some(ty), .. } => (&[][..], Some(quote!(__rf::SchemaOf::<#ty>::NEW))),
        Source::Computed { .. } => {
            // The method of a generic type may need bounds that its descriptor does not have.
            let (method, callable) = (
                &field.ident,
                !item.client && item.generics.type_params().next().is_none(),
            );
            (
                &[][..],
                callable.then(|| quote!(__rf::SchemaOf::returned(|__self: &Self| Self::#method(__self)))),
            )
        }
    };
    let mut members = TokenStream::new();
    let probe = probe.filter(|_| !matches!(field.role, Role::Relationship(_)));
    // A `with` function changes the JSON, so that the type's own schema would be wrong.
    let written = probe
        .as_ref()
        .filter(|_| field.serialize_with.is_none() && !field.write_only);
    let read = probe
        .as_ref()
        .filter(|_| field.deserialize_with.is_none() && !field.read_only);
    members.extend(written.map(|probe| quote!(written: || #probe.schema(),)));
    members.extend(read.map(|probe| quote!(read: || #probe.schema(),)));
    if !field.read_only && !field.storage.db_default && field.default.is_none() && body.default.is_none() {
        let optional = read.map_or(quote!(false), |probe| quote!(#probe.is_option()));
        members.extend(quote!(optional: || #optional,));
    }
    Some(notes(attrs, &members))
}

fn is_wanted(item: &Item<'_>) -> bool {
    cfg!(feature = "openapi") && !item.has_errors
}

fn notes(attrs: &[Attribute], members: &TokenStream) -> TokenStream {
    let doc = attrs.iter().filter_map(|attr| match &attr.meta {
        Meta::NameValue(doc) if doc.path.is_ident("doc") => Some(&doc.value),
        _ => None,
    });
    quote!(__rf::Schema::new(const {
        use __rf::NoSchema as _;
        &__rf::Notes { doc: &[#(#doc),*], #members ..__rf::Notes::NONE }
    }))
}
