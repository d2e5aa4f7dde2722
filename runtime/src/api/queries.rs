//! The entry points that parse a query.
