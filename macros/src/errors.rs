//! Collects every mistake, so that one compile reports them all.

use std::fmt::Display;

use proc_macro2::TokenStream;
use quote::ToTokens;

#[derive(Default)]
pub(crate) struct Errors(Vec<syn::Error>);

impl Errors {
    pub(crate) fn at(&mut self, tokens: impl ToTokens, message: impl Display) {
        self.0.push(syn::Error::new_spanned(tokens, message));
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn into_tokens(self) -> TokenStream {
        self.0.into_iter().map(syn::Error::into_compile_error).collect()
    }
}

/// The valid word that `unknown` is likely a misspelling of.
pub(crate) fn nearest<'a>(unknown: &str, valid: &[&'a str]) -> Option<&'a str> {
    let (edits, word) = valid
        .iter()
        .map(|word| (distance(unknown, word), *word))
        .min_by_key(|found| found.0)?;
    let stem = || {
        valid
            .iter()
            .copied()
            .find(|word| unknown.strip_suffix("able") == Some(word))
    };
    (edits <= unknown.len().div_ceil(3)).then_some(word).or_else(stem)
}

/// The end of a message about an unknown word: the nearest valid one, or all of them.
pub(crate) fn advice(unknown: &str, valid: &[&str]) -> String {
    match nearest(unknown, valid) {
        Some(word) => format!("did you mean `{word}`?"),
        None => format!("expected one of `{}`", valid.join("`, `")),
    }
}

/// The letters of the longer word that are not in the longest subsequence that both share.
fn distance(from: &str, to: &str) -> usize {
    let mut shared = vec![0; to.len() + 1];
    for a in from.bytes() {
        let mut diagonal = 0;
        for (j, b) in to.bytes().enumerate() {
            let best = if a.eq_ignore_ascii_case(&b) {
                diagonal + 1
            } else {
                shared[j].max(shared[j + 1])
            };
            diagonal = std::mem::replace(&mut shared[j + 1], best);
        }
    }
    from.len().max(to.len()) - shared[to.len()]
}
