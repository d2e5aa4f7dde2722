//! Loads includes through SeaORM.

use std::str::FromStr;

use resourceful::Loader;
use resourceful::sql::sea_query1::Sql;
use sea_orm::{ConnectionTrait, TryGetable};

use crate::{ResourceModel, SeaOrm};

/// Tells a [`Loader`] how to fetch an entity.
pub trait LoaderExt<'a>: sealed::Sealed {
    /// Lets every relationship that leads to `M` be included or counted, in a number of statements that
    /// does not grow with the rows: `Loader::new().by_model::<post::Model>(&sql, db)`.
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
                Ok((row.try_get::<String>("", "_owner")?, M::from_query_result(row, "")?))
            })
            .await
        };
        self.by_ids::<M, _>(move |ids| async move { sql.fetch(&db, &sql.by_ids::<M>(&ids)?).await })
            .by_batches::<M, _>(move |batch| async move { sql.batch(&db, batch, with_owners).await })
    }
}
