//! The program's own parameters and filters, and whether it has read them.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Parsed;
use crate::error::{Error, Result};

/// One of the parameters that an `Endpoint` declares, as it was sent.
#[derive(Clone, Debug)]
pub(super) struct OwnParameter {
    pub name: String,
    pub value: String,
    /// Clones of a query share it.
    reading: Arc<Reading>,
}

/// Only the program knows whether a name means anything, and it shows so by reading it.
#[derive(Debug)]
struct Reading {
    is_needed: AtomicBool,
    is_done: AtomicBool,
}

impl OwnParameter {
    /// One that the endpoint declares by this very name. The program may read that from the URL itself.
    pub(super) fn checked(name: String, value: &str) -> Self {
        Self::new(name, value, false)
    }

    /// A filter with a sub-key that parsing could not check.
    pub(super) fn unchecked(name: String, value: &str) -> Self {
        Self::new(name, value, true)
    }

    fn new(name: String, value: &str, must_be_read: bool) -> Self {
        let reading = Arc::new(Reading {
            is_needed: must_be_read.into(),
            is_done: false.into(),
        });
        let value = value.to_owned();
        Self { name, value, reading }
    }

    pub(super) fn mark_read(&self) {
        self.reading.is_done.store(true, Ordering::Relaxed);
    }

    /// A program that asks for `filter[search][title]` may not know a plain `filter[search]`.
    pub(super) fn note_asking_for(&self, name: &str) {
        let after = name.strip_prefix(&self.name).filter(|_| name.starts_with("filter["));
        match after {
            _ if name == self.name => self.mark_read(),
            Some(keys) if keys.starts_with('[') => self.reading.is_needed.store(true, Ordering::Relaxed),
            _ => {}
        }
    }

    fn is_ignored(&self) -> bool {
        self.reading.is_needed.load(Ordering::Relaxed) && !self.reading.is_done.load(Ordering::Relaxed)
    }
}

impl Parsed {
    /// A 400 for each filter that the program never read, since its answer would pass for a filtered one.
    #[inline]
    pub(crate) fn refuse_unread_filters(&self) -> Result<()> {
        if self.own.is_empty() {
            Ok(())
        } else {
            self.unread_filters().map_or(Ok(()), Err)
        }
    }

    /// Lets the document be written whatever was read. It is for a request that changes something:
    /// once that has happened, a 400 would tell the client that it had not.
    pub(crate) fn excuse_unread_filters(&self) {
        self.own.iter().for_each(OwnParameter::mark_read);
    }

    fn unread_filters(&self) -> Option<Error> {
        let fault = |own: &OwnParameter| {
            Error::bad_request("This endpoint does not apply this filter. Check the keys after the filter's name.")
                .with_parameter(&*own.name)
        };
        let faults = self.own.iter().filter(|own| own.is_ignored()).map(fault);
        faults.reduce(Error::merge).map(|error| error.capped(&self.settings))
    }
}
