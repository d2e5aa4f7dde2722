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
    /// `Some` for a filter with a sub-key that parsing could not check. Only the program knows
    /// whether that key means anything, and it shows so by reading it. Clones of a query share the flag.
    was_read: Option<Arc<AtomicBool>>,
}

impl OwnParameter {
    pub(super) fn checked(name: String, value: &str) -> Self {
        Self {
            name,
            value: value.to_owned(),
            was_read: None,
        }
    }

    pub(super) fn unchecked(name: String, value: &str) -> Self {
        Self {
            was_read: Some(Arc::default()),
            ..Self::checked(name, value)
        }
    }

    pub(super) fn mark_read(&self) {
        if let Some(was_read) = &self.was_read {
            was_read.store(true, Ordering::Relaxed);
        }
    }

    fn is_ignored(&self) -> bool {
        self.was_read
            .as_ref()
            .is_some_and(|was_read| !was_read.load(Ordering::Relaxed))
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
