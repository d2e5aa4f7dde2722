//! Tests: blog.
