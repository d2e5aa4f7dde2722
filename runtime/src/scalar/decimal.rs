//! The decimals of rust_decimal and bigdecimal, which are compared by value and never through a float.

use super::{ScalarKind, Value};

// `FromStr` would round a filter that has too many digits, and so find a row that it does not equal.
#[cfg(feature = "rust_decimal1")]
super::types::scalar!(
    rust_decimal::Decimal,
    ScalarKind::Decimal,
    |text| rust_decimal::Decimal::from_str_exact(text).ok(),
    |this| Value::RustDecimal1(this)
);

#[cfg(feature = "bigdecimal04")]
#[diagnostic::do_not_recommend]
impl super::Scalar for bigdecimal::BigDecimal {
    type As = Self;

    fn to_scalar(&self) -> Self {
        self.clone()
    }

    fn __codec() -> super::Codec {
        super::Codec::new(ScalarKind::Decimal, |text| {
            // An exponent lets a few bytes stand for more digits than there is memory for.
            super::Digits::parse(text)?;
            text.parse().ok().map(Value::BigDecimal04)
        })
    }

    fn __value(&self) -> Value<'_> {
        Value::BigDecimal04(self.clone())
    }
}
