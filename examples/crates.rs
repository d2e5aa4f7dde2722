//! Prints this workspace's crates as a JSON:API document, from `cargo metadata`.
//!
//! ```text
//! cargo run --example crates -- [--metadata FILE] [QUERY]
//! ```

use std::collections::HashMap;
use std::io::Write;
use std::process::{Command, ExitCode};

use resourceful::{Api, Document, Resource};
use serde::Deserialize;

const USAGE: &str = "usage: crates [--metadata FILE] [QUERY]
  QUERY is, for example, 'include=dependencies&fields[crates]=name,dependencies&sort=-name'";

#[derive(Resource, Deserialize)]
#[resource(type = "crates")]
struct Crate {
    id: String,
    #[resource(sort, filter)]
    name: String,
    #[resource(filter)]
    version: String,
    #[resource(filter)]
    description: Option<String>,
    #[resource(sort, filter)]
    license: Option<String>,
    #[resource(sort, filter)]
    edition: String,
    // Cargo's member of this name holds requirements. The crates come from its `resolve`.
    #[serde(skip)]
    #[resource(relationship = Crate, filter)]
    dependencies: Vec<String>,
}

#[derive(Deserialize)]
struct Metadata {
    packages: Vec<Crate>,
    workspace_members: Vec<String>,
    resolve: Option<Resolve>,
}

#[derive(Deserialize)]
struct Resolve {
    nodes: Vec<Node>,
}

#[derive(Deserialize)]
struct Node {
    id: String,
    dependencies: Vec<String>,
}

fn main() -> ExitCode {
    match run() {
        Ok(code) => code,
        Err(message) => {
            eprintln!("{message}");
            ExitCode::from(2)
        }
    }
}

fn run() -> Result<ExitCode, String> {
    let (mut file, mut query) = (None, None);
    let mut arguments = std::env::args_os().skip(1);
    while let Some(argument) = arguments.next() {
        match argument.to_str() {
            Some("--metadata") => file = Some(arguments.next().ok_or(USAGE)?),
            Some(text) if query.is_none() && !text.starts_with('-') => query = Some(text.to_owned()),
            _ => return Err(USAGE.to_owned()),
        }
    }
    let (origin, bytes) = match file {
        Some(file) => (
            file.display().to_string(),
            std::fs::read(&file).map_err(|error| error.to_string()),
        ),
        None => ("cargo metadata".to_owned(), cargo_metadata()),
    };
    let (members, others) = bytes
        .and_then(|bytes| crates(&bytes))
        .map_err(|error| format!("{origin}: {error}"))?;

    let (json, code) = match document(&members, &others, &query.unwrap_or_default()) {
        Ok(json) => (json, ExitCode::SUCCESS),
        Err(error) => (error.to_vec(), ExitCode::FAILURE),
    };
    match std::io::stdout().write_all(&[&json[..], b"\n"].concat()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.to_string()),
        _ => Ok(code),
    }
}

fn document(members: &[Crate], others: &[Crate], query: &str) -> resourceful::Result<Vec<u8>> {
    let query = Api::new().query::<Crate>(query)?;
    let page = query.select(members).side_load(others).page()?;
    Document::page(&page)
        .side_load(members)
        .side_load(others)
        .query(&query)
        .to_vec()
}

fn cargo_metadata() -> Result<Vec<u8>, String> {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo
        .args(["metadata", "--format-version=1"])
        .stderr(std::process::Stdio::inherit());
    let output = cargo.output().map_err(|error| error.to_string())?;
    if output.status.success() {
        Ok(output.stdout)
    } else {
        Err(output.status.to_string())
    }
}

/// The workspace's own crates, and all the others.
fn crates(bytes: &[u8]) -> Result<(Vec<Crate>, Vec<Crate>), String> {
    let metadata: Metadata = serde_json::from_str(&text(bytes)?).map_err(|error| error.to_string())?;
    let resolve = metadata
        .resolve
        .ok_or("it has no dependencies: save it again without --no-deps")?;
    let ids = short_ids(&metadata.packages);
    let short = |id: &String| {
        ids.get(id)
            .cloned()
            .ok_or_else(|| format!("{id} is not among its packages"))
    };
    let members = metadata
        .workspace_members
        .iter()
        .map(short)
        .collect::<Result<Vec<_>, _>>()?;
    let nodes: HashMap<_, _> = resolve
        .nodes
        .iter()
        .map(|node| (&node.id, &node.dependencies))
        .collect();
    let mut packages = metadata.packages;
    for package in &mut packages {
        let dependencies = nodes.get(&package.id).into_iter().copied().flatten();
        package.dependencies = dependencies.map(short).collect::<Result<_, _>>()?;
        package.id = short(&package.id)?;
    }
    Ok(packages.into_iter().partition(|package| members.contains(&package.id)))
}

/// `name@version` for each of cargo's ids, unless two sources have that same crate.
fn short_ids(packages: &[Crate]) -> HashMap<String, String> {
    let mut sources = HashMap::<_, Vec<_>>::new();
    for package in packages {
        sources
            .entry(format!("{}@{}", package.name, package.version))
            .or_default()
            .push(&package.id);
    }
    let pairs = sources.iter().flat_map(|(short, ids)| {
        ids.iter()
            .map(move |&id| (id.clone(), if ids.len() == 1 { short.clone() } else { id.clone() }))
    });
    pairs.collect()
}

/// A shell on Windows saves with a byte-order mark, in UTF-8 or UTF-16.
fn text(bytes: &[u8]) -> Result<String, String> {
    let utf16 = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16(&rest.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>()).ok()
    };
    let text = match bytes {
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => String::from_utf8(rest.to_vec()).ok(),
    };
    text.filter(|text| !text.contains('\0'))
        .ok_or_else(|| "it is not UTF-8, or UTF-16 with a byte-order mark".to_owned())
}
