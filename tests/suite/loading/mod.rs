//! The batch loader.

mod calls;
mod faults;
mod paths;
mod store;
