#![cfg_attr(all(doc, not(doctest)), doc = resourceful::__private::page!("README.md"))]
#![cfg_attr(any(not(doc), doctest), doc = include_str!("../README.md"))]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![cfg_attr(
    not(any(feature = "sqlx09-postgres", feature = "sqlx09-sqlite")),
    allow(dead_code, reason = "only a database makes these values")
)]
#![warn(missing_docs)]

mod attempts;
mod call;
mod database;
mod description;
mod dispatch;
mod log;
mod model;
mod refusal;
mod registry;
mod routing;
mod rules;
mod served;
mod server;
mod service;
mod startup;
mod transaction;

pub use resourceful::openapi::Route;
pub use {sea_query, sqlx};

pub use crate::call::Call;
pub use crate::database::Database;
pub use crate::model::{Model, Stored};
pub use crate::rules::{Allow, Draft, Row, Rules, Written};
pub use crate::server::Server;
pub use crate::service::Service;
pub use crate::startup::StartError;
pub use crate::transaction::Transaction;

/// A future whose type is erased, so that a trait object or a stored hook can return it.
type Pending<'a, T> = std::pin::Pin<Box<dyn Future<Output = T> + Send + 'a>>;
