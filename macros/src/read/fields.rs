//! The pieces that responses and inputs share. Each expression that reads is an `Option`, which is
//! `None` once a fault was reported.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::bounds::has_word;
use crate::expand::related::related_type;
use crate::expand::self_type::without_self;
use crate::model::{DefaultValue, Field, Item, Struct};

/// Reads a field that holds a value or ids, as the type that the struct gives it.
pub(super) fn read(item: &Item<'_>, field: &Field<'_>, index: usize) -> TokenStream {
    let ty = without_self(item, field.ty());
    match (field.relationship(), &field.deserialize_with) {
        (Some(relationship), _) => match &relationship.keys_of {
            Some(_) => {
                let target = related_type(item, field);
                quote!(__fields.keys::<#ty, #target, _>(#index))
            }
            None => quote!(__fields.related::<#ty>(#index)),
        },
        (None, Some(function)) => {
            let function = without_self(item, function);
            quote!(__fields.value_with::<#ty>(#index, |__value| #function(__value)))
        }
        // The names only save the compiler from asking of every type. One behind an alias loses nothing but speed.
        (None, None) if has_word(&ty, "DateTime") || has_word(&ty, "Timestamp") => quote!({
            use __rf::NoReadShortcut as _;
            __fields.value_by::<#ty>(#index, __rf::ReadShortcut::<#ty>::read)
        }),
        (None, None) => quote!(__fields.value::<#ty>(#index)),
    }
}

/// The field's default, or else the struct's, as a plain value.
pub(super) fn default(item: &Item<'_>, body: &Struct<'_>, field: &Field<'_>) -> Option<TokenStream> {
    let (ident, ty) = (&field.ident, field.ty());
    let value = match (&field.default, &body.default) {
        (Some(DefaultValue::Function(function)), _) => quote!(#function()),
        (Some(DefaultValue::Trait), _) => quote!(<#ty as __rf::Default>::default()),
        (None, Some(DefaultValue::Function(function))) => quote!(#function().#ident),
        (None, Some(DefaultValue::Trait)) => quote!(<Self as __rf::Default>::default().#ident),
        (None, None) => return None,
    };
    Some(without_self(item, value))
}

pub(super) fn or_default(index: usize, read: TokenStream, default: Option<TokenStream>) -> TokenStream {
    match default {
        Some(default) => quote!(if __fields.has(#index) { #read } else { __rf::Some(#default) }),
        None => read,
    }
}

/// Each flattened group, with the index of its first field.
pub(super) fn groups<'a, 'f>(item: &Item<'_>, body: &'a Struct<'f>) -> Vec<(TokenStream, &'a Field<'f>)> {
    let own = body.described().count();
    let mut next = quote!(#own);
    let indexed = body.flattened().map(|field| {
        let (ty, first) = (without_self(item, field.ty()), next.clone());
        next.extend(quote!(+ <#ty as __rf::Flatten>::GROUP.len));
        (first, field)
    });
    indexed.collect()
}

/// The index that the alias `__name` stands for. `groups` are first indices and `ReadGroup` types.
pub(super) fn alias(body: &Struct<'_>, groups: &[(TokenStream, TokenStream)]) -> TokenStream {
    let arms = body
        .described()
        .filter(|(_, field)| !field.aliases.is_empty())
        .map(|(index, field)| {
            let aliases = &field.aliases;
            quote!(#(#aliases)|* => __rf::Some(#index),)
        });
    let groups = groups.iter().map(
        |(first, ty)| quote!(.or_else(|| <#ty as __rf::ReadGroup>::alias(__name).map(|__index| __index + #first))),
    );
    quote!(#[allow(unreachable_patterns)] match __name { #(#arms)* _ => __rf::None #(#groups)* })
}

/// Reads every field before it gives up on any, so that all faults are found.
pub(super) fn construct(fields: &[(Ident, TokenStream)]) -> TokenStream {
    let (idents, reads): (Vec<_>, Vec<_>) = fields.iter().map(|(ident, read)| (ident, read)).unzip();
    let locals: Vec<_> = (0..fields.len()).map(|index| format_ident!("__field{index}")).collect();
    quote!(#(let #locals = #reads;)* __rf::Some(Self { #(#idents: #locals?),* }))
}

/// The items of `Read`, around a body that has `__reader` and `__place`.
pub(super) fn read_items(resource: &TokenStream, body: &TokenStream) -> TokenStream {
    quote! {
        #[inline]
        fn target() -> &'static __rf::Descriptor {
            <#resource as __rf::ResourceType>::descriptor()
        }

        fn read<'__a>(__reader: &mut __rf::Reader<'__a>, __place: __rf::Place<'__a>) -> __rf::Option<Self> {
            #body
        }
    }
}

/// The body of `Read::read` for a struct. `open` is the method of `Reader` that opens it.
pub(super) fn opened(open: &TokenStream, alias: &TokenStream, construct: &TokenStream) -> TokenStream {
    quote! {
        let mut __opened = __reader.#open(__place, <Self as __rf::Read>::target(), |__name| { #alias });
        let __fields = __opened.as_mut()?;
        __fields.gather_all();
        #construct
    }
}

/// The items of `ReadGroup`.
pub(super) fn group_items(alias: &TokenStream, construct: &TokenStream) -> TokenStream {
    quote! {
        fn read(__fields: &mut __rf::Fields<'_, '_>) -> __rf::Option<Self> {
            #construct
        }

        fn alias(__name: &__rf::str) -> __rf::Option<__rf::usize> {
            #alias
        }
    }
}
