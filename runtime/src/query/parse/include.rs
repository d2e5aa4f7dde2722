//! The `include` parameter.

use super::path::{add_structs, names_of};
use super::{ParameterName, Parser, count, not_taken, refuse};
use crate::error::{Error, Result, quoted, suggest};
use crate::query::Includes;
use crate::query::path::is_visible;
use crate::query::target::pieces;
use crate::settings::Limit;

impl Parser<'_> {
    pub(super) fn include(&mut self, name: ParameterName<'_>, value: &str) -> Result<()> {
        name.expect_list()?;
        let mut includes = self.parsed.includes.take().unwrap_or_else(Includes::new);
        self.each_name(name, value, &mut |parser, path| {
            parser.include_path(&mut includes, path)
        });
        self.parsed.includes = Some(includes);
        Ok(())
    }

    fn include_path(&mut self, includes: &mut Includes, path: &str) -> Result<()> {
        if !count(self.settings, &mut self.include_paths, Limit::IncludePaths)? {
            return Ok(());
        }
        if !self.may_include(path) {
            return Err(self.not_allowed(path, "include"));
        }
        self.start_path();
        let mut place = 0;
        for (depth, name) in pieces(path, b'.').enumerate() {
            if depth >= self.settings.limit(Limit::IncludeDepth) {
                return Err(Error::past_limit(self.settings, Limit::IncludeDepth));
            }
            let found = self.follow(name);
            // A listed path that is hidden must look like one that is not listed.
            let found = found.ok_or_else(|| match self.endpoint.includes {
                Some(_) => self.not_allowed(path, "include"),
                None => self.no_relationship(name),
            })?;
            place = includes.insert(place, found);
        }
        Ok(())
    }

    /// Whether the endpoint's list of paths, if it has one, allows this one.
    pub(super) fn may_include(&self, path: &str) -> bool {
        self.endpoint
            .includes
            .is_none_or(|allowed| allowed.iter().any(|allowed| begins(allowed, path)))
    }

    /// Whether each step of a dotted path is a relationship that is not hidden.
    pub(super) fn leads_somewhere(&mut self, path: &str) -> bool {
        self.start_path();
        pieces(path, b'.').all(|name| self.follow(name).is_some())
    }

    /// Moves along the relationship of this name, from each struct that has it.
    pub(super) fn follow(&mut self, name: &str) -> Option<&'static str> {
        let mut found = None;
        self.next.clear();
        for owner in &self.here {
            for (_, field, relationship) in owner.relationships() {
                if field.name == name && is_visible(self.settings, owner, field) {
                    found = Some(field.name);
                    self.includes_an_order |= !relationship.order.is_empty();
                    add_structs(&mut self.next, (relationship.target)());
                }
            }
        }
        found.inspect(|_| std::mem::swap(&mut self.here, &mut self.next))
    }

    #[cold]
    pub(super) fn no_relationship(&self, name: &str) -> Error {
        let mut valid = Vec::new();
        for owner in &self.here {
            let visible = owner
                .relationships()
                .filter(|(_, field, _)| is_visible(self.settings, owner, field));
            valid.extend(visible.map(|(_, field, _)| field.name));
        }
        refuse(format!(
            "{} is not a relationship of {}. {}",
            quoted(name),
            names_of(&self.here),
            suggest(name, valid)
        ))
    }

    #[cold]
    pub(super) fn not_allowed(&mut self, path: &str, verb: &str) -> Error {
        let mut valid = self.endpoint.includes.unwrap_or_default().to_vec();
        // The endpoint's list may name what is hidden from this caller.
        valid.retain(|allowed| self.leads_somewhere(allowed));
        if valid.is_empty() {
            return not_taken(&format!("{verb} paths"));
        }
        refuse(format!(
            "This endpoint cannot {verb} {}. {}",
            quoted(path),
            suggest(path, valid)
        ))
    }
}

/// Whether `path` is `allowed`, or its first steps.
fn begins(allowed: &str, path: &str) -> bool {
    allowed
        .strip_prefix(path)
        .is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}
