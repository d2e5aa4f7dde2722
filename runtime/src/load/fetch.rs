//! The program's ways to fetch, with their types erased.

use std::collections::{HashMap, HashSet};
use std::pin::Pin;
use std::str::FromStr;

use super::loaded::{Loaded, LoadedLinkage};
use crate::error::{Error, Result};
use crate::query::Includes;
use crate::resource::{Descriptor, Resource, ResourceType, TypedId};

/// What one call is to fetch.
pub(super) struct Wanted {
    pub place: usize,
    pub resource_type: &'static str,
    /// The relationship of `resources` to fetch, or `None` to fetch them themselves.
    pub relationship: Option<&'static str>,
    pub resources: Vec<(&'static Descriptor, String)>,
}

type Fetching<'a> = Pin<Box<dyn Future<Output = Result<Vec<Loaded>>> + Send + 'a>>;

pub(super) struct Fetcher<'a> {
    resource_type: &'static str,
    relationship: Option<String>,
    start: Box<dyn Fn(Wanted) -> Result<Fetching<'a>> + Send + Sync + 'a>,
}

impl<'a> Fetcher<'a> {
    pub(super) fn by_ids<T, F>(fetch: impl Fn(Vec<T::Id>) -> F + Send + Sync + 'a) -> Self
    where
        T: Resource<Id: FromStr> + Send + Sync + 'static,
        F: Future<Output = Result<Vec<T>>> + Send + 'a,
    {
        let start = move |wanted: Wanted| -> Result<Fetching<'a>> {
            let fetching = fetch(wanted.ids()?);
            Ok(Box::pin(async move {
                Ok(wanted.with_absent(fetching.await?.into_iter().map(Loaded::new).collect()))
            }))
        };
        Self {
            resource_type: T::descriptor().name,
            relationship: None,
            start: Box::new(start),
        }
    }

    pub(super) fn by_parents<Parent, T, F>(name: &str, fetch: impl Fn(Vec<Parent::Id>) -> F + Send + Sync + 'a) -> Self
    where
        Parent: ResourceType<Id: FromStr>,
        T: Resource + Send + Sync + 'static,
        F: Future<Output = Result<Vec<(Parent::Id, T)>>> + Send + 'a,
    {
        let start = move |wanted: Wanted| -> Result<Fetching<'a>> {
            let fetching = fetch(wanted.ids()?);
            Ok(Box::pin(async move {
                let pairs = fetching.await?.into_iter();
                let pairs =
                    pairs.map(|(parent, child)| (Parent::handle_to(&parent).id.to_string(), Loaded::new(child)));
                wanted.link(pairs.collect())
            }))
        };
        Self {
            resource_type: Parent::descriptor().name,
            relationship: Some(name.to_owned()),
            start: Box::new(start),
        }
    }

    pub(super) fn serves(&self, wanted: &Wanted) -> bool {
        self.resource_type == wanted.resource_type && self.relationship.as_deref() == wanted.relationship
    }

    pub(super) async fn fetch(&self, wanted: Wanted) -> Result<Vec<Loaded>> {
        let fetching = (self.start)(wanted)?;
        fetching.await
    }
}

impl Wanted {
    fn ids<I: FromStr>(&self) -> Result<Vec<I>> {
        let misread = |id| {
            Error::internal(format!(
                "the id {id:?} of {} does not parse as it is written",
                self.resource_type
            ))
        };
        self.resources
            .iter()
            .map(|(_, id)| id.parse().map_err(|_| misread(id)))
            .collect()
    }

    /// The resources that were found, and a note of each id that was not: it is out of the caller's
    /// scope, or was deleted.
    fn with_absent(self, mut found: Vec<Loaded>) -> Vec<Loaded> {
        let returned: HashSet<_> = found.iter().map(Loaded::id).collect();
        let asked = self
            .resources
            .into_iter()
            .map(|(descriptor, id)| TypedId::new(descriptor, id));
        found.extend(asked.filter(|id| !returned.contains(id)).map(Loaded::absent));
        found
    }

    /// The children, and the linkage that they give each parent.
    fn link(self, children: Vec<(String, Loaded)>) -> Result<Vec<Loaded>> {
        let name = self.relationship.unwrap_or_default();
        let mut by_parent = HashMap::<String, Vec<TypedId>>::new();
        let mut loaded = Vec::with_capacity(children.len() + self.resources.len());
        for (parent, child) in children {
            by_parent.entry(parent).or_default().push(child.id());
            loaded.push(child);
        }
        for (descriptor, id) in self.resources {
            let Some((index, _, relationship)) = descriptor.relationships().find(|found| found.1.name == name) else {
                continue;
            };
            let related = by_parent.remove(&id).unwrap_or_default();
            let fits = |child: &TypedId| {
                (relationship.target)()
                    .structs()
                    .any(|it| it.name == child.resource_type())
            };
            if !related.iter().all(fits) || (related.len() > 1 && !relationship.cardinality.many) {
                let cause = format!(
                    "`{name}` of {} {id:?} cannot hold what was fetched: {related:?}",
                    descriptor.name
                );
                return Err(Error::internal(cause));
            }
            loaded.push(Loaded::new(LoadedLinkage {
                owner: TypedId::new(descriptor, id),
                index,
                related,
            }));
        }
        Ok(loaded)
    }

    pub(super) fn unserved(&self, tree: &Includes) -> Error {
        let (path, resource_type) = (tree.path(self.place), self.resource_type);
        Error::internal(match self.relationship {
            Some(name) => format!("the path `{path}` needs `by_parents` for `{name}` of {resource_type}"),
            None => format!("the path `{path}` needs `by_ids` for {resource_type}"),
        })
    }
}
