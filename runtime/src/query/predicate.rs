//! The filters of a query as one tree.

use super::{Filter, Path};

/// All that a query asks of a row, as a tree. [`Query::predicate`](super::Query::predicate) gives it.
///
/// A predicate is true or false for each row, and never unknown as a condition in SQL can be. So
/// [`Not`](Self::Not) holds for exactly the other rows, those with nulls too. A store should refuse
/// a variant that it does not know.
///
/// ```
/// use resourceful::query::Predicate;
/// use resourceful::{Api, Resource};
///
/// #[derive(Resource)]
/// #[resource(type = "ships")]
/// struct Ship { id: u64 }
///
/// let query = Api::new().extended_queries(true).query::<Ship>("filter[or][0][id]=1&filter[or][1][id][gt]=7")?;
/// let Predicate::Any(groups) = query.predicate() else { unreachable!() };
/// assert!(matches!(groups[..], [Predicate::Filter(_), Predicate::Filter(_)]));
/// # Ok::<(), resourceful::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Predicate {
    /// One condition on one path.
    Filter(Filter),
    /// Each of these holds. With none, every row passes.
    All(Vec<Predicate>),
    /// At least one of these holds.
    Any(Vec<Predicate>),
    /// This does not hold.
    Not(Box<Predicate>),
    /// At least one of the resources that the path's [relationships](Path::relationships) lead to
    /// meets the predicate, whose own paths start at that resource. `none` is the `Not` of this.
    Related(Path, Box<Predicate>),
}

impl Predicate {
    /// Joins predicates by `All` or `Any`, which one predicate alone does not need.
    pub(super) fn joined(members: Vec<Self>, join: fn(Vec<Self>) -> Self) -> Self {
        match <[Self; 1]>::try_from(members) {
            Ok([only]) => only,
            Err(members) => join(members),
        }
    }

    /// How many relationships its paths go through or count, in all.
    #[cfg(feature = "sea-query1")]
    pub(crate) fn relationships(&self) -> usize {
        match self {
            Self::Filter(filter) => filter.path.relationship_count(),
            Self::All(members) | Self::Any(members) => members.iter().map(Self::relationships).sum(),
            Self::Not(inner) => inner.relationships(),
            Self::Related(path, inner) => path.steps.len() + inner.relationships(),
        }
    }
}
