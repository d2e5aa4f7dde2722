//! Turns what the `validator` and `garde` crates find in an input into one error, with pointers.
//!
//! Those crates report a fault by the Rust names that lead to it, and a client knows only wire names.
//! The derive translates the names of a resource's own fields, and [`nested`] those inside a value.

mod debug_text;
#[cfg(feature = "garde023")]
pub(crate) mod garde023;
mod nested;
#[cfg(feature = "validator021")]
pub(crate) mod validator021;

use std::fmt::Debug;
use std::sync::Arc;

use self::nested::NestedValue;
use crate::error::{Error, Faults, Result};
use crate::json::pointer::escape;
use crate::json::{Mask, Members};
use crate::read;
use crate::resource::{Input, RustField, RustFields, Sent, Violation};
use crate::settings::Settings;

/// The member of the resource object that a violation is in.
#[derive(Clone, Copy)]
enum Subject<'a> {
    Id,
    /// A field's index in the descriptor, and its value if that is `Debug`.
    Field(usize, Option<&'a dyn Debug>),
    Resource,
}

impl Subject<'_> {
    /// Faults are listed in the order of the struct's fields, whichever order they were found in.
    fn rank(self) -> usize {
        match self {
            Self::Id => 0,
            Self::Field(index, _) => index + 1,
            Self::Resource => usize::MAX,
        }
    }
}

/// One 422 with an object for each violation, or `Ok` if there is none.
pub(crate) fn report(input: &impl Input, violations: Vec<Violation>, settings: &Arc<Settings>) -> Result<()> {
    report_sent(input.__sent(), input.__rust_fields(), violations, settings)
}

fn report_sent(
    sent: Sent<'_>,
    fields: &dyn RustFields,
    violations: Vec<Violation>,
    settings: &Arc<Settings>,
) -> Result<()> {
    let mut located: Vec<_> = violations.into_iter().map(|it| locate(fields, it)).collect();
    located.sort_by_key(|(subject, _)| subject.rank());

    let mut faults = Faults::new(settings);
    for same_subject in located.chunk_by(|a, b| a.0.rank() == b.0.rank()) {
        let subject = same_subject[0].0;
        let (name, json, debug) = match subject {
            Subject::Id => ("id", Vec::new(), None),
            Subject::Field(index, debug) => (sent.descriptor.field(index).name, json_of(sent, index), debug),
            Subject::Resource => ("", Vec::new(), None),
        };

        // The client cannot have sent a hidden field, so it is the default that broke the rule.
        if settings.hides(sent.descriptor.name, name) {
            let detail = format!(
                "Type \"{}\" requires a field that is not open to you.",
                sent.descriptor.name
            );
            faults.push(Error::forbidden(detail));
            continue;
        }

        let pointer = read::pointer(settings.format.dialect(), sent.descriptor, name);
        // A flattened map's entries stand where its field would.
        let pointer = pointer.strip_suffix("/*").unwrap_or(&pointer);
        let value = NestedValue::new(&json, debug);
        for (_, violation) in same_subject {
            if !faults.is_full() {
                faults.push(error_at(pointer, &value, violation));
            }
        }
    }
    faults.finish()
}

/// Takes the names of the input's own fields and groups off the front of the violation's path.
fn locate(mut fields: &dyn RustFields, mut violation: Violation) -> (Subject<'_>, Violation) {
    let mut first_index = 0;
    while let Some(field) = violation
        .path
        .first()
        .and_then(|step| fields.rust_field(&step.to_string()))
    {
        violation.path.remove(0);
        match field {
            RustField::Id => return (Subject::Id, violation),
            RustField::Value(index, debug) => return (Subject::Field(first_index + index, debug), violation),
            RustField::Group(first, group) => (first_index, fields) = (first_index + first, group),
        }
    }
    let subject = if fields.is_map() {
        Subject::Field(first_index, None)
    } else {
        Subject::Resource
    };
    (subject, violation)
}

/// An attribute's value as a client would send it. It is empty for a relationship, or if it cannot be written.
fn json_of(sent: Sent<'_>, index: usize) -> Vec<u8> {
    let (mut json, mask) = (Vec::new(), Mask::only(index));
    let mut members = Members::new(&mut json, mask.low, Some(&mask));
    sent.object.write(&mut members);
    let written = members.finish().is_ok();

    // What was written is `,"name":value`, and a member's name has no colon.
    match json.iter().position(|byte| *byte == b':').filter(|_| written) {
        Some(colon) => json.split_off(colon + 1),
        None => Vec::new(),
    }
}

fn error_at(pointer: &str, value: &NestedValue<'_>, violation: &Violation) -> Error {
    let (segments, lost) = value.wire_path(&violation.path);
    let pointer = segments
        .iter()
        .fold(pointer.to_owned(), |pointer, segment| pointer + "/" + &escape(segment));

    // Where the pointer stops short, the detail says the rest of the way.
    let lost: Vec<_> = lost.iter().map(ToString::to_string).collect();
    let detail = match lost[..] {
        [] => violation.message.clone(),
        _ => format!("{}: {}", lost.join("."), violation.message),
    };
    let error = Error::unprocessable(detail).with_pointer(pointer);
    match &violation.code {
        Some(code) => error.with_code(code),
        None => error,
    }
}
