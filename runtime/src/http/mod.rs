//! HTTP, for any framework.
