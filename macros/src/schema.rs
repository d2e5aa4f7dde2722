//! Emits doc comments and JSON Schemas for OpenAPI, as const expressions of type `__rf::Schema`.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Attribute, ExprPath, Meta};

use crate::expand::column::may_borrow;
use crate::model::{Field, Item, Role, Source, Struct};

pub(crate) fn of_item(item: &Item<'_>) -> Option<TokenStream> {
    let names = quote! {
        rust_name: __rf::SchemaDocs::name_of::<Self>,
        id_type: __rf::SchemaDocs::name_of::<<Self as __rf::ResourceType>::Id>,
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
            let owner = if body.is_model_ex { quote!(Model) } else { quote!(Self) };
            (
                &[][..],
                callable.then(|| quote!(__rf::SchemaOf::returned(|__self: &#owner| #owner::#method(__self)))),
            )
        }
    };
    let mut members = TokenStream::new();
    let probe = probe.filter(|_| !matches!(field.role, Role::Relationship(_)));
    let own = probe.as_ref().map(|probe| match field.ty() {
        Some(ty) if !may_borrow(item, ty) => quote!(#probe.schema()),
        _ => quote!(#probe.borrowed_schema()),
    });
    let by_function = probe.as_ref().and_then(|probe| by_function(item, field, probe));

    // A `with` function changes the JSON, so that the type's own schema would be wrong.
    let written = match field.serialize_with {
        _ if field.write_only => None,
        Some(_) => by_function.as_ref(),
        None => own.as_ref(),
    };
    let read = match field.deserialize_with {
        _ if field.read_only => None,
        Some(_) => by_function.as_ref().filter(|_| has_one_module(field)),
        None => own.as_ref(),
    };
    members.extend(written.map(|schema| quote!(written: || #schema,)));
    members.extend(read.map(|schema| quote!(read: || #schema,)));
    if !field.read_only && !field.storage.db_default && field.default.is_none() && body.default.is_none() {
        let probe = probe.filter(|_| field.deserialize_with.is_none());
        let optional = probe.map_or(quote!(false), |probe| quote!(#probe.is_option()));
        members.extend(quote!(optional: || #optional,));
    }
    Some(notes(attrs, &members))
}

/// The schema of what the field's `serialize_with` function writes, if the descriptor can call that.
///
/// The function of a generic type may need bounds that its descriptor does not have, and a module for a
/// field that is never written need not have one.
fn by_function(item: &Item<'_>, field: &Field<'_>, probe: &TokenStream) -> Option<TokenStream> {
    let function = field.serialize_with.as_ref()?;
    let is_callable = item.generics.params.is_empty() && !item.client && !field.write_only;
    is_callable.then(|| quote!(#probe.schema_with(|__value, __serializer| #function(__value, __serializer))))
}

/// Whether one `with` module both writes and reads the field, so that it reads what it writes.
fn has_one_module(field: &Field<'_>) -> bool {
    let module = |function: &Option<ExprPath>, name: &str| {
        let path = function.as_ref()?.to_token_stream().to_string().replace(' ', "");
        path.strip_suffix(name).map(str::to_owned)
    };
    let writes = module(&field.serialize_with, "::serialize");
    writes.is_some() && writes == module(&field.deserialize_with, "::deserialize")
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
        &__rf::SchemaDocs { doc: &[#(#doc),*], #members ..__rf::SchemaDocs::NONE }
    }))
}
