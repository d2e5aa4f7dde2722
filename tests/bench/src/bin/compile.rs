//! Compile time, beside serde's.
//!
//! With no argument: `cargo check` of 100 derived structs, against the same structs with `Serialize`.
//! With `cold`: a debug build from nothing of a small program, against one on serde and serde_json.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::time::Instant;
use std::{env, fs, io, process};

const STRUCTS: usize = 100;

/// One side of the comparison.
struct Contender {
    name: &'static str,
    dependencies: String,
    derive: fn(usize) -> String,
    sort: &'static str,
    relationship: &'static str,
    /// An expression that writes `rows` as JSON.
    write: &'static str,
}

fn contenders(root: &Path) -> [Contender; 2] {
    let serde = Contender {
        name: "serde",
        dependencies: "serde = { version = \"1\", features = [\"derive\"] }\nserde_json = \"1\"".to_owned(),
        derive: |_| "#[derive(serde::Serialize)]\n#[serde(rename_all = \"camelCase\")]".to_owned(),
        sort: "",
        relationship: "",
        write: "serde_json::to_string(&rows)",
    };
    let resourceful = Contender {
        name: "resourceful",
        dependencies: format!("resourceful = {{ path = {:?} }}", root.join("runtime")),
        derive: |index| format!("#[derive(resourceful::Resource)]\n#[resource(type = \"rows{index}\")]"),
        sort: "#[resource(sort)]",
        relationship: "#[resource(relationship)]",
        write: "resourceful::Document::many(&rows).to_string()",
    };
    [serde, resourceful]
}

impl Contender {
    fn source(&self, structs: usize) -> String {
        let Self {
            sort,
            relationship,
            write,
            ..
        } = self;
        let mut source = String::new();
        for index in 0..structs {
            let (derive, owner, child) = ((self.derive)(index), index / 2, (index * 2 + 1).min(structs - 1));
            _ = writeln!(
                source,
                "{derive}
pub struct Row{index} {{
    pub id: u64,
    {sort} pub title: String,
    pub body: String,
    pub subtitle: Option<String>,
    pub view_count: u32,
    pub rating: f64,
    pub is_published: bool,
    pub keywords: Vec<String>,
    pub created_at: i64,
    {relationship} pub owner: Option<Box<Row{owner}>>,
    {relationship} pub children: Vec<Row{child}>,
}}"
            );
        }
        source + &format!("fn main() {{ let rows: Vec<Row0> = Vec::new(); println!(\"{{}}\", {write}.unwrap()); }}\n")
    }

    /// Writes the package, with the workspace's versions of its dependencies.
    fn create(&self, root: &Path, scratch: &Path, structs: usize) -> io::Result<PathBuf> {
        let (name, dependencies) = (self.name, &self.dependencies);
        let package = scratch.join(name);
        fs::create_dir_all(package.join("src"))?;
        let manifest = format!(
            "[package]\nname = \"with-{name}\"\nedition = \"2024\"\n[dependencies]\n{dependencies}\n[workspace]\n"
        );
        fs::write(package.join("Cargo.toml"), manifest)?;
        fs::write(package.join("src/main.rs"), self.source(structs))?;
        fs::copy(root.join("Cargo.lock"), package.join("Cargo.lock"))?;
        cargo(&package, &["fetch"])?;
        Ok(package)
    }
}

/// Seconds.
#[derive(Clone, Copy)]
struct Cost {
    wall: f64,
    /// Of all processes, which other work on the machine disturbs less. Only Linux tells it.
    cpu: Option<f64>,
}

fn cpu_of_children() -> Option<f64> {
    const TICKS_A_SECOND: f64 = 100.0;
    let stat = fs::read_to_string("/proc/self/stat").ok()?;
    let user_and_system = stat.rsplit_once(')')?.1.split_whitespace().skip(13).take(2);
    user_and_system
        .map(|ticks| Some(ticks.parse::<f64>().ok()? / TICKS_A_SECOND))
        .sum()
}

fn cargo(package: &Path, arguments: &[&str]) -> io::Result<Cost> {
    let mut command = Command::new(env!("CARGO"));
    command.args(arguments).arg("--quiet").current_dir(package);
    command
        .env("CARGO_INCREMENTAL", "0")
        .env("CARGO_TARGET_DIR", package.join("target"))
        .env("RUSTC_WRAPPER", "");
    let (start, before) = (Instant::now(), cpu_of_children());
    if !command.status()?.success() {
        return Err(io::Error::other(format!(
            "`cargo {}` failed in {}",
            arguments.join(" "),
            package.display()
        )));
    }
    let cpu = cpu_of_children().zip(before).map(|(after, before)| after - before);
    Ok(Cost {
        wall: start.elapsed().as_secs_f64(),
        cpu,
    })
}

fn check_again(package: &Path) -> io::Result<Cost> {
    let main = package.join("src/main.rs");
    fs::write(&main, fs::read(&main)?)?;
    cargo(package, &["check"])
}

fn build_from_nothing(package: &Path) -> io::Result<Cost> {
    cargo(package, &["clean"])?;
    cargo(package, &["build"])
}

fn compare(scratch: &Path, cold: bool) -> io::Result<()> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let (structs, rounds) = if cold { (1, 5) } else { (STRUCTS, 9) };
    let measure = if cold { build_from_nothing } else { check_again };
    let [serde, ours] = contenders(&root).map(|contender| contender.create(&root, scratch, structs));
    let packages = [serde?, ours?];
    let mut costs = [Vec::new(), Vec::new()];
    for _ in 0..rounds {
        for (package, costs) in packages.iter().zip(&mut costs) {
            costs.push(measure(package)?);
        }
    }
    let title = if cold {
        "Cold debug build".to_owned()
    } else {
        format!("`cargo check` of {STRUCTS} structs")
    };
    let target = if cold { 2.2 } else { 1.5 };
    println!("{title}, best of {rounds}. The target is a ratio of at most {target}.");
    let report = |clock: &str, seconds: fn(&Cost) -> Option<f64>| {
        // The least also leaves out the first check, which builds the dependencies.
        let best = costs
            .each_ref()
            .map(|costs| costs.iter().filter_map(seconds).min_by(f64::total_cmp));
        if let [Some(serde), Some(ours)] = best {
            println!(
                "{clock:4}  serde {serde:6.2} s   resourceful {ours:6.2} s   ratio {:.2}",
                ours / serde
            );
        }
    };
    report("wall", |cost| Some(cost.wall));
    report("CPU", |cost| cost.cpu);
    Ok(())
}

fn main() -> io::Result<ExitCode> {
    let cold = match env::args().nth(1).as_deref() {
        None => false,
        Some("cold") => true,
        Some(_) => {
            eprintln!("usage: compile [cold]");
            return Ok(ExitCode::FAILURE);
        }
    };
    let scratch = env::temp_dir().join(format!("resourceful-compile-{}", process::id()));
    fs::create_dir(&scratch)?;
    let compared = compare(&scratch, cold);
    fs::remove_dir_all(&scratch)?;
    compared.map(|()| ExitCode::SUCCESS)
}
