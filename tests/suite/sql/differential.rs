//! Memory and each database give the same rows in the same order.

use fastrand::Rng;
use resourceful::Query;

use super::database::{Database, block_on, on_both};
use super::driver::Driver;
use super::fleet::{Fleet, INSTANTS, OWN_AND_PORT, SCHEMA, Ship, TEXTS, UUIDS, ids, pick, random_sort};

on_both!(random_queries_agree_with_memory);

fn random_queries_agree_with_memory(database: &Database) {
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
                for _ in 0..250 {
                    let text = random_query(random);
                    let query = Query::<Ship>::parse(&text).unwrap_or_else(|error| panic!("{error}: {text}"));
                    let expected = fleet.select(&query);
                    assert_eq!(ids(&fleet.fetch(&driver, &sql, &query).await), ids(&expected), "{text}");
                    let count = sql.fetch::<(i64,)>(&driver, &sql.count(&query).unwrap()).await.unwrap()[0].0;
                    assert_eq!(Some(count as u64), expected.total(), "{text}");
                    partial += usize::from(count > 0 && count < fleet.ships.len() as i64);
                }
            }
        }
        assert!(partial > 700, "only {partial} queries kept some rows and not all");
    });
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
    let value: String = value.bytes().map(|byte| format!("%{byte:02X}")).collect();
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
