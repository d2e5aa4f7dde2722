//! Values that can be sorted, filtered and bound in SQL, and how a field's type yields them.

mod codec;
#[cfg(any(feature = "bigdecimal04", feature = "rust_decimal1"))]
mod decimal;
#[cfg(any(feature = "bigdecimal04", feature = "sea-query1"))]
mod digits;
#[cfg(any(feature = "chrono04", feature = "jiff1", feature = "time03"))]
mod moment;
#[doc(hidden)]
mod probe;
mod storage;
mod types;
mod value;
mod wrapped;

pub use codec::Codec;
pub(crate) use codec::ScalarKind;
#[cfg(any(feature = "bigdecimal04", feature = "sea-query1"))]
pub(crate) use digits::Digits;
#[cfg(any(feature = "openapi", feature = "sea-query1"))]
#[cfg(any(feature = "chrono04", feature = "jiff1", feature = "time03"))]
pub(crate) use moment::Parts;
pub use storage::{SqlType, Storage};
pub use types::Scalar;
pub use value::Value;
#[cfg(feature = "openapi")]
pub(crate) use wrapped::codec as traced_codec;

pub(crate) mod private {
    pub use super::probe::{Probe, probes};
    pub use super::{Codec, SqlType, Storage, Value};
}
