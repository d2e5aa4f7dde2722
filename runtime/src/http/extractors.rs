//! The wrappers that a handler names as arguments, in either adapter.

use std::fmt;

use crate::resource::ResourceType;

/// Extracts the id of a `T` from the route's parameter `{id}`. One that no `T` could have is a 404.
///
/// ```
/// use resourceful::http::{Id, Response};
/// use resourceful::{Document, Query, Resource, Result};
///
/// #[derive(Resource)]
/// #[resource(type = "articles")]
/// struct Article { id: u64 }
///
/// async fn show(Id(id): Id<Article>, query: Query<Article>) -> Result<Response> {
///     Document::one(&Article { id }).query(&query).to_response()
/// }
/// ```
pub struct Id<T: ResourceType>(pub T::Id);

impl<T: ResourceType<Id: fmt::Debug>> fmt::Debug for Id<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Id").field(&self.0).finish()
    }
}

/// Extracts the body as anything that [`from_slice`](crate::from_slice) reads, in the application's format.
///
/// Another media type or a `Content-Encoding` is a 415, and a body past
/// [`Limit::BodyBytes`](crate::Limit::BodyBytes) a 413. In a PATCH or PUT to one resource's URL, such as
/// `/ships/{id}`, a body with another id is a 409.
///
/// ```
/// use resourceful::http::{Body, Response};
/// use resourceful::{Document, FromResource, Query, Resource, Result};
///
/// #[derive(Resource, FromResource)]
/// #[resource(type = "articles", create = NewArticle)]
/// struct Article { id: u64, title: String }
///
/// async fn create(query: Query<Article>, Body(new): Body<NewArticle>) -> Result<Response> {
///     let article = Article { id: 1, title: new.title };
///     Document::one(&article).query(&query).status(resourceful::http::StatusCode::CREATED).to_response()
/// }
/// ```
#[derive(Clone, Debug)]
pub struct Body<T>(pub T);

/// Extracts the body's bytes, with the same checks of media type and size as [`Body`], for a handler
/// that chooses at run time what to read.
///
/// ```
/// use resourceful::http::{RawBody, Response};
/// use resourceful::{Api, Kind, Result};
///
/// async fn check(api: Api, RawBody(bytes): RawBody) -> Result<Response> {
///     resourceful::validate(&bytes, Kind::Create)?;
///     Ok(Response::no_content(&api))
/// }
/// ```
#[derive(Clone, Debug)]
pub struct RawBody(pub Vec<u8>);
