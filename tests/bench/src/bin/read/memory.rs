//! The peak memory of a process that reads one document, as Linux reports it.

use std::error::Error;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use crate::cases::{Case, Contender};

/// How many times the twin's peak ours may be.
const BOUND: f64 = 1.3;

/// Gives each case's peak beside that of its twin in serde_json, each from a process of its own.
pub fn compare() -> Result<(), Box<dyn Error>> {
    let file = env::temp_dir().join(format!("resourceful-bench-{}.json", std::process::id()));
    let mut worst = 0.0_f64;
    println!("Peak MiB for 10,000 resources, with the document itself.\n\n| Case | Ours | By hand | Ratio |");

    for case in Case::all() {
        fs::write(&file, case.document(10_000))?;
        let (ours, theirs) = (measure(&case, "ours", &file)?, measure(&case, "serde", &file)?);
        println!("| {} | {ours:.1} | {theirs:.1} | {:.2} |", case.name(), ours / theirs);
        worst = worst.max(ours / theirs);
    }

    fs::remove_file(file)?;
    if worst > BOUND {
        return Err(format!("reading took {worst:.2} times the memory of hand-written serde").into());
    }
    Ok(())
}

fn measure(case: &Case, who: &str, file: &Path) -> Result<f64, Box<dyn Error>> {
    let mut command = Command::new(env::current_exe()?);
    let output = command.args(["peak", case.name(), who]).arg(file).output()?;
    Ok(String::from_utf8(output.stdout)?.trim().parse::<f64>()? / 1024.0)
}

/// Reads the document in `file`, and prints this process's peak in KiB.
pub fn print_peak(case: &Case, who: Contender, file: &str) -> Result<(), Box<dyn Error>> {
    case.read(who, &fs::read(file)?);

    let status = fs::read_to_string("/proc/self/status")?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    println!("{}", line.ok_or("no peak is reported")?.trim_end_matches("kB"));
    Ok(())
}
