//! Writing, beside hand-written serde through serde_json and sonic-rs and, with `--features peers`,
//! other crates.
//!
//! `write [NAME]` runs the cases whose name contains `NAME`. `write NAME WHO COUNT CALLS` only repeats
//! one contender's writing of the case `NAME`, for a profiler.

#[cfg(feature = "peers")]
mod peers;

use std::hint::black_box;
use std::time::UNIX_EPOCH;

use resourceful::{Api, Document, Format, Resource};
use resourceful_bench::by_hand::{self, flat, jarspec, jsend};
use resourceful_bench::workload::{self as blog, SIZES, Text};
use resourceful_bench::{assert_same, clock, shop, unknown, wide};

const NARROW: &str = "fields[articles]=title,author";

/// A contender's name, and how it writes the case's document.
type Contender<'a> = (&'static str, Box<dyn Fn() -> Vec<u8> + 'a>);

/// One document about rows of type `T`.
struct Case<T> {
    name: &'static str,
    api: Api,
    query: &'static str,
    serde_json: fn(&[T]) -> Vec<u8>,
    sonic_rs: fn(&[T]) -> Vec<u8>,
}

macro_rules! case {
    ($name:literal, $api:expr, $query:expr, |$rows:ident| $by_hand:expr) => {
        Case {
            name: $name,
            api: $api,
            query: $query,
            serde_json: |$rows| serde_json::to_vec(&$by_hand).unwrap(),
            sonic_rs: |$rows| sonic_rs::to_vec(&$by_hand).unwrap(),
        }
    };
}

fn api(format: Format) -> Api {
    Api::new().format(format).clock(|| UNIX_EPOCH)
}

fn main() {
    println!(
        "{:20} {:>6} {:>8}  our speed, as a multiple of",
        "case", "rows", "ns/row"
    );
    blog_cases();
    shop_cases();
    wide_cases();

    let unknown = case!("unknown types", Api::new(), unknown::INCLUDE, |rows| {
        by_hand::unknown::compound(rows)
    });
    run(&[unknown], unknown::parcels, no_peers);
}

fn blog_cases() {
    use blog::INCLUDE;
    use by_hand::blog::{classic, compound, embedded, narrow, plain};

    #[cfg(feature = "peers")]
    let peers: Peers<blog::Article> = |case, rows| match case.name {
        "blog" | "blog, no include" | "blog, narrow" | "blog, awkward" => peers::contenders(rows, case.query).into(),
        _ => Vec::new(),
    };
    #[cfg(not(feature = "peers"))]
    let peers = no_peers;

    let cases = [
        case!("blog", Api::new(), INCLUDE, |rows| compound(rows)),
        case!("blog, no include", Api::new(), "", |rows| plain(rows)),
        case!("blog, narrow", Api::new(), NARROW, |rows| narrow(rows)),
        case!("blog, Flat", api(Format::Flat), INCLUDE, |rows| flat(embedded(rows))),
        case!("blog, Classic", api(Format::Classic), INCLUDE, |rows| classic(rows)),
        case!("blog, JSend", api(Format::JSend), INCLUDE, |rows| jsend(classic(rows))),
        case!("blog, Jarspec", api(Format::Jarspec), INCLUDE, |rows| jarspec(
            embedded(rows)
        )),
    ];
    run(&cases, |count| blog::articles(count, Text::Plain), peers);

    let awkward = case!("blog, awkward", Api::new(), INCLUDE, |rows| compound(rows));
    run(&[awkward], |count| blog::articles(count, Text::Awkward), peers);
}

fn shop_cases() {
    use by_hand::shop::{classic, compound, embedded, linked};
    use shop::INCLUDE;

    let with_links = Api::new().base_url(shop::BASE_URL).relationship_links(true);
    let cases = [
        case!("shop", Api::new(), INCLUDE, |rows| compound(rows)),
        case!("shop, links", with_links, INCLUDE, |rows| linked(rows)),
        case!("shop, Flat", api(Format::Flat), INCLUDE, |rows| flat(embedded(rows))),
        case!("shop, Classic", api(Format::Classic), INCLUDE, |rows| classic(rows)),
        case!("shop, JSend", api(Format::JSend), INCLUDE, |rows| jsend(classic(rows))),
        case!("shop, Jarspec", api(Format::Jarspec), INCLUDE, |rows| jarspec(
            embedded(rows)
        )),
    ];
    run(&cases, shop::orders, no_peers);
}

fn wide_cases() {
    use by_hand::wide::{classic, compound, embedded, five_fields};
    use wide::{FIVE_FIELDS, INCLUDE};

    let cases = [
        case!("wide", Api::new(), INCLUDE, |rows| compound(rows)),
        case!("wide, five fields", Api::new(), FIVE_FIELDS, |rows| five_fields(rows)),
        case!("wide, Flat", api(Format::Flat), INCLUDE, |rows| flat(embedded(rows))),
        case!("wide, Classic", api(Format::Classic), INCLUDE, |rows| classic(rows)),
        case!("wide, JSend", api(Format::JSend), INCLUDE, |rows| jsend(classic(rows))),
        case!("wide, Jarspec", api(Format::Jarspec), INCLUDE, |rows| jarspec(
            embedded(rows)
        )),
    ];
    run(&cases, wide::listings, no_peers);
}

/// The other JSON:API crates that can write a case.
type Peers<T> = for<'a> fn(&Case<T>, &'a [T]) -> Vec<Contender<'a>>;

fn no_peers<'a, T>(_: &Case<T>, _: &'a [T]) -> Vec<Contender<'a>> {
    Vec::new()
}

/// Runs those of the cases that the arguments ask for.
fn run<T: Resource<Target = T>>(cases: &[Case<T>], rows: fn(usize) -> Vec<T>, peers: Peers<T>) {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    for case in cases {
        match &arguments[..] {
            [name, who, count, calls] if name == case.name => {
                let rows = rows(count.parse().expect("a count of rows"));
                let contenders = contenders(case, &rows, peers);
                let (_, write) = contenders.iter().find(|it| it.0 == who).expect("a contender's name");
                (0..calls.parse().expect("a count of calls")).for_each(|_: u32| drop(black_box(write())));
            }
            [] | [_] if arguments.iter().all(|name| case.name.contains(name)) => {
                for size in SIZES {
                    compare(case.name, size, &contenders(case, &rows(size), peers));
                }
            }
            _ => {}
        }
    }
}

/// Ours comes first.
fn contenders<'a, T: Resource<Target = T>>(case: &'a Case<T>, rows: &'a [T], peers: Peers<T>) -> Vec<Contender<'a>> {
    let query = case.api.query::<T>(case.query).unwrap();
    let mut contenders: Vec<Contender<'_>> = vec![
        (
            "ours",
            Box::new(move || Document::many(black_box(rows)).query(&query).to_vec().unwrap()),
        ),
        ("serde_json", Box::new(move || (case.serde_json)(black_box(rows)))),
        ("sonic-rs", Box::new(move || (case.sonic_rs)(black_box(rows)))),
    ];
    contenders.extend(peers(case, rows));
    contenders
}

fn compare(name: &str, size: usize, contenders: &[Contender<'_>]) {
    let ((_, ours), others) = contenders.split_first().expect("ours");
    let (mut line, mut our_time) = (String::new(), f64::INFINITY);

    // In pairs, so that one contender's churn of the heap does not fall on another.
    for (who, theirs) in others {
        assert_same(&ours(), &theirs(), who);
        let times = clock::race(&mut [&mut || drop(black_box(ours())), &mut || drop(black_box(theirs()))]);
        our_time = our_time.min(times[0]);
        line += &format!("  {who} {:.2}", times[1] / times[0]);
    }
    println!("{name:20} {size:>6} {:>8.0}{line}", our_time / size as f64);
}
