//! The fields of a stand-in for `garde`'s derive.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Rule, Validated};
use crate::expand::runtime;
use crate::read::input::InputField;

pub(super) fn fields(validated: &Validated<'_>) -> TokenStream {
    let runtime = runtime(validated.input.item);
    let field = |declared: &InputField<'_>| {
        let InputField { ident, ty, .. } = declared;
        let mut rules = validated.passed_on(declared.field);
        for rule in validated.inherited(declared) {
            rules.push(match declared.optional {
                true => if_sent(rule, ty, &runtime),
                false => rule,
            });
        }

        // garde demands a rule or a `skip` of every field.
        if rules.is_empty() {
            rules.push(Rule(quote!(skip)));
        }
        quote!(#[garde(#(#rules),*)] #ident: #ty,)
    };
    validated.input.declared_fields().iter().map(field).collect()
}

/// A rule for a `ty`, as one for an `Option` of it that passes if nothing was sent.
///
/// Most of garde's rules do that by themselves. Its `inner` would do it for the rest, but cannot be
/// combined with `dive`, so `custom` and `required` get a closure instead.
fn if_sent(rule: Rule, ty: &TokenStream, runtime: &TokenStream) -> Rule {
    let on_what_was_sent = |check: TokenStream| {
        quote!(custom(|__sent: &#runtime::__private::Option<#ty>, __context| {
            __sent.as_ref().map_or(#runtime::__private::Ok(()), |__value| #check)
        }))
    };

    let arguments = rule.arguments();
    Rule(if rule.is("custom") {
        on_what_was_sent(quote!((#arguments)(__value, __context)))
    } else if rule.is("required") {
        on_what_was_sent(quote!(::garde::rules::required::apply(__value, ())))
    } else if rule.is("inner") {
        quote!(inner(#rule))
    } else if rule.is("if") {
        let rules = Rule::list(arguments).into_iter().map(|it| if_sent(it, ty, runtime));
        quote!(if(#(#rules),*))
    } else {
        rule.0
    })
}
