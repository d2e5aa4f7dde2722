//! Parses bytes into a tape of values.
