//! Atomic operations, performed by a program that reads each one whole, and their results.
#![no_main]

use resourceful::atomic::{Action, Operation, Outcome, Results};
use resourceful::http::Response;
use resourceful::{Api, Document, Error, Format, Kind, Result, Validation};
use resourceful_fuzz::fleet::{NewPort, NewShip, Port, Ship, ShipPatch, ship};
use resourceful_fuzz::{check, mutate, split};

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    mutate::json(data, size, max_size, seed)
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (choice, body) = split(input);
    let api = Api::new().format(Format::ALL[choice / 2 % Format::ALL.len()]);
    let api = if choice % 2 == 1 {
        api.base_url("https://example.com/v1")
    } else {
        api
    };
    if let Ok(results) = api.from_slice::<Results>(body) {
        (0..=results.len()).for_each(|index| _ = results.get::<Ship>(index));
    }
    match serve(&api, body) {
        Ok((response, created)) => {
            let options = Validation::new(Kind::Response).extension("atomic");
            resourceful::validate(response.body(), options).expect("valid results");
            let results: Results = api.from_slice(response.body()).expect("results");
            let ids = (0..results.len()).map(|index| results.get::<Ship>(index).expect("a ship").map(|ship| ship.id));
            assert_eq!(ids.collect::<Vec<_>>(), created);
            if let Some(request) = check::tree(body) {
                assert_eq!(
                    request["atomic:operations"].as_array().map(Vec::len),
                    Some(results.len())
                );
            }
        }
        Err(error) => check::refusal_of(body, &error, Format::JsonApi),
    }
});

/// The answer, and the ship that each operation created.
fn serve(api: &Api, body: &[u8]) -> Result<(Response, Vec<Option<u64>>)> {
    let (mut operations, mut created) = (api.operations(body)?, Vec::new());
    while let Some(operation) = operations.current() {
        let id = created.len() as u64;
        created.push((operation.resource_type() == "ships" && *operation.action() == Action::Create).then_some(id));
        let outcome = perform(&operation, id);
        operations.record(outcome)?;
    }
    Ok((operations.to_response()?, created))
}

fn perform(operation: &Operation<'_>, new_id: u64) -> Result<Outcome> {
    match (operation.resource_type(), operation.action()) {
        ("ships", Action::Create) => {
            operation.input::<NewShip>()?;
            return operation.outcome(Document::one(&ship(new_id)));
        }
        ("ships", Action::Update) => assert_eq!(operation.input::<ShipPatch>()?.id, operation.id::<Ship>()?),
        ("ships", Action::Remove) => _ = operation.id::<Ship>()?,
        ("ships", _) => _ = (operation.id::<Ship>()?, operation.linkage::<Ship>()?),
        ("ports" | "harbours", Action::Create) => {
            let no_id = || Error::unprocessable("A port needs an id.").with_pointer("/data/id");
            operation.input::<NewPort>()?.id.ok_or_else(no_id)?;
        }
        ("ports", Action::Remove) => _ = operation.id::<Port>()?,
        _ => return Err(Error::forbidden("That operation is not offered.")),
    }
    Ok(Outcome::empty())
}
