//! The start-up checks, and the description of a table.

use std::error::Error as _;
use std::net::IpAddr;

use resourceful::sql::sea_query1::Sql;
use resourceful::sql::{Dialect, Join, Table, ValueKind};
use resourceful::{Api, Error, Lazy, Resource};
use serde::{Deserialize, Serialize};

#[derive(Default, Serialize, Deserialize)]
enum Payment {
    #[default]
    Cash,
    Voucher(String),
}

#[derive(Serialize, Deserialize)]
enum Size {
    #[serde(alias = "S")]
    Small,
    Large,
}

#[derive(Resource)]
#[resource(type = "owners")]
struct Owner {
    id: i64,
    #[resource(relationship)]
    faulty: Lazy<Vec<Faulty>>,
}

#[derive(Resource)]
#[resource(type = "faulty")]
struct Faulty {
    id: i64,
    #[resource(sort)]
    sorted: IpAddr,
    #[resource(filter)]
    filtered: IpAddr,
    #[resource(filter)]
    payment: Payment,
    #[resource(filter)]
    payments: Vec<Payment>,
    #[resource(sql_type = "text[]")]
    not_a_list: String,
    #[resource(sql_type = "real")]
    price: rust_decimal::Decimal,
    #[resource(sql_type = "timestamp[]")]
    instants: Vec<jiff::Timestamp>,
    #[resource(sql_type = "bytea")]
    numbers: Vec<u16>,
    #[resource(column_collation)]
    count: u8,
    #[resource(relationship)]
    owner: Lazy<Box<Owner>>,
}

/// The start of each line of the cause.
fn causes(error: &Error) -> Vec<String> {
    let start = |line: &str| line.split(", but").next().unwrap().to_owned();
    error.source().unwrap().to_string().lines().map(start).collect()
}

const UNCOMPARED: [&str; 3] = [
    "faulty.sorted is marked `sort`",
    "faulty.payment is marked `sort` or `filter`",
    "faulty.payments is marked `sort` or `filter`",
];

#[test]
fn the_api_finds_what_cannot_be_compared_in_every_related_type() {
    assert_eq!(causes(&Api::new().check::<Owner>().unwrap_err()), UNCOMPARED);
}

#[test]
fn sql_also_finds_missing_joins_and_options_that_do_not_suit() {
    let error = Sql::new(&Api::new(), Dialect::Sqlite).check::<Owner>().unwrap_err();
    let no_join = ["owners.faulty has no join: give it `foreign_key = \"..\"` or `through(..)`."];
    let unsuitable = [
        r#"faulty.notAList has `sql_type = "text[]"`"#,
        r#"faulty.price has `sql_type = "real"`, which cannot hold its values: they need "numeric"."#,
        r#"faulty.instants has `sql_type = "timestamp[]"`, which cannot hold its values: they need "timestamptz[]"."#,
        r#"faulty.numbers has `sql_type = "bytea"`, which cannot hold its values: they need "jsonb"."#,
        "faulty.count has `column_collation`",
    ];
    assert_eq!(causes(&error), [&no_join[..], &UNCOMPARED, &unsuitable].concat());
}

#[test]
fn a_table_describes_each_column_and_join() {
    #[derive(Resource)]
    #[resource(group)]
    struct Stamps {
        created_at: jiff::Timestamp,
    }

    #[derive(Resource)]
    #[resource(type = "boxes", table = "depot.boxes")]
    struct Parcel {
        #[resource(column = "code")]
        id: uuid::Uuid,
        size: Size,
        #[resource(db_default, sql_type = "float4[]")]
        edges: Vec<f32>,
        #[resource(default)]
        payment: Payment,
        sender: Option<IpAddr>,
        #[resource(relationship)]
        inside: Option<Box<Parcel>>,
        #[resource(relationship, read_only, through(table = "pairs", from = "a", to = "b"))]
        neighbours: Lazy<Vec<Parcel>>,
        #[resource(flatten, read_only)]
        stamps: Stamps,
    }

    let table = Table::of::<Parcel>().unwrap();
    let columns = table.columns().chain([table.id()]);
    let columns = columns.map(|it| (it.name(), it.field(), it.kind(), [it.is_nullable(), it.is_writable()]));
    assert_eq!(
        Vec::from_iter(columns),
        [
            ("size", "size", ValueKind::Enum, [false, true]),
            ("edges", "edges", ValueKind::F32, [false, true]),
            ("payment", "payment", ValueKind::Json, [false, true]),
            ("sender", "sender", ValueKind::Text, [true, true]),
            ("inside_id", "inside", ValueKind::Uuid, [true, true]),
            ("created_at", "createdAt", ValueKind::Timestamp, [false, false]),
            ("code", "id", ValueKind::Uuid, [false, false]),
        ]
    );

    let edges = table.column("edges").unwrap();
    assert_eq!(
        (edges.is_array(), edges.sql_type(), edges.has_db_default()),
        (true, Some("real"), true)
    );
    assert_eq!(table.column("size").unwrap().variants(), ["Small", "Large"]);

    let relations = Vec::from_iter(table.relations().map(|it| (it.field(), it.is_writable(), it.join())));
    let [
        inside,
        ("neighbours", false, Some(Join::Through { table, from, to, .. })),
    ] = relations[..]
    else {
        panic!("{relations:?}");
    };
    assert_eq!(inside, ("inside", true, Some(Join::Column("inside_id"))));
    assert_eq!((table, from, to), ("pairs", "a", "b"));
}

#[test]
fn a_rule_for_a_misspelt_table_is_found_unless_the_database_takes_that_spelling() {
    #[derive(Resource)]
    #[resource(type = "birds")]
    #[resource(to_many(mates = Bird, through(table = "bird_pairs", from = "a", to = "b")))]
    struct Bird {
        id: i64,
    }

    let check = |dialect, name| {
        let sql = Sql::new(&Api::new(), dialect).scope_table(name, |_| sea_query::Expr::Constant(false.into()));
        sql.check::<Bird>().err().map(|it| it.source().unwrap().to_string())
    };
    for name in ["bird_piars", "birdpairs", "Bird_Pairs", "public.bird_pair"] {
        let fault = format!(r#"A rule is for the table "{name}", which is not used: write "bird_pairs"."#);
        assert_eq!(check(Dialect::Postgres, name), Some(fault));
    }
    assert_eq!(check(Dialect::Postgres, "public.bird_pairs"), None);
    assert_eq!(check(Dialect::Postgres, "fish_pairs"), None);
    assert_eq!(check(Dialect::Sqlite, "Bird_Pairs"), None);

    let scoped =
        Sql::new(&Api::new(), Dialect::Sqlite).scope_table("BIRDS", |birds| sea_query::Expr::col((birds, "ours")));
    let (statement, _) = scoped.build(&scoped.by_ids::<Bird>(&[1]).unwrap());
    assert_eq!(
        statement,
        r#"SELECT "birds".* FROM "birds" WHERE "birds"."ours" AND "birds"."id" = ?"#
    );
}
