//! Splits `#[name(a, b = c, d(e))]` into options, and reads their values.

use proc_macro2::{Delimiter, Ident, Spacing, TokenStream, TokenTree};
use syn::parse::{Parse, Parser};
use syn::punctuated::Punctuated;
use syn::{Attribute, LitStr, Meta, Token};

use crate::errors::{Errors, advice};

pub(super) struct Opt {
    pub ident: Ident,
    pub name: String,
    pub value: Value,
}

pub(super) enum Value {
    None,
    Assigned(TokenStream),
    List(TokenStream),
}

/// The options of every attribute named `attribute`.
pub(super) fn of(attrs: &[Attribute], attribute: &str, errors: &mut Errors) -> Vec<Opt> {
    let mut options = Vec::new();
    for attr in attrs.iter().filter(|attr| attr.path().is_ident(attribute)) {
        match &attr.meta {
            Meta::List(list) => options.extend(split(list.tokens.clone(), errors)),
            other => errors.at(other, format!("options go in parentheses: `#[{attribute}(...)]`")),
        }
    }
    options
}

pub(super) fn split(tokens: TokenStream, errors: &mut Errors) -> Vec<Opt> {
    at_commas(tokens).into_iter().filter_map(|piece| option(piece, errors)).collect()
}

/// The pieces between commas. A comma in a type's angle brackets is not one.
pub(super) fn at_commas(tokens: TokenStream) -> Vec<Vec<TokenTree>> {
    let mut pieces = vec![Vec::new()];
    let (mut depth, mut after_minus) = (0_usize, false);
    for token in tokens {
        let punct = if let TokenTree::Punct(punct) = &token { Some((punct.as_char(), punct.spacing())) } else { None };
        match punct {
            Some((',', _)) if depth == 0 => {
                pieces.push(Vec::new());
                continue;
            }
            Some(('<', _)) => depth += 1,
            Some(('>', _)) if !after_minus => depth = depth.saturating_sub(1),
            _ => {}
        }
        after_minus = punct == Some(('-', Spacing::Joint));
        if let Some(piece) = pieces.last_mut() {
            piece.push(token);
        }
    }
    pieces.retain(|piece| !piece.is_empty());
    pieces
}

fn option(piece: Vec<TokenTree>, errors: &mut Errors) -> Option<Opt> {
    let (ident, value) = match piece.as_slice() {
        // A fragment from `macro_rules!` arrives in an invisible group.
        [TokenTree::Group(group), rest @ ..] if group.delimiter() == Delimiter::None => {
            return option(group.stream().into_iter().chain(rest.iter().cloned()).collect(), errors);
        }
        [TokenTree::Ident(ident)] => (ident, Value::None),
        [TokenTree::Ident(ident), TokenTree::Group(list)] => (ident, Value::List(list.stream())),
        [TokenTree::Ident(ident), TokenTree::Punct(equals), value @ ..] if equals.as_char() == '=' => {
            (ident, Value::Assigned(value.iter().cloned().collect()))
        }
        _ => {
            let tokens: TokenStream = piece.into_iter().collect();
            errors.at(tokens, "expected an option: `name`, `name = value` or `name(...)`, with commas between");
            return None;
        }
    };
    Some(Opt { ident: ident.clone(), name: ident.to_string(), value })
}

/// Reports an option that is given twice, unless it is one of `repeatable`.
pub(super) fn refuse_repeats(options: &[Opt], repeatable: &[&str], errors: &mut Errors) {
    for (index, option) in options.iter().enumerate() {
        if !repeatable.contains(&&*option.name) && options[..index].iter().any(|earlier| earlier.name == option.name) {
            errors.at(&option.ident, format!("`{}` is given twice: remove one", option.name));
        }
    }
}

impl Opt {
    /// An option that takes no value. It counts as set either way.
    pub(super) fn flag(&self, errors: &mut Errors) -> bool {
        if !matches!(self.value, Value::None) {
            errors.at(&self.ident, format!("`{0}` takes no value: write just `{0}`", self.name));
        }
        true
    }

    /// The value after `=`. `example` shows a valid one.
    pub(super) fn assigned<T: Parse>(&self, example: &str, errors: &mut Errors) -> Option<T> {
        let message = || format!("expected `{} = {example}`", self.name);
        match &self.value {
            Value::Assigned(tokens) if !tokens.is_empty() => {
                syn::parse2(tokens.clone()).map_err(|_| errors.at(tokens, message())).ok()
            }
            _ => {
                errors.at(&self.ident, message());
                None
            }
        }
    }

    pub(super) fn string(&self, errors: &mut Errors) -> Option<LitStr> {
        self.assigned("\"...\"", errors)
    }

    /// Rust code in a string, as serde takes paths.
    pub(super) fn code<T: Parse>(&self, what: &str, errors: &mut Errors) -> Option<T> {
        let literal = self.string(errors)?;
        literal.parse().map_err(|_| errors.at(&literal, format!("expected {what} in the string"))).ok()
    }

    /// What is in the parentheses. `example` shows a valid inside.
    pub(super) fn list(&self, example: &str, errors: &mut Errors) -> Option<TokenStream> {
        if let Value::List(tokens) = &self.value {
            return Some(tokens.clone());
        }
        errors.at(&self.ident, format!("expected `{}({example})`", self.name));
        None
    }

    /// Reports it as unknown. `elsewhere` lists the options of another place, and names that place.
    pub(super) fn unknown(&self, valid: &[&str], elsewhere: (&[&str], &str), errors: &mut Errors) {
        let name = &*self.name;
        let message = if elsewhere.0.contains(&name) {
            format!("`{name}` belongs on {}: move it there", elsewhere.1)
        } else {
            format!("unknown option `{name}`: {}", advice(name, valid))
        };
        errors.at(&self.ident, message);
    }
}

/// The predicates in a `bound = "..."`.
pub(super) fn predicates(literal: &LitStr, errors: &mut Errors) -> Option<Vec<syn::WherePredicate>> {
    let parsed = literal.parse_with(Punctuated::<_, Token![,]>::parse_terminated);
    let message = "expected bounds in the string, such as \"T: Serialize\"";
    parsed.map(Vec::from_iter).map_err(|_| errors.at(literal, message)).ok()
}

/// Names between commas.
pub(super) fn idents(tokens: &TokenStream, errors: &mut Errors) -> Option<Vec<Ident>> {
    let parsed = Punctuated::<Ident, Token![,]>::parse_terminated.parse2(tokens.clone());
    parsed.map(Vec::from_iter).map_err(|_| errors.at(tokens, "expected the names of fields")).ok()
}
