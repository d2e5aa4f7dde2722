//! What a loader asks a store about one relationship of many resources, and the store's answer.

use std::fmt;

use super::loaded::Loaded;
use crate::query::{Parsed, Query};
use crate::resource::{Descriptor, EdgeValue, ResourceType, SideLoad, TypedId};

/// A question about one relationship of several owners, whose related resources are of type `T`.
///
/// `Sql::batch` answers it from a database. [`Loader::by_batches`](super::Loader::by_batches) has an
/// example of another store.
pub struct Batch<T> {
    pub(crate) question: Question,
    query: Option<Query<T>>,
}

/// What a [`Batch`] asks for. [`Loader::by_batches`](super::Loader::by_batches) has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Wants {
    /// The related resources: [`Fetched::resources`].
    Resources,
    /// Only their ids: [`Fetched::ids`].
    Ids,
    /// How many each owner has that pass the filters, whatever the window: [`Fetched::counts`].
    Counts,
}

/// All of a [`Batch`] but its query.
#[derive(Clone)]
pub(crate) struct Question {
    /// The struct that declares the relationship.
    pub owner: &'static Descriptor,
    pub name: &'static str,
    pub owners: Vec<TypedId>,
    pub wants: Wants,
    pub limit: Option<usize>,
    /// Whether the linkage is the primary data, so that its page has cursors at both ends.
    #[cfg_attr(not(feature = "sea-query1"), allow(dead_code))]
    pub is_primary: bool,
    /// The attributes that a query will compare in memory, where none of the store's masks holds.
    #[cfg_attr(not(feature = "sea-query1"), allow(dead_code))]
    pub compared_in_memory: Vec<&'static str>,
}

/// A store's answer to a [`Batch`]. It names an owner by its index in [`Batch::owners`].
///
/// Give each owner's resources in the order of the batch's query, as
/// [`Page::from_fetched`](crate::query::Page::from_fetched) takes them: if the query has a window, up to
/// one more than its size. [`Loader::by_batches`](super::Loader::by_batches) has an example.
pub struct Fetched(pub(super) Answer);

pub(super) enum Answer {
    Linkage(FetchedLinkage),
    Counts(Vec<u64>),
    TooMany,
}

#[derive(Default)]
pub(super) struct FetchedLinkage {
    pub pairs: Vec<(usize, TypedId)>,
    pub resources: Vec<Loaded>,
    pub edge_values: Vec<EdgeValue>,
    pub has_withheld_keys: bool,
}

impl<T> Batch<T> {
    pub(super) fn new(question: Question, query: Option<Parsed>) -> Self {
        Self {
            question,
            query: query.map(Query::from_parsed),
        }
    }

    /// The `type` of the owners.
    pub fn owner_type(&self) -> &'static str {
        self.question.owner.name
    }

    /// The relationship's name on the wire.
    pub fn relationship(&self) -> &'static str {
        self.question.name
    }

    /// The resources whose relationship it is. There is at least one, and none comes twice.
    pub fn owners(&self) -> &[TypedId] {
        &self.question.owners
    }

    /// What the answer is to hold.
    pub fn wants(&self) -> Wants {
        self.question.wants
    }

    /// The filters, order and window, which apply to each owner by itself. `None` if all the related
    /// resources are wanted.
    pub fn query(&self) -> Option<&Query<T>> {
        self.query.as_ref()
    }

    /// The most resources that the document can take. A store that finds more need not go on: it can
    /// answer [`Fetched::too_many`].
    pub fn limit(&self) -> Option<usize> {
        self.question.limit
    }
}

impl Fetched {
    /// Each related resource, with the index of its owner. One that several owners have comes with each.
    pub fn resources<R: SideLoad + Send + Sync + 'static>(pairs: impl IntoIterator<Item = (usize, R)>) -> Self {
        let (mut linkage, pairs) = (FetchedLinkage::default(), pairs.into_iter());
        linkage.pairs.reserve(pairs.size_hint().0);
        linkage.resources.reserve(pairs.size_hint().0);
        for (owner, resource) in pairs {
            let resource = Loaded::new(resource);
            linkage.pairs.push((owner, resource.id()));
            linkage.resources.push(resource);
        }
        Self(Answer::Linkage(linkage))
    }

    /// Each related id, with the index of its owner. If resources were wanted, the loader goes on to
    /// fetch them [by their ids](super::Loader::by_ids).
    pub fn ids<T: ResourceType>(pairs: impl IntoIterator<Item = (usize, T::Id)>) -> Self {
        let pairs = pairs.into_iter().map(|(owner, id)| (owner, TypedId::of::<T>(&id)));
        Self(Answer::Linkage(FetchedLinkage {
            pairs: pairs.collect(),
            ..FetchedLinkage::default()
        }))
    }

    /// A count for each owner, in their order.
    pub fn counts(counts: impl IntoIterator<Item = u64>) -> Self {
        Self(Answer::Counts(counts.into_iter().collect()))
    }

    /// Says that there are more resources than [`Batch::limit`]. The request is then a 400.
    pub fn too_many() -> Self {
        Self(Answer::TooMany)
    }

    /// The ids in the order in which they were given.
    #[cfg(feature = "sea-query1")]
    pub(crate) fn linked(&self) -> &[(usize, TypedId)] {
        match &self.0 {
            Answer::Linkage(linkage) => &linkage.pairs,
            _ => &[],
        }
    }

    /// Adds what the store knows about cursors, and the rows do not.
    #[cfg(feature = "sea-query1")]
    pub(crate) fn with_cursor_facts(mut self, edge_values: Vec<EdgeValue>, has_withheld_keys: bool) -> Self {
        if let Answer::Linkage(linkage) = &mut self.0 {
            (linkage.edge_values, linkage.has_withheld_keys) = (edge_values, has_withheld_keys);
        }
        self
    }
}

impl<T> fmt::Debug for Batch<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Batch")
            .field("relationship", &self.relationship())
            .field("owners", &self.owners())
            .field("wants", &self.wants())
            .finish_non_exhaustive()
    }
}

impl fmt::Debug for Fetched {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Fetched").finish_non_exhaustive()
    }
}
