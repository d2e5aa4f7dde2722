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

/// The end of a message about an unknown word: the nearest valid one, or all of them.
pub(crate) fn advice(unknown: &str, valid: &[&str]) -> String {
    let nearest = valid.iter().map(|word| (distance(unknown, word), word)).min_by_key(|found| found.0);
    match nearest {
        Some((edits, word)) if edits <= unknown.len().div_ceil(3) => format!("did you mean `{word}`?"),
        _ => format!("expected one of `{}`", valid.join("`, `")),
    }
}

/// The letters of the longer word that are not in the longest subsequence that both share.
fn distance(from: &str, to: &str) -> usize {
    let mut shared = vec![0; to.len() + 1];
    for a in from.bytes() {
        let mut diagonal = 0;
        for (j, b) in to.bytes().enumerate() {
            let best = if a.eq_ignore_ascii_case(&b) { diagonal + 1 } else { shared[j].max(shared[j + 1]) };
            diagonal = std::mem::replace(&mut shared[j + 1], best);
        }
    }
    from.len().max(to.len()) - shared[to.len()]
}
