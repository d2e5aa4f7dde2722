//! The text of statements, the columns of a fieldset, and what cannot be put in SQL.

use std::error::Error as _;

use resourceful::sql::sea_query1::Sql;
use resourceful::sql::{Dialect, columns};
use resourceful::{Api, Lazy, Query, Resource};
use sea_query::{Expr, ExprTrait};

#[derive(Resource)]
#[resource(type = "people", table = "staff.people")]
#[resource(computed(initials, uses(name)), computed(digest))]
struct Person {
    id: u64,
    #[resource(sort, filter, column = "full_name")]
    name: String,
    #[resource(sort)]
    wage: u32,
    #[resource(meta)]
    revision: u32,
    #[resource(relationship = Person, rename = "mentor", sort, filter)]
    mentor_id: Option<u64>,
    #[resource(relationship, foreign_key = "mentor_id", filter)]
    pupils: Lazy<Vec<Person>>,
    #[resource(relationship, filter)]
    friends: Lazy<Vec<Person>>,
}

impl Person {
    fn initials(&self) -> &str {
        &self.name[..1]
    }

    fn digest(&self) -> u32 {
        self.wage ^ self.revision
    }
}

fn query(text: &str) -> Query<Person> {
    Query::parse(text).unwrap()
}

#[test]
fn a_to_many_filter_is_an_exists_in_scope_with_its_values_bound() {
    let sql = Sql::new(&Api::new(), Dialect::Postgres).scope::<Person>(|it| Expr::col((it, "firm")).eq(7));
    let (text, values) = sql.build(&sql.count(&query("filter[pupils.name][contains]=';50%25_%5C")).unwrap());
    let expected = r#"SELECT COUNT(*) FROM "staff"."people" WHERE "people"."firm" = $1 AND EXISTS(SELECT 1
        FROM "staff"."people" AS "_1" WHERE "_1"."firm" = $2 AND "_1"."mentor_id" = "people"."id"
        AND ("_1"."full_name" COLLATE "C") LIKE $3)"#;
    assert_eq!(text, expected.replace("\n       ", ""));
    assert_eq!(values.0, [7.into(), 7.into(), r"%';50\%\_\\%".into()]);
}

#[test]
fn a_filter_by_a_to_one_needs_only_the_foreign_key() {
    let sql = Sql::new(&Api::new(), Dialect::Sqlite);
    let (text, _) = sql.build(&sql.count(&query("filter[mentor]=9")).unwrap());
    assert_eq!(
        text,
        r#"SELECT COUNT(*) FROM "staff"."people" WHERE "people"."mentor_id" = ?"#
    );
}

#[test]
fn a_fieldset_needs_its_own_columns_and_those_that_the_query_follows() {
    for (text, expected) in [
        ("", &["id", "full_name", "wage", "revision", "mentor_id"][..]),
        ("fields[people]=", &["id", "revision"]),
        ("fields[people]=pupils,initials", &["id", "revision", "full_name"]),
        (
            "fields[people]=digest",
            &["id", "revision", "full_name", "wage", "mentor_id"],
        ),
        (
            "fields[people]=&include=pupils.mentor",
            &["id", "revision", "mentor_id"],
        ),
        (
            "fields[people]=&sort=mentor.wage",
            &["id", "wage", "revision", "mentor_id"],
        ),
    ] {
        assert_eq!(columns::<Person>(&query(text)), expected, "{text}");
    }
    let guest = Api::new()
        .hide::<Person>("wage")
        .unwrap()
        .hide::<Person>("digest")
        .unwrap();
    assert_eq!(
        columns::<Person>(&guest.query::<Person>("").unwrap()),
        ["id", "full_name", "revision", "mentor_id"]
    );
}

#[test]
fn a_to_many_with_no_join_is_the_programs_fault() {
    let error = Sql::new(&Api::new(), Dialect::Sqlite)
        .select(&query("filter[friends]=1"))
        .unwrap_err();
    assert_eq!(error.status(), 500);
    let expected = r#"the relationship people.friends has no join: give it `foreign_key = ".."` or `through(..)`"#;
    assert_eq!(error.source().unwrap().to_string(), expected);
}
