//! What the caller says about the document to check.

use std::sync::Arc;

use crate::settings::{Limit, Settings};

/// The namespace of the Atomic Operations extension.
pub(super) const ATOMIC: &str = "atomic";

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

/// The options of [`validate`](crate::validate()): what a document cannot say about itself.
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
    pub(super) kind: Kind,
    pub(super) fieldsets: bool,
    namespaces: Vec<String>,
    pub(super) settings: Arc<Settings>,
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

    /// Whether the extension with this namespace was applied.
    pub(super) fn applies(&self, namespace: &str) -> bool {
        (self.kind == Kind::Operations && namespace == ATOMIC)
            || self.namespaces.iter().any(|applied| applied == namespace)
    }
}

impl From<Kind> for Validation {
    fn from(kind: Kind) -> Self {
        Self::new(kind)
    }
}
