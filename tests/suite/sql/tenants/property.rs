//! One firm's answers do not depend on another's rows or on hidden values, and its writes change neither.
//!
//! The same random requests are sent to two databases. The first firm's rows are the same in both, but
//! for their hidden values. The other firm's rows differ, and keys lead from each firm into the other.
//! An id is unique only within its firm, and the other firm has some of the first's.

use fastrand::Rng;
use resourceful::sql::sea_query1::Sql;
use resourceful::{Api, Format, Paging};
use sea_query::{Expr, ExprTrait};
use serde_json::{Value, json};

use super::forms;
use super::site::{Person, Post, SCHEMA, Site, first_firm, many, one, resource, target_of};
use crate::sql::database::{Database, block_on, on_both};
use crate::sql::driver::Driver;
use crate::sql::fleet::pick;

on_both!(
    one_firm_neither_learns_of_another_nor_changes_it,
    no_extended_query_reveals_what_is_withheld
);

const REQUESTS: usize = 120;

/// The first firm has the ids up to this one, and the second some of those and of the next three.
const LAST_OWN: u32 = 6;

/// Which reads a run makes.
#[derive(Clone, Copy, PartialEq)]
enum Reads {
    Basic,
    /// The extended forms, with relationships narrowed in memory.
    Extended,
    /// The extended forms, with relationships narrowed by the database.
    Batched,
}

type Answers = Vec<(String, Result<Value, String>)>;

fn one_firm_neither_learns_of_another_nor_changes_it(database: &Database) {
    let done = compare(database, &[Reads::Basic; 6]);
    let reads = done.iter().filter(|line| line.starts_with("GET")).count();
    let writes = done.len() - reads;
    assert!(
        reads > 200 && writes > 80,
        "only {reads} reads and {writes} writes succeeded"
    );
}

fn no_extended_query_reveals_what_is_withheld(database: &Database) {
    let done = compare(database, &[Reads::Batched, Reads::Extended].repeat(3));
    for form in forms::WORDS {
        let count = done.iter().filter(|line| line.contains(form)).count();
        assert!(count >= 5, "only {count} requests with {form} succeeded");
    }
}

/// Makes each run with two sets of secrets, and gives the requests that succeeded.
fn compare(database: &Database, runs: &[Reads]) -> Vec<String> {
    block_on(async {
        let schema = SCHEMA.replace(" PRIMARY KEY, firm_id BIGINT,", " NOT NULL, firm_id BIGINT,");
        let (driver, mut done) = (&Driver::open(database, &schema).await, Vec::new());
        for (seed, reads) in (0..).zip(runs) {
            let one = run(driver, *reads, seed, 2 * seed + 100).await;
            let other = run(driver, *reads, seed, 2 * seed + 101).await;
            for (one, other) in one.into_iter().zip(other) {
                assert_eq!(one, other, "seed {seed}");
                done.extend(one.1.is_ok().then_some(one.0));
            }
        }
        done
    })
}

/// The first firm's rules, by which it also sees only the phones of people with an even id.
fn with_mask(sql: Sql) -> Sql {
    let is_even = |people| Expr::col((people, "id")).modulo(2).eq(0);
    first_firm(sql).mask::<Person>("phone", is_even).unwrap()
}

/// Leaving a masked value out of a document is the program's job. The rows keep it here, so that a
/// filter or an order which read it from them would show.
fn without_phones(mut document: Value) -> Value {
    fn remove(value: &mut Value) {
        match value {
            Value::Array(items) => items.iter_mut().for_each(remove),
            Value::Object(members) => {
                members.remove("phone");
                members.values_mut().for_each(remove);
            }
            _ => {}
        }
    }
    remove(&mut document);
    document
}

/// The link to the rest of the first relationship that the document cut.
fn link_to_rest(page: &Value) -> Option<String> {
    let resources = [&page["data"], &page["included"]]
        .into_iter()
        .filter_map(Value::as_array)
        .flatten();
    let relationships = resources.filter_map(|resource| resource["relationships"].as_object());
    let mut links = relationships.flat_map(|all| all.values().filter_map(|it| it["links"]["next"].as_str()));
    links.next().map(str::to_owned)
}

/// Each request with its answer. `secret_seed` decides all that the first firm must not learn.
async fn run(driver: &Driver, reads: Reads, seed: u64, secret_seed: u64) -> Answers {
    let (random, secret) = (&mut Rng::with_seed(seed), &mut Rng::with_seed(secret_seed));
    driver.run(&rows(random, secret)).await;
    let hiding = Api::new()
        .hide::<Person>("wage")
        .and_then(|api| api.hide::<Post>("editor"));
    let hiding = hiding.unwrap().extended_queries(reads != Reads::Basic);
    let writer = Site::new(driver, hiding.clone(), with_mask);

    let (mut answers, mut protected) = (Vec::new(), protected_values(&writer).await);
    for nth in 0..REQUESTS {
        if random.bool() {
            let format = pick(
                random,
                &[Format::JsonApi, Format::JsonApi, Format::Flat, Format::Classic],
            );
            let api = hiding
                .clone()
                .format(format)
                .paging(pick(random, &[Paging::Cursor, Paging::Number]));
            let mut site = Site::new(driver, api, with_mask);
            site.uses_batches = reads == Reads::Batched;

            let first = match reads {
                Reads::Basic => random_read(random),
                _ => forms::random_read(random, site.uses_batches),
            };
            let (mut next, mut rows, mut total) = (Some(first), 0, None);
            while let Some(target) = next {
                let line = format!("GET {target}");
                let answer = site.send(&line, &Value::Null).await.map(without_phones);
                next = answer
                    .as_ref()
                    .ok()
                    .and_then(|page| Some(page["links"]["next"].as_str()?.to_owned()));
                if let Ok(page) = &answer {
                    rows += page["data"].as_array().map_or(0, Vec::len) as u64;
                    total = page["meta"]["totalCount"]
                        .as_u64()
                        .filter(|_| format == Format::JsonApi);
                }
                if let Some(rest) = answer.as_ref().ok().and_then(link_to_rest) {
                    answers.push((format!("GET {rest}"), Ok(without_phones(site.get(&rest).await))));
                }
                answers.push((line, answer));
                assert!(answers.len() < 10 * REQUESTS, "{target} never ends");
            }
            assert_eq!(rows, total.unwrap_or(rows), "the pages up to {:?}", answers.last());
            continue;
        }

        let (line, body, deleted) = random_write(random, 100 + nth);
        let answer = writer.send(&line, &body).await.map(without_phones);
        if let Some(row) = deleted.filter(|_| answer.is_ok()) {
            protected.retain(|value| !value.starts_with(&row));
        }
        assert_eq!(protected_values(&writer).await, protected, "seed {seed}: {line} {body}");
        answers.push((format!("{line} {body}"), answer));
    }
    answers
}

/// All rows that are not the first firm's, and the values that it cannot see in its own first rows.
async fn protected_values(site: &Site<'_>) -> Vec<String> {
    let (theirs, ours) = ("COALESCE(firm_id, 0) <> 1", "firm_id = 1 AND id < 100");
    let mut values = Vec::new();
    for (table, columns, rows) in [
        ("people", "id firm_id name wage phone password mentor_id", theirs),
        ("posts", "id firm_id name author_id editor_id critic_id", theirs),
        ("tags", "id firm_id name", theirs),
        ("post_tags", "firm_id post_id tag_id", theirs),
        ("people", "id wage password", ours),
        ("people", "id phone", "firm_id = 1 AND id < 100 AND id % 2 = 1"),
        ("posts", "id editor_id critic_id", ours),
    ] {
        let whose = if rows == theirs { "theirs" } else { "" };
        let rows = site.dump(columns, &format!("{table} WHERE {rows}")).await;
        values.extend(rows.iter().map(|row| format!("{whose}/{table}/{row}")));
    }
    values
}

fn rows(random: &mut Rng, secret: &mut Rng) -> String {
    let mut script = "DELETE FROM firms WHERE id > 2; DELETE FROM people; DELETE FROM posts; DELETE FROM tags; DELETE FROM post_tags;".to_owned();
    let (ours, theirs) = (
        (1..=LAST_OWN).map(|row| (1, row)),
        (1..=LAST_OWN + 3).map(|row| (2, row)),
    );
    for (firm, row) in theirs.chain(ours) {
        let (wage, password, critic) = (secret.u8(..), secret.u8(..), id(secret));
        let phone = name(if firm == 1 && row % 2 == 0 { random } else { secret });
        let exists = firm == 1 || secret.u8(..3) > 0;
        let source = if firm == 1 { &mut *random } else { &mut *secret };
        let (name, [mentor, author, editor]) = (name(source), [(); 3].map(|()| id(source)));
        if exists {
            script += &format!(
                "INSERT INTO people VALUES ({row}, {firm}, '{name}', {wage}, '{phone}', '{password}', {mentor}, 0, 1);
                 INSERT INTO posts VALUES ({row}, {firm}, '{name}', {author}, {editor}, {critic}, 1);
                 INSERT INTO tags VALUES ('{row}', {firm}, '{name}', 1);"
            );
        }
    }

    for (firm, source) in [(1, random), (2, secret)] {
        for post in 1..=LAST_OWN + 3 {
            for tag in (1..=LAST_OWN + 3).filter(|_| source.u8(..4) == 0) {
                script += &format!("INSERT INTO post_tags VALUES ({firm}, {post}, '{tag}');");
            }
        }
    }
    script
}

pub fn id(random: &mut Rng) -> u32 {
    if random.u8(..5) == 0 {
        random.u32(LAST_OWN + 1..=LAST_OWN + 3)
    } else {
        random.u32(1..=LAST_OWN)
    }
}

pub fn name(random: &mut Rng) -> &'static str {
    pick(random, &["a", "b", "c"])
}

pub fn type_and_id(random: &mut Rng) -> (&'static str, u32) {
    match pick(
        random,
        &["firms", "people", "people", "posts", "posts", "posts", "tags"],
    ) {
        "firms" => ("firms", random.u32(1..3)),
        other => (other, id(random)),
    }
}

/// Those that are hidden or `write_only` are among them.
pub fn relationship(random: &mut Rng, of: &str) -> &'static str {
    match of {
        "people" => pick(random, &["mentor", "posts", "edited"]),
        "posts" if random.u8(..8) == 0 => pick(random, &["editor", "critic"]),
        "posts" => pick(random, &["firm", "author", "author", "tags", "tags"]),
        _ => "posts",
    }
}

/// A dotted path of one or two relationships, and the type at its end.
pub fn path(random: &mut Rng, from: &str) -> (String, &'static str) {
    let first = relationship(random, from);
    let second = relationship(random, target_of(first));
    if random.bool() {
        (first.to_owned(), target_of(first))
    } else {
        (format!("{first}.{second}"), target_of(second))
    }
}

fn random_read(random: &mut Rng) -> String {
    let (owner, id) = type_and_id(random);
    let name = relationship(random, owner);
    match random.u8(..6) {
        0 => format!("/{owner}/{id}?include={}", path(random, owner).0),
        1 => format!("/{owner}/{id}/relationships/{name}?include={name}"),
        2 => format!("/{owner}/{id}/{name}?{}", random_query(random, target_of(name))),
        _ => format!("/{owner}?{}", random_query(random, owner)),
    }
}

fn random_query(random: &mut Rng, of: &str) -> String {
    let (through, end) = path(random, of);
    let filter = match random.u8(..6) {
        0 => format!("filter[{through}]={}", id(random)),
        1 if end != "firms" => format!(
            "filter[{through}.name][{}]={}",
            pick(random, &["eq", "ne"]),
            name(random)
        ),
        2 if end != "firms" => format!("filter[{through}.name][null]={}", random.bool()),
        3 if end == "people" && random.bool() => format!("filter[{through}.wage][gt]=128"),
        _ => format!("include={through}"),
    };
    let sort = match of {
        "people" => pick(random, &["name", "mentor", "mentor.name", "mentor.mentor", "wage"]),
        "posts" => pick(
            random,
            &["name", "author", "author.name", "author.mentor", "author.mentor.name"],
        ),
        _ => "id",
    };
    format!("{filter}&sort={}{sort}&page[size]=3", pick(random, &["", "-"]))
}

fn random_linkage(random: &mut Rng, name: &str) -> Value {
    match name {
        "posts" | "edited" | "tags" => many(target_of(name), (0..random.u8(..3)).map(|_| id(random))),
        _ if random.u8(..4) == 0 => json!({"data": null}),
        "firm" => one("firms", random.u8(1..3)),
        _ => one("people", id(random)),
    }
}

/// A request's line and body, and the start of the protected values that it may delete.
fn random_write(random: &mut Rng, new_id: usize) -> (String, Value, Option<String>) {
    let (owner, id) = type_and_id(random);
    let field = Some(relationship(random, owner))
        .filter(|it| *it != "critic")
        .unwrap_or("tags");
    let (linkage, own) = (random_linkage(random, field), format!("/{owner}/{id}"));
    let attributes = if owner == "firms" {
        json!({})
    } else {
        json!({"name": name(random)})
    };
    let mut relationships = json!({field: linkage});
    if owner == "posts" && field != "firm" {
        relationships["firm"] = one("firms", 1);
    }
    let body = |id: String| resource(owner, id, attributes.clone(), relationships.clone());

    let (method, op) = pick(random, &[("PATCH", "update"), ("POST", "add"), ("DELETE", "remove")]);
    let (line, body, mut operation) = match random.u8(..16) {
        0 if owner != "firms" => return (format!("DELETE {own}"), Value::Null, Some(format!("{own} "))),
        0..3 => return (format!("PUT {own}"), body(id.to_string()), None),
        3..5 => (format!("POST /{owner}"), body(new_id.to_string()), json!({"op": "add"})),
        5..8 => (format!("PATCH {own}"), body(id.to_string()), json!({"op": "update"})),
        _ => {
            let target = json!({"type": owner, "id": id.to_string(), "relationship": field});
            (
                format!("{method} {own}/relationships/{field}"),
                linkage,
                json!({"op": op, "ref": target}),
            )
        }
    };
    if random.u8(..4) > 0 {
        return (line, body, None);
    }
    operation["data"] = body["data"].clone();
    (
        "POST /operations".to_owned(),
        json!({"atomic:operations": [operation]}),
        None,
    )
}
