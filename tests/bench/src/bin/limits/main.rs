//! Tries each limit at a tenth of its size, at its size, and just past it.
//!
//! Each try is a child process with a 2 MiB stack, under caps on memory and time. A wrong verdict or a
//! broken cap fails the run. Growth is only reported: about 10 is linear, and about 100 quadratic.
//! An argument picks the cases whose names hold it.

mod bodies;
mod graphs;
mod people;
mod queries;

use std::process::{Command, ExitCode};
use std::time::{Duration, Instant};

use resourceful::{Limit, Result};

const STACK_BYTES: usize = 2 << 20;
const MEMORY_KIB: usize = 2 << 20;
const SECONDS: usize = 30;

/// How long the library took, and its verdict.
type Trial = (Duration, Result<()>);

struct Case {
    limit: Limit,
    name: &'static str,
    /// The greatest size that must be taken, and a size that must not.
    sizes: [usize; 2],
    /// What the error must say.
    words: &'static str,
    run: fn(usize) -> Trial,
}

/// Times `work` and the dropping of its value.
fn timed<T>(work: impl FnOnce() -> Result<T>) -> Trial {
    let start = Instant::now();
    let verdict = work().map(drop);
    (start.elapsed(), verdict)
}

/// For an input that is wrong at any size: it is taken if it gets its faults, not the error of `words`.
fn faulty((time, verdict): Trial, words: &str) -> Trial {
    let error = verdict.expect_err("faults");
    assert!(error.objects().len() <= 100);
    (
        time,
        if error.to_string().contains(words) {
            Err(error)
        } else {
            Ok(())
        },
    )
}

fn main() -> ExitCode {
    let cases: Vec<Case> = [queries::cases(), graphs::cases(), bodies::cases()]
        .into_iter()
        .flatten()
        .collect();
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if let [index, size] = &arguments[..] {
        child(
            cases[index.parse::<usize>().expect("an index")].run,
            size.parse().expect("a size"),
        );
        return ExitCode::SUCCESS;
    }
    println!(
        "{:<64} {:>9} {:>9} {:>7} {:>7} {:>7} {:>9}",
        "case", "size", "ms", "growth", "MiB", "growth", "past, ms"
    );
    let mut status = ExitCode::SUCCESS;
    for (index, case) in cases.iter().enumerate() {
        let name = format!("{:?}: {}", case.limit, case.name);
        if arguments.iter().all(|wanted| name.contains(wanted)) {
            let row = row(index, case).inspect_err(|_| status = ExitCode::FAILURE);
            println!("{name:<64} {}", row.unwrap_or_else(|why| format!("FAILED {why}")));
        }
    }
    status
}

struct Cost {
    millis: f64,
    mebibytes: f64,
}

fn row(index: usize, case: &Case) -> Result<String, String> {
    let [most, too_many] = case.sizes;
    let (tenth, whole) = (attempt(index, most / 10, "taken")?, attempt(index, most, "taken")?);
    let past = attempt(index, too_many, case.words)?;
    let (slower, larger) = (whole.millis / tenth.millis, whole.mebibytes / tenth.mebibytes);
    Ok(format!(
        "{most:>9} {:>9.2} {slower:>7.1} {:>7.1} {larger:>7.1} {:>9.2}",
        whole.millis, whole.mebibytes, past.millis
    ))
}

fn attempt(index: usize, size: usize, expected: &str) -> Result<Cost, String> {
    let script = format!("ulimit -v {MEMORY_KIB} && exec timeout {SECONDS} \"$0\" {index} {size}");
    let program = std::env::current_exe().expect("this program's path");
    let output = Command::new("sh")
        .args(["-c", &script])
        .arg(program)
        .output()
        .expect("a shell");
    let text = String::from_utf8_lossy(if output.status.success() {
        &output.stdout
    } else {
        &output.stderr
    });
    match text.splitn(3, ' ').collect::<Vec<_>>()[..] {
        [millis, mebibytes, verdict] if output.status.success() && verdict.contains(expected) => Ok(Cost {
            millis: millis.parse().expect("a time"),
            mebibytes: mebibytes.parse().expect("a size"),
        }),
        _ => Err(format!(
            "at {size}, expected \"{expected}\": {}: {:.300}",
            output.status,
            text.lines().next().unwrap_or_default()
        )),
    }
}

/// Prints the time, the peak memory of the process with its input, and the verdict.
fn child(run: fn(usize) -> Trial, size: usize) {
    let thread = std::thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || run(size));
    let (time, verdict) = thread.expect("a thread").join().expect("no panic");
    let status = std::fs::read_to_string("/proc/self/status").expect("Linux");
    let peak = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse().ok());
    let kibibytes: f64 = peak.expect("the peak memory");
    let verdict = verdict.map_or_else(|error| error.to_string(), |()| "taken".to_owned());
    println!("{} {} {verdict}", time.as_secs_f64() * 1000.0, kibibytes / 1024.0);
}
