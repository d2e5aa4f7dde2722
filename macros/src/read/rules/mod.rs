//! Makes the derives of the `validator` and `garde` crates work on an input, and hands them its rules.
//!
//! `validator` recognises an optional field only by the bare word `Option`, which generated code cannot
//! use, because the user may have a type of that name. So the derive is not put on the input but on a
//! *stand-in*: a struct with the input's name and fields, inside an anonymous const, that an attribute
//! discards as soon as the derive has seen it. Its types are never resolved, and the name in the derive's
//! `impl` then means the real input.

mod garde;
mod validator;
mod warnings;

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{Attribute, Meta};

pub(super) use self::warnings::unreached;
use super::input::{Input, InputField};
use crate::expand::runtime;
use crate::expand::self_type::without_self;
use crate::model::{Checker, Field, Role, Source};

/// One rule, such as `email` or `length(min = 1)`. It is not parsed further than its name.
#[derive(Clone)]
struct Rule(TokenStream);

impl Rule {
    fn is(&self, name: &str) -> bool {
        matches!(self.0.clone().into_iter().next(), Some(TokenTree::Ident(first)) if first == name)
    }

    /// What is in its parentheses, or after its `=`.
    fn arguments(&self) -> TokenStream {
        match self.0.clone().into_iter().nth(1) {
            Some(TokenTree::Group(list)) if list.delimiter() == Delimiter::Parenthesis => list.stream(),
            _ => self.0.clone().into_iter().skip(2).collect(),
        }
    }

    /// Splits a list at its commas.
    fn list(tokens: TokenStream) -> Vec<Self> {
        let tokens: Vec<_> = tokens.into_iter().collect();
        let pieces = tokens.split(|token| matches!(token, TokenTree::Punct(comma) if comma.as_char() == ','));
        pieces
            .filter(|piece| !piece.is_empty())
            .map(|piece| Self(piece.iter().cloned().collect()))
            .collect()
    }

    /// The rules in a struct's or a field's own attributes.
    fn written(attrs: &[Attribute], checker: Checker) -> Vec<Self> {
        let lists = attrs.iter().filter_map(|attr| match &attr.meta {
            Meta::List(list) if list.path.is_ident(checker.attribute()) => Some(list.tokens.clone()),
            _ => None,
        });
        lists.flat_map(Self::list).collect()
    }

    /// What is listed in each attribute of this name that `input(..)` and its like pass on.
    fn passed_on(attributes: &[TokenStream], name: &str) -> Vec<Self> {
        let attributes = attributes.iter().cloned().map(Self).filter(|it| it.is(name));
        attributes.flat_map(|it| Self::list(it.arguments())).collect()
    }

    fn names_validate(&self) -> bool {
        matches!(self.0.clone().into_iter().last(), Some(TokenTree::Ident(last)) if last == "Validate")
    }
}

impl ToTokens for Rule {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.0.to_tokens(tokens);
    }
}

/// An input that is validated.
pub(super) struct Validated<'a> {
    input: &'a Input<'a>,
    checker: Checker,
    /// The path of the derive, if the user passed it on.
    derive: Option<Rule>,
}

impl<'a> Validated<'a> {
    pub(super) fn of(input: &'a Input<'a>) -> Option<Self> {
        let passed_on = input.passed_on(&input.body.passed_on);
        let derive = Rule::passed_on(passed_on, "derive")
            .into_iter()
            .find(Rule::names_validate);

        // Both crates call their derive `Validate`, so an imported one is told by its attributes.
        let guessed = || {
            let on_fields = input.body.fields.iter().flat_map(|it| input.passed_on(&it.passed_on));
            let mut attributes = on_fields.chain(passed_on).cloned().map(Rule).chain(derive.clone());
            let is_garde = attributes.any(|it| it.is("garde") || it.0.to_string().starts_with(":: garde"));
            derive
                .as_ref()
                .map(|_| if is_garde { Checker::Garde } else { Checker::Validator })
        };
        let checker = input.body.checker.or_else(guessed)?;
        Some(Self { input, checker, derive })
    }

    /// Whether the rules on the resource's fields are the input's too.
    fn inherits(&self) -> bool {
        self.input.body.checker.is_some()
    }

    /// Whether the derive goes on a stand-in. One that was passed on stays where it is, if it works there.
    pub(super) fn has_stand_in(&self) -> bool {
        let has_options = || self.input.declared_fields().iter().any(|field| field.optional);
        self.inherits() || (self.checker == Checker::Validator && has_options())
    }

    /// The attributes of the input itself, when the derive has moved to the stand-in.
    pub(super) fn attributes_left(&self) -> TokenStream {
        let (input, runtime) = (self.input, runtime(self.input.item));
        let attributes = input.passed_on(&input.body.passed_on).iter().map(|attribute| {
            let attribute = Rule(attribute.clone());
            if !attribute.is("derive") {
                return attribute.0;
            }
            let derives = Rule::list(attribute.arguments());
            let others = derives.iter().filter(|derive| !derive.names_validate());
            quote!(derive(#(#others),*))
        });
        // The rules that were passed on stay on the input too, since schemars reads them.
        quote!(#[derive(#runtime::__private::AllowRules)] #(#[#attributes])*)
    }

    pub(super) fn stand_in(&self) -> TokenStream {
        let (input, runtime) = (self.input, runtime(self.input.item));
        if input.item.has_errors {
            return TokenStream::new();
        }

        let on_struct = self.on_struct();
        let (derive, fields) = match self.checker {
            Checker::Validator => (validator::derive(&on_struct), validator::fields(self)),
            Checker::Garde => (quote!(::garde::Validate), garde::fields(self)),
        };
        let derive = self.derive.as_ref().map_or(derive, |passed_on| passed_on.0.clone());

        let (name, ident, generics, bounds) = (self.name(), input.ident, input.item.generics, input.declared_bounds());
        quote! {
            #[allow(deprecated)]
            const _: () = {
                #[derive(#derive)]
                #[#runtime::__private::discard]
                #(#[#name(#on_struct)])*
                struct #ident #generics where #bounds { #fields }
            };
        }
    }

    /// The expression that runs the rules.
    fn run(&self) -> TokenStream {
        let needs_context = self.on_struct().iter().any(|rule| rule.is("context"));
        match self.checker {
            _ if needs_context || !self.checker.is_enabled() || self.input.item.has_errors => {
                quote!(__rf::rules_out_of_reach::<Self, __Caller>())
            }
            Checker::Validator => quote!(__rf::by_validator(self)),
            Checker::Garde => quote!(__rf::by_garde(self)),
        }
    }

    /// Whether the program has told the crate to look into this flattened group, or to skip it.
    fn decides_for(&self, group: &Field<'_>) -> bool {
        let mut rules = [self.passed_on(group), self.on_struct()].concat();
        if let (Source::Stored(stored), true) = (&group.source, self.inherits()) {
            rules.extend(Rule::written(&stored.attrs, self.checker));
            rules.extend(Rule::written(self.input.item.attrs, self.checker));
        }
        let decides = |rule: &Rule| {
            ["nested", "nest_all_fields", "dive", "skip"]
                .iter()
                .any(|it| rule.is(it))
        };
        rules.iter().any(decides)
    }

    fn name(&self) -> Ident {
        quote::format_ident!("{}", self.checker.attribute())
    }

    /// The settings and rules of the whole input.
    fn on_struct(&self) -> Vec<Rule> {
        let input = self.input;
        let mut rules = Rule::passed_on(input.passed_on(&input.body.passed_on), self.checker.attribute());
        if self.inherits() {
            let written = Rule::written(input.item.attrs, self.checker);
            rules.extend(
                written
                    .into_iter()
                    .filter(|rule| !is_about_the_resource(rule) && !rule.is("nest_all_fields")),
            );
        }
        rules
    }

    /// The rules that were passed on to this field. They are written for the input's type, and are left as they are.
    fn passed_on(&self, field: &Field<'_>) -> Vec<Rule> {
        Rule::passed_on(self.input.passed_on(&field.passed_on), self.checker.attribute())
    }

    /// The rules that this field takes from the resource's.
    fn inherited(&self, declared: &InputField<'_>) -> Vec<Rule> {
        let field = declared.field;
        // A patch's id says which resource is meant, and changes nothing.
        let is_set = !(self.input.patch && matches!(field.role, Role::Id));
        let (Source::Stored(stored), true) = (&field.source, self.inherits() && is_set) else {
            return Vec::new();
        };

        let mut rules = Rule::written(&stored.attrs, self.checker);
        let nests_all = Rule::written(self.input.item.attrs, self.checker)
            .iter()
            .any(|rule| rule.is("nest_all_fields"));
        if nests_all && !rules.iter().any(|rule| rule.is("skip") || rule.is("nested")) {
            rules.push(Rule(quote!(nested)));
        }

        // The input has only the ids of related resources, so there is nothing to look into.
        let holds_ids = field.relationship().is_some();
        rules.retain(|rule| !(rule.is("skip") || holds_ids && (rule.is("nested") || rule.is("dive"))));
        rules
            .into_iter()
            .map(|rule| Rule(without_self(self.input.item, rule)))
            .collect()
    }
}

/// The method of `Object` by which `Api::validate` runs an input's rules, and those of its flattened groups.
pub(super) fn violations(input: &Input<'_>, validated: Option<&Validated<'_>>) -> Option<TokenStream> {
    let is_left_to_us =
        |group: &Field<'_>| !input.item.has_errors && !validated.is_some_and(|it| it.decides_for(group));
    let groups = input.groups().map(|(_, group)| group).filter(|it| is_left_to_us(it));
    let of_groups = groups.map(|Field { ident, .. }| {
        let name = ident.to_string();
        quote!(__rf::Violation::inside(#name, __rf::Object::violations::<__Caller>(&self.#ident)))
    });

    let all = validated.map(Validated::run).into_iter().chain(of_groups);
    let all = all.reduce(|earlier, later| quote!(__rf::Violation::join(#earlier, #later)))?;
    Some(quote!(fn violations<__Caller>(&self) -> __rf::Vec<__rf::Violation> { #all }))
}

/// Whether it is a rule on the struct whose function takes the whole resource, which an input is not.
fn is_about_the_resource(rule: &Rule) -> bool {
    rule.is("schema") || rule.is("custom")
}

/// Lets a validation error, which has Rust names, be traced to the input's fields.
pub(super) fn rust_fields(input: &Input<'_>) -> Option<TokenStream> {
    if !Checker::any_is_enabled() {
        return None;
    }
    // The crates keep the `r#` of a raw identifier in their paths.
    let mut arms = Vec::new();
    if !input.item.has_errors {
        arms.extend(input.id().map(|id| (id, quote!(Id))));
        arms.extend(input.fields().map(|(index, Field { ident, .. })| {
            let debug = quote!(__rf::MaybeDebug(&self.#ident).as_debug());
            (ident.clone(), quote!(Value(#index, #debug)))
        }));
        arms.extend(
            input
                .groups()
                .map(|(first, Field { ident, .. })| (ident.clone(), quote!(Group(#first, &self.#ident)))),
        );
    }

    let (names, found): (Vec<_>, Vec<_>) = arms.into_iter().map(|(name, it)| (name.to_string(), it)).unzip();
    let header = input.header(&quote!(RustFields));
    Some(quote!(#header {
        fn rust_field(&self, __name: &__rf::str) -> __rf::Option<__rf::RustField<'_>> {
            use __rf::NotDebug as _;
            match __name { #(#names => __rf::Some(__rf::RustField::#found),)* _ => __rf::None }
        }
    }))
}
