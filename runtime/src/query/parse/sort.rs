//! The `sort` parameter, the default sort, and the keys that break ties.

use super::condition::is_to_many;
use super::path::counted;
use super::{ParameterName, Parser, count, not_taken, refuse};
use crate::error::{Error, Result, quoted};
use crate::query::path::Use;
use crate::query::target::pieces;
use crate::query::{End, Path, SortKey};
use crate::scalar::Codec;
use crate::settings::{Limit, Settings};

impl Parser<'_> {
    pub(super) fn sort(&mut self, name: ParameterName<'_>, value: &str) -> Result<()> {
        if !self.endpoint.sort {
            return Err(not_taken("a sort"));
        }
        name.expect_list()?;
        let faults = self.faults.len();
        self.each_name(name, value, &mut |parser, text| {
            let settings = parser.settings;
            parser.has_sort = true;
            // Each key may cost a join, as an include path does.
            let within = count(settings, &mut parser.totals.sort_keys, Limit::IncludePaths).map_err(|error| {
                error.with_detail(format!(
                    "This is past the limit of {} sort keys.",
                    settings.limit(Limit::IncludePaths)
                ))
            })?;
            if within {
                let key = parser.sort_key(settings, text, parser.is_extended)?;
                parser.add_key(key);
                if settings.echo_query {
                    parser.parsed.echo.sort(text);
                }
            }
            Ok(())
        });
        self.sort_failed |= self.faults.len() > faults;
        Ok(())
    }

    /// Makes the order total.
    pub(super) fn finish_sort(&mut self) -> Result<()> {
        let default = if !self.has_sort { self.endpoint.default_sort } else { "" };
        for text in pieces(default, b',').filter(|text| !text.is_empty()) {
            match self.sort_key(self.settings, text, true) {
                Ok(key) => self.add_key(key),
                // A key that is valid when nothing is hidden is left out.
                Err(_) => {
                    _ = self
                        .sort_key(Settings::standard(), text, true)
                        .map_err(|error| bad_default(text, error))?
                }
            }
        }
        let id = self.path(self.settings, "id", Use::Sort, &[])?;
        let by_type = id.polymorphic.then(|| Path {
            end: End::Type,
            codec: Codec::TEXT,
            ..id.clone()
        });
        for path in std::iter::once(id).chain(by_type) {
            self.add_key(SortKey {
                path,
                descending: false,
            });
        }
        Ok(())
    }

    fn sort_key(&mut self, settings: &Settings, text: &str, takes_counts: bool) -> Result<SortKey> {
        let (descending, text) = text.strip_prefix('-').map_or((false, text), |path| (true, path));
        let Some(inside) = text
            .strip_prefix("count(")
            .and_then(|rest| rest.strip_suffix(')'))
            .filter(|_| takes_counts)
        else {
            return Ok(SortKey {
                path: self.path(settings, text, Use::Sort, &[])?,
                descending,
            });
        };

        let path = self.path(settings, inside, Use::SortByCount, &[])?;
        if !is_to_many(&path) {
            return Err(refuse(format!(
                "{} is not a to-many relationship, so it cannot be counted.",
                quoted(inside)
            )));
        }
        Ok(SortKey {
            path: counted(path),
            descending,
        })
    }

    /// A second key on one path could not change the order.
    fn add_key(&mut self, key: SortKey) {
        if !self.parsed.sort.iter().any(|known| known.path == key.path) {
            self.parsed.sort.push(key);
        }
    }
}

#[cold]
fn bad_default(key: &str, error: Error) -> Error {
    match &error.objects()[0].detail {
        Some(detail) => Error::internal(format!("the default sort key {} is not valid: {detail}", quoted(key))),
        None => error,
    }
}
