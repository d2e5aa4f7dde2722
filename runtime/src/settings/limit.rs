//! The bounds on what one request may cost.

/// A bound on what one request may cost. Past it, the answer is an error that names it.
///
/// ```
/// use resourceful::{Api, Limit};
///
/// let api = Api::new().limit(Limit::IncludeDepth, 3).limit(Limit::DefaultPageSize, 50);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// Bytes in a query string: 64 KiB.
    QueryBytes,
    /// Relationships in one path of `include`, `sort` or `filter`: 10.
    IncludeDepth,
    /// Paths in `include`, and in `sort`: 100.
    IncludePaths,
    /// Resources that a [`Loader`](crate::Loader) fetches for one document: 10,000.
    LoadedResources,
    /// Resources in a page whose size the request does not give: 25.
    DefaultPageSize,
    /// Resources in a page: 1,000.
    PageSize,
    /// Values in all the filters of a query: 1,000.
    FilterValues,
    /// Bytes in a body: 16 MiB.
    BodyBytes,
    /// Levels of nesting, in JSON and in resources that hold one another: 128.
    Nesting,
    /// How many times its own size a document may grow to when shared resources are copied, by
    /// resolving them into owned values or by embedding them: 100.
    Expansion,
    /// Atomic operations in one request: 1,000.
    Operations,
    /// Error objects in one answer: 100.
    ErrorObjects,
    /// Filter groups inside one another, of the kinds `or`, `and`, `not`, `some` and `none`: 8.
    FilterDepth,
    /// Filter groups in a query, where each numbered one counts: 100.
    FilterGroups,
}

const COUNT: usize = Limit::FilterGroups as usize + 1;

impl Limit {
    fn standard(self) -> usize {
        match self {
            Self::QueryBytes => 64 << 10,
            Self::IncludeDepth => 10,
            Self::IncludePaths | Self::Expansion | Self::ErrorObjects | Self::FilterGroups => 100,
            Self::FilterDepth => 8,
            Self::LoadedResources => 10_000,
            Self::DefaultPageSize => 25,
            Self::PageSize | Self::FilterValues | Self::Operations => 1_000,
            Self::BodyBytes => 16 << 20,
            Self::Nesting => 128,
        }
    }

    /// What it counts, to follow a number in a message.
    pub(crate) fn unit(self) -> &'static str {
        match self {
            Self::QueryBytes => "bytes in a query string",
            Self::IncludeDepth => "relationships in a path (include depth)",
            Self::IncludePaths => "include paths",
            Self::LoadedResources => "included resources",
            Self::DefaultPageSize | Self::PageSize => "resources in a page (page size)",
            Self::FilterValues => "filter values",
            Self::BodyBytes => "bytes in a body",
            Self::Nesting => "levels of nesting",
            Self::Expansion => "times a document's size in copies of shared resources",
            Self::Operations => "atomic operations",
            Self::ErrorObjects => "error objects",
            Self::FilterDepth => "filter groups inside one another",
            Self::FilterGroups => "filter groups",
        }
    }
}

/// The limits that a program changed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Limits([Option<usize>; COUNT]);

impl Limits {
    #[inline]
    pub(crate) fn get(&self, limit: Limit) -> usize {
        self.0[limit as usize].unwrap_or(limit.standard())
    }

    pub(crate) fn set(&mut self, limit: Limit, value: usize) {
        self.0[limit as usize] = Some(value);
    }
}
