//! Checks a document against JSON:API 1.1.

mod atomic;
mod checker;
mod document;
mod identity;
mod links;
mod resource;
mod syntax;

use std::sync::Arc;

use crate::error::Result;
use crate::settings::{Limit, Settings};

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
    options.into().check(bytes)
}

pub(crate) fn is_member_name(name: &str) -> bool {
    syntax::name_fault(name).is_none()
}

/// What a document is for, which decides the members that it needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// Any response.
    Response,
    /// A request that creates a resource.
    Create,
    /// A request that updates a resource.
    Update,
    /// A request to a relationship's URL.
    Relationship,
    /// A request of the Atomic Operations extension.
    Operations,
}

/// The options of [`validate`]: what a document cannot say about itself.
///
/// ```
/// use resourceful::{Kind, Validation, validate};
///
/// let document = br#"{"data": {"type": "ships", "id": "1", "version:id": "42"}}"#;
/// assert!(validate(document, Kind::Response).is_err());
/// assert!(validate(document, Validation::new(Kind::Response).extension("version")).is_ok());
/// ```
#[derive(Clone, Debug)]
pub struct Validation {
    kind: Kind,
    fieldsets: bool,
    namespaces: Vec<String>,
    settings: Arc<Settings>,
}

impl Validation {
    /// For a document of this kind, with no fieldsets and no extensions.
    pub fn new(kind: Kind) -> Self {
        Self {
            kind,
            fieldsets: false,
            namespaces: Vec::new(),
            settings: Arc::clone(Settings::standard()),
        }
    }

    /// Says whether the request had sparse fieldsets, which can leave an included resource with no linkage.
    #[must_use]
    pub fn fieldsets(mut self, used: bool) -> Self {
        self.fieldsets = used;
        self
    }

    /// Says that the extension with this namespace was applied, so that `namespace:name` members are
    /// allowed. The rules of `atomic` are checked too.
    #[must_use]
    pub fn extension(mut self, namespace: impl Into<String>) -> Self {
        self.namespaces.push(namespace.into());
        self
    }

    /// Changes a limit. Those that apply are [`Limit::BodyBytes`], [`Limit::Nesting`] and [`Limit::ErrorObjects`].
    #[must_use]
    pub fn limit(mut self, limit: Limit, value: usize) -> Self {
        Arc::make_mut(&mut self.settings).limits.set(limit, value);
        self
    }

    fn applies(&self, namespace: &str) -> bool {
        (self.kind == Kind::Operations && namespace == atomic::NAMESPACE)
            || self.namespaces.iter().any(|applied| applied == namespace)
    }

    fn check(&self, bytes: &[u8]) -> Result<()> {
        let tape = crate::read::parse(bytes, &self.settings)?;
        let mut checker = checker::Checker::new(self);
        checker.document(tape.root());
        checker.faults.finish()
    }
}

impl From<Kind> for Validation {
    fn from(kind: Kind) -> Self {
        Self::new(kind)
    }
}
