//! Calling another API, with any HTTP crate.
//!
//! Nothing here sends a request. [`read`] takes the [response](::http::Response) that your HTTP crate got, and a
//! [`Pager`] says which URL comes next. [`query::Builder`](crate::query::Builder) writes the query string, and
//! [`Document::request`](crate::Document::request) the body.
//!
//! ```
//! use resourceful::FromResource;
//! use resourceful::client::{self, ErrorKind};
//!
//! #[derive(Debug, FromResource)]
//! #[resource(type = "tags", client)]
//! struct Tag { id: u32 }
//!
//! let gone = http::Response::builder().status(410).body(r#"{"errors": [{"detail": "It was merged."}]}"#)?;
//! let error = client::read::<Tag>(&gone).unwrap_err();
//! assert_eq!(error.kind(), ErrorKind::Refused);
//! assert_eq!(error.to_string(), "the server answered 410 Gone: It was merged.");
//! # Ok::<(), http::Error>(())
//! ```

mod error;
mod pager;
mod response;
mod url;

pub use error::{Error, ErrorKind};
pub use pager::Pager;
pub use response::read;
