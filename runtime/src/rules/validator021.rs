//! Reads the errors of the `validator` crate.

use validator::{Validate, ValidateLength, ValidationError, ValidationErrors, ValidationErrorsKind};

use crate::resource::rules::RustStep;
use crate::resource::{Lazy, Violation};

/// Runs the rules of an input that derives `validator::Validate`.
pub fn by_validator(input: &impl Validate) -> Vec<Violation> {
    input
        .validate()
        .map_or_else(|errors| violations(&errors), |()| Vec::new())
}

/// What `required` means in a patch: the field may be left out, but not set to null.
pub fn validator_required<T>(sent: &Option<T>) -> Result<(), ValidationError> {
    match sent {
        Some(_) => Ok(()),
        None => Err(ValidationError::new("required")),
    }
}

/// A relationship that was not sent has no length to check.
impl<T: ValidateLength<u64>> ValidateLength<u64> for Lazy<T> {
    fn length(&self) -> Option<u64> {
        self.get()?.length()
    }
}

pub(crate) fn violations(errors: &ValidationErrors) -> Vec<Violation> {
    let mut found = Vec::new();
    collect(errors, &[], &mut found);
    found
}

fn collect(errors: &ValidationErrors, parent: &[RustStep], found: &mut Vec<Violation>) {
    // They come in a hash map, and the same request should get the same answer each time.
    let mut fields: Vec<_> = errors.errors().iter().collect();
    fields.sort_by_key(|(name, _)| *name);

    for (name, kind) in fields {
        let mut path = parent.to_vec();
        // These two keys stand for the value itself: a rule on a whole struct, and a list inside a list.
        if !matches!(&**name, "__all__" | "_tmp_validator") {
            path.push(RustStep::Name(name.to_string()));
        }
        match kind {
            ValidationErrorsKind::Struct(inside) => collect(inside, &path, found),
            ValidationErrorsKind::List(items) => {
                for (index, inside) in items {
                    collect(inside, &[&path[..], &[RustStep::Position(*index)]].concat(), found);
                }
            }
            ValidationErrorsKind::Field(errors) => found.extend(errors.iter().map(|error| Violation {
                path: path.clone(),
                code: Some(error.code.to_string()),
                message: error.message.as_deref().map_or_else(|| describe(error), str::to_owned),
            })),
        }
    }
}

/// The crate's own `Display` lists the parameters, and among them is the value, which may be a password.
fn describe(error: &ValidationError) -> String {
    const BOUNDS: [(&str, &str); 5] = [
        ("equal", "exactly"),
        ("min", "at least"),
        ("exclusive_min", "more than"),
        ("max", "at most"),
        ("exclusive_max", "less than"),
    ];
    let bounds: Vec<_> = BOUNDS
        .iter()
        .filter_map(|(name, words)| Some(format!("{words} {}", error.params.get(*name)?)))
        .collect();

    match (&*error.code, error.params.get("needle")) {
        ("length", _) if !bounds.is_empty() => format!("must have a length of {}", bounds.join(" and ")),
        ("range", _) if !bounds.is_empty() => format!("must be {}", bounds.join(" and ")),
        ("contains", Some(needle)) => format!("must contain {needle}"),
        ("does_not_contain", Some(needle)) => format!("must not contain {needle}"),
        ("email", _) => "must be an email address".to_owned(),
        ("url", _) => "must be a URL".to_owned(),
        ("ip", _) => "must be an IP address".to_owned(),
        ("credit_card", _) => "must be a card number".to_owned(),
        ("regex", _) => "does not have the right form".to_owned(),
        ("must_match", _) => "must match the field that confirms it".to_owned(),
        ("non_control_character", _) => "must not have control characters".to_owned(),
        ("required", _) => "is required".to_owned(),
        _ => "is not valid".to_owned(),
    }
}
