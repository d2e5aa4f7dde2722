//! Where each format keeps the parts of a document. No other code in the reader knows one format from another.
//!
//! A format is a dialect, which lays out resources, inside an envelope, which tells success from failure. A new dialect
//! is a file that implements [`Grammar`], and a line in `with_grammar!`. A new envelope is a file that implements
//! [`Envelope`], and a line in `with_envelope!`.

mod classic;
mod envelope;
mod errors;
mod flat;
mod grammar;
mod jarspec;
mod jsend;
mod jsonapi;
mod place;
mod template;

use std::sync::Arc;

use http::StatusCode;

use envelope::{Envelope, EnvelopeRules};
use errors::ErrorReader;
use grammar::{DialectRules, Grammar};
pub(super) use grammar::{FoundLink, LinkSearch};
pub use place::Place;
pub(super) use place::{NodeIndex, ResourceParts, Top, TypeIndex};
pub(super) use template::Templates;

use crate::error::{Error, Result};
use crate::json::parse::{JsonKind, Node};
use crate::json::pointer::escape;
use crate::model::{Links, Meta};
use crate::resource::Descriptor;
use crate::settings::{Format, Settings, WireDialect};

/// Uses an item of a dialect's [`Grammar`]. Unlike `dyn Grammar`, a `match` lets the reader's inner loops be inlined.
macro_rules! with_grammar {
    ($dialect:expr, $($item:tt)*) => {
        match $dialect {
            WireDialect::JsonApi => jsonapi::JsonApiGrammar::$($item)*,
            WireDialect::Flat => flat::FlatGrammar::$($item)*,
            WireDialect::Classic => classic::ClassicGrammar::$($item)*,
        }
    };
}

/// Uses an item of a format's [`Envelope`].
macro_rules! with_envelope {
    ($format:expr, $($item:tt)*) => {
        match $format {
            Format::JsonApi | Format::Flat | Format::Classic => envelope::NoEnvelope::$($item)*,
            Format::JSend => jsend::JSendEnvelope::$($item)*,
            Format::Jarspec => jarspec::JarspecEnvelope::$($item)*,
        }
    };
}

/// Atomic operations are JSON:API, whatever the format of the rest of the API.
pub(super) const OF_OPERATIONS: WireDialect = WireDialect::JsonApi;

/// The document in a response, or else the error that the server reports.
pub(super) fn open_envelope<'a>(root: Node<'a>, settings: &Arc<Settings>) -> Result<Node<'a>> {
    if root.kind() != JsonKind::Object {
        return Ok(root);
    }
    match reported_error(root, settings, None) {
        Some(error) => Err(error),
        None => with_envelope!(settings.format, open(root)).map_err(|error| error.raised_by(settings)),
    }
}

/// The error that the server reports in the body of a response, whose HTTP status may be known.
pub(crate) fn reported_error(root: Node<'_>, settings: &Arc<Settings>, status: Option<StatusCode>) -> Option<Error> {
    let errors = ErrorReader {
        settings,
        normalize: with_grammar!(settings.format.dialect(), normalize_error),
        status: status.filter(|status| status.is_client_error() || status.is_server_error()),
    };
    let error = with_envelope!(settings.format, reported(root, &errors))?;
    Some(error.capped(settings).raised_by(settings))
}

pub(super) fn envelope_rules(format: Format) -> EnvelopeRules {
    with_envelope!(format, RULES)
}

/// Each of these is the dialect's own item of [`Grammar`], and is described there.
impl WireDialect {
    #[inline(always)]
    pub(super) fn rules(self) -> DialectRules {
        with_grammar!(self, RULES)
    }

    pub(super) fn top<'a>(self, document: Node<'a>, target: &'static Descriptor) -> Top<'a> {
        with_grammar!(self, top(document, target))
    }

    #[inline(always)]
    pub(super) fn parts(self, place: Place<'_>) -> ResourceParts {
        let known = ResourceParts {
            whole: NodeIndex::of(place.node),
            kind: place.kind,
            ..ResourceParts::default()
        };
        with_grammar!(self, parts(place.node, known))
    }

    #[inline(always)]
    pub(super) fn linkage(self, relationship: Node<'_>) -> Option<Place<'_>> {
        with_grammar!(self, linkage(relationship))
    }

    pub(super) fn is_unfetched(self, relationship: Node<'_>) -> bool {
        with_grammar!(self, is_unfetched(relationship))
    }

    #[inline(always)]
    pub(super) fn usual_id<'a>(self, place: Place<'a>, target: &Descriptor) -> Option<Node<'a>> {
        if target.is_enum() {
            return None;
        }
        with_grammar!(self, usual_id(place, target))
    }

    pub(super) fn included<'a>(self, included: Node<'a>, each: impl FnMut(Place<'a>)) {
        with_grammar!(self, included(included, each));
    }

    pub(super) fn data_name(self, target: &Descriptor) -> &'static str {
        with_grammar!(self, data_name(target))
    }

    pub(super) fn response_data(self, data: Place<'_>) -> Place<'_> {
        with_grammar!(self, response_data(data))
    }

    pub(super) fn sent_linkage<'a>(
        self,
        document: Node<'a>,
        name: &str,
        target: &'static Descriptor,
    ) -> Option<Place<'a>> {
        with_grammar!(self, sent_linkage(document, name, target))
    }

    pub(super) fn templates(self, links: Node<'_>) -> Templates<'_> {
        with_grammar!(self, templates(links))
    }

    pub(super) fn link<'a>(self, search: &LinkSearch<'_, 'a>, budget: &mut usize) -> FoundLink<'a> {
        with_grammar!(self, link(search, budget))
    }

    pub(super) fn add_links_from_meta(self, meta: &Meta, links: &mut Links) {
        with_grammar!(self, add_links_from_meta(meta, links));
    }
}

/// The JSON Pointer of a field, or of `id` or `type`, in a request that holds one resource. The empty
/// name stands for the resource itself, and any other is taken for an attribute's.
pub(crate) fn pointer(dialect: WireDialect, descriptor: &'static Descriptor, name: &str) -> String {
    let found = descriptor.structs().find_map(|it| Some((it, it.find(name)?.1)));
    let resource = dialect.data_name(found.map_or(descriptor, |(owner, _)| owner));

    let section = match found {
        Some((_, field)) if field.relationship().is_some() => dialect.rules().relationships_at,
        None if matches!(name, "id" | "type") => "",
        None if name.is_empty() => return format!("/{}", escape(resource)),
        _ => dialect.rules().attributes_at,
    };
    format!("/{}{section}/{}", escape(resource), escape(name))
}
