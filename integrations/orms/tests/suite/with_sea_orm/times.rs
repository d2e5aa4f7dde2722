//! SeaORM's own queries find the times that `Sql` wrote.

use resourceful::Api;
use resourceful_sea_orm::SeaOrm;
use sea_orm::Schema;
use sea_orm::prelude::*;

use super::on_both;

mod visit {
    use sea_orm::entity::prelude::*;

    #[derive(Clone, Debug, PartialEq, DeriveEntityModel, resourceful::Resource)]
    #[sea_orm(table_name = "visit")]
    #[resource(type = "visits", sea_orm, create = NewVisit)]
    pub struct Model {
        #[sea_orm(primary_key)]
        pub id: i32,
        pub instant: ChronoDateTimeUtc,
        pub local: ChronoDateTime,
        pub time: ChronoTime,
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {}

    impl ActiveModelBehavior for ActiveModel {}
}

#[tokio::test]
async fn a_time_is_stored_as_sea_orm_would_store_it() {
    on_both(async |database| {
        let table = Schema::new(database.get_database_backend()).create_table_from_entity(visit::Entity);
        database.execute(&table).await.unwrap();
        let db = SeaOrm::new(database);
        let sql = db.sql(&Api::new()).unwrap();

        for text in [
            "2024-05-01T01:02:03Z",
            "2024-05-01T01:02:03.5Z",
            "2024-05-01T01:02:03.00025Z",
        ] {
            let instant: ChronoDateTimeUtc = text.parse().unwrap();
            let (local, time) = (instant.naive_utc(), instant.time());
            let stored = sql
                .insert(&db, &visit::NewVisit { instant, local, time })
                .await
                .unwrap();

            let select = visit::Entity::find()
                .filter(visit::Column::Instant.eq(instant))
                .filter(visit::Column::Local.eq(local))
                .filter(visit::Column::Time.eq(time));
            assert_eq!(select.all(database).await.unwrap(), [stored], "{text}");
        }
    })
    .await;
}
