//! Parsing and checking a typical query, beside merely decoding it into owned pairs.
//!
//! It fails if parsing takes more than three times as long.

use std::hint::black_box;
use std::process::ExitCode;

use resourceful::Query;
use resourceful::query::{Condition, Value};
use resourceful_bench::clock::race;
use resourceful_bench::workload::Article;

const TYPICAL: &str = "include=author,comments.author&fields[articles]=title,views,author,comments&fields[people]=name\
                       &sort=-views&filter[published]=true&filter[views][gte]=100&page[number]=2&page[size]=25";

const MOST: f64 = 3.0;

fn main() -> ExitCode {
    let encoded = TYPICAL.replace('[', "%5B").replace(']', "%5D").replace(',', "%2C");
    let mut verdict = ExitCode::SUCCESS;
    println!("| Query | Parsed and checked | Only decoded | Ratio |\n|---|---|---|---|");
    for (name, text) in [("As typed", TYPICAL), ("Brackets and commas encoded", &encoded)] {
        let parse = || Query::<Article>::parse(black_box(text)).expect("a valid query");
        let decode = || {
            form_urlencoded::parse(black_box(text).as_bytes())
                .into_owned()
                .collect::<Vec<_>>()
        };
        assert_understood(&parse());
        assert_eq!(decode().len(), 8);

        let times = race(&mut [&mut || drop(black_box(parse())), &mut || drop(black_box(decode()))]);
        let ratio = times[0] / times[1];
        println!("| {name} | {:.0} ns | {:.0} ns | {ratio:.2} |", times[0], times[1]);
        if ratio > MOST {
            verdict = ExitCode::FAILURE;
        }
    }
    verdict
}

fn assert_understood(query: &Query<Article>) {
    assert!(query.includes("author") && query.includes("comments.author"));
    assert_eq!(
        query.fields("articles"),
        Some(&["title", "views", "author", "comments"][..])
    );
    assert_eq!(query.fields("people"), Some(&["name"][..]));
    assert_eq!(
        query.sort().iter().map(ToString::to_string).collect::<Vec<_>>(),
        ["-views", "id"]
    );
    assert_eq!(
        query
            .filters()
            .iter()
            .map(|filter| filter.condition())
            .collect::<Vec<_>>(),
        [
            &Condition::In(vec![Value::Bool(true)]),
            &Condition::Gte(Value::Int(100))
        ]
    );
    assert_eq!(
        query.window().map(|window| (window.offset(), window.size())),
        Some((25, 25))
    );
}
