//! What hooks are given.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use sea_query::Expr;

/// An input on its way to the database. It dereferences to the create or patch type, so a hook can
/// read and change its fields. [`Rules::before_create`](crate::Rules::before_create) has an example.
#[derive(Debug)]
pub struct Draft<I> {
    pub(crate) input: I,
    pub(crate) columns: Vec<(&'static str, Expr)>,
}

impl<I> Draft<I> {
    pub(crate) fn new(input: I) -> Self {
        Self {
            input,
            columns: Vec::new(),
        }
    }

    /// Also sets a column that the input has no field for, such as a read-only one.
    #[must_use]
    pub fn set(mut self, column: &'static str, value: impl Into<Expr>) -> Self {
        self.columns.push((column, value.into()));
        self
    }
}

impl<I> Deref for Draft<I> {
    type Target = I;

    fn deref(&self) -> &I {
        &self.input
    }
}

impl<I> DerefMut for Draft<I> {
    fn deref_mut(&mut self) -> &mut I {
        &mut self.input
    }
}

/// What a write did to one resource. [`Rules::after_commit`](crate::Rules::after_commit) has an example.
#[derive(Debug)]
pub struct Written<T> {
    pub(crate) before: Option<Arc<T>>,
    pub(crate) after: Option<Arc<T>>,
}

impl<T> Written<T> {
    /// The resource as it was. `None` if the write created it.
    pub fn before(&self) -> Option<&T> {
        self.before.as_deref()
    }

    /// The resource as it is. `None` if the write deleted it.
    pub fn after(&self) -> Option<&T> {
        self.after.as_deref()
    }
}

impl<T> Clone for Written<T> {
    fn clone(&self) -> Self {
        Self {
            before: self.before.clone(),
            after: self.after.clone(),
        }
    }
}
