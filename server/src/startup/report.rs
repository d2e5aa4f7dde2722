//! What start-up has found.

use std::fmt;

/// Why a [`Server`](crate::Server) did not start. Its text has a line for each thing to change.
///
/// `Debug` gives the same text, so that it reads well when `main` returns it.
pub struct StartError {
    faults: Vec<String>,
    cause: Option<sqlx::Error>,
}

#[derive(Default)]
pub(crate) struct Report {
    faults: Vec<String>,
    warnings: Vec<String>,
}

impl Report {
    pub(crate) fn fault(&mut self, text: String) {
        if !self.faults.contains(&text) {
            self.faults.push(text);
        }
    }

    pub(crate) fn warn(&mut self, text: String) {
        if !self.warnings.contains(&text) {
            self.warnings.push(text);
        }
    }

    /// The warnings, if there is no fault.
    pub(crate) fn finish(self) -> Result<Vec<String>, StartError> {
        if self.faults.is_empty() {
            return Ok(self.warnings);
        }
        Err(StartError {
            faults: self.faults,
            cause: None,
        })
    }
}

impl StartError {
    pub(super) fn unreachable(cause: sqlx::Error) -> Self {
        Self {
            faults: vec![format!("The database could not be asked about its tables: {cause}")],
            cause: Some(cause),
        }
    }
}

impl fmt::Display for StartError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the server cannot start:")?;
        self.faults.iter().try_for_each(|fault| write!(f, "\n- {fault}"))
    }
}

impl fmt::Debug for StartError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for StartError {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.cause.as_ref().map(|cause| cause as _)
    }
}
