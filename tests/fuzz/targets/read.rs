//! The reader in every format: responses, inputs, linkage, and the JSON parser against serde_json's.
#![no_main]

use std::fmt::Debug;

use resourceful::{Api, Document, Format, FromDocument, Input, Received, Resource, model};
use resourceful_fuzz::fleet::{Cargo, NewPort, NewShip, Port, Ship, ShipPatch};
use resourceful_fuzz::{check, mutate, split};
use serde_json::Value;

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    mutate::json(data, size, max_size, seed)
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (choice, body) = split(input);
    let format = Format::ALL[choice % Format::ALL.len()];
    let case = Case {
        api: Api::new().format(format).link_objects(choice / 5 % 2 == 1),
        format,
        body,
    };
    if !is_json_to_both(body) {
        return;
    }
    case.resources(case.response::<Received<Vec<Ship>>>().map(|page| page.data));
    case.resources(case.response::<Option<Ship>>().map(Vec::from_iter));
    case.resources(case.response::<Vec<Cargo>>());
    case.resources(case.response::<Port>().map(|port| vec![port]));
    case.input::<NewShip>();
    case.input::<ShipPatch>();
    case.input::<NewPort>();
    for name in ["port", "cargo"] {
        _ = case
            .api
            .linkage::<Ship>(name, body)
            .inspect_err(|error| check::refusal_of(body, error, format));
    }
});

/// The two parsers must agree on what is JSON, and on its value.
fn is_json_to_both(body: &[u8]) -> bool {
    let ours = resourceful::from_slice::<model::Document>(body).err();
    let syntax = ours.filter(|error| error.objects()[0].source.is_none());
    syntax.iter().for_each(|error| check::refusal(error, Format::JsonApi));
    let body = check::without_bom(body);
    // serde_json gives these names a meaning of its own.
    if String::from_utf8_lossy(body).contains("$serde_json") {
        return false;
    }
    match serde_json::from_slice::<Value>(body) {
        Ok(theirs) => {
            assert!(syntax.is_none(), "{syntax:?}");
            let wrapped = [br#"{"meta":{"a":"#, body, b"}}"].concat();
            let api = Api::new().limit(resourceful::Limit::Nesting, 130);
            assert_eq!(
                api.from_slice::<model::Document>(&wrapped)
                    .expect("any JSON")
                    .meta
                    .expect("meta")["a"],
                theirs
            );
        }
        // Those are its limits, not the grammar's.
        Err(fault)
            if ["number out of range", "recursion limit"]
                .iter()
                .any(|it| fault.to_string().contains(it)) => {}
        Err(fault) => assert!(syntax.is_some(), "{fault}"),
    }
    syntax.is_none()
}

struct Case<'a> {
    api: Api,
    format: Format,
    body: &'a [u8],
}

impl Case<'_> {
    fn response<T: FromDocument>(&self) -> Option<T> {
        let error = match self.api.from_slice(self.body) {
            Ok(value) => return Some(value),
            Err(error) => error,
        };
        // A server's own errors are passed on as they are.
        let is_ours = check::tree(self.body).is_some_and(|tree| match self.format {
            Format::JSend => tree["status"] != "fail" && tree["status"] != "error",
            Format::Jarspec => tree["status"] == "ok" || !tree["status"].is_string(),
            _ => tree.get("errors").is_none(),
        });
        if is_ours {
            check::refusal_of(self.body, &error, self.format);
        } else {
            serde_json::from_slice::<serde::de::IgnoredAny>(&error.to_vec()).expect("JSON");
        }
        None
    }

    /// What was read can be written, and that reads back to the same document.
    fn resources<T: Resource>(&self, resources: Option<Vec<T>>)
    where
        Vec<T>: FromDocument,
    {
        let Some(resources) = resources else { return };
        let api = self
            .api
            .clone()
            .clock(|| std::time::UNIX_EPOCH)
            .limit(resourceful::Limit::Nesting, 130);
        let write = |resources: &[T]| Document::many(resources).api(&api).to_string().expect("a document");
        let written = write(&resources);
        assert_eq!(
            write(&api.from_slice::<Vec<T>>(written.as_bytes()).expect(&written)),
            written
        );
    }

    fn input<I: Input + FromDocument + PartialEq + Debug>(&self) {
        match self.api.from_slice::<I>(self.body) {
            Ok(input) => {
                let written = Document::request(&input).api(&self.api).to_string().expect("a request");
                assert_eq!(self.api.from_slice::<I>(written.as_bytes()).expect(&written), input);
            }
            Err(error) => check::refusal_of(self.body, &error, self.format),
        }
    }
}
