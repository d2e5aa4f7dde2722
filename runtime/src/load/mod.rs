//! Loads included resources in batches.
