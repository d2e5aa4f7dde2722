//! Scopes, hidden fields and masks hold by every way in.

mod deleted;
mod forms;
mod hidden;
mod property;
mod scopes;
pub mod site;
