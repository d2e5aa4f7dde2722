//! Loads includes through SeaORM.

use std::str::FromStr;

use resourceful::Loader;
use resourceful::sql::sea_query1::Sql;
use sea_orm::{ConnectionTrait, TryGetable};

use crate::mask::masked_model;
use crate::{ResourceModel, SeaOrm};

/// Tells a [`Loader`] how to fetch an entity.
///
/// ```
/// use resourceful::{Api, Loader};
/// use resourceful_sea_orm::{LoaderExt, SeaOrm};
/// use sea_orm::{ConnectionTrait, EntityTrait};
///
/// mod tag {
///     use sea_orm::entity::prelude::*;
///
///     #[derive(Clone, Debug, PartialEq, DeriveEntityModel, resourceful::Resource)]
///     #[sea_orm(table_name = "tag")]
///     #[resource(type = "tags", sea_orm)]
///     pub struct Model {
///         #[sea_orm(primary_key)]
///         pub id: i32,
///         #[resource(relationship = Model, rename = "parent")]
///         pub parent_id: Option<i32>,
///     }
/// #   #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
/// #   pub enum Relation {}
/// #   impl ActiveModelBehavior for ActiveModel {}
/// }
///
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// # let database = sea_orm::Database::connect("sqlite::memory:").await?;
/// # database.execute_unprepared("CREATE TABLE tag (id INTEGER PRIMARY KEY, parent_id INTEGER)").await?;
/// # database.execute_unprepared("INSERT INTO tag VALUES (1, NULL), (2, 1)").await?;
/// let (api, db) = (Api::new(), SeaOrm::new(&database));
/// let (sql, query) = (db.sql(&api)?, api.query::<tag::Model>("include=parent")?);
///
/// let tags = tag::Entity::find_by_id(2).all(&database).await?;
/// let parents = Loader::new().by_model::<tag::Model>(&sql, db).load(&query, &tags).await?;
/// assert_eq!(parents.len(), 1);
/// # Ok(()) }
/// ```
pub trait LoaderExt<'a>: sealed::Sealed {
    /// Lets every relationship that leads to `M` be included or counted, in a number of statements that
    /// does not grow with the rows.
    #[must_use]
    fn by_model<M>(self, sql: &'a Sql, db: SeaOrm<'a, impl ConnectionTrait>) -> Self
    where
        M: ResourceModel<Id: FromStr + TryGetable + Send + Sync>;
}

mod sealed {
    pub trait Sealed {}

    impl Sealed for resourceful::Loader<'_> {}
}

impl<'a> LoaderExt<'a> for Loader<'a> {
    fn by_model<M>(self, sql: &'a Sql, db: SeaOrm<'a, impl ConnectionTrait>) -> Self
    where
        M: ResourceModel<Id: FromStr + TryGetable + Send + Sync>,
    {
        let with_owners = move |select| async move {
            let statement = sql.build(&select);
            db.rows(statement, |row| {
                Ok((row.try_get::<String>("", "_owner")?, masked_model::<M>(row)?))
            })
            .await
        };
        self.by_ids::<M, _>(move |ids| async move { sql.fetch(&db, &sql.by_ids::<M>(&ids)?).await })
            .by_batches::<M, _>(move |batch| async move { sql.batch(&db, batch, with_owners).await })
    }
}
