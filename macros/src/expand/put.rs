//! Emits the statement that writes one attribute.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};

use crate::model::Field;

/// The statement that writes `value`, a reference, as this field if it is selected.
pub(crate) fn put(field: &Field<'_>, index: usize, value: &TokenStream) -> TokenStream {
    let key = field.key();
    let place = quote!(__members, #index, #key);

    if let Some(function) = &field.serialize_with {
        // The name is only a hint. The runtime sees from the function's type whether it is time's.
        if any_name(function.to_token_stream(), &|name| name == "rfc3339") {
            return quote!(__members.put_with(#index, #key, |mut __serializer| {
                use __rf::NoShortcut as _;
                let (__value, __with) = (#value, #function);
                __rf::ValueOf(__value)
                    .by_shortcut_for(&__with, &mut __serializer)
                    .unwrap_or_else(|| __with(__value, __serializer))
            }););
        }
        return quote!(__members.put_with(#index, #key, |__serializer| #function(#value, __serializer)););
    }

    let ty = field
        .ty()
        .map_or_else(|| quote_spanned!(field.ident.span()=> _), |ty| quote!(#ty));
    if field.is_link() {
        return quote!(<#ty as __rf::LinkValue>::put(#value, #place););
    }
    if !any_name(ty.clone(), &may_have_shortcut) {
        return quote!(<#ty as __rf::Attribute>::put(#value, #place););
    }
    quote!({
        use __rf::NoShortcut as _;
        let __value = #value;
        if !__rf::ValueOf(__value).by_shortcut(#place) {
            <#ty as __rf::Attribute>::put(__value, #place);
        }
    })
}

/// Asking for a shortcut takes the compiler time, so a type that has only these names is not asked. If a
/// program gives one of them another meaning, it loses nothing but speed.
fn may_have_shortcut(name: &str) -> bool {
    const ORDINARY: [&str; 21] = [
        "Box", "Cow", "Option", "String", "Vec", "bool", "char", "f32", "f64", "i8", "i16", "i32", "i64", "isize",
        "static", "str", "u8", "u16", "u32", "u64", "usize",
    ];
    !ORDINARY.contains(&name)
}

fn any_name(tokens: TokenStream, is_sought: &dyn Fn(&str) -> bool) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Ident(name) => is_sought(&name.to_string()),
        TokenTree::Group(group) => any_name(group.stream(), is_sought),
        _ => false,
    })
}
