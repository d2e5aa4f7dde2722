//! The primary data of a relationship's own URL, such as `/articles/1/relationships/comments`.

use super::content::Primary;
use super::identifier_meta::{self, LinkageMeta};
use crate::error::{Error, Result, quoted, suggest};
use crate::graph::Graph;
use crate::query::Includes;
use crate::resource::{Handle, Relationship};
use crate::settings::Settings;
use crate::url;

/// One relationship of one resource, with its linkage.
pub(super) struct RelationshipData<'a> {
    owner: &'a Handle<'a>,
    name: &'a str,
    relationship: &'static Relationship,
    linkage: Vec<Handle<'a>>,
    /// Empty unless the relationship's type holds the meta of its identifiers.
    pub meta: LinkageMeta<'a>,
}

impl<'a> RelationshipData<'a> {
    /// Reads the relationship through the graph, whose only root is `owner`, since a side-loaded copy
    /// of the owner may be the one that has the linkage.
    pub(super) fn find(
        graph: &Graph<'a>,
        owner: &'a Handle<'a>,
        name: &'a str,
        includes: Option<&Includes>,
        settings: &Settings,
    ) -> Result<Self> {
        let (source, relationship) = graph
            .relationship(0, name)
            .filter(|_| !settings.hides(owner.descriptor.name, name))
            .and_then(|source| Some((source, source.field().relationship()?)))
            .ok_or_else(|| no_relationship(owner, name, settings))?;

        let why = format!("A path here must begin with \"{name}\".");
        refuse_includes(includes, |first| first != name, &why)?;

        let mut linkage = Vec::new();
        if !source.object.related(source.index, &mut linkage) {
            return Err(Error::internal(format!(
                "the relationship `{name}` of {owner:?} was not fetched"
            )));
        }

        let has_meta = relationship.cardinality.has_meta;
        let meta = has_meta.then(|| identifier_meta::of_linkage(source, owner, &linkage));
        Ok(Self {
            meta: meta.unwrap_or_default(),
            owner,
            name,
            relationship,
            linkage,
        })
    }

    pub(super) fn primary(&self, includes: Option<&Includes>) -> Primary<'_> {
        // Every include path begins with this relationship, so the tree's root has at most one child.
        let place = includes.and_then(|includes| includes.children(0).next());
        Primary {
            descriptor: (self.relationship.target)(),
            many: self.relationship.cardinality.many,
            linkage: Some((&self.linkage, place)),
        }
    }

    /// The `self` and `related` links, if the relationship has links.
    pub(super) fn links(&self, settings: &Settings) -> Option<(String, String)> {
        self.relationship.links.unwrap_or(settings.relationship_links).then(|| {
            let (owner, name) = (own_url(self.owner, settings), url::component(self.name));
            (format!("{owner}/relationships/{name}"), format!("{owner}/{name}"))
        })
    }
}

pub(super) fn own_url(resource: &Handle<'_>, settings: &Settings) -> String {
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

/// Refuses an include path whose first step `is_wrong`. The specification wants each included resource
/// to be reachable from the primary data, which such a path would not be.
pub(super) fn refuse_includes(includes: Option<&Includes>, is_wrong: impl Fn(&str) -> bool, why: &str) -> Result<()> {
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
