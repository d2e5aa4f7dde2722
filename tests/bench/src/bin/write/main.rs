//! Writing, beside hand-written serde and, with `--features peers`, other crates.
//! An argument picks the cases whose name contains it.

#[cfg(feature = "peers")]
mod peers;

use std::hint::black_box;
use std::time::UNIX_EPOCH;

use resourceful::{Api, Document, Format};
use resourceful_bench::workload::{self, Article, INCLUDE, SIZES, Text};
use resourceful_bench::{assert_same, by_hand, clock};

const NARROW: &str = "fields[articles]=title,author";

/// A contender's name, and how it writes the case's document.
type Contender<'a> = (&'static str, Box<dyn Fn() -> Vec<u8> + 'a>);

struct Case {
    name: &'static str,
    format: Format,
    query: &'static str,
    text: Text,
    by_hand: fn(&[Article]) -> Vec<u8>,
}

macro_rules! case {
    ($name:literal, $format:ident, $query:expr, $text:ident, $by_hand:ident) => {
        Case {
            name: $name,
            format: Format::$format,
            query: $query,
            text: Text::$text,
            by_hand: |articles| serde_json::to_vec(&by_hand::$by_hand(articles)).unwrap(),
        }
    };
}

const CASES: [Case; 8] = [
    case!("no include", JsonApi, "", Plain, plain),
    case!("includes", JsonApi, INCLUDE, Plain, compound),
    case!("narrow fieldset", JsonApi, NARROW, Plain, narrow),
    case!("awkward text", JsonApi, INCLUDE, Awkward, compound),
    case!("Flat", Flat, INCLUDE, Plain, flat),
    case!("Classic", Classic, INCLUDE, Plain, classic),
    case!("JSend", JSend, INCLUDE, Plain, jsend),
    case!("Jarspec", Jarspec, INCLUDE, Plain, jarspec),
];

fn main() {
    let only = std::env::args().nth(1).unwrap_or_default();
    println!(
        "{:16} {:>8} {:>11}  our speed, as a multiple of",
        "case", "articles", "ns/article"
    );
    for case in CASES.iter().filter(|case| case.name.contains(&only)) {
        for size in SIZES {
            run(case, &workload::articles(size, case.text));
        }
    }
}

fn run(case: &Case, articles: &[Article]) {
    let query = Api::new()
        .format(case.format)
        .clock(|| UNIX_EPOCH)
        .query::<Article>(case.query)
        .unwrap();
    #[cfg_attr(not(feature = "peers"), allow(unused_mut))]
    let mut contenders: Vec<Contender<'_>> = vec![
        (
            "ours",
            Box::new(|| Document::many(black_box(articles)).query(&query).to_vec().unwrap()),
        ),
        ("by hand", Box::new(|| (case.by_hand)(black_box(articles)))),
    ];
    #[cfg(feature = "peers")]
    if case.format == Format::JsonApi {
        contenders.extend(peers::contenders(articles, case.query));
    }
    let ours = contenders[0].1();
    let mut line = String::new();
    let mut our_time = None;
    // In pairs, so that a peer's churn of the heap does not fall on hand-written serde.
    for (name, theirs) in &contenders[1..] {
        assert_same(&ours, &theirs(), name);
        let times = clock::race(&mut [&mut || drop(black_box(contenders[0].1())), &mut || {
            drop(black_box(theirs()))
        }]);
        our_time.get_or_insert(times[0]);
        line += &format!("  {name} {:.1}", times[1] / times[0]);
    }
    let each = our_time.unwrap_or_default() / articles.len() as f64;
    println!("{:16} {:>8} {each:>11.0}{line}", case.name, articles.len());
}
