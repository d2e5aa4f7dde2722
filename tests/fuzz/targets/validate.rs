//! The validator, and the document types on what it passes.
#![no_main]

use resourceful::{Format, Kind, Validation, model, validate};
use resourceful_fuzz::{check, mutate, split};

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    mutate::json(data, size, max_size, seed)
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (choice, body) = split(input);
    let kind = [
        Kind::Response,
        Kind::Create,
        Kind::Update,
        Kind::Relationship,
        Kind::Operations,
    ][choice % 5];
    let options = Validation::new(kind).fieldsets(choice / 10 % 2 == 1);
    let options = if choice / 5 % 2 == 1 {
        options.extension("atomic")
    } else {
        options
    };
    let verdict = validate(body, options.clone());
    verdict
        .as_ref()
        .err()
        .into_iter()
        .for_each(|error| check::refusal_of(body, error, Format::JsonApi));

    let Some(tree) = check::tree(body) else { return };
    let respelt = validate(format!("{tree:#}").as_bytes(), options);
    assert_eq!(
        verdict.is_ok(),
        respelt.is_ok(),
        "order, spaces or escapes changed the verdict: {verdict:?} {respelt:?}"
    );
    if verdict.is_ok() {
        let document: model::Document = resourceful::from_slice(body).expect("that a valid document is read");
        assert_eq!(serde_json::to_value(&document).expect("JSON"), tree);
    }
});
