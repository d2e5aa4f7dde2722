//! Checks a document against JSON:API 1.1.
//!
//! Each file adds the rules for some of the specification's objects to one `Checker`, and uses only the files after it:
//! [`document`], [`atomic`], [`resource`], [`compound`], [`links`], [`checker`].

mod atomic;
mod checker;
mod compound;
mod document;
mod identity;
mod links;
mod options;
mod resource;
mod syntax;

use checker::Checker;
pub use options::{Kind, Validation};

use crate::error::Result;

/// Checks that `bytes` are a JSON:API 1.1 document, strictly.
///
/// `options` is a [`Kind`], or a [`Validation`] when there is more to say.
///
/// # Errors
///
/// A 400 with one error object for each fault, whose `source.pointer` is in the document.
///
/// ```
/// use resourceful::{Kind, validate};
///
/// validate(br#"{"data": {"type": "ships"}}"#, Kind::Create)?;
///
/// let error = validate(br#"{"data": {"type": "ships", "id": 1}}"#, Kind::Response).unwrap_err();
/// assert_eq!(error.to_string(), "400 Bad Request: Expected a string, found a number. (at /data/id)");
/// # Ok::<(), resourceful::Error>(())
/// ```
pub fn validate(bytes: &[u8], options: impl Into<Validation>) -> Result<()> {
    check(bytes, &options.into())
}

fn check(bytes: &[u8], options: &Validation) -> Result<()> {
    let tape = crate::read::parse(bytes, &options.settings)?;
    let mut checker = Checker::new(options);
    checker.document(tape.root());
    checker.faults.finish()
}

pub(crate) fn is_member_name(name: &str) -> bool {
    crate::resource::name_fault(name).is_none()
}
