//! A parameter's name: a base, and keys in square brackets.

use super::refuse;
use crate::error::{Result, quoted};
use crate::query::target::cut;

#[derive(Clone, Copy)]
pub(super) struct ParameterName<'t> {
    pub whole: &'t str,
    pub base: &'t str,
    /// The keys that are not yet taken, with their brackets.
    pub rest: &'t str,
}

impl<'t> ParameterName<'t> {
    pub(super) fn parse(whole: &'t str) -> Result<Self> {
        let base = cut(whole, b'[').0;
        let name = Self {
            whole,
            base,
            rest: &whole[base.len()..],
        };
        let mut checked = name;
        while checked.key().is_some() {}
        if checked.is_bare() {
            Ok(name)
        } else {
            Err(refuse("The square brackets in this name do not pair up."))
        }
    }

    /// Takes the next key.
    pub(super) fn key(&mut self) -> Option<&'t str> {
        let (key, rest) = cut(self.rest.strip_prefix('[')?, b']');
        self.rest = rest?;
        Some(key)
    }

    pub(super) fn is_bare(&self) -> bool {
        self.rest.is_empty()
    }

    /// Whether all that is left is what clients put after the name of a list: nothing, `[]` or `[0]`.
    pub(super) fn is_list(mut self) -> bool {
        // Each fault in a list repeats its name, so an index may not be long.
        let is_index = |key: &str| key.len() <= 9 && key.bytes().all(|byte| byte.is_ascii_digit());
        self.key().is_none_or(is_index) && self.is_bare()
    }

    pub(super) fn expect_list(self) -> Result<()> {
        if self.is_list() { Ok(()) } else { Err(self.unexpected()) }
    }

    #[cold]
    pub(super) fn unexpected(self) -> crate::Error {
        let taken = &self.whole[..self.whole.len() - self.rest.len()];
        refuse(format!(
            "{} cannot be followed by {}.",
            quoted(taken),
            quoted(self.rest)
        ))
    }
}
