//! Queries as SQL.
