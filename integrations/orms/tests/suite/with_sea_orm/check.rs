//! The start-up check.

use std::error::Error as _;

use resourceful::Api;
use resourceful::sql::Dialect;
use resourceful::sql::sea_query1::Sql;
use resourceful_sea_orm::check;

use super::library::{book, shelf, tag};

mod faulty {
    use sea_orm::entity::prelude::*;
    use serde::{Deserialize, Serialize};

    #[derive(Clone, Debug, PartialEq, EnumIter, DeriveActiveEnum, Serialize, Deserialize)]
    #[sea_orm(rs_type = "String", db_type = "Text")]
    pub enum Size {
        #[sea_orm(string_value = "Small")]
        Small,
        #[sea_orm(string_value = "L")]
        Large,
    }

    #[derive(Clone, Debug, PartialEq, EnumIter, DeriveActiveEnum, Serialize, Deserialize)]
    #[sea_orm(rs_type = "i32", db_type = "Integer")]
    pub enum Rank {
        First = 1,
    }

    type Picture = Vec<u8>;

    #[derive(Clone, Debug, PartialEq, DeriveEntityModel, resourceful::Resource)]
    #[sea_orm(table_name = "faulty")]
    #[resource(type = "faults", sea_orm, table = "other")]
    pub struct Model {
        #[sea_orm(primary_key)]
        pub key: i32,
        pub id: i32,
        pub size: Size,
        pub rank: Rank,
        pub labels: Vec<String>,
        pub picture: Picture,
        #[resource(column = "points")]
        pub score: i32,
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {}

    impl ActiveModelBehavior for ActiveModel {}
}

mod berth {
    use sea_orm::entity::prelude::*;

    #[derive(Clone, Debug, PartialEq, DeriveEntityModel, resourceful::Resource)]
    #[sea_orm(schema_name = "harbour", table_name = "berth", rename_all = "UPPERCASE")]
    #[resource(type = "berths", sea_orm)]
    pub struct Model {
        #[sea_orm(primary_key)]
        pub id: i32,
        pub depth_in_feet: i32,
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {}

    impl ActiveModelBehavior for ActiveModel {}
}

#[test]
fn the_table_and_columns_are_those_of_the_entity() {
    check::<berth::Model>(&Sql::new(&Api::new(), Dialect::Postgres)).unwrap();
    let table = resourceful::sql::Table::of::<berth::Model>().unwrap();
    let columns = Vec::from_iter(table.columns().chain([table.id()]).map(|column| column.name()));
    assert_eq!((table.name(), &*columns), ("harbour.berth", &["DEPTHINFEET", "ID"][..]));
}

#[test]
fn the_check_finds_where_the_resource_and_the_entity_disagree() {
    let sql = Sql::new(&Api::new(), Dialect::Postgres);
    for result in [
        check::<shelf::Model>(&sql),
        check::<book::Model>(&sql),
        check::<tag::Model>(&sql),
    ] {
        result.unwrap();
    }

    let cause = check::<faulty::Model>(&sql).unwrap_err().source().unwrap().to_string();
    assert_eq!(
        Vec::from_iter(cause.lines().map(|line| line.split([':', ',']).next().unwrap())),
        [
            "faults is not in its entity's table",
            "faults.id is not the whole primary key of its entity.",
            r#"faults.size is written as "Large""#,
            r#"faults.rank is written as "First""#,
            "faults.labels is an array to SeaORM",
            "faults.picture is bytes to SeaORM",
            r#"faults.score is in "points""#,
        ]
    );
}
