//! Reads the workload's compound document into structs, beside hand-written serde and, with
//! `--features peers`, other crates. Each time includes dropping the result.
//!
//! `read ours|serde COUNT CALLS` only repeats one reading, for a profiler.

mod by_hand;
#[cfg(feature = "peers")]
mod peers;

use std::hint::black_box;

use resourceful::{Api, Document, Limit};
use resourceful_bench::clock::race;
use resourceful_bench::workload::{Article, INCLUDE, SIZES, Text, articles};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // 10,000 articles of awkward text are past the default.
    let api = Api::new().limit(Limit::BodyBytes, 64 << 20);
    let query = api.query::<Article>(INCLUDE)?;
    let ours = |bytes: &[u8]| api.from_slice::<Vec<Article>>(black_box(bytes)).ok();
    let theirs = |bytes: &[u8]| by_hand::read(black_box(bytes));

    if let [who, count, calls] = &std::env::args().skip(1).collect::<Vec<_>>()[..] {
        let bytes = Document::many(&articles(count.parse()?, Text::Plain))
            .query(&query)
            .to_vec()?;
        for _ in 0..calls.parse::<u32>()? {
            assert!(black_box(if who == "ours" { ours(&bytes) } else { theirs(&bytes) }).is_some());
        }
        return Ok(());
    }

    let others = if cfg!(feature = "peers") {
        " jsonapi_core | jsonapi_deserialize |"
    } else {
        ""
    };
    println!("Nanoseconds for each article, and in brackets how many times ours that is.\n");
    println!("| Text | Articles | resourceful | Hand-written serde |{others}");
    for (name, text) in [("plain", Text::Plain), ("awkward", Text::Awkward)] {
        for count in SIZES {
            let articles = articles(count, text);
            let bytes = Document::many(&articles).query(&query).to_vec()?;
            assert!(ours(&bytes).as_ref() == Some(&articles) && theirs(&bytes).as_ref() == Some(&articles));
            #[allow(unused_mut)]
            let mut times = race(&mut [&mut || drop(black_box(ours(&bytes))), &mut || {
                drop(black_box(theirs(&bytes)))
            }]);
            // Apart from the first two, whose heap they would disturb. At 10,000 they would take minutes.
            #[cfg(feature = "peers")]
            if count <= 1_000 {
                use peers::{core, deserialize};
                let expected = || articles.iter().map(peers::digest);
                assert!(core::read(&bytes).into_iter().map(core::digest).eq(expected()));
                assert!(
                    deserialize::read(&bytes)
                        .into_iter()
                        .map(deserialize::digest)
                        .eq(expected())
                );
                times.extend(race(&mut [&mut || drop(core::read(&bytes)), &mut || {
                    drop(deserialize::read(&bytes))
                }]));
            }
            let cells = times[1..]
                .iter()
                .map(|time| format!(" {:.0} ({:.2}) |", time / count as f64, time / times[0]));
            println!(
                "| {name} | {count} | {:.0} |{}",
                times[0] / count as f64,
                cells.collect::<String>()
            );
        }
    }
    Ok(())
}
