//! Tests: writing.
