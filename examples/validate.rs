//! Prints the faults of a JSON:API document: `cargo run --example validate -- FILE`.

use std::io::{self, Read, Write};
use std::process::ExitCode;

use resourceful::{Kind, Limit, Validation};

const USAGE: &str = "\
usage: validate [--kind KIND] [--fieldsets] [--ext NAMESPACE]... FILE

  FILE             a JSON:API document, or - for standard input
  --kind KIND      response (the default), create, update, relationship or operations
  --fieldsets      the request had sparse fieldsets, so linkage may be incomplete
  --ext NAMESPACE  an extension that was applied, such as atomic

Exits with 0 if the document is valid, 1 if it has faults, and 2 if it could not be checked.";

fn main() -> ExitCode {
    run().unwrap_or_else(|message| {
        eprintln!("{message}");
        ExitCode::from(2)
    })
}

fn run() -> Result<ExitCode, String> {
    let (mut kind, mut fieldsets, mut namespaces, mut file) = (Kind::Response, false, Vec::new(), None);
    let mut arguments = std::env::args_os().skip(1);
    while let Some(argument) = arguments.next() {
        let mut value = || arguments.next().and_then(|value| value.into_string().ok()).ok_or(USAGE);
        match &*argument.to_string_lossy() {
            "--help" | "-h" => {
                println!("{USAGE}");
                return Ok(ExitCode::SUCCESS);
            }
            "--kind" => kind = kind_named(&value()?).ok_or(USAGE)?,
            "--fieldsets" => fieldsets = true,
            "--ext" => namespaces.push(value()?),
            other if other.starts_with("--") || file.is_some() => return Err(USAGE.to_owned()),
            _ => file = Some(argument),
        }
    }
    let file = file.ok_or(USAGE)?;
    let mut bytes = Vec::new();
    let read = match file.to_str() {
        Some("-") => io::stdin().read_to_end(&mut bytes),
        _ => std::fs::File::open(&file).and_then(|mut file| file.read_to_end(&mut bytes)),
    };
    read.map_err(|cause| format!("cannot read {}: {cause}", file.display()))?;

    // The default limits are meant for requests to a server.
    let options = Validation::new(kind)
        .limit(Limit::BodyBytes, usize::MAX)
        .limit(Limit::ErrorObjects, 1_000);
    let options = namespaces
        .into_iter()
        .fold(options.fieldsets(fieldsets), Validation::extension);
    let Err(error) = resourceful::validate(&bytes, options) else {
        println!("valid");
        return Ok(ExitCode::SUCCESS);
    };
    for fault in error.objects() {
        let detail = fault.detail.as_deref().unwrap_or_default();
        let line = match fault.source.as_ref().and_then(|source| source.pointer.as_deref()) {
            None => detail.to_owned(),
            Some("") => format!("(top level): {detail}"),
            Some(pointer) => format!("{pointer}: {detail}"),
        };
        // A closed pipe, as with `| head`, does not change the verdict.
        _ = writeln!(io::stdout(), "{}", line.replace(char::is_control, "\u{FFFD}"));
    }
    Ok(ExitCode::FAILURE)
}

fn kind_named(name: &str) -> Option<Kind> {
    Some(match name {
        "response" => Kind::Response,
        "create" => Kind::Create,
        "update" => Kind::Update,
        "relationship" => Kind::Relationship,
        "operations" => Kind::Operations,
        _ => return None,
    })
}
