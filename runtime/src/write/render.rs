//! Takes a draft through the graph walk to its format.

use std::borrow::Cow;
use std::sync::Arc;

use http::StatusCode;

use super::plan::Plans;
use super::top::Extras;
use super::writer::Writer;
use crate::error::{Error, Result, quoted, suggest};
use crate::graph::{Graph, Lack, Roots};
use crate::query::{Includes, Neighbours, PageLinks, Parsed};
use crate::resource::{Descriptor, Handle, TypedId};
use crate::settings::Settings;
use crate::url;

/// A `Document` without its Rust type.
pub(crate) struct Draft<'a> {
    /// The declared type and the primary data. `None` if there is only meta.
    pub(super) data: Option<(&'static Descriptor, Data<'a>)>,
    pub(super) query: Option<&'a Parsed>,
    pub(super) settings: Option<&'a Arc<Settings>>,
    pub(super) side_loaded: Vec<Handle<'a>>,
    pub(super) total: Option<u64>,
    pub(super) neighbours: Option<&'a Neighbours>,
    pub(super) extras: Extras,
    pub(super) status: StatusCode,
    pub(super) purpose: Purpose,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Response,
    Request,
    /// One result of the Atomic Operations extension.
    Result,
}

#[derive(Debug)]
pub(super) enum Data<'a> {
    Resources(Items<'a>),
    Identifiers(Items<'a>),
    Relationship { owner: Handle<'a>, name: &'a str },
    Input { resource: Handle<'a>, has_id: bool },
}

#[derive(Debug)]
pub(super) enum Items<'a> {
    One(Option<Handle<'a>>),
    Many(Vec<Handle<'a>>),
}

/// What a format lays out, beside the graph.
pub(super) struct Content<'a> {
    pub primary: Option<Primary<'a>>,
    /// The include tree, if the request had one or the type has default includes.
    pub includes: Option<&'a Includes>,
    pub extras: &'a Extras,
    pub query: Option<&'a Parsed>,
    pub self_link: Option<String>,
    pub related_link: Option<String>,
    pub page: Option<&'a PageLinks>,
    pub total: Option<u64>,
    pub status: StatusCode,
}

#[derive(Clone, Copy)]
pub(super) struct Primary<'a> {
    /// What is declared to be there, which may be an enum.
    pub descriptor: &'static Descriptor,
    pub many: bool,
    /// Identifiers, and their place in the include tree if it reaches them. `None` if the primary
    /// data is the graph's roots.
    pub linkage: Option<(&'a [Handle<'a>], Option<usize>)>,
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

impl<'a> Items<'a> {
    fn as_slice(&self) -> &[Handle<'a>] {
        match self {
            Self::One(one) => one.as_slice(),
            Self::Many(many) => many,
        }
    }
}

impl<'a> Draft<'a> {
    #[inline]
    pub(super) fn new(data: Option<(&'static Descriptor, Data<'a>)>) -> Self {
        Self {
            data,
            query: None,
            settings: None,
            side_loaded: Vec::new(),
            total: None,
            neighbours: None,
            extras: Extras::default(),
            status: StatusCode::OK,
            purpose: Purpose::Response,
        }
    }

    pub(super) fn body(&self) -> Result<Vec<u8>> {
        let settings = self.effective_settings();
        self.write(&settings, &mut None)
            .map_err(|error| error.raised_by(&settings))
    }

    pub(super) fn render(&self) -> Result<Rendered> {
        let settings = self.effective_settings();
        let mut page = None;
        let body = self
            .write(&settings, &mut page)
            .map_err(|error| error.raised_by(&settings))?;
        let location = self.location(&settings);
        Ok(Rendered {
            body,
            status: self.status,
            settings: settings.into_owned(),
            page,
            total: self.total,
            location,
        })
    }

    /// A result object of an atomic operation, which holds only `data` and `meta`, and its resource.
    pub(crate) fn render_result(self, settings: &Settings) -> Result<(Vec<u8>, Option<TypedId>)> {
        let mut settings = Settings {
            jsonapi_member: false,
            ..settings.clone()
        };
        settings.hidden.extend(&self.effective_settings().hidden);
        let resource = match &self.data {
            Some((_, Data::Resources(Items::One(one)) | Data::Identifiers(Items::One(one)))) => *one,
            _ => None,
        };
        let draft = Self {
            query: None,
            purpose: Purpose::Result,
            extras: self.extras.without_links(),
            ..self
        };
        Ok((
            draft.write(&settings, &mut None)?,
            resource.map(|it| TypedId::new(it.descriptor, it.id.to_string())),
        ))
    }

    /// An `Api` given to the document wins over the query's, but what either hides stays hidden.
    fn effective_settings(&self) -> Cow<'a, Arc<Settings>> {
        match (self.settings, self.query.map(|query| &query.settings)) {
            (Some(own), Some(parser)) if !Arc::ptr_eq(own, parser) && !parser.hidden.is_empty() => {
                let mut both = Settings::clone(own);
                both.hidden.extend(&parser.hidden);
                Cow::Owned(Arc::new(both))
            }
            (own, parser) => Cow::Borrowed(own.or(parser).unwrap_or_else(|| Settings::standard())),
        }
    }

    fn write(&self, settings: &Settings, page: &mut Option<PageLinks>) -> Result<Vec<u8>> {
        self.extras.check()?;
        if !self.status.is_success() {
            return Err(Error::internal(format!(
                "a document cannot be sent with status {}",
                self.status
            )));
        }
        let is_response = self.purpose == Purpose::Response;
        let query = self.query.filter(|_| is_response);
        let mut includes = query.and_then(|query| query.includes.as_ref());
        let (defaults, mut linkage);
        let mut related_link = None;
        let mut self_link = query.and_then(Parsed::self_link);
        let (graph, primary) = match &self.data {
            None => (Graph::default(), None),
            Some((descriptor, Data::Resources(items))) => {
                if includes.is_none() && is_response && (descriptor.group.has_default_includes || descriptor.is_enum())
                {
                    defaults = Includes::defaults(descriptor, settings);
                    includes = defaults.as_ref();
                }
                let many = matches!(items, Items::Many(_));
                if let Some(query) = query.filter(|_| many && (self.total.is_some() || self.neighbours.is_some())) {
                    *page = query.page_links(items.as_slice(), &self.side_loaded, self.total, self.neighbours)?;
                }
                let graph = Graph::walk(Roots::Primary(items.as_slice()), &self.side_loaded, includes, settings);
                (
                    graph,
                    Some(Primary {
                        descriptor,
                        many,
                        linkage: None,
                    }),
                )
            }
            Some((descriptor, Data::Input { resource, .. })) => {
                let graph = Graph::walk(Roots::Primary(std::slice::from_ref(resource)), &[], None, settings);
                (
                    graph,
                    Some(Primary {
                        descriptor,
                        many: false,
                        linkage: None,
                    }),
                )
            }
            Some((descriptor, Data::Identifiers(items))) => {
                refuse_includes(includes, |_| true, "This answer holds only identifiers.")?;
                let (many, linkage) = (matches!(items, Items::Many(_)), Some((items.as_slice(), None)));
                (
                    Graph::default(),
                    Some(Primary {
                        descriptor,
                        many,
                        linkage,
                    }),
                )
            }
            Some((_, Data::Relationship { owner, name })) => {
                let graph = Graph::walk(Roots::Owner(owner), &self.side_loaded, includes, settings);
                let visible = graph
                    .relationship(0, name)
                    .filter(|_| !settings.hides(owner.descriptor.name, name));
                let found =
                    visible.and_then(|source| Some((source, source.descriptor.field(source.index).relationship()?)));
                let (source, relationship) = found.ok_or_else(|| no_relationship(owner, name, settings))?;
                refuse_includes(
                    includes,
                    |first| first != *name,
                    &format!("A path here must begin with \"{name}\"."),
                )?;
                linkage = Vec::new();
                if !source.object.related(source.index, &mut linkage) {
                    return Err(Error::internal(format!(
                        "the relationship `{name}` of {owner:?} was not fetched"
                    )));
                }
                if relationship.links.unwrap_or(settings.relationship_links) && is_response {
                    let (owner, name) = (own_url(owner, settings), url::component(name));
                    self_link = self_link.or_else(|| Some(format!("{owner}/relationships/{name}")));
                    related_link = Some(format!("{owner}/{name}"));
                }
                let place = includes.and_then(|includes| includes.children(0).next());
                let (descriptor, many) = ((relationship.target)(), relationship.cardinality.many);
                (
                    graph,
                    Some(Primary {
                        descriptor,
                        many,
                        linkage: Some((linkage.as_slice(), place)),
                    }),
                )
            }
        };
        refuse_gaps(&graph, includes)?;

        let (extras, status, total) = (&self.extras, self.status, self.total.filter(|_| is_response));
        let content = Content {
            primary,
            includes,
            extras,
            query,
            self_link,
            related_link,
            page: page.as_ref(),
            total,
            status,
        };
        let is_request = self.purpose == Purpose::Request;
        let plans = Plans::new(query.map_or(&[], |query| &query.fieldsets), settings, is_request);
        let mut writer = Writer::new(&graph, settings, &plans);
        writer.is_request = is_request;
        writer.has_ids = !matches!(self.data, Some((_, Data::Input { has_id: false, .. })));
        (super::layout(settings.format).document)(&mut writer, &content)?;
        plans.check_names(settings.format)?;
        writer.finish()
    }

    /// Several resources that were created at once share one URL, with commas between their ids.
    fn location(&self, settings: &Settings) -> Option<String> {
        let Some((_, Data::Resources(items) | Data::Identifiers(items))) = &self.data else {
            return None;
        };
        let (first, rest) = items
            .as_slice()
            .split_first()
            .filter(|_| self.status == StatusCode::CREATED)?;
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

fn own_url(resource: &Handle<'_>, settings: &Settings) -> String {
    let mut url = Vec::new();
    url::resource(&mut url, settings.base_url.as_deref(), resource);
    String::from_utf8_lossy(&url).into_owned()
}

fn no_relationship(owner: &Handle<'_>, name: &str, settings: &Settings) -> Error {
    let resource_type = owner.descriptor.name;
    let written = owner
        .descriptor
        .relationships()
        .filter(|(_, field, _)| !field.write_only);
    let names = written
        .map(|(_, field, _)| field.name)
        .filter(|name| !settings.hides(resource_type, name));
    Error::not_found(format!(
        "\"{resource_type}\" has no relationship {}. {}",
        quoted(name),
        suggest(name, names)
    ))
}

/// Full linkage allows no path that the primary data does not start.
fn refuse_includes(includes: Option<&Includes>, is_wrong: impl Fn(&str) -> bool, why: &str) -> Result<()> {
    let mut first_steps = includes
        .iter()
        .flat_map(|tree| tree.children(0).map(|place| tree.places[place].name));
    match first_steps.find(|name| is_wrong(name)) {
        Some(name) => {
            Err(Error::bad_request(format!("\"{name}\" cannot be included. {why}")).with_parameter("include"))
        }
        None => Ok(()),
    }
}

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
