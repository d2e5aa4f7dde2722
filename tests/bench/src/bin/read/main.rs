//! Reads each workload's compound document into structs, beside hand-written serde through serde_json and sonic-rs.
//! Each time includes dropping the result.
//!
//! | Arguments | What is done |
//! |---|---|
//! | None, or `time FILTER` | Times each case whose name has the text `FILTER`, such as `shop` or `/flat` |
//! | `memory` | Gives the peak memory in each case, and fails if ours is past the bound |
//! | `repeat CASE ours\|serde\|sonic COUNT CALLS` | Only repeats one reading, for a profiler |
//! | `peers` | With `--features peers`, times other JSON:API crates on the blog |

mod by_hand;
mod cases;
mod memory;
#[cfg(feature = "peers")]
mod peers;

use std::error::Error;

use cases::{Case, Contender};
use resourceful_bench::clock::race;
use resourceful_bench::workload::SIZES;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [] => time(""),
        ["time", filter] => time(filter),
        ["memory"] => memory::compare()?,
        ["peak", name, who, file] => memory::print_peak(&Case::named(name)?, who.parse()?, file)?,
        ["repeat", name, who, count, calls] => {
            let case = Case::named(name)?;
            let (who, bytes) = (who.parse()?, case.document(count.parse()?));
            (0..calls.parse::<u32>()?).for_each(|_| case.read(who, &bytes));
        }
        #[cfg(feature = "peers")]
        ["peers"] => peers::time(),
        _ => return Err("the arguments are described at the top of main.rs".into()),
    }
    Ok(())
}

fn time(filter: &str) {
    println!("Our speed as a multiple of serde_json's and of sonic-rs's, and our nanoseconds for each resource.\n");
    println!("| Case |{}", SIZES.map(|count| format!(" {count} |")).concat());

    for case in Case::all().filter(|case| case.name().contains(filter)) {
        let cells = SIZES.map(|count| {
            let bytes = case.document(count);
            case.check(count, &bytes);

            let times = race(&mut [
                &mut || case.read(Contender::Ours, &bytes),
                &mut || case.read(Contender::SerdeJson, &bytes),
                &mut || case.read(Contender::Sonic, &bytes),
            ]);
            let (serde_json, sonic) = (times[1] / times[0], times[2] / times[0]);
            format!(" {serde_json:.2} / {sonic:.2} ({:.0}) |", times[0] / count as f64)
        });
        println!("| {} |{}", case.name(), cells.concat());
    }
}
