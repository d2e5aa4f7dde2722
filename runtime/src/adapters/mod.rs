//! One module for each framework, and what they share.

#[cfg(feature = "actix-web4")]
pub mod actix_web4;
#[cfg(feature = "axum08")]
pub mod axum08;
#[cfg(any(feature = "actix-web4", feature = "rocket05"))]
mod mount;
#[cfg(any(feature = "actix-web4", feature = "axum08", feature = "rocket05"))]
mod refusal;
#[cfg(feature = "rocket05")]
pub mod rocket05;
#[cfg(any(feature = "actix-web4", feature = "axum08", feature = "rocket05"))]
mod route;
#[cfg(any(feature = "actix-web4", feature = "axum08", feature = "rocket05"))]
mod shared;
