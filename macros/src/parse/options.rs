//! Splits `#[name(a, b = c, d(e))]` into options, and reads their values.

use proc_macro2::{Delimiter, Ident, Spacing, TokenStream, TokenTree};
use quote::ToTokens;
use syn::parse::{Parse, Parser};
use syn::punctuated::Punctuated;
use syn::{Attribute, LitStr, Meta, Token};

use crate::errors::{Errors, advice, nearest};
use crate::model::DefaultValue;

pub(super) struct Opt {
    pub ident: Ident,
    pub name: String,
    pub value: Value,
    /// Whether `name` is only what a misspelling seems to mean. Nothing more is reported about it.
    pub guessed: bool,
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
    at_commas(tokens)
        .into_iter()
        .filter_map(|piece| option(piece, errors))
        .collect()
}

/// The pieces between commas. A comma in a type's angle brackets is not one.
pub(super) fn at_commas(tokens: TokenStream) -> Vec<Vec<TokenTree>> {
    let mut pieces = vec![Vec::new()];
    let (mut depth, mut after_minus) = (0_usize, false);
    for token in tokens {
        let punct = if let TokenTree::Punct(punct) = &token {
            Some((punct.as_char(), punct.spacing()))
        } else {
            None
        };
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
        [TokenTree::Ident(ident), TokenTree::Group(list)] if list.delimiter() == Delimiter::Parenthesis => {
            (ident, Value::List(list.stream()))
        }
        [TokenTree::Ident(ident), TokenTree::Punct(equals), value @ ..] if equals.as_char() == '=' => {
            (ident, Value::Assigned(value.iter().cloned().collect()))
        }
        _ => {
            let tokens: TokenStream = piece.into_iter().collect();
            errors.at(
                tokens,
                "expected an option: `name`, `name = value` or `name(...)`, with commas between",
            );
            return None;
        }
    };
    Some(Opt {
        ident: ident.clone(),
        name: ident.to_string(),
        value,
        guessed: false,
    })
}

/// Reports each option that is not `valid`. A near miss is kept as what it seems to mean, so that the
/// code which relies on it still compiles. Returns false if another had to be dropped.
///
/// `elsewhere` lists the options of another place, and names that place.
pub(super) fn keep_known(
    options: &mut Vec<Opt>,
    valid: &[&str],
    elsewhere: (&[&str], &str),
    errors: &mut Errors,
) -> bool {
    let given = options.len();
    options.retain_mut(
        |Opt {
             ident, name, guessed, ..
         }| {
            if valid.contains(&&**name) {
                return true;
            }
            if elsewhere.0.contains(&&**name) {
                errors.at(ident, format!("`{name}` belongs on {}: move it there", elsewhere.1));
                return false;
            }
            errors.at(ident, format!("unknown option `{name}`: {}", advice(name, valid)));
            nearest(name, valid)
                .map(|meant| (*name, *guessed) = (meant.to_owned(), true))
                .is_some()
        },
    );
    options.len() == given
}

/// Reports an option that is given twice, unless it is one of `repeatable`.
pub(super) fn refuse_repeats(options: &[Opt], repeatable: &[&str], errors: &mut Errors) {
    for (index, option) in options.iter().enumerate() {
        if !repeatable.contains(&&*option.name) && options[..index].iter().any(|earlier| earlier.name == option.name) {
            option.report(
                &option.ident,
                format!("`{}` is given twice: remove one", option.name),
                errors,
            );
        }
    }
}

impl Opt {
    fn report(&self, tokens: impl ToTokens, message: String, errors: &mut Errors) {
        if !self.guessed {
            errors.at(tokens, message);
        }
    }

    /// An option that takes no value. It counts as set either way.
    pub(super) fn flag(&self, errors: &mut Errors) -> bool {
        if !matches!(self.value, Value::None) {
            self.report(
                &self.ident,
                format!("`{0}` takes no value: write just `{0}`, or remove it", self.name),
                errors,
            );
        }
        true
    }

    fn parsed<T: Parse>(&self) -> Option<T> {
        let Value::Assigned(tokens) = &self.value else {
            return None;
        };
        syn::parse2(tokens.clone()).ok()
    }

    /// The value after `=`. `example` shows a valid one.
    pub(super) fn assigned<T: Parse>(&self, example: &str, errors: &mut Errors) -> Option<T> {
        self.parsed().or_else(|| {
            let hint = if self.parsed::<LitStr>().is_some() {
                ", without quotes"
            } else {
                ""
            };
            let message = format!("expected `{} = {example}`{hint}", self.name);
            match &self.value {
                Value::Assigned(tokens) if !tokens.is_empty() => self.report(tokens, message, errors),
                _ => self.report(&self.ident, message, errors),
            }
            None
        })
    }

    /// The name of a type to declare. One in quotes is reported and still declared.
    pub(super) fn type_name(&self, errors: &mut Errors) -> Option<Ident> {
        self.assigned("NameOfTheType", errors)
            .or_else(|| self.parsed::<LitStr>()?.parse().ok())
    }

    pub(super) fn string(&self, errors: &mut Errors) -> Option<LitStr> {
        self.assigned("\"...\"", errors)
    }

    /// Rust code in a string, as serde takes paths. Without the quotes it is reported and still used.
    pub(super) fn code<T: Parse>(&self, what: &str, errors: &mut Errors) -> Option<T> {
        let Some(literal) = self.string(errors) else {
            return self.parsed();
        };
        literal
            .parse()
            .map_err(|_| self.report(&literal, format!("expected {what} in the string"), errors))
            .ok()
    }

    /// What is in the parentheses. `example` shows a valid inside.
    pub(super) fn list(&self, example: &str, errors: &mut Errors) -> Option<TokenStream> {
        if let Value::List(tokens) = &self.value {
            return Some(tokens.clone());
        }
        self.report(&self.ident, format!("expected `{}({example})`", self.name), errors);
        None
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
    parsed
        .map(Vec::from_iter)
        .map_err(|_| errors.at(tokens, "expected the names of fields"))
        .ok()
}

pub(super) fn default_value(option: &Opt, errors: &mut Errors) -> Option<DefaultValue> {
    match option.value {
        Value::None => Some(DefaultValue::Trait),
        _ => option
            .code("the path of a function", errors)
            .map(DefaultValue::Function),
    }
}
