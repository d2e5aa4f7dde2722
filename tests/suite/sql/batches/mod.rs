//! Relationships that the database narrows, cuts and counts for a loader.

mod answers;
mod library;
mod plans;
