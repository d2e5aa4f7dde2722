//! The entry points: an `Api` holds settings, and hands them to parsing, reading and writing.

mod check;
mod options;
mod queries;
mod reading;
mod validation;
mod writing;

use std::sync::Arc;

pub use reading::from_slice;

use crate::settings::Settings;

/// How an application speaks: its format, links, limits and hidden fields.
///
/// It is cheap to clone, `Send` and `Sync`. Each setter returns a changed copy, so a request can
/// narrow the application's `Api` for itself.
///
/// ```
/// use resourceful::{Api, Format};
///
/// let api = Api::new().base_url("https://example.com/v1").format(Format::Flat);
/// ```
#[derive(Clone, Debug)]
pub struct Api {
    pub(crate) settings: Arc<Settings>,
}

impl Api {
    /// JSON:API 1.1, with no links and the default limits.
    pub fn new() -> Self {
        Self {
            settings: Arc::clone(Settings::standard()),
        }
    }

    fn with(mut self, change: impl FnOnce(&mut Settings)) -> Self {
        change(Arc::make_mut(&mut self.settings));
        self
    }
}

impl Default for Api {
    fn default() -> Self {
        Self::new()
    }
}
