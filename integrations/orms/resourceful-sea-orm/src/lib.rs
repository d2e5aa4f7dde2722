//! Serves [SeaORM](https://docs.rs/sea-orm/2) entities as JSON:API resources.
//!
//! Put `#[derive(Resource)]` and `#[resource(sea_orm)]` on the entity that you have.
//!
//! ```
//! use resourceful::Api;
//! use resourceful_sea_orm::{ActiveInput, SeaOrm, SelectExt};
//! use sea_orm::{ActiveModelTrait, ConnectionTrait, EntityTrait};
//!
//! mod tag {
//!     use sea_orm::entity::prelude::*;
//!
//!     #[derive(Clone, Debug, PartialEq, DeriveEntityModel, resourceful::Resource)]
//!     #[sea_orm(table_name = "tag")]
//!     #[resource(type = "tags", sea_orm, create = NewTag)]
//!     pub struct Model {
//!         #[sea_orm(primary_key)]
//!         pub id: i32,
//!         #[resource(filter)]
//!         pub name: String,
//!     }
//!
//!     #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
//!     pub enum Relation {}
//!
//!     impl ActiveModelBehavior for ActiveModel {}
//! }
//!
//! #[tokio::main(flavor = "current_thread")]
//! async fn main() -> Result<(), Box<dyn std::error::Error>> {
//!     let database = sea_orm::Database::connect("sqlite::memory:").await?;
//!     database.execute_unprepared("CREATE TABLE tag (id INTEGER PRIMARY KEY, name TEXT NOT NULL)").await?;
//!     let api = Api::new();
//!     let sql = SeaOrm::new(&database).sql(&api)?;
//!     resourceful_sea_orm::check::<tag::Model>(&sql)?;
//!
//!     let new: tag::NewTag = api.from_slice(br#"{"data": {"type": "tags", "attributes": {"name": "rust"}}}"#)?;
//!     let tag = new.active_model(&api)?.insert(&database).await?;
//!
//!     let select = tag::Entity::find().apply_query(&sql, &api.query("filter[name]=rust")?)?;
//!     assert_eq!(select.all(&database).await?, [tag]);
//!     Ok(())
//! }
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Filter, sort and page a `Select` | [`SelectExt`], or [`SeaOrm::page`] |
//! | Run `Sql`'s reads and writes on a connection or a transaction | [`SeaOrm`] |
//! | Load includes in batches | [`LoaderExt`] |
//! | Turn a create or a patch into an `ActiveModel` | [`ActiveInput`] |
//! | Answer a `DbErr` | [`error`] |
//! | Find mistakes at start-up | [`check`] |
#![warn(missing_docs, missing_debug_implementations)]

mod active;
mod check;
mod connection;
mod load;
mod mask;
mod select;

use resourceful::Resource;
use sea_orm::{FromQueryResult, ModelTrait};

pub use crate::active::ActiveInput;
pub use crate::check::check;
pub use crate::connection::{SeaOrm, error};
pub use crate::load::LoaderExt;
pub use crate::select::SelectExt;

/// An entity's `Model` that is a resource. `#[resource(sea_orm)]` implements it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not the `Model` of a SeaORM entity that is a resource",
    note = "put `#[derive(Resource)]` and `#[resource(sea_orm)]` on the entity's `Model`"
)]
pub trait ResourceModel: Resource<Target = Self> + ModelTrait + FromQueryResult + Sync + 'static {}

/// What generated code names. None of it is part of the public API.
#[doc(hidden)]
pub mod __private {
    pub use sea_orm::ActiveValue::{Set, Unchanged};

    pub use crate::active::set_if_sent;
    pub use crate::{ActiveInput, ResourceModel};
}
