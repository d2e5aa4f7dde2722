//! The derives in hostile surroundings, with every lint denied. Clippy checks the rest of them.
#![forbid(unsafe_code)]
#![deny(
    warnings,
    missing_docs,
    missing_debug_implementations,
    rust_2018_idioms,
    unused,
    unused_qualifications
)]
#![deny(unused_results, trivial_casts, unused_lifetimes, clippy::pedantic, clippy::nursery)]

pub mod fields;
pub mod from_macros;
pub mod shadowed;

#[cfg(test)]
mod tests;

/// A crate that passes the runtime on to its users.
pub mod facade {
    pub use renamed as runtime;
}
