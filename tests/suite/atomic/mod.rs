//! Tests: atomic.
