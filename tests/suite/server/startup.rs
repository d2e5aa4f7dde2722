//! The check of each type against its table.

use resourceful::{Api, Resource};
use resourceful_server::{Rules, Server};
use serde::{Deserialize, Serialize};
use sqlx::FromRow;

use super::client::{postgres, sqlite, start};
use crate::sql::database::{Database, block_on, on_both};

on_both! {
    all_mismatches_come_in_one_error,
    a_missing_index_is_only_a_warning,
    a_view_that_cannot_be_written_and_a_computed_leak_are_found,
}

#[derive(Resource, FromRow)]
#[resource(type = "books", create = NewBook, patch = BookPatch)]
#[resource(to_many(shelves = Shelf, through(table = "placings", from = "book_id", to = "shelf_id")))]
struct Book {
    id: i64,
    #[resource(sort)]
    title: String,
    #[resource(relationship = Shelf, rename = "home")]
    home_id: Option<i64>,
}

#[derive(Resource, FromRow)]
#[resource(type = "shelves")]
struct Shelf {
    id: i64,
}

fn all_mismatches_come_in_one_error(database: &Database) {
    let schema = "
        CREATE TABLE books (id KEY, title TEXT, isbn TEXT NOT NULL);
        CREATE TABLE placings (book_id BIGINT, shelf BIGINT)";
    let started = block_on(async {
        start!(database, schema, |pool| Server::new(Api::new(), pool)
            .resource::<Book>(|rules| rules.public().version("version").write_field("titel", |_, _| false))
            .resource::<Shelf>(|rules| rules.delete(|_, _| true)))
    });
    let expected = [
        "the server cannot start:",
        r#"- books: `write_field` takes a field's wire name, but it names "titel": books has no such field. Did you mean "title"?"#,
        "- shelves: a caller can write only rows that it sees, so add a `read` rule. To offer no GET, also list the others with `routes`.",
        r#"- books.title: the column "title" can be null, and the field cannot. Make the field an `Option`, or the column `NOT NULL`."#,
        r#"- books.home: the table "books" has no column "home_id", only id, title, isbn. Add it, or name the right one with `#[resource(column = "..")]`."#,
        r#"- books, in the rule `version`: the table "books" has no column "version", only id, title, isbn."#,
        r#"- books: nothing sets the column "isbn", which cannot be null, so every create would fail. Give it a default, set it with the rule `tenant` or `on_create`, or give it a field that can be written."#,
        r#"- books.shelves: the table "placings" has no column "shelf_id", only book_id, shelf. Correct `through`."#,
        r#"- shelves: there is no table "shelves". Create it, or name the right one with `#[resource(table = "..")]`."#,
    ];
    assert_eq!(started.unwrap_err().to_string().lines().collect::<Vec<_>>(), expected);
}

fn a_missing_index_is_only_a_warning(database: &Database) {
    let schema = "
        CREATE TABLE books (id KEY, team BIGINT, title TEXT NOT NULL, home_id BIGINT);
        CREATE TABLE shelves (id KEY, team BIGINT);
        CREATE TABLE placings (book_id BIGINT, shelf_id BIGINT, PRIMARY KEY (book_id, shelf_id))";
    let warnings = |schema| {
        let started = block_on(async {
            start!(database, schema, |pool| Server::new(Api::new(), pool)
                .resource::<Book>(|rules| rules.public().tenant("team", |()| 1))
                .resource::<Shelf>(Rules::public))
        });
        started.unwrap().warnings().map(str::to_owned).collect::<Vec<_>>()
    };
    let forgotten =
        r#"shelves has the column "team" but no `tenant` rule, though another type has one for that column."#;
    let expected = [
        r#"No index of the table "books" begins with the foreign key "home_id", so finding rows by it reads them all."#,
        r#"books can be sorted by columns that no index begins with, so such a page reads the whole table: "title"."#,
        r#"No index of the table "placings" begins with the foreign key "shelf_id", so finding rows by it reads them all."#,
        forgotten,
    ];
    assert_eq!(warnings(schema), expected);

    let indexes = "
        CREATE INDEX a ON books (team, title); CREATE INDEX b ON books (home_id); CREATE INDEX c ON placings (shelf_id)";
    assert_eq!(warnings(indexes), [forgotten]);
}

#[test]
fn postgres_columns_of_another_type_are_found() {
    #[derive(Serialize, Deserialize, sqlx::Type)]
    #[sqlx(type_name = "mood")]
    enum Mood {
        Glad,
    }

    #[derive(Resource, FromRow)]
    #[resource(type = "written", table = "stock.things", patch = WrittenPatch)]
    struct Written {
        id: i64,
        words: Vec<String>,
        mood: Mood,
        #[resource(sql_type = "inet")]
        day: String,
        price: rust_decimal::Decimal,
    }

    #[derive(Resource, FromRow)]
    #[resource(type = "decoded", table = "stock.things")]
    struct Decoded {
        id: i64,
        small: Option<i64>,
        tiny: i32,
    }

    let Some(database) = Database::postgres() else { return };
    let schema = "
        CREATE SCHEMA stock; CREATE TYPE mood AS ENUM ('glad');
        CREATE TABLE stock.things (id KEY, words text[] NOT NULL, mood mood NOT NULL, day date NOT NULL,
            price numeric(5, 2) NOT NULL, small integer, tiny smallint NOT NULL)";
    let error = block_on(async {
        let server = Server::new(Api::new(), postgres(&database, schema).await);
        let server = server
            .resource::<Written>(Rules::public)
            .resource::<Decoded>(Rules::public);
        server.start().await.unwrap_err().to_string()
    });
    let expected = [
        r#"- written.words: the column "words" is `text[]`, but the field is stored as json. If its type is right, add `#[resource(sql_type = "text[]")]`."#,
        r#"- written.mood: its values are ["Glad"], but those of `mood` are ["glad"]."#,
        r#"- written.day: the column "day" is `date`, but the field is stored as `inet`."#,
        r#"- written.price: the column "price" would round a value that has more decimal places."#,
        r#"- decoded: sqlx cannot read the column "small": mismatched types"#,
        r#"- decoded: sqlx cannot read the column "tiny": mismatched types"#,
    ];
    assert_eq!(error.lines().count(), 1 + expected.len(), "{error}");
    for (line, start) in error.lines().skip(1).zip(expected) {
        assert!(line.starts_with(start), "{error}");
    }
}

#[derive(Resource, FromRow)]
#[resource(type = "coins", patch = CoinPatch)]
#[resource(to_many(twins = Coin, through(table = "twins", from = "one", to = "other")))]
struct Coin {
    id: i64,
    #[resource(sql_type = "numeric(20, 2)", select_json = "price_json")]
    #[sqlx(json, rename = "price_json")]
    price: rust_decimal::Decimal,
    weight: f32,
    #[resource(sort)]
    code: String,
}

#[test]
fn postgres_keys_and_rules_of_another_type_are_found() {
    let Some(database) = Database::postgres() else { return };
    let schema = "
        CREATE TABLE coins (id KEY, price numeric(20, 1) NOT NULL, weight real NOT NULL, code char(4) NOT NULL,
            team uuid, editor integer, note text);
        CREATE TABLE twins (one integer, other text)";
    let error = block_on(async {
        let server = Server::new(Api::new(), postgres(&database, schema).await).resource::<Coin>(|rules| {
            let rules = rules.public().tenant("team", |()| 7);
            rules.on_update("editor", |()| "ada").on_update("note", |()| 7)
        });
        server.start().await.unwrap_err().to_string()
    });
    let expected = [
        "the server cannot start:",
        r#"- coins.price: the column "price" would round a value that has more decimal places. Add `#[resource(sql_type = "numeric(20,1)")]`, so that such a value is refused."#,
        r#"- coins.code: the column "code" pads its text with spaces. Add `#[resource(sql_type = "character(4)")]`, so that it is sorted and compared as the database does."#,
        r#"- coins, in the rule `tenant`: the column "team" is `uuid`, but the rule gives an integer. Give a value of the column's type, or an expression that casts to it."#,
        r#"- coins, in the rule `on_update`: the column "editor" is `integer`, but the rule gives text. Give a value of the column's type, or an expression that casts to it."#,
        r#"- coins.twins: the column "other" of "twins" is `text`, which cannot be compared with the ids of coins. Give it the type of their own column."#,
    ];
    assert_eq!(error.lines().collect::<Vec<_>>(), expected);
}

#[test]
fn sqlite_columns_that_would_change_a_value_are_found() {
    let start = |columns: &str| {
        let schema = format!(
            "CREATE TABLE coins (id KEY, {columns});
             CREATE TABLE twins (one INTEGER UNIQUE, other INTEGER UNIQUE)"
        );
        block_on(async {
            let database = Database::sqlite().unwrap();
            let server = Server::new(Api::new(), sqlite(&database, &schema).await);
            server.resource::<Coin>(Rules::public).start().await
        })
    };

    let error = start("price DECIMAL(20, 2) NOT NULL, weight VARCHAR NOT NULL, code TEXT NOT NULL").unwrap_err();
    let expected = [
        "the server cannot start:",
        r#"- coins.price: the column "price" is `DECIMAL(20, 2)`, which rounds a decimal to a float. Declare it as `TEXT`."#,
        r#"- coins.weight: the column "weight" is `VARCHAR`, which turns a number into text. Declare it as `REAL`."#,
    ];
    assert_eq!(error.to_string().lines().collect::<Vec<_>>(), expected);

    let service = start("price TEXT NOT NULL, weight REAL NOT NULL, code STRING NOT NULL UNIQUE").unwrap();
    let warning = r#"coins.code: the column "code" is `STRING`, which turns text such as "007" into a number. Declare it as `TEXT`."#;
    assert_eq!(service.warnings().collect::<Vec<_>>(), [warning]);
}

fn a_view_that_cannot_be_written_and_a_computed_leak_are_found(database: &Database) {
    #[derive(Resource, FromRow)]
    #[resource(type = "pupils", create = NewPupil, patch = PupilPatch)]
    #[resource(computed(loud, uses(name)))]
    struct Pupil {
        id: i64,
        name: String,
    }

    impl Pupil {
        fn loud(&self) -> String {
            self.name.to_uppercase()
        }
    }

    let schema = "CREATE TABLE people (id KEY, name TEXT); CREATE VIEW pupils AS SELECT DISTINCT id, name FROM people";
    let started = block_on(async {
        start!(database, schema, |pool| Server::new(Api::new(), pool)
            .resource::<Pupil>(|rules| rules
                .public()
                .read_field("name", |(), _| false)))
    });
    let leak = r#"- pupils.loud: it is computed from "name", which `read_field` hides. Give it a `read_field` too, which may return `true`."#;
    let mut expected = vec!["the server cannot start:".to_owned(), leak.to_owned()];
    expected.extend(["create", "update", "delete"].map(|rule| {
        format!(r#"- pupils: the rules allow `{rule}`, but the view "pupils" cannot take that. Give the view an `INSTEAD OF` trigger, or allow only `read`."#)
    }));
    assert_eq!(started.unwrap_err().to_string().lines().collect::<Vec<_>>(), expected);

    let writable = match database.url.starts_with("sqlite") {
        true => {
            "DROP VIEW pupils; CREATE VIEW pupils AS SELECT id, name FROM people;
            CREATE TRIGGER a INSTEAD OF INSERT ON pupils BEGIN SELECT 1; END;
            CREATE TRIGGER b INSTEAD OF UPDATE ON pupils BEGIN SELECT 1; END;
            CREATE TRIGGER c INSTEAD OF DELETE ON pupils BEGIN SELECT 1; END"
        }
        false => "DROP VIEW pupils; CREATE VIEW pupils AS SELECT id, name FROM people",
    };
    block_on(async {
        let started = start!(database, writable, |pool| Server::new(Api::new(), pool)
            .resource::<Pupil>(|rules| {
                rules
                    .public()
                    .read_field("name", |(), _| false)
                    .read_field("loud", |(), _| true)
            }));
        started.unwrap();
    });
}
