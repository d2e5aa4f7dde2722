//! The program's own parameters and filters.

use std::borrow::Cow;

use super::{ParameterName, Parser, count, refuse};
use crate::error::{Result, quoted, suggest};
use crate::query::own::OwnParameter;
use crate::settings::Limit;

impl Parser<'_> {
    pub(super) fn own_parameter(&mut self, name: ParameterName<'_>, value: &str) -> Result<()> {
        self.check_sub_key(name.base, name)?;
        self.parsed
            .own
            .push(OwnParameter::checked(name.whole.to_owned(), value));
        Ok(())
    }

    /// `name` has had the keys up to `field` taken.
    pub(super) fn own_filter(&mut self, field: &str, mut name: ParameterName<'_>, value: &str) -> Result<()> {
        let is_declared = self.check_sub_key(field, name)?;
        if !count(self.settings, &mut self.totals.filter_values, Limit::FilterValues)? {
            return Ok(());
        }

        let whole = format!("filter[{field}]{}", name.rest);
        let own = if is_declared {
            OwnParameter::checked(whole, value)
        } else {
            OwnParameter::unchecked(whole, value)
        };
        self.parsed.own.push(own);

        if self.settings.echo_query {
            let operator = if name.is_list() { None } else { name.key() };
            self.parsed
                .echo
                .filter(&[field], operator, false, &[Cow::Borrowed(value)]);
        }
        Ok(())
    }

    /// Whether the endpoint declares this very name. It does not if the name has a sub-key and the
    /// endpoint lists none, or if it ends as a list's does, with `[]` or `[0]`.
    fn check_sub_key(&self, declared: &str, mut name: ParameterName<'_>) -> Result<bool> {
        let Some(valid) = self.endpoint.sub_keys_of(declared) else {
            return Ok(name.is_bare());
        };

        let is_list = name.is_list();
        match name.key() {
            None => Ok(true),
            Some(key) if valid.contains(&key) => name.expect_list().map(|()| name.is_bare()),
            Some(_) if is_list => Ok(false),
            Some(key) => {
                let advice = suggest(key, valid.iter().copied());
                Err(refuse(format!(
                    "{} is not a key of {}. {advice}",
                    quoted(key),
                    quoted(declared)
                )))
            }
        }
    }
}
