//! Takes a document through its steps: checks, the graph walk, and then its format.

use std::borrow::Cow;
use std::sync::Arc;

use http::StatusCode;

use super::content::{Content, Primary};
use super::extras::Extras;
use super::formats;
use super::narrowing::Narrowing;
use super::plan::Plans;
use super::relationship::{RelationshipData, own_url, refuse_includes};
use super::withheld::Withheld;
use super::writer::Writer;
use crate::error::{Error, Result};
use crate::graph::{Graph, Lack, Roots};
use crate::json::parse::Tape;
use crate::query::{Includes, Neighbours, PageLinks, Parsed};
use crate::resource::{Descriptor, Handle, Role, TypedId, field_json};
use crate::settings::{Limit, Settings};
use crate::url;

/// A `Document` without its Rust type.
pub(crate) struct Draft<'a> {
    /// The declared type and the primary data. `None` if there is only meta.
    pub(super) data: Option<(&'static Descriptor, PrimaryData<'a>)>,
    pub(super) query: Option<&'a Parsed>,
    pub(super) settings: Option<&'a Arc<Settings>>,
    pub(super) side_loaded: Vec<Handle<'a>>,
    pub(super) total: Option<u64>,
    pub(super) neighbours: Option<&'a Neighbours>,
    pub(super) extras: Extras,
    pub(super) withheld: Withheld,
    pub(super) status: StatusCode,
    pub(super) destination: Destination,
}

/// Where a document is sent, which decides whether it has an envelope, links and includes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Destination {
    Response,
    Request,
    /// One result of the Atomic Operations extension.
    Result,
}

/// What the program gave as the primary data.
#[derive(Debug)]
pub(super) enum PrimaryData<'a> {
    Resources(OneOrMany<'a>),
    Identifiers(OneOrMany<'a>),
    Relationship { owner: Handle<'a>, name: &'a str },
    Input { resource: Handle<'a>, has_id: bool },
}

#[derive(Debug)]
pub(super) enum OneOrMany<'a> {
    One(Option<Handle<'a>>),
    Many(Vec<Handle<'a>>),
}

/// A written document, and what its response's headers need.
#[derive(Debug)]
pub(crate) struct Rendered {
    pub body: Vec<u8>,
    pub status: StatusCode,
    pub settings: Arc<Settings>,
    pub page: Option<PageLinks>,
    pub total: Option<u64>,
    /// The URL of what was created, with status 201.
    pub location: Option<String>,
}

impl<'a> OneOrMany<'a> {
    fn is_many(&self) -> bool {
        matches!(self, Self::Many(_))
    }

    fn as_slice(&self) -> &[Handle<'a>] {
        match self {
            Self::One(one) => one.as_slice(),
            Self::Many(many) => many,
        }
    }
}

impl<'a> Draft<'a> {
    #[inline]
    pub(super) fn new(data: Option<(&'static Descriptor, PrimaryData<'a>)>) -> Self {
        Self {
            data,
            query: None,
            settings: None,
            side_loaded: Vec::new(),
            total: None,
            neighbours: None,
            extras: Extras::default(),
            withheld: Withheld::default(),
            status: StatusCode::OK,
            destination: Destination::Response,
        }
    }

    pub(super) fn body(&self) -> Result<Vec<u8>> {
        let settings = self.effective_settings();
        let (body, _) = self.write(&settings).map_err(|error| error.raised_by(&settings))?;
        Ok(body)
    }

    pub(super) fn render(&self) -> Result<Rendered> {
        let settings = self.effective_settings();
        let (body, page) = self.write(&settings).map_err(|error| error.raised_by(&settings))?;
        let location = self.location(&settings);
        Ok(Rendered {
            body,
            status: self.status,
            settings: settings.into_owned(),
            total: self.total(page.as_ref()),
            page,
            location,
        })
    }

    /// A result object of an atomic operation, which holds only `data` and `meta`, and its resource.
    pub(crate) fn render_result(self, settings: &Settings) -> Result<(Vec<u8>, Option<TypedId>)> {
        let mut settings = Settings {
            jsonapi_member: false,
            ..settings.clone()
        };
        settings.hidden.extend_from_slice(&self.effective_settings().hidden);

        let resource = match &self.data {
            Some((_, PrimaryData::Resources(OneOrMany::One(one)) | PrimaryData::Identifiers(OneOrMany::One(one)))) => {
                *one
            }
            _ => None,
        };
        let draft = Self {
            query: None,
            destination: Destination::Result,
            extras: self.extras.without_links(),
            ..self
        };
        Ok((draft.write(&settings)?.0, resource.as_ref().map(TypedId::of_handle)))
    }

    /// An `Api` given to the document wins over the query's, but what either hides stays hidden.
    fn effective_settings(&self) -> Cow<'a, Arc<Settings>> {
        match (self.settings, self.query.map(|query| &query.settings)) {
            (Some(own), Some(parser)) if !Arc::ptr_eq(own, parser) && !parser.hidden.is_empty() => {
                let mut both = Settings::clone(own);
                both.hidden.extend_from_slice(&parser.hidden);
                Cow::Owned(Arc::new(both))
            }
            (own, parser) => Cow::Borrowed(own.or(parser).unwrap_or_else(|| Settings::standard())),
        }
    }

    /// Writes the body. The page links are returned too, since a response repeats them in its headers.
    fn write(&self, settings: &Settings) -> Result<(Vec<u8>, Option<PageLinks>)> {
        self.check()?;
        let is_response = self.destination == Destination::Response;
        let query = self.query.filter(|_| is_response);
        if let Some(query) = query.filter(|_| self.status == StatusCode::OK) {
            query.refuse_unread_filters()?;
        }

        let mut narrowing = match (query, self.roots()) {
            (Some(query), Some(roots)) if !query.related.is_empty() || !query.counts.is_empty() => {
                Some(Box::new(Narrowing::of(roots, &self.side_loaded, query, settings)?))
            }
            _ => None,
        };
        let page = self.page_links(query)?.or_else(|| narrowing.as_mut()?.page.take());
        let with_narrowed = narrowing
            .as_ref()
            .map(|narrowing| narrowing.side_loaded(&self.side_loaded));
        let side_loaded = with_narrowed.as_deref().unwrap_or(&self.side_loaded);

        let requested = query.and_then(|query| query.includes.as_ref());
        let defaults = match requested {
            None if is_response => self.default_includes(settings),
            _ => None,
        };
        let includes = requested.or(defaults.as_ref());

        let mut id_texts = String::new();
        let mut graph = match self.roots() {
            Some(roots) => Graph::walk(roots, side_loaded, includes, settings),
            None => Graph::default(),
        };
        graph.spell_out_ids(&mut id_texts);
        self.withheld.apply(&mut graph);

        let relationship = match &self.data {
            Some((_, PrimaryData::Relationship { owner, name })) => {
                Some(RelationshipData::find(&graph, owner, name, includes, settings)?)
            }
            _ => None,
        };
        let primary = self.primary(relationship.as_ref(), includes)?;
        refuse_gaps(&graph, includes)?;

        let relationship_links = relationship
            .as_ref()
            .filter(|_| is_response)
            .and_then(|it| it.links(settings));
        let (relationship_link, related_link) = relationship_links.unzip();
        let content = Content {
            primary,
            linkage_meta: relationship.as_ref().map_or(&[], |it| &it.meta),
            includes,
            extras: &self.extras,
            query,
            self_link: query.and_then(Parsed::self_link).or(relationship_link),
            related_link,
            page: page.as_ref(),
            total: self.total(page.as_ref()).filter(|_| is_response),
            status: self.status,
        };

        let fieldsets = query.map_or(&[][..], |query| &query.fieldsets);
        let mut plans = Plans::new(fieldsets, settings, self.destination == Destination::Request);
        plans.notes = narrowing.as_ref().map(|narrowing| &narrowing.notes);
        if let Some((_, PrimaryData::Input { resource, .. })) = &self.data {
            plans.input = resource.object;
        }
        let body = self.lay_out(&graph, &plans, &content)?;
        Ok((body, page))
    }

    /// Reports what the setters could not, since they are chained.
    fn check(&self) -> Result<()> {
        self.extras.check()?;
        if !self.status.is_success() {
            return Err(Error::internal(format!(
                "a document cannot be sent with status {}",
                self.status
            )));
        }
        Ok(())
    }

    /// A collection has page links once it is known to be a page: it has a total, or knows its neighbours.
    fn page_links(&self, query: Option<&Parsed>) -> Result<Option<PageLinks>> {
        let is_page = self.total.is_some() || self.neighbours.is_some();
        match (&self.data, query) {
            (Some((_, PrimaryData::Resources(OneOrMany::Many(rows)))), Some(query)) if is_page => {
                query.page_links(rows, &self.side_loaded, self.total, self.neighbours)
            }
            _ => Ok(None),
        }
    }

    /// The relationships that are marked `include`, which apply when a request names none.
    fn default_includes(&self, settings: &Settings) -> Option<Includes> {
        match &self.data {
            Some((descriptor, PrimaryData::Resources(_)))
                if descriptor.group.has_default_includes || descriptor.is_enum() =>
            {
                Includes::defaults(descriptor, settings)
            }
            _ => None,
        }
    }

    /// Where the search for the document's resources starts. `None` if it holds none.
    fn roots(&self) -> Option<Roots<'_>> {
        match &self.data.as_ref()?.1 {
            PrimaryData::Identifiers(_) => None,
            PrimaryData::Resources(items) => Some(Roots::Primary(items.as_slice())),
            PrimaryData::Input { resource, .. } => Some(Roots::Primary(std::slice::from_ref(resource))),
            PrimaryData::Relationship { owner, .. } => Some(Roots::Owner(owner)),
        }
    }

    /// The program's total, or else that of linkage which the query paged.
    fn total(&self, page: Option<&PageLinks>) -> Option<u64> {
        self.total.or_else(|| page?.total)
    }

    /// The shape of the primary data, or `None` if the document has only meta.
    fn primary<'p>(
        &'p self,
        relationship: Option<&'p RelationshipData<'p>>,
        includes: Option<&Includes>,
    ) -> Result<Option<Primary<'p>>> {
        let Some((descriptor, data)) = &self.data else {
            return Ok(None);
        };
        let (many, linkage) = match data {
            PrimaryData::Resources(items) => (items.is_many(), None),
            PrimaryData::Input { .. } => (false, None),
            PrimaryData::Identifiers(items) => {
                refuse_includes(includes, |_| true, "This answer holds only identifiers.")?;
                (items.is_many(), Some((items.as_slice(), None)))
            }
            PrimaryData::Relationship { .. } => return Ok(relationship.map(|it| it.primary(includes))),
        };
        Ok(Some(Primary {
            descriptor,
            many,
            linkage,
        }))
    }

    /// Hands the resources to the format, which writes the bytes.
    fn lay_out<'w>(&self, graph: &'w Graph<'w>, plans: &'w Plans<'w>, content: &Content<'w>) -> Result<Vec<u8>> {
        let settings = plans.settings;
        let mut writer = Writer::new(graph, settings, plans);
        writer.is_request = self.destination == Destination::Request;
        writer.has_ids = !matches!(self.data, Some((_, PrimaryData::Input { has_id: false, .. })));

        (formats::layout(settings.format).document)(&mut writer, content)?;

        // Only now is it known which types the document holds.
        plans.check_names(settings.format)?;
        writer.finish()
    }

    /// The `Location` of a 201. Several resources that were created at once share
    /// one URL, with commas between their ids.
    fn location(&self, settings: &Settings) -> Option<String> {
        let Some((_, PrimaryData::Resources(items) | PrimaryData::Identifiers(items))) = &self.data else {
            return None;
        };
        let (first, rest) = items
            .as_slice()
            .split_first()
            .filter(|_| self.status == StatusCode::CREATED)?;

        if let Some(link) = declared_self_link(first, settings).filter(|_| rest.is_empty()) {
            return Some(link);
        }

        let mut location = own_url(first, settings);
        if settings.base_url.is_none() {
            // The request's own path shows where the collection is mounted.
            let request = self.query.and_then(Parsed::self_link).unwrap_or_default();
            let path = request.split('?').next().unwrap_or_default().trim_end_matches('/');
            let collection = format!("/{}", url::component(first.descriptor.name));
            location.insert_str(0, path.strip_suffix(&collection).unwrap_or_default());
        }
        for next in rest {
            location += &format!(",{}", url::component(&next.id.to_string()));
        }
        Some(location)
    }
}

/// The URL in the resource's own link field named `self`, if it has one that is shown.
fn declared_self_link(resource: &Handle<'_>, settings: &Settings) -> Option<String> {
    let (index, _) = resource.descriptor.fields().find(|(_, field)| {
        matches!(field.role, Role::Link) && field.name == "self" && !settings.hides(resource.descriptor.name, "self")
    })?;
    let json = field_json(resource.object?, index).ok()??;
    let tape = Tape::parse(json.as_bytes(), settings.limit(Limit::Nesting)).ok()?;

    // A link is a string, or an object with `href`.
    let link = tape.root();
    link.get("href").unwrap_or(link).text().map(url::reference)
}

/// Fails if an include path needs something that the program did not give.
fn refuse_gaps(graph: &Graph<'_>, includes: Option<&Includes>) -> Result<()> {
    let (Some(gap), Some(includes)) = (graph.gaps().first(), includes) else {
        return Ok(());
    };
    let (path, resource) = (includes.path(gap.place), graph.node(gap.node));
    Err(Error::internal(match gap.lack {
        Lack::Resource => {
            format!("the include path `{path}` needs {resource:?}, which was neither held nor side-loaded")
        }
        Lack::Linkage => format!("the include path `{path}` needs a relationship of {resource:?} that was not fetched"),
    }))
}
