//! Gathers all the faults of a request into one error.

use std::sync::Arc;

use super::Error;
use crate::settings::{Limit, Settings};

/// The faults found so far. It keeps one more than an answer may hold, which tells
/// [`Error::capped`] that some were left out.
#[derive(Debug)]
pub(crate) struct Faults<'a> {
    settings: &'a Arc<Settings>,
    error: Option<Error>,
}

impl<'a> Faults<'a> {
    #[inline]
    pub(crate) fn new(settings: &'a Arc<Settings>) -> Self {
        Self { settings, error: None }
    }

    #[cold]
    pub(crate) fn push(&mut self, fault: Error) {
        if !self.is_full() {
            self.error = Some(match self.error.take() {
                Some(error) => error.merge(fault),
                None => fault,
            });
        }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.error.as_ref().map_or(0, |error| error.objects().len())
    }

    /// Whether further faults would be left out, so that looking for them is wasted work.
    #[inline]
    pub(crate) fn is_full(&self) -> bool {
        self.len() > self.settings.limit(Limit::ErrorObjects)
    }

    /// The faults so far, for another `Faults` to go on with.
    pub(crate) fn take(&mut self) -> Option<Error> {
        self.error.take()
    }

    #[inline]
    pub(crate) fn finish(self) -> Result<(), Error> {
        self.error.map_or(Ok(()), |error| {
            Err(error.capped(self.settings).raised_by(self.settings))
        })
    }
}

impl Error {
    /// Cuts the objects down to the limit. The last one then says so, and keeps the status.
    pub(crate) fn capped(mut self, settings: &Settings) -> Self {
        let most = settings.limit(Limit::ErrorObjects).max(1);
        if self.0.objects.len() > most {
            let unit = Limit::ErrorObjects.unit();
            let detail = format!("There are more faults, past the limit of {most} {unit}.");
            let notice = Self::new(self.status()).with_detail(detail);
            self.0.objects.truncate(most - 1);
            self.0.objects.extend(notice.0.objects);
        }
        self
    }
}
