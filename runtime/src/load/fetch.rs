//! The program's ways to fetch, with their types erased.

use std::pin::Pin;
use std::str::FromStr;

use foldhash::{HashMap, HashSet};

use super::batch::{Batch, Fetched, Question};
use super::loaded::Loaded;
use crate::error::{Error, Result};
use crate::query::Parsed;
use crate::resource::{Descriptor, Resource, ResourceType, TypedId};

type Fetching<'a, T> = Pin<Box<dyn Future<Output = Result<T>> + Send + 'a>>;
type ByIds<'a> = Box<dyn Fn(Vec<TypedId>) -> Result<Fetching<'a, Vec<Loaded>>> + Send + Sync + 'a>;
type ByOwners<'a> = Box<dyn Fn(Question, Option<Parsed>) -> Result<Fetching<'a, Fetched>> + Send + Sync + 'a>;

/// Of two that serve the same, the later one counts.
#[derive(Default)]
pub(super) struct Fetchers<'a> {
    by_ids: Vec<(&'static str, ByIds<'a>)>,
    /// By the owner's type and the relationship's name.
    by_parents: Vec<(&'static str, String, ByOwners<'a>)>,
    /// By the related type.
    by_batches: Vec<(&'static str, ByOwners<'a>)>,
}

impl<'a> Fetchers<'a> {
    pub(super) fn add_by_ids<T, F>(&mut self, fetch: impl Fn(Vec<T::Id>) -> F + Send + Sync + 'a)
    where
        T: Resource<Id: FromStr> + Send + Sync + 'static,
        F: Future<Output = Result<Vec<T>>> + Send + 'a,
    {
        let start = move |ids: Vec<TypedId>| -> Result<Fetching<'a, Vec<Loaded>>> {
            let fetching = fetch(parsed(&ids)?);
            Ok(Box::pin(async move {
                Ok(with_absent(ids, fetching.await?.into_iter().map(Loaded::new).collect()))
            }))
        };
        self.by_ids.push((T::descriptor().name, Box::new(start)));
    }

    pub(super) fn add_by_parents<Parent, T, F>(
        &mut self,
        name: &str,
        fetch: impl Fn(Vec<Parent::Id>) -> F + Send + Sync + 'a,
    ) where
        Parent: ResourceType<Id: FromStr>,
        T: Resource + Send + Sync + 'static,
        F: Future<Output = Result<Vec<(Parent::Id, T)>>> + Send + 'a,
    {
        let start = move |question: Question, _| -> Result<Fetching<'a, Fetched>> {
            let fetching = fetch(parsed(&question.owners)?);
            Ok(Box::pin(async move {
                let pairs = fetching.await?.into_iter();
                let owners: HashMap<_, _> = question.owners.iter().map(TypedId::id).zip(0..).collect();
                let index = |parent| owners.get(&*Parent::handle_to(&parent).id.to_string()).copied();
                Ok(Fetched::resources(
                    pairs.filter_map(|(parent, child)| Some((index(parent)?, child))),
                ))
            }))
        };
        self.by_parents
            .push((Parent::descriptor().name, name.to_owned(), Box::new(start)));
    }

    pub(super) fn add_by_batches<T, F>(&mut self, fetch: impl Fn(Batch<T>) -> F + Send + Sync + 'a)
    where
        T: ResourceType,
        F: Future<Output = Result<Fetched>> + Send + 'a,
    {
        let start = move |question, query| -> Result<Fetching<'a, Fetched>> {
            Ok(Box::pin(fetch(Batch::new(question, query))))
        };
        self.by_batches.push((T::descriptor().name, Box::new(start)));
    }

    pub(super) fn by_ids(&self, resource_type: &str) -> Option<&ByIds<'a>> {
        let found = self.by_ids.iter().rfind(|(served, _)| *served == resource_type);
        found.map(|(_, fetch)| fetch)
    }

    pub(super) fn by_parents(&self, owner_type: &str, name: &str) -> Option<&ByOwners<'a>> {
        let mut all = self.by_parents.iter();
        all.rfind(|it| it.0 == owner_type && it.1 == name).map(|it| &it.2)
    }

    /// Those that together serve a relationship's target: its own, or else one for each of an enum's variants.
    pub(super) fn by_batches(&self, target: &'static Descriptor) -> Option<Vec<&ByOwners<'a>>> {
        let own = |target: &Descriptor| Some(&self.by_batches.iter().rfind(|it| it.0 == target.name)?.1);
        if let Some(own) = own(target) {
            return Some(vec![own]);
        }

        let mut seen = HashSet::default();
        let variants = target.structs().filter(|variant| seen.insert(variant.name));
        variants.map(own).collect()
    }

    /// Whether batches serve a relationship, be that in one call or in one for each variant of an enum.
    pub(super) fn has_batches(&self, owner_type: &str, name: &str, target: &'static Descriptor) -> bool {
        self.by_parents(owner_type, name).is_none() && self.by_batches(target).is_some()
    }

    /// Whether one call can filter, order and cut the relationships of this name that lead to `target`.
    /// With no `owner_type`, that must hold for owners of any type.
    pub(super) fn can_narrow(&self, owner_type: Option<&str>, name: &str, target: &Descriptor) -> bool {
        let mut by_parents = self.by_parents.iter().filter(|it| it.1 == name);
        !by_parents.any(|it| owner_type.is_none_or(|owner| owner == it.0))
            && self.by_batches.iter().any(|it| it.0 == target.name)
    }
}

fn parsed<I: FromStr>(ids: &[TypedId]) -> Result<Vec<I>> {
    let misread = |id: &TypedId| {
        let (id, resource_type) = (id.id(), id.resource_type());
        Error::internal(format!(
            "the id {id:?} of {resource_type} does not parse as it is written"
        ))
    };
    ids.iter().map(|id| id.id().parse().map_err(|_| misread(id))).collect()
}

/// The resources that were found, and a note of each id that was not: it is out of the caller's
/// scope, or was deleted.
fn with_absent(asked: Vec<TypedId>, mut found: Vec<Loaded>) -> Vec<Loaded> {
    let returned: HashSet<_> = found.iter().map(Loaded::id).collect();
    found.extend(
        asked
            .into_iter()
            .filter(|id| !returned.contains(id))
            .map(Loaded::absent),
    );
    found
}
