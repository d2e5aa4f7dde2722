//! The entry points that read a document.
