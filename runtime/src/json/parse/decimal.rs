//! What the text of a number is as an integer or a float.

/// Whether some crate in the build turned on serde_json's `arbitrary_precision`. Its `Number` then holds a `String`.
pub(crate) const ARBITRARY_PRECISION: bool = std::mem::needs_drop::<serde_json::Number>();

pub(crate) enum Primitive {
    Unsigned(u64),
    Negative(i64),
    Float(f64),
}

/// A JSON number as an integer, if it is written as one and fits in 64 bits, or else as the nearest float. `-0` is a
/// float, as in serde_json. A number that is out of a float's range is neither.
#[inline]
pub(crate) fn primitive(text: &str) -> Option<Primitive> {
    const POWERS_OF_TEN: [f64; 16] = [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
    ];
    if text.len() > POWERS_OF_TEN.len() {
        return any_primitive(text);
    }

    let (mut digits, mut places) = (0_u64, 0);
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b'0'..=b'9' => digits = digits * 10 + u64::from(byte - b'0'),
            b'.' => places = text.len() - at - 1,
            _ => return any_primitive(text),
        }
    }

    // Up to 15 digits are exact in a float, and so is the power. So only the division rounds, and it rounds right.
    Some(match places {
        0 => Primitive::Unsigned(digits),
        _ => Primitive::Float(digits as i64 as f64 / POWERS_OF_TEN[places]),
    })
}

/// [`primitive`] for a number that is long, or has a sign or an exponent.
fn any_primitive(text: &str) -> Option<Primitive> {
    let integer = if text.starts_with('-') {
        text.parse().ok().filter(|number| *number < 0).map(Primitive::Negative)
    } else {
        text.parse().ok().map(Primitive::Unsigned)
    };
    integer.or_else(|| nearest_float(text).map(Primitive::Float))
}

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
