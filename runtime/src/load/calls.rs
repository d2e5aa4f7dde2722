//! Makes one call to the program, and turns its answer into values for the graph.

use foldhash::HashSet;

use super::batch::{Answer, Fetched, FetchedLinkage, Question, Wants};
use super::job::Job;
use super::loaded::{Loaded, LoadedCount, LoadedLinkage};
use super::paths::compared_attributes;
use crate::error::{Error, Result};
use crate::graph::Source;
use crate::query::{Parsed, RelatedQuery};
use crate::resource::{Descriptor, Id, Narrowed, Relationship, TypedId};
use crate::settings::Limit;

/// One relationship of some resources of one type.
pub(super) struct Owners {
    /// The step of the include tree that needs it first. A count of the primary data's has 0.
    pub place: usize,
    pub name: &'static str,
    pub descriptor: &'static Descriptor,
    pub relationship: &'static Relationship,
    pub ids: Vec<TypedId>,
    /// The relationship's index in the struct of each. Several structs may share a type.
    indices: Vec<usize>,
}

impl Owners {
    /// Adds an owner to the one of `groups` that has its type and relationship, or to a new one.
    pub(super) fn add_to(groups: &mut Vec<Self>, place: usize, source: Source<'_>, id: Id<'_>) {
        let (descriptor, field) = (source.descriptor, source.field());
        let Some(relationship) = field.relationship() else {
            return;
        };

        let is_alike = |it: &Self| it.descriptor.name == descriptor.name && it.name == field.name;
        let group = groups.iter().position(is_alike).unwrap_or_else(|| {
            groups.push(Self {
                place,
                name: field.name,
                descriptor,
                relationship,
                ids: Vec::new(),
                indices: Vec::new(),
            });
            groups.len() - 1
        });
        groups[group].ids.push(TypedId::new(descriptor, id.to_string()));
        groups[group].indices.push(source.index);
    }

    fn each(&self) -> impl Iterator<Item = (TypedId, usize)> {
        self.ids.iter().cloned().zip(self.indices.iter().copied())
    }

    fn misanswered(&self, fault: &str) -> Error {
        let (name, owner) = (self.name, self.descriptor.name);
        Error::internal(format!("the fetch for `{name}` of {owner} {fault}"))
    }
}

impl Job<'_, '_, '_> {
    /// Fetches resources of one type by their ids.
    pub(super) async fn fetch_resources(&self, place: usize, ids: Vec<TypedId>) -> Result<Vec<Loaded>> {
        let resource_type = ids.first().map_or("", TypedId::resource_type);
        let fetch = self.fetchers.by_ids(resource_type).ok_or_else(|| {
            let path = self.tree.path(place);
            Error::internal(format!("the path `{path}` needs `by_ids` for {resource_type}"))
        })?;
        let fetching = fetch(ids)?;
        fetching.await
    }

    /// Fetches each owner's linkage, which is whole unless `related` narrows it, and any resources
    /// that come with it. No one call can narrow several variants of an enum, so that linkage is whole too.
    pub(super) async fn fetch_linkage(
        &self,
        owners: &Owners,
        related: Option<&RelatedQuery>,
    ) -> Result<(Vec<LoadedLinkage>, Vec<Loaded>)> {
        let asked = related.map(|related| &related.query);
        let query = asked.filter(|it| {
            self.fetchers
                .can_narrow(Some(owners.descriptor.name), owners.name, it.descriptor)
        });
        let question = Question {
            limit: (!self.linkage_only).then(|| self.most_resources()),
            is_primary: related.is_some_and(|related| related.is_primary),
            compared_in_memory: asked
                .filter(|_| query.is_none())
                .map(compared_attributes)
                .unwrap_or_default(),
            ..question(
                owners,
                if self.linkage_only {
                    Wants::Ids
                } else {
                    Wants::Resources
                },
            )
        };

        let mut all = FetchedLinkage::default();
        let answers = self.ask(owners, question, query).await?;
        let is_merged = answers.len() > 1;
        for Fetched(answer) in answers {
            match answer {
                Answer::Linkage(mut linkage) => {
                    linkage.pairs.append(&mut all.pairs);
                    linkage.resources.append(&mut all.resources);
                    all = linkage;
                }
                Answer::TooMany => {
                    let to_many = owners.relationship.cardinality.many.then_some(owners.place);
                    return Err(self.too_many(to_many));
                }
                Answer::Counts(_) => return Err(owners.misanswered("gave counts, and not linkage")),
            }
        }
        // The variants of an enum came apart.
        if is_merged {
            sort_by_id(&mut all.pairs, |(_, id)| id);
        }

        let mut linkages = linkages(owners, all.pairs)?;
        if let Some(query) = query {
            let totals = match query.wants_total && query.window.is_some() {
                true => self.count(owners, Some(query)).await?,
                false => Vec::new(),
            };
            for (nth, linkage) in linkages.iter_mut().enumerate() {
                linkage.edge_values = std::mem::take(&mut all.edge_values);
                linkage.narrowed = Some(Narrowed {
                    more: query.window.as_ref().is_some_and(|it| it.cut(&mut linkage.related)),
                    total: totals.get(nth).copied(),
                    has_withheld_keys: all.has_withheld_keys,
                });
            }
        }
        Ok((linkages, all.resources))
    }

    /// Fetches how many resources each owner's whole relationship has.
    pub(super) async fn fetch_counts(&self, owners: &Owners) -> Result<Vec<Loaded>> {
        let counts = owners.each().zip(self.count(owners, None).await?);
        let counts = counts.map(|((owner, index), count)| Loaded::new(LoadedCount { owner, index, count }));
        Ok(counts.collect())
    }

    async fn count(&self, owners: &Owners, query: Option<&Parsed>) -> Result<Vec<u64>> {
        let mut sums = vec![0_u64; owners.ids.len()];
        for Fetched(answer) in self.ask(owners, question(owners, Wants::Counts), query).await? {
            let counts = match answer {
                Answer::Counts(counts) if counts.len() == sums.len() => counts,
                // `by_parents` can give nothing less than the resources.
                Answer::Linkage(linkage) if query.is_none() => {
                    let linkages = linkages(owners, linkage.pairs)?;
                    linkages.iter().map(|it| it.related.len() as u64).collect()
                }
                _ => return Err(owners.misanswered("did not give one count for each owner")),
            };
            for (sum, count) in sums.iter_mut().zip(counts) {
                *sum = sum.saturating_add(count);
            }
        }
        Ok(sums)
    }

    /// Puts a question to whatever serves the relationship: one fetch, or one for each variant of an enum.
    async fn ask(&self, owners: &Owners, question: Question, query: Option<&Parsed>) -> Result<Vec<Fetched>> {
        let (name, owner, target) = (owners.name, owners.descriptor.name, (owners.relationship.target)());
        let by_parents = self.fetchers.by_parents(owner, name).map(|fetch| vec![fetch]);
        let Some(fetches) = by_parents.or_else(|| self.fetchers.by_batches(target)) else {
            let path = match question.wants {
                Wants::Counts => format!("the count of `{name}`"),
                _ => format!("the path `{}`", self.tree.path(owners.place)),
            };
            return Err(Error::internal(format!(
                "{path} needs `by_parents` for `{name}` of {owner}"
            )));
        };

        let mut answers = Vec::with_capacity(fetches.len());
        for (fetch, question) in fetches.iter().zip(std::iter::repeat_n(question, fetches.len())) {
            let fetching = fetch(question, query.cloned())?;
            answers.push(fetching.await?);
        }
        Ok(answers)
    }

    /// The most resources that one call can give to a document that is within the limit. The primary
    /// data may be among them, and is not counted as included.
    pub(super) fn most_resources(&self) -> usize {
        let limit = self.query.settings.limit(Limit::LoadedResources);
        limit.saturating_add(self.row_count)
    }
}

fn question(owners: &Owners, wants: Wants) -> Question {
    Question {
        owner: owners.descriptor,
        name: owners.name,
        owners: owners.ids.clone(),
        wants,
        limit: None,
        is_primary: false,
        compared_in_memory: Vec::new(),
    }
}

/// The linkage of each owner, in their order.
fn linkages(owners: &Owners, pairs: Vec<(usize, TypedId)>) -> Result<Vec<LoadedLinkage>> {
    let mut linkages: Vec<_> = owners.each().map(|(id, index)| LoadedLinkage::new(id, index)).collect();
    for (owner, related) in pairs {
        let linkage = linkages.get_mut(owner);
        let linkage = linkage.ok_or_else(|| owners.misanswered("named an owner that was not asked about"))?;
        linkage.related.push(related);
    }

    let types: HashSet<_> = (owners.relationship.target)().structs().map(|it| it.name).collect();
    for LoadedLinkage { owner, related, .. } in &linkages {
        let all_fit = related.iter().all(|id| types.contains(id.resource_type()));
        if !all_fit || (related.len() > 1 && !owners.relationship.cardinality.many) {
            let (name, owner_type, id) = (owners.name, owner.resource_type(), owner.id());
            return Err(Error::internal(format!(
                "`{name}` of {owner_type} {id:?} cannot hold what was fetched: {related:?}"
            )));
        }
    }
    Ok(linkages)
}

/// Gives resources of several types one order: by id, as numbers if all are, and then by type.
pub(crate) fn sort_by_id<T>(items: &mut [T], id: fn(&T) -> &TypedId) {
    let number = |item: &T| id(item).id().parse::<i128>().ok();
    let are_numbers = items.iter().all(|item| number(item).is_some());
    items.sort_by(|a, b| {
        let by_id = if are_numbers {
            number(a).cmp(&number(b))
        } else {
            id(a).id().cmp(id(b).id())
        };
        by_id.then(id(a).resource_type().cmp(id(b).resource_type()))
    });
}
