//! Reads a query string, one parameter at a time, and gathers all its faults.

mod fields;
mod filter;
mod include;
mod list;
mod name;
mod page;
mod path;
mod sort;

use std::sync::Arc;

use name::Name;
pub(super) use path::incomparable;

use super::echo::Echo;
use super::{Endpoint, Parsed, target};
use crate::error::{Error, Faults, Result, quoted, suggest};
use crate::resource::Descriptor;
use crate::settings::{Limit, Settings, WireDialect};

pub(super) const REPEATED: &str = "This parameter may be given only once.";

struct Parser<'a> {
    settings: &'a Settings,
    endpoint: &'a Endpoint,
    faults: Faults<'a>,
    parsed: Parsed,
    /// The structs that a path has led to so far, and those of its next step.
    here: Vec<&'static Descriptor>,
    next: Vec<&'static Descriptor>,
    types: fields::Types,
    page: page::Sent,
    /// The filters that a repeated key adds to, by their index.
    lists: Vec<(usize, filter::Form)>,
    include_paths: usize,
    sort_keys: usize,
    filter_values: usize,
    sort_failed: bool,
}

pub(crate) fn parse(
    settings: &Arc<Settings>,
    endpoint: &Endpoint,
    descriptor: &'static Descriptor,
    target: &str,
) -> Result<Parsed> {
    let (_, query) = target::split(target);
    if query.len() > settings.limit(Limit::QueryBytes) {
        return Err(Error::past_limit(settings, Limit::QueryBytes).raised_by(settings));
    }
    let mut parser = Parser::new(settings, endpoint, descriptor, target);
    for pair in target::pieces(query, b'&').filter(|pair| !pair.is_empty()) {
        let (name, value) = target::cut(pair, b'=');
        match (target::decode(name), target::decode(value.unwrap_or_default())) {
            (Some(name), Some(value)) => parser.parameter(&name, &value),
            (decoded, _) => parser.fault(
                decoded.as_deref().unwrap_or(name),
                refuse("This is not UTF-8 once it is decoded."),
            ),
        }
        if parser.faults.is_full() {
            break;
        }
    }
    parser.finish_sort().map_err(|error| error.raised_by(settings))?;
    parser.finish_page();
    parser.faults.finish()?;
    Ok(parser.parsed)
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
            window: None,
            own: Vec::new(),
            echo: Echo::default(),
            target: target.to_owned(),
        };
        Self {
            settings,
            endpoint,
            faults: Faults::new(settings),
            parsed,
            here: Vec::new(),
            next: Vec::new(),
            types: fields::Types::default(),
            page: page::Sent::default(),
            lists: Vec::new(),
            include_paths: 0,
            sort_keys: 0,
            filter_values: 0,
            sort_failed: false,
        }
    }

    fn parameter(&mut self, whole: &str, value: &str) {
        if let Err(fault) = Name::parse(whole).and_then(|name| self.dispatch(name, value)) {
            self.fault(whole, fault);
        }
    }

    /// A fault that ends the parameter is returned. One in an item of a list is noted, to go on.
    fn dispatch(&mut self, name: Name<'_>, value: &str) -> Result<()> {
        let (endpoint, bare) = (self.endpoint, takes_bare(self.settings));
        match name.base {
            "include" => self.include(name, value),
            "fields" => self.fields(name, value),
            "sort" => self.sort(name, value),
            "filter" => self.filter(name, value),
            "page" => self.page(name, value),
            base if endpoint.parameters.contains(&base) => {
                self.parsed.own.push((name.whole.to_owned(), value.to_owned()));
                Ok(())
            }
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
    fn each_name(&mut self, name: Name<'_>, list: &str, read: &mut dyn FnMut(&mut Self, &str) -> Result<()>) {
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
