//! Memory and each database give the same rows in the same order.

use fastrand::Rng;
use resourceful::{Api, Resource};
use sea_query::{Expr, InsertStatement};

use super::database::{Database, block_on, on_both};
use super::driver::Driver;
use super::fleet::{Fleet, INSTANTS, OWN_AND_PORT, SCHEMA, Ship, TEXTS, UUIDS, ids, pick, random_sort};

on_both!(
    random_queries_agree_with_memory,
    random_extended_queries_agree_with_memory,
    the_deepest_and_widest_groups_agree_with_memory,
    every_letter_is_folded_as_in_memory,
);

fn random_queries_agree_with_memory(database: &Database) {
    agree(database, 250, &mut random_query);
}

fn random_extended_queries_agree_with_memory(database: &Database) {
    agree(database, 150, &mut random_extended_query);
}

fn the_deepest_and_widest_groups_agree_with_memory(database: &Database) {
    agree(database, 4, &mut |random| {
        let mut name = "filter".to_owned();
        let mut parameters = Vec::new();
        for _ in 0..8 {
            // Each level has a sibling group and filters of its own, beside the way down.
            parameters.push(format!("{name}[or][1][seen][gt]={}", pick(random, &INSTANTS[4..7])));
            parameters.extend((0..20).map(|n| format!("{name}[id][ne]={}", 100 + n)));
            name += pick(
                random,
                &["[or][0]", "[or][0]", "[not]", "[convoy][some]", "[convoy][none]"],
            );
        }
        parameters.push(format!("{name}[escort.convoy][count][lt]=2"));
        parameters.extend((0..42).map(|n| format!("filter[and][{n}][not][id]={}", 45 + n)));
        parameters.join("&")
    });
}

/// Runs `count` queries on each of six fleets, of which three are seen through a scope.
fn agree(database: &Database, count: usize, make_query: &mut dyn FnMut(&mut Rng) -> String) {
    let api = Api::new().extended_queries(true);
    block_on(async {
        let (driver, random) = (Driver::open(database, SCHEMA).await, &mut Rng::with_seed(4));
        let mut partial = 0;
        for _ in 0..3 {
            driver
                .run("DELETE FROM ships; DELETE FROM ports; DELETE FROM flags; DELETE FROM flown")
                .await;
            let all = Fleet::launch(&driver, random, 50).await;
            driver.run("ANALYZE").await;
            for (fleet, sql) in [all.clone().scoped(driver.sql()), (all, driver.sql())] {
                for _ in 0..count {
                    let text = make_query(random);
                    let query = api
                        .query::<Ship>(&text)
                        .unwrap_or_else(|error| panic!("{error}: {text}"));
                    let expected = fleet.select(&query);
                    assert_eq!(ids(&fleet.fetch(&driver, &sql, &query).await), ids(&expected), "{text}");
                    let count = sql.fetch::<(i64,)>(&driver, &sql.count(&query).unwrap()).await.unwrap()[0].0;
                    assert_eq!(Some(count as u64), expected.total(), "{text}");
                    partial += usize::from(count > 0 && count < fleet.ships.len() as i64);
                }
            }
        }
        assert!(
            partial * 15 > count * 6 * 7,
            "only {partial} queries kept some rows and not all"
        );
    });
}

fn every_letter_is_folded_as_in_memory(database: &Database) {
    #[derive(Resource)]
    #[resource(type = "words")]
    struct Word {
        id: i64,
        #[resource(filter)]
        text: String,
    }

    // Each run of letters is stored as it is, and with each letter in its other cases.
    let letters: Vec<char> = ('!'..='\u{1FFFF}')
        .filter(|it| it.is_ascii() || it.to_lowercase().ne(it.to_uppercase()))
        .collect();
    let runs: Vec<String> = letters
        .chunks(90)
        .chain(letters[..400].chunks(7))
        .map(String::from_iter)
        .collect();
    let cases: [fn(char) -> String; 3] = [
        String::from,
        |it| it.to_lowercase().collect(),
        |it| it.to_uppercase().collect(),
    ];
    let in_case = |run: &str, case: fn(char) -> String| -> String {
        run.chars()
            .map(|letter| case(letter).parse().unwrap_or(letter))
            .collect()
    };
    let texts = runs.iter().flat_map(|run| cases.map(|case| in_case(run, case)));
    let words: Vec<_> = (0..).zip(texts).map(|(id, text)| Word { id, text }).collect();

    block_on(async {
        let driver = Driver::open(
            database,
            "CREATE TABLE words (id BIGINT PRIMARY KEY, text TEXT NOT NULL)",
        )
        .await;
        let (sql, mut insert) = (driver.sql(), InsertStatement::new());
        insert.into_table("words").columns(["id", "text"]);
        for word in &words {
            insert.values_panic([Expr::val(word.id), Expr::val(word.text.clone())]);
        }
        sql.fetch::<(i64,)>(&driver, &insert).await.unwrap();

        for run in &runs {
            let text = format!("filter[text][ieq]={}", encoded(run));
            let query = Api::new().extended_queries(true).query::<Word>(&text).unwrap();
            let expected: Vec<_> = query
                .select(&words)
                .page()
                .unwrap()
                .iter()
                .map(|word| (word.id,))
                .collect();
            assert_eq!(
                sql.fetch::<(i64,)>(&driver, &sql.select(&query).unwrap())
                    .await
                    .unwrap(),
                expected,
                "{run}"
            );
            // Only the dotless i does not fold to what its capital does.
            assert!(expected.len() >= if run.contains('ı') { 2 } else { 3 }, "{run}");
        }
    });
}

fn random_extended_query(random: &mut Rng) -> String {
    let mut parameters = Vec::new();
    random_group(random, "filter", 3, &mut parameters);

    let count = pick(
        random,
        &["convoy", "flags", "port.ships", "escort.convoy", "escort.escort.flags"],
    );
    if random.bool() {
        parameters.push(format!("sort={}count({count})", pick(random, &["", "-"])));
    }
    parameters.extend([random_sort(random), "page[size]=99".to_owned()]);
    random.shuffle(&mut parameters);
    parameters.join("&")
}

/// Adds filters of ships, and groups of them up to this depth, whose names all start with `name`.
fn random_group(random: &mut Rng, name: &str, depth: u8, parameters: &mut Vec<String>) {
    for _ in 0..pick(random, &[1, 1, 1, 2]) {
        let (ships, way) = (
            pick(random, &["convoy", "port.ships", "flags.ships"]),
            pick(random, &["", "", "escort."]),
        );
        let (word, text) = (pick(random, &["some", "none"]), encoded(pick(random, TEXTS)));
        let inner = match random.u8(..if depth == 0 { 6 } else { 14 }) {
            0 | 1 => {
                parameters.push(random_filter(random).replacen("filter", name, 1));
                continue;
            }
            2 | 3 => {
                let field = pick(random, &["name", "motto", "port.name", "flags.name"]);
                let operator = pick(random, &["ieq", "icontains", "istartsWith", "iendsWith"]);
                parameters.push(format!("{name}[{way}{field}][{operator}]={text}"));
                continue;
            }
            4 => {
                let operator = pick(random, &["eq", "ne", "nin", "gt", "gte", "lt", "lte"]);
                parameters.push(format!(
                    "{name}[{way}{ships}][count][{operator}]={}",
                    pick(random, &[0, 1, 2, 5])
                ));
                continue;
            }
            5 => {
                parameters.push(format!("{name}[{way}flags][{word}][name][gte]={text}"));
                continue;
            }
            6..9 => vec!["[or][0]".to_owned(), "[or][1]".to_owned()],
            9 => vec![format!("[and][{}]", random.u8(..2))],
            10 | 11 => vec!["[not]".to_owned()],
            // A path has at most ten relationships, with those of the groups around it.
            _ if name.matches("[some]").chain(name.matches("[none]")).count() == 2 => vec!["[not]".to_owned()],
            _ => vec![format!("[{ships}][{word}]")],
        };
        for keys in inner {
            random_group(random, &format!("{name}{keys}"), depth - 1, parameters);
        }
    }
}

fn encoded(text: &str) -> String {
    text.bytes().map(|byte| format!("%{byte:02X}")).collect()
}

fn random_query(random: &mut Rng) -> String {
    let mut parameters: Vec<_> = (0..pick(random, &[0, 1, 1, 1, 1, 2, 2, 3]))
        .map(|_| random_filter(random))
        .collect();
    parameters.push(random_sort(random));
    parameters.push(
        pick(
            random,
            &[
                "page[size]=99",
                "page[size]=99",
                "page[number]=2&page[size]=5",
                "page[offset]=3",
            ],
        )
        .into(),
    );
    parameters.join("&")
}

fn random_filter(random: &mut Rng) -> String {
    let own = |texts: &[&str]| texts.iter().map(|text| (*text).to_owned()).collect::<Vec<_>>();
    // Finer than PostgreSQL stores, on each side of a stored value.
    let instants = own(&[
        INSTANTS,
        &["2024-05-17T09:30:00.0000009Z", "2024-05-17T09:30:00.0000011Z"],
    ]
    .concat());
    let local: Vec<_> = instants.iter().filter_map(|text| text.strip_suffix('Z')).collect();
    let ids = || own(&["0", "1", "7", "25", "50", "9223372036854775808"]);
    let mut end = pick(random, &[OWN_AND_PORT, &["convoy", "flags", "flags.name"]].concat());
    let mut values = match end {
        "id" | "escort" | "convoy" => ids(),
        "tons" => own(&[
            "-9223372036854775809",
            "-2147483648",
            "0",
            "9",
            "10",
            "2147483648",
            "9223372036854775808",
        ]),
        "speed" => own(&["-1e300", "-0", "0.1", "0.3", "0.30000000000000004", "9", "1e308"]),
        "afloat" => own(&["true", "false"]),
        "rig" => own(&["sloop", "brig", "yawl"]),
        "serial" | "flags" => own(UUIDS),
        "seen" | "sold" | "built" => instants,
        "docked" => own(&local),
        "day" => local.iter().map(|text| text[..10].to_owned()).collect(),
        "bell" => local.iter().map(|text| text[11..].to_owned()).collect(),
        _ => own(TEXTS),
    };
    let is_text = values.len() == TEXTS.len();
    let operator = match random.u8(..10) {
        0 if !["id", "convoy", "flags"].contains(&end) => "null",
        1..4 if is_text && end != "port" => pick(random, &["contains", "startsWith", "endsWith"]),
        _ => pick(random, &["eq", "ne", "in", "nin", "gt", "gte", "lt", "lte"]),
    };
    random.shuffle(&mut values);
    let value = match operator {
        "null" => random.bool().to_string(),
        "in" | "nin" => {
            values.truncate(random.usize(1..4));
            // A long list is bound in another way.
            if random.u8(..4) == 0 {
                values.extend((100..250).filter_map(|n| filler(end, is_text, n)));
            }
            let quoted = values
                .iter()
                .map(|text| format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\"")));
            let can_be_null = ["tons", "speed", "serial", "seen", "bell", "escort"].contains(&end);
            quoted
                .chain((can_be_null && random.bool()).then(|| "null".into()))
                .collect::<Vec<_>>()
                .join(",")
        }
        _ => values.remove(0),
    };
    if end == "port" && random.bool() {
        end = "port.id";
    }
    let ways = ["", "", "", "", "escort.", "convoy.", "port.ships.", "flags.ships."];
    let value = encoded(&value);
    format!(
        "filter[{}{}{end}][{operator}]={value}",
        pick(random, &ways),
        pick(random, &ways)
    )
}

fn filler(field: &str, is_text: bool, n: u32) -> Option<String> {
    match field {
        "serial" | "flags" => Some(format!("{n:032}")),
        "day" => Some(format!("2{n}-01-01")),
        _ => (is_text || ["id", "tons", "speed", "escort"].contains(&field)).then(|| n.to_string()),
    }
}
