//! Random reads in the extended query forms, for the property test.

use fastrand::Rng;

use super::property::{id, name, path, relationship, type_and_id};
use super::site::target_of;
use crate::sql::fleet::pick;

/// A part of each form, by which the test checks that they were all tried.
pub const WORDS: &[&str] = &[
    "[or]",
    "[and]",
    "[not]",
    "[some]",
    "[none]",
    "[count]",
    "count(",
    "[ieq]",
    "phone",
    "withCount",
    "sortIncluded",
    "filterIncluded",
    "][size]",
    "page[total]",
    "/relationships/",
];

/// `sees_masks` is whether a relationship's filters and order are applied by `Sql`. In memory they
/// read the rows that the program gives, which knows what to mask.
pub fn random_read(random: &mut Rng, sees_masks: bool) -> String {
    let (owner, id) = type_and_id(random);
    let name = to_many(random, owner);
    match random.u8(..6) {
        0 => format!("/{owner}/{id}?{}", included(random, owner, sees_masks)),
        1 => format!(
            "/{owner}/{id}/relationships/{name}?{}",
            rows(random, target_of(name), sees_masks)
        ),
        2 => format!("/{owner}/{id}/{name}?{}", rows(random, target_of(name), true)),
        3 => format!("/{owner}?{}", included(random, owner, sees_masks)),
        _ => format!("/{owner}?{}", rows(random, owner, true)),
    }
}

fn to_many(random: &mut Rng, of: &str) -> &'static str {
    match of {
        "people" => pick(random, &["posts", "edited"]),
        "posts" => "tags",
        _ => "posts",
    }
}

/// A dotted path of one or two relationships, of which the last is a to-many, and the type at its end.
fn path_to_many(random: &mut Rng, from: &str) -> (String, &'static str) {
    let first = relationship(random, from);
    let (start, owner) = match random.bool() {
        true => (format!("{first}."), target_of(first)),
        false => (String::new(), from),
    };
    let last = to_many(random, owner);
    (start + last, target_of(last))
}

/// Filters, an order and a page.
fn rows(random: &mut Rng, of: &str, sees_masks: bool) -> String {
    let filters = group(random, "filter", of, 2, sees_masks);
    let total = pick(random, &["", "", "&page[total]=false"]);
    format!(
        "{filters}&sort={}&page[size]=2{total}",
        sort_key(random, of, sees_masks)
    )
}

/// The parameters of one included relationship.
fn included(random: &mut Rng, owner: &str, sees_masks: bool) -> String {
    let (path, of) = path_to_many(random, owner);
    let owners = path.rsplit_once('.').map_or("", |(owners, _)| owners);
    if random.u8(..5) == 0 {
        return format!("include={owners}&withCount={path}");
    }

    let mut parameters = vec![
        format!("withCount={path}"),
        format!("page[{path}][size]=1"),
        format!("sortIncluded[{path}]={}", sort_key(random, of, sees_masks)),
        group(random, &format!("filterIncluded[{path}]"), of, 1, sees_masks),
    ];
    parameters.retain(|_| random.u8(..3) > 0);
    format!("include={path}&{}", parameters.join("&"))
}

fn sort_key(random: &mut Rng, of: &str, sees_masks: bool) -> String {
    let phone = if sees_masks { "phone" } else { "name" };
    let key = match (of, random.u8(..4)) {
        ("people", 0) => phone.to_owned(),
        ("posts", 0) => format!("author.{phone}"),
        ("people", 1) => format!("count(mentor.{})", to_many(random, "people")),
        ("posts", 1) => format!("count(author.{})", to_many(random, "people")),
        _ => format!("count({})", to_many(random, of)),
    };
    pick(random, &["", "-"]).to_owned() + &key
}

/// Filters of the type `of`, in groups up to this depth, whose names all begin with `start`.
fn group(random: &mut Rng, start: &str, of: &str, depth: u8, sees_masks: bool) -> String {
    let (many, related) = path_to_many(random, of);
    let choice = random.u8(..if depth == 0 { 3 } else { 9 });
    let mut inner = |keys: &str, of| group(random, &format!("{start}{keys}"), of, depth - 1, sees_masks);
    match choice {
        3 => inner("[or][0]", of) + "&" + &inner("[or][1]", of),
        4 => inner("[and][0]", of),
        5 | 6 => inner("[not]", of),
        7 => inner(&format!("[{many}][some]"), related),
        8 => inner(&format!("[{many}][none]"), related),
        0 => format!(
            "{start}[{many}][count][{}]={}",
            pick(random, &["gt", "eq", "lte"]),
            random.u8(..3)
        ),
        _ => filter(random, start, of, sees_masks),
    }
}

fn filter(random: &mut Rng, start: &str, of: &str, sees_masks: bool) -> String {
    let (through, end) = path(random, of);
    let field = match end {
        "firms" => return format!("{start}[{through}]={}", random.u8(1..3)),
        _ if random.u8(..5) == 0 => return format!("{start}[{through}]={}", id(random)),
        "people" if random.u8(..8) == 0 => "wage",
        "people" if sees_masks && random.bool() => "phone",
        _ => "name",
    };
    let operator = pick(random, &["ieq", "ieq", "ne", "icontains"]);
    format!("{start}[{through}.{field}][{operator}]={}", name(random))
}
