//! What the text of a number is as a float.

/// Whether some crate in the build turned on serde_json's `arbitrary_precision`. Its `Number` then holds a `String`.
pub(crate) const ARBITRARY_PRECISION: bool = std::mem::needs_drop::<serde_json::Number>();

/// The float that is nearest to a JSON number, unless the number is out of range.
#[inline]
pub(crate) fn nearest_float(text: &str) -> Option<f64> {
    text.parse().ok().filter(|float: &f64| float.is_finite())
}

/// The float that is written with the same digits as a JSON number, so that nothing is lost by using it instead.
pub(crate) fn exact_float(text: &str) -> Option<f64> {
    nearest_float(text).filter(|float| significant_digits(&format!("{float:e}")) == significant_digits(text))
}

/// The digits of a number, without its exponent or the zeros at either end.
pub(super) fn significant_digits(text: &str) -> String {
    let mantissa = text.split(['e', 'E']).next().unwrap_or(text);
    let digits: String = mantissa.chars().filter(char::is_ascii_digit).collect();
    digits.trim_matches('0').to_owned()
}
