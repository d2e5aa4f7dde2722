//! Values that can be sorted, filtered and bound in SQL, and how a field's type yields them.

mod codec;
#[cfg(any(feature = "chrono04", feature = "jiff1", feature = "time03"))]
mod moment;
#[doc(hidden)]
mod probe;
mod types;
mod value;
mod wrapped;

pub use codec::Codec;
pub(crate) use codec::Kind;
#[cfg(any(feature = "openapi", feature = "sea-query1"))]
#[cfg(any(feature = "chrono04", feature = "jiff1", feature = "time03"))]
pub(crate) use moment::Parts;
pub use types::Scalar;
pub use value::Value;

pub(crate) mod private {
    pub use super::probe::{Probe, probes};
    pub use super::{Codec, Value};
}
