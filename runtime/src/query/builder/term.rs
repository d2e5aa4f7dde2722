//! What a builder's filters mean, apart from how they are spelt.

use crate::query::Operator;

/// One filter. In a list of them, all must hold.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Term {
    Compare(String, Operator, String),
    In(String, Vec<String>),
    NotIn(String, Vec<String>),
    /// How many resources the relationship at this path has.
    Count(String, Operator, u64),
    Any(Vec<Vec<Term>>),
    All(Vec<Term>),
    Not(Vec<Term>),
    /// Some resource of the relationship at this path meets all of these.
    Some(String, Vec<Term>),
    /// These narrow what the relationship at this path includes, and not the primary data.
    Included(String, Vec<Term>),
    /// A name and a value that the program spelt itself.
    Verbatim(String, String),
}
