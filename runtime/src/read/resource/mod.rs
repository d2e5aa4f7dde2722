//! The fourth stage: one resource object is opened, and derived code asks it for each field.
//!
//! [`open`] finds the object, in a request or a response. [`members`] puts each of its members in the slot of its
//! field. [`fields`] then gives derived code the value in each slot. [`leftovers`] looks at what no field took,
//! unless [`other_attributes`] has a flattened map for it.

mod fields;
mod leftovers;
mod members;
mod open;
mod other_attributes;

pub use fields::{Fields, ReadGroup};
