//! The digits of a decimal number, whichever crate's type it came from.

/// The most that PostgreSQL's `numeric` holds before the point, and after it.
const MOST_WHOLE_DIGITS: i64 = 131_072;
const MOST_FRACTION_DIGITS: i64 = 16_383;

/// The number `0.SIGNIFICANT` times ten to the power of `magnitude`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Digits {
    pub is_negative: bool,
    /// It has no zero at either end, so it is empty for zero.
    pub significant: String,
    pub magnitude: i64,
}

impl Digits {
    /// Reads text such as `-12.50` or `1E-8`. `None` if it is no number, or is past what a database holds.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let exponent = i64::from(exponent.parse::<i32>().ok()?);
        let unsigned = mantissa.strip_prefix(['+', '-']).unwrap_or(mantissa);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));

        let all = [whole, fraction].concat();
        if all.is_empty() || !all.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }

        let from_first = all.trim_start_matches('0');
        let scale = fraction.len() as i64 - exponent;
        let magnitude = from_first.len() as i64 - scale;
        (magnitude <= MOST_WHOLE_DIGITS && scale <= MOST_FRACTION_DIGITS).then(|| Self {
            is_negative: mantissa.starts_with('-'),
            significant: from_first.trim_end_matches('0').to_owned(),
            magnitude: if from_first.is_empty() { 0 } else { magnitude },
        })
    }
}
