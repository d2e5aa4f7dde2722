//! The parameters that are about a relationship: `withCount`, `page[PATH][size]`, `sortIncluded` and
//! `filterIncluded`, and on a relationship's URL also `page`, `sort` and `filter`.
//!
//! Their paths must be included, and `include` may come later in the query. So they are put aside,
//! and read last. Each relationship's are then read by a parser of its own, for the related type.

use std::ptr;

use super::path::names_of;
use super::{ParameterName, Parser, count, refuse};
use crate::error::{Error, Result, quoted, suggest};
use crate::query::path::is_visible;
use crate::query::related::{Counted, RelatedQuery};
use crate::query::target::pieces;
use crate::query::{Endpoint, Includes, Parsed};
use crate::resource::Relationship;
use crate::settings::Limit;
use crate::url::component;

/// A parameter that was put aside.
pub(super) struct Deferred {
    about: About,
    whole: String,
    value: String,
}

#[derive(PartialEq)]
enum About {
    Counts,
    /// The included relationship at this dotted path.
    Included(String),
    /// The relationship whose URL this is.
    Linkage,
}

/// The relationship whose URL a query is for.
#[derive(Clone, Copy)]
pub(super) struct LinkageRoute<'a> {
    pub name: &'static str,
    pub relationship: &'static Relationship,
    /// What the route takes about the linkage. `None` if that cannot be sorted, filtered or paged.
    pub endpoint: Option<&'a Endpoint>,
}

impl Parser<'_> {
    pub(super) fn defer_counts(&mut self, name: ParameterName<'_>, value: &str) -> Result<()> {
        name.expect_list()?;
        self.defer(About::Counts, name, value);
        Ok(())
    }

    pub(super) fn defer_included(&mut self, mut name: ParameterName<'_>, value: &str) -> Result<()> {
        let Some(path) = name.key().filter(|path| !path.is_empty()) else {
            return Err(refuse(format!(
                "This must name an included relationship, as in {}[PATH].",
                name.base
            )));
        };
        if self.route.is_some_and(|route| route.name == path) {
            return Err(refuse(
                "This relationship is the primary data here, so use page[size], sort and filter.",
            ));
        }
        self.defer(About::Included(path.to_owned()), name, value);
        Ok(())
    }

    pub(super) fn defer_linkage(&mut self, name: ParameterName<'_>, value: &str) -> Result<()> {
        self.defer(About::Linkage, name, value);
        Ok(())
    }

    fn defer(&mut self, about: About, name: ParameterName<'_>, value: &str) {
        self.deferred.push(Deferred {
            about,
            whole: name.whole.to_owned(),
            value: value.to_owned(),
        });
    }

    /// Reads what was put aside, and adds the orders and sizes that apply without being asked for.
    #[inline]
    pub(super) fn finish_related(&mut self) -> Result<()> {
        let descriptor = self.parsed.descriptor;
        let may_include_by_default = descriptor.group.has_default_includes || descriptor.is_enum();
        let may_have_any = !self.deferred.is_empty()
            || !self.endpoint.included_sizes.is_empty()
            || self.route.is_some()
            || self.includes_an_order
            || (self.parsed.includes.is_none() && may_include_by_default);
        if may_have_any { self.read_related() } else { Ok(()) }
    }

    fn read_related(&mut self) -> Result<()> {
        let deferred = std::mem::take(&mut self.deferred);
        let sent_about = |about: About| deferred.iter().filter(|sent| sent.about == about).collect::<Vec<_>>();
        if let Some(route) = self.route {
            self.linkage_query(route, &sent_about(About::Linkage))?;
        }

        // A relationship's URL has no default includes.
        let defaults = || Includes::defaults(self.parsed.descriptor, self.settings).filter(|_| self.route.is_none());
        let includes = self.parsed.includes.clone().or_else(defaults);
        let tree = includes.clone().unwrap_or_else(Includes::new);

        for sent in &deferred {
            match &sent.about {
                _ if self.faults.is_full() => break,
                About::Counts => {
                    let name = ParameterName::parse(&sent.whole)?;
                    self.each_name(name, &sent.value, &mut |parser, path| parser.count_path(&tree, path));
                }
                About::Included(path) => {
                    if let Err(fault) = self.find_to_many(path).and_then(|_| included_place(&tree, path)) {
                        self.fault(&sent.whole, fault);
                    }
                }
                About::Linkage => {}
            }
        }

        for path in (1..tree.places.len()).map(|place| tree.path(place)) {
            if self.route.is_none_or(|route| route.name != path) {
                self.included_query(&path, &sent_about(About::Included(path.clone())))?;
            }
        }

        // The places of the counts are those of this tree, so the document must use the same one.
        if !self.parsed.counts.is_empty() || !self.parsed.related.is_empty() {
            self.parsed.includes = includes;
        }
        Ok(())
    }

    fn count_path(&mut self, tree: &Includes, path: &str) -> Result<()> {
        if !count(self.settings, &mut self.include_paths, Limit::IncludePaths)? {
            return Ok(());
        }
        if !self.may_include(path) {
            return Err(self.not_allowed(path, "count"));
        }

        // A listed path that is hidden must look like one that is not listed.
        if self.endpoint.includes.is_some() && !self.leads_somewhere(path) {
            return Err(self.not_allowed(path, "count"));
        }

        let (name, _) = self.find_to_many(path)?;
        let place = match path.rsplit_once('.') {
            Some((owners, _)) => included_place(tree, owners)?,
            None if self.route.is_some() => {
                return Err(refuse(format!(
                    "{} cannot be counted, as its owner is not in this document. For the linkage, use page[total].",
                    quoted(path)
                )));
            }
            None => 0,
        };

        if self.parsed.counts.iter().all(|counted| counted.path != path) {
            self.parsed.counts.push(Counted {
                path: path.to_owned(),
                place,
                name,
            });
        }
        Ok(())
    }

    /// The to-many relationship at the end of a dotted path, with its name.
    fn find_to_many(&mut self, path: &str) -> Result<(&'static str, &'static Relationship)> {
        let (owners, last) = path
            .rsplit_once('.')
            .map_or((None, path), |(owners, last)| (Some(owners), last));
        self.start_path();
        for (depth, name) in owners.into_iter().flat_map(|owners| pieces(owners, b'.')).enumerate() {
            if depth + 1 >= self.settings.limit(Limit::IncludeDepth) {
                return Err(Error::past_limit(self.settings, Limit::IncludeDepth));
            }
            self.follow(name).ok_or_else(|| self.no_relationship(name))?;
        }

        // The variants of an enum may each have a relationship of the name.
        let mut visible = Vec::new();
        for owner in &self.here {
            let relationships = owner
                .relationships()
                .filter(|(_, field, _)| is_visible(self.settings, owner, field));
            visible.extend(relationships.map(|(_, field, relationship)| (field.name, relationship)));
        }
        let mut named = visible.iter().filter(|(name, _)| *name == last);
        let Some(&(name, first)) = named.clone().find(|(_, relationship)| relationship.cardinality.many) else {
            let valid = visible
                .iter()
                .filter(|(_, relationship)| relationship.cardinality.many)
                .map(|found| found.0);
            let (types, advice) = (names_of(&self.here), suggest(last, valid));
            return Err(refuse(format!(
                "{} is not a to-many relationship of {types}. {advice}",
                quoted(last)
            )));
        };

        let is_alike = |other: &Relationship| {
            let (ours, theirs) = ((first.target)(), (other.target)());
            other.cardinality.many && (ptr::eq(ours, theirs) || ours.name == theirs.name)
        };
        if named.all(|(_, other)| is_alike(other)) {
            Ok((name, first))
        } else {
            Err(self.differs(last))
        }
    }

    /// Makes the query of one included relationship, if anything applies to it.
    fn included_query(&mut self, path: &str, sent: &[&Deferred]) -> Result<()> {
        let Ok((_, relationship)) = self.find_to_many(path) else {
            return Ok(());
        };
        let own_size = self.own_size(path);
        if sent.is_empty() && own_size.is_none() && relationship.order.is_empty() {
            return Ok(());
        }

        let is_cut = own_size.is_some() || sent.iter().any(|sent| sent.whole.starts_with("page["));
        let endpoint = Endpoint::new()
            .extended_queries(true)
            .default_sort(relationship.order)
            .page(is_cut);
        // The link to the rest of the linkage spells the same sort and filters as that URL takes them.
        let mut target = self
            .page
            .total
            .map_or("?".to_owned(), |(total, _)| format!("?page%5Btotal%5D={total}&"));

        let mut query = self.read_for(relationship, &endpoint, own_size, |parser| {
            for Deferred { whole, value, .. } in sent {
                let read = ParameterName::parse(whole).and_then(|mut name| {
                    name.key();
                    if let Some(base) = name.base.strip_suffix("Included") {
                        target += &format!("{base}{}={}&", component(name.rest), component(value));
                    }
                    parser.included_parameter(name, value)
                });
                if let Err(fault) = read {
                    parser.fault(whole, fault);
                }
                if parser.faults.is_full() {
                    break;
                }
            }
        })?;

        (query.target, query.wants_total) = (target, false);
        let is_default = sent.is_empty() && !is_cut;
        self.parsed.related.push(RelatedQuery {
            path: path.to_owned(),
            query,
            is_default,
            is_primary: false,
        });
        Ok(())
    }

    /// `name` has had its path taken.
    fn included_parameter(&mut self, name: ParameterName<'_>, value: &str) -> Result<()> {
        match name.base {
            "sortIncluded" => self.sort(name, value),
            "filterIncluded" => self.filter(name, value),
            _ if name.rest == "[size]" => self.page(name, value),
            _ => Err(refuse(format!(
                "An included relationship takes only [size], not {}. Its next link leads to its other pages.",
                quoted(name.rest)
            ))),
        }
    }

    /// Makes the query of the linkage that is the primary data, if anything applies to it.
    fn linkage_query(&mut self, route: LinkageRoute<'_>, sent: &[&Deferred]) -> Result<()> {
        let taken = route.endpoint.copied().unwrap_or(Endpoint::single());
        let order = if taken.default_sort.is_empty() {
            route.relationship.order
        } else {
            taken.default_sort
        };
        let own_size = self.own_size(route.name).filter(|_| taken.page);

        // Linkage is whole unless the request, the endpoint or the `Api` asks for a page of it.
        let asks_for_page = |sent: &&Deferred| sent.whole.starts_with("page") || sent.whole == "limit";
        let is_always_cut = own_size.is_some() || self.settings.page_linkage;
        let is_cut = taken.page && (is_always_cut || sent.iter().any(asks_for_page));
        if sent.is_empty() && !is_cut && order.is_empty() {
            return Ok(());
        }
        let endpoint = taken.default_sort(order).page(is_cut);

        let mut query = self.read_for(route.relationship, &endpoint, own_size, |parser| {
            for Deferred { whole, value, .. } in sent {
                parser.parameter(whole, value);
                if parser.faults.is_full() {
                    break;
                }
            }
        })?;

        query.target.clone_from(&self.parsed.target);
        query.wants_total &= is_cut;
        // The program reads its own filters from the query that it was given.
        self.parsed.own.append(&mut query.own);
        query.own.clone_from(&self.parsed.own);
        let is_default = sent.is_empty() && !is_cut;
        self.parsed.related.push(RelatedQuery {
            path: route.name.to_owned(),
            query,
            is_default,
            is_primary: true,
        });
        Ok(())
    }

    /// The size that the endpoint gives this path. Its `next` link needs a relationship URL that is
    /// paged, so it applies only where that is turned on.
    fn own_size(&self, path: &str) -> Option<u64> {
        let sizes = self.endpoint.included_sizes.iter().filter(|_| self.is_extended);
        sizes.copied().find(|(known, _)| *known == path).map(|(_, size)| size)
    }

    /// Runs a parser for the related type, whose faults and counts against the limits are this one's.
    fn read_for(
        &mut self,
        relationship: &Relationship,
        endpoint: &Endpoint,
        default_size: Option<u64>,
        read: impl FnOnce(&mut Parser<'_>),
    ) -> Result<Parsed> {
        let mut inner = Parser::new(self.shared_settings, endpoint, (relationship.target)(), "");
        (inner.totals, inner.page.default_size) = (self.totals, default_size);
        read(&mut inner);
        inner.finish_rows()?;

        self.totals = inner.totals;
        if let Some(faults) = inner.faults.take() {
            self.faults.push(faults);
        }
        Ok(inner.parsed)
    }
}

fn included_place(tree: &Includes, path: &str) -> Result<usize> {
    tree.place(path).ok_or_else(|| {
        refuse(format!(
            "{} is not included. Add it to the include parameter.",
            quoted(path)
        ))
    })
}
