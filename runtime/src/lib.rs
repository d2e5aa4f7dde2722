//! Derive JSON:API documents from your structs.
#![cfg_attr(docsrs, feature(doc_cfg))]
#![warn(missing_docs, missing_debug_implementations)]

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

mod write;

mod api;

#[cfg(feature = "sea-query1")]
pub mod sql;

pub mod http;

pub mod atomic;

#[cfg(feature = "openapi")]
pub mod openapi;

mod adapters;

pub use resourceful_macros::{FromResource, Resource};

pub use crate::error::{Error, JarspecStatus, Result};
pub use crate::load::{Loaded, Loader};
pub use crate::query::Query;
pub use crate::resource::{Input, Lazy, Ref, Related, Resource, ResourceType, Shape, SideLoad, TypedId};
pub use crate::settings::{Format, Limit, Paging};
pub use crate::write::Document;
#[allow(unused_imports)]
pub use crate::{adapters::*, api::public::*, read::public::*, validate::public::*};

/// What generated code names. None of it is part of the public API.
#[doc(hidden)]
pub mod __private {
    pub use crate::json::Members;
    #[allow(unused_imports)]
    pub use crate::read::private::*;
    pub use crate::resource::private::*;
    pub use crate::scalar::private::*;
    pub use core::default::Default;
    pub use core::fmt::Display;
    pub use core::marker::PhantomData;
    pub use core::option::Option::{self, None, Some};
    pub use core::primitive::{bool, str, usize};
    pub use core::result::Result::{self, Err, Ok};
    pub use serde_core::de::DeserializeOwned;
    pub use serde_core::{Deserialize, Deserializer, Serialize, Serializer};
    pub use std::string::String;
    pub use std::vec::Vec;
}
