//! The entry points that write a document.
