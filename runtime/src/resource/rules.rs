//! What an input tells of its validation rules. The module `rules` makes an error of it.

#![allow(missing_docs, reason = "only generated code can name these")]

use std::fmt::{self, Debug, Display};

/// A broken rule, as either validation crate reports it.
#[derive(Debug)]
#[cfg_attr(
    not(any(feature = "garde023", feature = "validator021")),
    allow(dead_code, reason = "made and read by those features")
)]
pub struct Violation {
    /// The Rust names, indices and keys that lead from the input to the value.
    pub(crate) path: Vec<RustStep>,
    pub(crate) code: Option<String>,
    pub(crate) message: String,
}

impl Violation {
    /// A group's violations, as those of the input that flattens it in the field `name`.
    pub fn inside(name: &str, mut found: Vec<Self>) -> Vec<Self> {
        for violation in &mut found {
            violation.path.insert(0, RustStep::Name(name.to_owned()));
        }
        found
    }

    pub fn join(mut earlier: Vec<Self>, later: Vec<Self>) -> Vec<Self> {
        earlier.extend(later);
        earlier
    }
}

/// One step into a value.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "validator021"), allow(dead_code, reason = "made by that feature"))]
pub(crate) enum RustStep {
    /// A field's name, a map's key, or the digits of an index.
    Name(String),
    /// The place of an item or of a map's entry, in the order of iteration.
    Position(usize),
}

impl Display for RustStep {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => f.write_str(name),
            Self::Position(position) => write!(f, "{position}"),
        }
    }
}

/// Fails the build of a program that asks `Api::validate` for rules that it cannot run.
pub fn rules_out_of_reach<Input, Caller>() -> Vec<Violation> {
    // The condition is never true. It names the parameters because an optimized build evaluates any
    // constant that does not, even in a function that nothing calls.
    const {
        assert!(
            size_of::<std::marker::PhantomData<(Input, Caller)>>() != 0,
            "`Api::validate` cannot run this input's rules: turn on resourceful's feature `validator021` or \
             `garde023`; if the rules need a context, run them yourself and call `Api::validator_error` or \
             `Api::garde_error`"
        );
    }
    Vec::new()
}

/// An input's fields by their Rust names. The derive implements it only when a validation feature is on.
pub trait RustFields {
    fn rust_field(&self, _name: &str) -> Option<RustField<'_>> {
        None
    }

    /// Whether it is a flattened map, whose entries have no Rust names.
    fn is_map(&self) -> bool {
        false
    }
}

impl RustFields for () {}

#[allow(missing_debug_implementations, reason = "it may hold a password")]
pub enum RustField<'a> {
    Id,
    /// An attribute or a relationship: its index in the descriptor, and its value if that is `Debug`.
    Value(usize, Option<&'a dyn Debug>),
    /// A flattened group, and the index of its first field.
    Group(usize, &'a dyn RustFields),
}

/// `MaybeDebug(&value).as_debug()` compiles for any type. Rust prefers an inherent method where its
/// bounds hold, and otherwise takes that of [`NotDebug`].
#[derive(Debug)]
pub struct MaybeDebug<'a, T>(pub &'a T);

impl<'a, T: Debug> MaybeDebug<'a, T> {
    pub fn as_debug(self) -> Option<&'a dyn Debug> {
        Some(self.0)
    }
}

pub trait NotDebug: Sized {
    #[allow(
        clippy::wrong_self_convention,
        reason = "it must have the inherent method's receiver"
    )]
    fn as_debug<'a>(self) -> Option<&'a dyn Debug> {
        None
    }
}

impl<T> NotDebug for MaybeDebug<'_, T> {}
