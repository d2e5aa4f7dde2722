//! What start-up says about the options.

use std::error::Error;

use resourceful::sql::sea_query1::Sql;
use resourceful::sql::{Dialect, Table, ValueKind};
use resourceful::{Api, Lazy, Ref, Resource};

use super::board::Note;

#[derive(Resource)]
enum Either {
    Left(Left),
    Right(Right),
}

#[derive(Resource)]
#[resource(type = "lefts")]
struct Left {
    id: i64,
    #[resource(relationship)]
    untyped: Ref<Either>,
    #[resource(relationship, through(table = "pairs", from = "a", to = "b"))]
    unpaired: Lazy<Vec<Either>>,
    #[resource(relationship, type_column = "kind")]
    single: Ref<Left>,
    #[resource(relationship, text_ids)]
    plain: Ref<Left>,
    #[resource(relationship, type_column = "kind", sort)]
    sorted: Ref<Either>,
    #[resource(relationship, foreign_key = "sorted_id")]
    inverse: Lazy<Vec<Left>>,
}

#[derive(Resource)]
#[resource(type = "rights")]
struct Right {
    id: i64,
}

#[test]
fn each_missing_option_is_named() {
    let sql = Sql::new(&Api::new(), Dialect::Postgres);
    sql.check::<Note>().unwrap();

    let error = sql.check::<Left>().unwrap_err();
    assert_eq!(
        error.source().unwrap().to_string().lines().collect::<Vec<_>>(),
        [
            r#"lefts.untyped leads to an enum of resources: give it `type_column = ".."`, the column that holds the related type."#,
            r#"lefts.unpaired leads to an enum of resources: give its `through` `to_type = ".."`, the column that holds the related type."#,
            "lefts.single has `type_column`, but leads to one type: make it lead to an enum of resources, or remove the option.",
            "lefts.plain has `text_ids`, but no type column: remove the option.",
            "lefts.sorted leads to an enum of resources, whose tables have no one order: remove `sort`.",
            r#"lefts.inverse shares its id column with other types: give it `type_column = "kind"`."#,
        ]
    );
}

#[test]
fn a_table_lists_both_columns() {
    let columns = Table::of::<Note>().unwrap().columns();
    assert_eq!(
        columns.map(|column| (column.name(), column.kind())).collect::<Vec<_>>(),
        [
            ("subject_id", ValueKind::Text),
            ("subject_type", ValueKind::Text),
            ("source_id", ValueKind::Integer),
            ("source_type", ValueKind::Text),
        ]
    );
}
