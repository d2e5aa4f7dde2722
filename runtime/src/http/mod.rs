//! HTTP for any framework, on the types of the `http` crate.
//!
//! An [`Exchange`] negotiates one request and reads its query, id and body. A [`Response`] is what a
//! handler answers with. The adapters for axum, actix-web and Rocket make extractors and responses of the
//! types here.

mod answer;
#[cfg(feature = "etag")]
mod conditional;
mod exchange;
#[cfg(feature = "http-body1")]
mod http_body1;
mod ids;
mod media_type;
mod negotiation;
mod response;
mod unrouted;
mod upload;

#[cfg(feature = "etag")]
pub use conditional::{Preconditions, Revision};
pub use exchange::Exchange;
#[doc(no_inline)]
pub use http::StatusCode;
pub use ids::Ids;
pub(crate) use ids::parse_id;
pub use response::Response;
#[cfg(any(feature = "actix-web4", feature = "axum08", feature = "rocket05"))]
pub(crate) use response::WrittenBy;
#[cfg(any(feature = "actix-web4", feature = "rocket05"))]
pub(crate) use unrouted::allow_list;
#[cfg(any(feature = "actix-web4", feature = "axum08"))]
pub(crate) use upload::Framing;
pub use upload::Upload;

#[cfg(any(feature = "actix-web4", feature = "axum08", feature = "rocket05"))]
mod extractors;
#[cfg(any(feature = "actix-web4", feature = "axum08", feature = "rocket05"))]
pub use extractors::{Body, Id, RawBody};
