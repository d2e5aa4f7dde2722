//! Reads the reports of the `garde` crate.

use garde::rules::length::simple::Simple;
use garde::{Report, Validate};

use crate::resource::rules::RustStep;
use crate::resource::{Lazy, Violation};

/// Runs the rules of an input that derives `garde::Validate`.
pub fn by_garde(input: &impl Validate<Context = ()>) -> Vec<Violation> {
    input
        .validate()
        .map_or_else(|report| violations(&report), |()| Vec::new())
}

/// A relationship that was not sent has no length to check.
impl<T: Simple> Simple for Lazy<T> {
    fn validate_length(&self, min: usize, max: usize) -> garde::Result {
        self.get().map_or(Ok(()), |sent| sent.validate_length(min, max))
    }
}

pub(crate) fn violations(report: &Report) -> Vec<Violation> {
    let violation = |(path, error): &(garde::Path, garde::Error)| {
        // This is the iterator behind garde's `select!`. A path's `Display` cannot be split again,
        // since a map's key may have a dot in it.
        let steps = path
            .__iter()
            .rev()
            .filter(|(kind, _)| *kind != garde::error::Kind::None);
        Violation {
            path: steps.map(|(_, step)| RustStep::Name(step.to_string())).collect(),
            code: None,
            message: error.message().to_owned(),
        }
    };
    report.iter().map(violation).collect()
}
