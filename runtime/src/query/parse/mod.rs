//! Reads a query string, one parameter at a time, and gathers all its faults.

mod condition;
mod fields;
mod filter;
mod group;
mod include;
mod list;
mod name;
mod own;
mod page;
mod path;
mod related;
mod sort;

use std::sync::Arc;

use name::ParameterName;
pub(super) use path::incomparable;

use super::echo::Echo;
use super::path::is_visible;
use super::{Endpoint, Parsed, target};
use crate::error::{Error, Faults, Result, quoted, suggest};
use crate::resource::{Descriptor, Field, Relationship};
use crate::settings::{Limit, Settings, WireDialect};

pub(super) const REPEATED: &str = "This parameter may be given only once.";

struct Parser<'a> {
    settings: &'a Settings,
    shared_settings: &'a Arc<Settings>,
    endpoint: &'a Endpoint,
    is_extended: bool,
    /// `Some` on a relationship's URL.
    route: Option<related::LinkageRoute<'a>>,
    faults: Faults<'a>,
    parsed: Parsed,
    /// The structs that a path has led to so far, and those of its next step.
    here: Vec<&'static Descriptor>,
    next: Vec<&'static Descriptor>,
    types: fields::Types,
    page: page::PageParameters,
    groups: Vec<group::FilterGroup>,
    /// The filters that a repeated key adds to: each one's group, and its index there.
    lists: Vec<(group::GroupIndex, usize, filter::Form)>,
    deferred: Vec<related::Deferred>,
    /// Whether an included relationship has a default order.
    includes_an_order: bool,
    include_paths: usize,
    totals: Totals,
    has_sort: bool,
    sort_failed: bool,
}

/// What counts against a limit across the whole query, with the parameters of its relationships.
#[derive(Clone, Copy, Default)]
struct Totals {
    sort_keys: usize,
    filter_values: usize,
    filter_groups: usize,
}

pub(crate) fn parse(
    settings: &Arc<Settings>,
    endpoint: &Endpoint,
    descriptor: &'static Descriptor,
    target: &str,
) -> Result<Parsed> {
    Parser::new(settings, endpoint, descriptor, target).read_all(target)
}

/// Parses the query of the URL of `owner`'s relationship `name`.
pub(crate) fn parse_relationship(
    settings: &Arc<Settings>,
    endpoint: &Endpoint,
    owner: &'static Descriptor,
    name: &str,
    target: &str,
) -> Result<Parsed> {
    let (field, relationship) = routed_relationship(settings, owner, name)?;

    // The owner is one resource. What the endpoint takes about rows is about the linkage.
    let for_owner = endpoint.sort(false).filter(false).page(false).default_sort("");
    let takes_rows = relationship.cardinality.many && endpoint.is_extended(settings);
    let mut parser = Parser::new(settings, &for_owner, owner, target);
    parser.route = Some(related::LinkageRoute {
        name: field.name,
        relationship,
        endpoint: takes_rows.then_some(endpoint),
    });
    parser.read_all(target)
}

/// Parses the query of the related URL of `owner`'s relationship `name`.
pub(crate) fn parse_related(
    settings: &Arc<Settings>,
    endpoint: &Endpoint,
    owner: &'static Descriptor,
    name: &str,
    target: &str,
) -> Result<Parsed> {
    let (_, relationship) = routed_relationship(settings, owner, name)?;
    let endpoint = match relationship.cardinality.many {
        true if endpoint.default_sort.is_empty() => endpoint.default_sort(relationship.order),
        true => *endpoint,
        false => endpoint.sort(false).filter(false).page(false).default_sort(""),
    };
    parse(settings, &endpoint, (relationship.target)(), target)
}

/// The relationship that a URL names, or a 404.
fn routed_relationship(
    settings: &Arc<Settings>,
    owner: &'static Descriptor,
    name: &str,
) -> Result<(&'static Field, &'static Relationship)> {
    let visible = || {
        let of = |owner: &'static Descriptor| {
            owner
                .relationships()
                .filter(move |it| is_visible(settings, owner, it.1))
        };
        owner.structs().flat_map(of)
    };
    let Some((_, field, relationship)) = visible().find(|(_, field, _)| field.name == name) else {
        let advice = suggest(name, visible().map(|(_, field, _)| field.name));
        let detail = format!("{} has no relationship {}. {advice}", quoted(owner.name), quoted(name));
        return Err(Error::not_found(detail).raised_by(settings));
    };
    Ok((field, relationship))
}

/// The path that `filter[TEXT]` names.
#[cfg(feature = "openapi")]
pub(crate) fn filter_path(
    settings: &Arc<Settings>,
    descriptor: &'static Descriptor,
    text: &str,
) -> Result<super::Path> {
    Parser::new(settings, &Endpoint::new(), descriptor, "").path(settings, text, super::path::Use::Filter, &[])
}

/// Whether filters and `limit` may be parameters of their own.
pub(super) fn takes_bare(settings: &Settings) -> bool {
    settings.bare_filters || settings.format.dialect() == WireDialect::Classic
}

#[cold]
fn refuse(detail: impl Into<String>) -> Error {
    Error::bad_request(detail)
}

#[cold]
fn not_taken(what: &str) -> Error {
    refuse(format!("This endpoint does not take {what}."))
}

impl<'a> Parser<'a> {
    fn new(settings: &'a Arc<Settings>, endpoint: &'a Endpoint, descriptor: &'static Descriptor, target: &str) -> Self {
        let parsed = Parsed {
            settings: Arc::clone(settings),
            descriptor,
            includes: None,
            fieldsets: Vec::new(),
            sort: Vec::new(),
            filters: Vec::new(),
            groups: Vec::new(),
            wants_total: !settings.skips_totals,
            is_extended: endpoint.is_extended(settings),
            counts: Vec::new(),
            related: Vec::new(),
            window: None,
            own: Vec::new(),
            echo: Echo::default(),
            target: target.to_owned(),
        };
        Self {
            settings,
            shared_settings: settings,
            endpoint,
            is_extended: endpoint.is_extended(settings),
            route: None,
            faults: Faults::new(settings),
            parsed,
            here: Vec::new(),
            next: Vec::new(),
            types: fields::Types::default(),
            page: page::PageParameters::default(),
            groups: Vec::new(),
            lists: Vec::new(),
            deferred: Vec::new(),
            includes_an_order: false,
            include_paths: 0,
            totals: Totals::default(),
            has_sort: false,
            sort_failed: false,
        }
    }

    #[inline]
    fn read_all(mut self, target: &str) -> Result<Parsed> {
        let (settings, (_, query)) = (self.shared_settings, target::split(target));
        if query.len() > settings.limit(Limit::QueryBytes) {
            return Err(Error::past_limit(settings, Limit::QueryBytes).raised_by(settings));
        }

        for pair in target::pieces(query, b'&').filter(|pair| !pair.is_empty()) {
            let (name, value) = target::cut(pair, b'=');
            match (target::decode(name), target::decode(value.unwrap_or_default())) {
                (Some(name), Some(value)) => self.parameter(&name, &value),
                (decoded, _) => {
                    self.fault(
                        decoded.as_deref().unwrap_or(name),
                        refuse("This is not UTF-8 once it is decoded."),
                    );
                }
            }
            if self.faults.is_full() {
                break;
            }
        }

        self.finish_related()
            .and_then(|()| self.finish_rows())
            .map_err(|error| error.raised_by(settings))?;
        self.faults.finish()?;
        Ok(self.parsed)
    }

    /// Completes which rows are wanted, and their order. An error is the program's, not the request's.
    fn finish_rows(&mut self) -> Result<()> {
        self.finish_groups();
        self.finish_sort()?;
        self.finish_page();
        Ok(())
    }

    fn parameter(&mut self, whole: &str, value: &str) {
        if let Err(fault) = ParameterName::parse(whole).and_then(|name| self.dispatch(name, value)) {
            self.fault(whole, fault);
        }
    }

    /// A fault that ends the parameter is returned. One in an item of a list is noted, to go on.
    fn dispatch(&mut self, name: ParameterName<'_>, value: &str) -> Result<()> {
        let (endpoint, bare) = (self.endpoint, takes_bare(self.settings));
        let has_linkage = self.route.is_some_and(|route| route.endpoint.is_some());
        match name.base {
            "include" => self.include(name, value),
            "fields" => self.fields(name, value),
            "page" if self.is_extended && page::names_a_path(name) => self.defer_included(name, value),
            "sort" | "filter" | "page" if has_linkage => self.defer_linkage(name, value),
            "sort" => self.sort(name, value),
            "filter" => self.filter(name, value),
            "page" => self.page(name, value),
            base if endpoint.parameters.contains(&base) => self.own_parameter(name, value),
            "withCount" if self.is_extended_parameter(name.base) => self.defer_counts(name, value),
            "sortIncluded" | "filterIncluded" if self.is_extended_parameter(name.base) => {
                self.defer_included(name, value)
            }
            _ if has_linkage => self.defer_linkage(name, value),
            "limit" if bare && name.is_bare() => self.bare_limit(value),
            base if bare && (endpoint.filter || endpoint.filters.contains(&base)) => self.bare_filter(name, value),
            base => {
                let advice = suggest(base, self.parameter_names());
                Err(refuse(format!(
                    "{} is not a parameter of this endpoint. {advice}",
                    quoted(base)
                )))
            }
        }
    }

    /// Where filters may be bare, a field or an own filter that has such a parameter's name keeps its meaning.
    fn is_extended_parameter(&mut self, base: &str) -> bool {
        self.start_path();
        let is_filter = self.endpoint.filters.contains(&base) || (self.endpoint.filter && self.is_filter_field(base));
        self.is_extended && !(is_filter && takes_bare(self.settings))
    }

    fn parameter_names(&self) -> Vec<&'static str> {
        let Endpoint {
            sort,
            filter,
            page,
            filters,
            parameters,
            ..
        } = *self.endpoint;
        let standard = [
            ("include", true),
            ("fields", true),
            ("sort", sort),
            ("filter", filter || !filters.is_empty()),
            ("page", page),
            ("limit", page && takes_bare(self.settings)),
            ("withCount", self.is_extended),
            ("sortIncluded", self.is_extended),
            ("filterIncluded", self.is_extended),
        ];
        standard
            .iter()
            .filter(|it| it.1)
            .map(|it| it.0)
            .chain(parameters.iter().copied())
            .collect()
    }

    #[cold]
    fn fault(&mut self, parameter: &str, fault: Error) {
        self.faults.push(if fault.status().is_client_error() {
            fault.with_parameter(parameter)
        } else {
            fault
        });
    }

    /// Runs `read` on each name of a comma-separated list, noting each fault.
    fn each_name(&mut self, name: ParameterName<'_>, list: &str, read: &mut dyn FnMut(&mut Self, &str) -> Result<()>) {
        for item in target::pieces(list, b',').filter(|item| !item.is_empty()) {
            if self.faults.is_full() {
                break;
            }
            if let Err(fault) = read(self, item) {
                self.fault(name.whole, fault);
            }
        }
    }
}

/// Counts one more against a limit. The first past it is the fault, and the rest are `Ok(false)`.
fn count(settings: &Settings, counted: &mut usize, limit: Limit) -> Result<bool> {
    *counted += 1;
    match (*counted - 1).cmp(&settings.limit(limit)) {
        std::cmp::Ordering::Less => Ok(true),
        std::cmp::Ordering::Equal => Err(Error::past_limit(settings, limit)),
        std::cmp::Ordering::Greater => Ok(false),
    }
}
