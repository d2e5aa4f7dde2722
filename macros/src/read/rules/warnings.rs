//! Warns of a rule on a resource that reaches neither of its inputs, and so checks no request.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;

use super::{Rule, is_about_the_resource};
use crate::model::{Checker, Item, PassedOn, Source, Struct};
use crate::read::input::is_writable;

pub(crate) fn unreached(item: &Item<'_>, body: &Struct<'_>) -> TokenStream {
    if (body.create.is_none() && body.patch.is_none()) || body.keeps_rules_to_itself || item.has_errors {
        return TokenStream::new();
    }
    let warnings = [Checker::Validator, Checker::Garde].map(|checker| match body.checker {
        Some(chosen) if chosen == checker => on_struct(item, body, checker),
        _ => on_fields(body, checker),
    });
    warnings.into_iter().flatten().collect()
}

/// Finds a rule of a crate that the struct's option does not name. One warning is enough, since one option
/// mends them all.
fn on_fields(body: &Struct<'_>, checker: Checker) -> Option<TokenStream> {
    let rule = body.fields.iter().find_map(|field| {
        let Source::Stored(stored) = field.source else {
            return None;
        };
        let has_chosen_rules = body
            .checker
            .is_some_and(|it| !Rule::written(&stored.attrs, it).is_empty());
        let is_unchecked = is_writable(field) && !has_chosen_rules && inputs_own(&field.passed_on, checker).is_empty();
        let mut rules = Rule::written(&stored.attrs, checker).into_iter();
        rules.find(|rule| is_unchecked && !rule.is("skip"))
    })?;

    let name = checker.crate_name();
    let note = match body.checker.map(Checker::crate_name) {
        Some(chosen) => format!(
            "this rule checks no request, since it is {name}'s and the struct has `validate = {chosen}`: \
             write it as a rule of {chosen}, or change the option"
        ),
        None => format!(
            "this rule checks no request, since the create and patch types do not have it: add \
             `#[resource(validate = {name})]` to the struct, or `validate = false` if that is meant"
        ),
    };
    Some(warning(rule.span(), &note))
}

fn on_struct(item: &Item<'_>, body: &Struct<'_>, checker: Checker) -> Option<TokenStream> {
    if inputs_own(&body.passed_on, checker).iter().any(is_about_the_resource) {
        return None;
    }
    let rule = Rule::written(item.attrs, checker)
        .into_iter()
        .find(is_about_the_resource)?;

    let note = format!(
        "this rule checks no request, since its function takes the resource: give the create or patch type \
         one of its own, with `#[resource(create_attr({}(..)))]` or `patch_attr`",
        checker.attribute()
    );
    Some(warning(rule.span(), &note))
}

fn inputs_own(passed_on: &PassedOn, checker: Checker) -> Vec<Rule> {
    let both = [&passed_on.create, &passed_on.patch].into_iter();
    both.flat_map(|attributes| Rule::passed_on(attributes, checker.attribute()))
        .collect()
}

/// A derive cannot emit a warning on stable Rust, but it can use something deprecated.
fn warning(span: Span, note: &str) -> TokenStream {
    let usage = quote_spanned!(span=> RULE_NOT_ON_INPUTS);
    quote!(const _: () = {
        #[deprecated(note = #note)]
        const RULE_NOT_ON_INPUTS: () = ();
        #usage
    };)
}
