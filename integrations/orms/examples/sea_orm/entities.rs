//! Two entities as SeaORM's generator would write them, with the derive and its options added.

pub mod author {
    use resourceful::Resource;
    use sea_orm::entity::prelude::*;

    #[sea_orm::model]
    #[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel, Resource)]
    #[sea_orm(table_name = "author")]
    #[resource(type = "authors", sea_orm, create = NewAuthor)]
    #[resource(to_many(posts = super::post::Model, foreign_key = "author_id"))]
    pub struct Model {
        #[sea_orm(primary_key)]
        pub id: i32,
        #[sea_orm(unique)]
        #[resource(sort, filter)]
        pub name: String,
        #[sea_orm(has_many)]
        pub posts: HasMany<super::post::Entity>,
    }

    impl ActiveModelBehavior for ActiveModel {}
}

pub mod post {
    use resourceful::Resource;
    use sea_orm::entity::prelude::*;

    #[sea_orm::model]
    #[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel, Resource)]
    #[sea_orm(table_name = "post")]
    #[resource(type = "posts", sea_orm, create = NewPost, patch = PostPatch)]
    pub struct Model {
        #[sea_orm(primary_key)]
        pub id: i32,
        #[resource(sort, filter)]
        pub title: String,
        #[sea_orm(default_value = false)]
        #[resource(db_default)]
        pub published: bool,
        #[resource(relationship = super::author::Model, rename = "author", filter)]
        pub author_id: i32,
        #[sea_orm(belongs_to, from = "author_id", to = "id")]
        pub author: BelongsTo<super::author::Entity>,
    }

    impl ActiveModelBehavior for ActiveModel {}
}
