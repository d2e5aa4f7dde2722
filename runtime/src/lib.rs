//! [JSON:API 1.1](https://jsonapi.org/format/) from your own structs, in any server framework.
//!
//! ```
//! use resourceful::{Document, Query, Resource};
//!
//! #[derive(Resource)]
//! #[resource(type = "people")]
//! struct Person {
//!     id: u64,
//!     full_name: String,
//!     #[resource(relationship)]
//!     mentor: Option<Box<Person>>,
//! }
//!
//! let mary = Person { id: 2, full_name: "Mary".into(), mentor: None };
//! let ada = Person { id: 1, full_name: "Ada".into(), mentor: Some(Box::new(mary)) };
//!
//! let query = Query::<Person>::parse("include=mentor&fields[people]=fullName")?;
//! assert_eq!(
//!     Document::one(&ada).query(&query).to_string()?,
//!     concat!(
//!         r#"{"data":{"type":"people","id":"1","attributes":{"fullName":"Ada"}},"#,
//!         r#""included":[{"type":"people","id":"2","attributes":{"fullName":"Mary"}}]}"#,
//!     )
//! );
//! # Ok::<(), resourceful::Error>(())
//! ```
//!
//! # Where to look
//!
//! | To | Use |
//! |---|---|
//! | Describe a type | [`#[derive(Resource)]`](derive@Resource), and [`Ref`] or [`Lazy`] for what may not be loaded |
//! | Choose a format, links, limits and hidden fields | [`Api`] |
//! | Check a request's `include`, `fields`, `sort`, `filter` and `page` | [`Query`] |
//! | Fetch includes in batches | [`Loader`] |
//! | Write a response | [`Document`], or [`Error`] |
//! | Read a response, or a request's body | [`from_slice`] and [`#[derive(FromResource)]`](derive@FromResource) |
//! | Call another API, and page through it | [`client`] |
//! | Work with no struct, or check a document | [`model`], [`validate`] |
//! | Serve from any framework | [`http`] |
//! | Make several writes at once | [`atomic`] |
//!
//! The [`guide`] is the manual, one topic a page. [Getting started](guide::getting_started) builds a whole API.
//!
//! # Features
//!
//! None is on by default. One that exposes another crate's types carries that crate's major version.
//!
//! | Feature | Adds |
//! |---|---|
//! | `axum08`, `actix-web4`, `rocket05` | The modules of those names: extractors, responses and one middleware |
//! | `http-body1` | `Exchange::gather`, which reads the body of a request in hyper, poem, salvo or warp |
//! | `sea-query1` | The module `sql`: queries and writes for SQLite and PostgreSQL |
//! | `validator021`, `garde023` | [`Api::validate`] runs those crates' rules, and gives a 422 with pointers |
//! | `etag` | `http::Preconditions`: `ETag`, `If-Match` and `If-None-Match` |
//! | `openapi` | The module `openapi`: an OpenAPI 3.1 description |
//! | `uuid1`, `chrono04`, `time03`, `jiff1`, `rust_decimal1`, `bigdecimal04` | Sorting, filtering and storing those crates' types |
#![cfg_attr(docsrs, feature(doc_cfg))]
// rustdoc would also ask for docs on what only `__private` exports.
#![cfg_attr(not(doc), warn(missing_docs))]
#![warn(missing_debug_implementations)]

// In the order of a request. Each module depends only on those above it.
mod json;

mod scalar;

mod resource;

mod url;

mod settings;

pub mod model;

mod error;

pub mod query;

mod graph;

mod load;

mod read;

mod validate;

#[cfg(any(feature = "garde023", feature = "validator021"))]
mod rules;

mod write;

mod api;

#[cfg(feature = "sea-query1")]
pub mod sql;

pub mod http;

pub mod client;

pub mod atomic;

#[cfg(feature = "openapi")]
pub mod openapi;

mod adapters;

pub mod guide;

#[doc = include_str!("resource/derive_from_resource.md")]
pub use resourceful_macros::FromResource;
#[doc = include_str!("resource/derive_resource.md")]
pub use resourceful_macros::Resource;

#[cfg(feature = "actix-web4")]
pub use crate::adapters::actix_web4;
#[cfg(feature = "axum08")]
pub use crate::adapters::axum08;
#[cfg(feature = "rocket05")]
pub use crate::adapters::rocket05;
pub use crate::api::{Api, from_slice};
pub use crate::error::{Error, JarspecStatus, Result};
pub use crate::load::{Batch, Fetched, Loaded, Loader, RelatedResources, Wants};
pub use crate::query::Query;
pub use crate::read::{FromDocument, FromResource, Inputs, NoInput, Received, Submitted};
pub use crate::resource::{
    HasId, Input, Lazy, Ref, Related, Resource, ResourceType, Shape, SideLoad, TypedId, WithMeta,
};
pub use crate::settings::{Format, Limit, Paging};
pub use crate::validate::{Kind, Validation, validate};
pub use crate::write::Document;

/// What generated code names. None of it is part of the public API.
#[doc(hidden)]
pub mod __private {
    pub use crate::json::{Members, NoShortcut, ValueOf};
    pub use crate::read::private::*;
    pub use crate::resource::private::*;
    #[cfg(feature = "garde023")]
    pub use crate::rules::garde023::by_garde;
    #[cfg(feature = "validator021")]
    pub use crate::rules::validator021::{by_validator, validator_required};
    pub use crate::scalar::private::*;
    pub use core::default::Default;
    pub use core::fmt::Display;
    pub use core::marker::PhantomData;
    pub use core::ops::FnOnce;
    pub use core::option::Option::{self, None, Some};
    pub use core::primitive::{bool, str, usize};
    pub use core::result::Result::{self, Err, Ok};
    pub use resourceful_macros::{AllowRules, discard, page};
    pub use serde_core::de::DeserializeOwned;
    pub use serde_core::{Deserialize, Deserializer, Serialize, Serializer};
    pub use std::string::String;
    pub use std::vec::Vec;
}
