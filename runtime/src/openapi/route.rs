//! The routes that a type can have.

/// One of the routes of a type, for [`OpenApi::routes`](super::OpenApi::routes).
///
/// A route with `NAME` stands for one on each relationship that can take it.
///
/// ```
/// use resourceful::openapi::Route;
///
/// let append_only = [Route::READ, &[Route::Create]].concat();
/// assert!(!append_only.contains(&Route::Delete));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Route {
    /// `GET /TYPE`
    List,
    /// `POST /TYPE`
    Create,
    /// `GET /TYPE/{id}`
    Fetch,
    /// `PATCH /TYPE/{id}`
    Update,
    /// `PUT /TYPE/{id}`
    Replace,
    /// `DELETE /TYPE/{id}`
    Delete,
    /// `GET /TYPE/{id}/NAME`
    FetchRelated,
    /// `GET /TYPE/{id}/relationships/NAME`
    FetchRelationship,
    /// `PATCH /TYPE/{id}/relationships/NAME`
    UpdateRelationship,
    /// `POST /TYPE/{id}/relationships/NAME`, on a to-many
    AddToRelationship,
    /// `DELETE /TYPE/{id}/relationships/NAME`, on a to-many
    RemoveFromRelationship,
}

impl Route {
    /// Every route.
    pub const ALL: &'static [Self] = &[
        Self::List,
        Self::Create,
        Self::Fetch,
        Self::Update,
        Self::Replace,
        Self::Delete,
        Self::FetchRelated,
        Self::FetchRelationship,
        Self::UpdateRelationship,
        Self::AddToRelationship,
        Self::RemoveFromRelationship,
    ];

    /// Those that change nothing.
    pub const READ: &'static [Self] = &[Self::List, Self::Fetch, Self::FetchRelated, Self::FetchRelationship];

    /// Its method, the end of its `operationId`, and the start of its summary.
    pub(super) fn words(self) -> [&'static str; 3] {
        match self {
            Self::List => ["get", "list", "List"],
            Self::Create => ["post", "create", "Create one of"],
            Self::Fetch => ["get", "fetch", "Fetch one of"],
            Self::Update => ["patch", "update", "Update one of"],
            Self::Replace => ["put", "replace", "Replace one of"],
            Self::Delete => ["delete", "delete", "Delete one of"],
            Self::FetchRelated => ["get", "related", "Fetch the related"],
            Self::FetchRelationship => ["get", "fetch", "Fetch the relationship"],
            Self::UpdateRelationship => ["patch", "update", "Replace the relationship"],
            Self::AddToRelationship => ["post", "add", "Add to the relationship"],
            Self::RemoveFromRelationship => ["delete", "remove", "Remove from the relationship"],
        }
    }
}
