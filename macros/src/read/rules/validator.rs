//! The fields of a stand-in for `validator`'s derive.

use proc_macro2::TokenStream;
use quote::quote;
use syn::LitStr;

use super::{Rule, Validated};
use crate::expand::runtime;
use crate::read::input::InputField;

/// The derive's path, which follows a `#[validate(crate = "..")]`.
pub(super) fn derive(on_struct: &[Rule]) -> TokenStream {
    let renamed = on_struct.iter().find(|rule| rule.is("crate"));
    let path = renamed.and_then(|rule| syn::parse2::<LitStr>(rule.arguments()).ok()?.parse::<syn::Path>().ok());
    path.map_or_else(|| quote!(::validator::Validate), |path| quote!(#path::Validate))
}

pub(super) fn fields(validated: &Validated<'_>) -> TokenStream {
    let declared = validated.input.declared_fields();
    declared.iter().map(|it| field(validated, it)).collect()
}

/// The derive unwraps as many `Option`s as a field's type shows, and two rules need fewer than the
/// others when the input has added one. Nothing compiles the stand-in, so each of those gets the field
/// declared again, with a type that shows as many as it needs.
fn field(validated: &Validated<'_>, declared: &InputField<'_>) -> TokenStream {
    let (InputField { ident, ty, .. }, runtime) = (declared, runtime(validated.input.item));
    let mut rules = validated.passed_on(declared.field);
    let mut again = TokenStream::new();
    for rule in validated.inherited(declared) {
        if declared.optional && rule.is("required") {
            // It may be left out, but what is sent may not be null.
            let (function, message) = (quote!(#runtime::__private::validator_required), rule.arguments());
            again.extend(quote!(#[validate(custom(function = #function, #message))] #ident: Option<()>,));
        } else if declared.optional && rule.is("must_match") {
            // Both must be left out, or both be sent and equal.
            again.extend(quote!(#[validate(#rule)] #ident: (),));
        } else {
            rules.push(rule);
        }
    }

    // The derive refuses three `Option`s even in a field with no rule, unless it is skipped.
    let nests_all = validated.on_struct().iter().any(|rule| rule.is("nest_all_fields"));
    if rules.is_empty() && !nests_all {
        rules.push(Rule(quote!(skip)));
    }
    let ty = if declared.optional {
        quote!(Option<#ty>)
    } else {
        ty.clone()
    };
    quote!(#(#[validate(#rules)])* #ident: #ty, #again)
}
