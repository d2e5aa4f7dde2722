//! Entities in both forms, with names, keys and types that are not the defaults.

use sea_orm::{ConnectionTrait, DatabaseConnection, DbBackend, Schema};

/// A plain `Model`.
pub mod shelf {
    use sea_orm::entity::prelude::*;

    #[derive(Clone, Debug, PartialEq, DeriveEntityModel, resourceful::Resource)]
    #[sea_orm(table_name = "Shelf", rename_all = "camelCase")]
    #[resource(type = "shelves", sea_orm, create = NewShelf, patch = ShelfPatch, client_ids)]
    #[resource(to_many(books = super::book::Model, foreign_key = "shelf_code", filter))]
    pub struct Model {
        #[sea_orm(primary_key, auto_increment = false)]
        pub shelf_code: Uuid,
        #[resource(sort, filter)]
        pub room_name: String,
        #[sea_orm(ignore)]
        #[resource(write_only, default)]
        pub door_code: String,
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {}

    impl ActiveModelBehavior for ActiveModel {}
}

pub mod book {
    use sea_orm::entity::prelude::*;

    #[derive(Clone, Debug, PartialEq, Eq, EnumIter, DeriveActiveEnum, serde::Serialize, serde::Deserialize)]
    #[sea_orm(rs_type = "String", db_type = "Enum", enum_name = "binding")]
    #[serde(rename_all = "lowercase")]
    pub enum Binding {
        #[sea_orm(string_value = "paper")]
        Paper,
        #[sea_orm(string_value = "cloth")]
        Cloth,
    }

    #[sea_orm::model]
    #[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel, resourceful::Resource)]
    #[sea_orm(table_name = "book")]
    #[resource(type = "books", sea_orm, create = NewBook, patch = BookPatch, input(derive(Debug)))]
    #[resource(computed(first_word))]
    #[resource(to_many(tags = super::tag::Model, through(table = "book_tag", from = "book_id", to = "tag_id"), filter))]
    pub struct Model {
        #[sea_orm(primary_key)]
        pub id: i64,
        #[sea_orm(column_name = "full title", unique)]
        #[resource(sort, filter)]
        pub title: String,
        #[sea_orm(column_type = "Decimal(Some((8, 2)))")]
        #[resource(sort, filter)]
        pub price: Decimal,
        #[resource(sort, filter)]
        pub binding: Binding,
        #[sea_orm(default_value = "unread")]
        pub note: Option<String>,
        #[resource(filter)]
        pub cover: Option<Vec<u8>>,
        #[resource(relationship = super::shelf::Model, rename = "shelf", sort, filter)]
        pub shelf_code: Option<Uuid>,
        #[sea_orm(has_many, via = "book_tag")]
        pub tags: HasMany<super::tag::Entity>,
    }

    impl Model {
        fn first_word(&self) -> Option<&str> {
            self.title.split(' ').next()
        }
    }

    impl ActiveModelBehavior for ActiveModel {}
}

pub mod tag {
    use sea_orm::entity::prelude::*;

    #[sea_orm::model]
    #[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel, resourceful::Resource)]
    #[sea_orm(table_name = "tag")]
    #[resource(type = "tags", sea_orm, create = NewTag)]
    pub struct Model {
        #[sea_orm(primary_key)]
        pub id: i32,
        #[resource(filter)]
        pub name: String,
    }

    impl ActiveModelBehavior for ActiveModel {}
}

pub mod book_tag {
    use sea_orm::entity::prelude::*;

    #[sea_orm::model]
    #[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
    #[sea_orm(table_name = "book_tag")]
    pub struct Model {
        #[sea_orm(primary_key, auto_increment = false)]
        pub book_id: i64,
        #[sea_orm(primary_key, auto_increment = false)]
        pub tag_id: i32,
        #[sea_orm(belongs_to, from = "book_id", to = "id", on_delete = "Cascade")]
        pub book: BelongsTo<super::book::Entity>,
        #[sea_orm(belongs_to, from = "tag_id", to = "id")]
        pub tag: BelongsTo<super::tag::Entity>,
    }

    impl ActiveModelBehavior for ActiveModel {}
}

/// Makes the tables as SeaORM does.
pub async fn create_tables(database: &DatabaseConnection) {
    let schema = Schema::new(database.get_database_backend());
    if database.get_database_backend() == DbBackend::Postgres {
        for statement in schema.create_enum_from_entity(book::Entity) {
            database.execute(&statement).await.unwrap();
        }
    }
    for table in [
        schema.create_table_from_entity(shelf::Entity),
        schema.create_table_from_entity(book::Entity),
        schema.create_table_from_entity(tag::Entity),
        schema.create_table_from_entity(book_tag::Entity),
    ] {
        database.execute(&table).await.unwrap();
    }
}
