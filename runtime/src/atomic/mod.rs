//! The Atomic Operations extension.
