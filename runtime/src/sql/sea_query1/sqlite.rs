//! Expressions that make SQLite compare times, decimals and `f32`s, for which it has no types.

use sea_query::Expr;

use crate::scalar::{Digits, ScalarKind};

/// Added to a decimal's magnitude, it gives seven digits for every number that can be stored.
const MAGNITUDE_BIAS: i64 = 5_000_000;

/// `template`, with the column for each `?`.
fn applied(template: &str, column: Expr) -> Expr {
    Expr::cust_with_exprs(template.to_owned(), vec![column; template.matches('?').count()])
}

/// SQLite stores times as text, which drivers spell differently: with `T` or a space, with any
/// offset, and with fractions of any length. This gives one spelling, whose order is that of time.
/// Its own functions would keep only milliseconds. A column of any other kind is left as it is.
#[cfg(any(feature = "chrono04", feature = "jiff1", feature = "time03"))]
pub(super) fn moment(column: Expr, kind: ScalarKind) -> Expr {
    use crate::scalar::Parts;

    let (seconds, fraction) = match kind {
        ScalarKind::Moment(Parts::Timestamp | Parts::DateTime) => (
            // `strftime` gives null for a leap second, and then only its minute is converted.
            "coalesce(strftime('%Y-%m-%dT%H:%M:%S', substr(?, 1, 19) || ltrim(substr(?, 20), '.0123456789')), \
             strftime('%Y-%m-%dT%H:%M:60', substr(?, 1, 16) || ltrim(substr(?, 20), '.0123456789')))",
            20,
        ),
        ScalarKind::Moment(Parts::Time) => ("substr(?, 1, 8)", 9),
        _ => return column,
    };
    let text = format!("{seconds} || rtrim(substr(printf('%.9f', '0' || substr(?, {fraction})), 2), '.0')");
    applied(&text, column)
}

#[cfg(not(any(feature = "chrono04", feature = "jiff1", feature = "time03")))]
pub(super) fn moment(column: Expr, _: ScalarKind) -> Expr {
    column
}

/// The column, rounded to the nearest `f32` as a driver rounds it.
///
/// One writer stores `0.1` and another `0.10000000149`, and both are read as the same `f32`. Unless they
/// also compare as equal, a filter misses one of them, and a cursor never gets past the other.
pub(super) fn single_precision(column: Expr) -> Expr {
    // The last arm is Veltkamp's splitting: with c = x * (2^29 + 1), c - (c - x) keeps 24 of the 53 bits.
    // Below the least normal `f32` the steps are all 2^-149, as they are for an `f64` near 9.5e-30.
    applied(
        "CASE WHEN abs(? + 0.0) < 1.1754943508222875e-38 THEN (? + 9.5e-30) - 9.5e-30 WHEN abs(? + 0.0) > 1e39 THEN ? \
         ELSE ? * 536870913.0 - (? * 536870913.0 - ?) END",
        column,
    )
}

/// Text whose order is that of the decimals in the column. [`decimal_key`] gives the same for a value.
///
/// It is the sign, then the magnitude, then the significant digits. For a negative number, the greater
/// must come first: so the magnitude is subtracted, the digits 0 to 9 become the letters j to a, and a
/// closing `~` puts -1.2 after -1.23.
pub(super) fn decimal(column: Expr) -> Expr {
    let reversed = (0..10).fold("_digits".to_owned(), |text, digit| {
        format!("replace({text}, '{digit}', '{}')", reversed_digit(b'0' + digit))
    });

    // Each subquery names the values that the one around it needs.
    let text = "SELECT lower(?) || 'e' AS _text";
    let parts = format!(
        "SELECT _text LIKE '-%' AS _negative, ltrim(substr(_text, 1, instr(_text, 'e') - 1), '+-') AS _mantissa, \
         CAST(substr(_text, instr(_text, 'e') + 1) AS INTEGER) AS _exponent FROM ({text})"
    );
    let digits = format!(
        "SELECT _negative, trim(replace(_mantissa, '.', ''), '0') AS _digits, _exponent + instr(_mantissa || '.', '.') - 1 \
         - length(replace(_mantissa, '.', '')) + length(ltrim(replace(_mantissa, '.', ''), '0')) AS _magnitude FROM ({parts})"
    );
    let key = format!(
        "(SELECT CASE WHEN _digits = '' THEN '1' WHEN _negative THEN '0' || ({MAGNITUDE_BIAS} - _magnitude) || {reversed} || '~' \
         ELSE '2' || ({MAGNITUDE_BIAS} + _magnitude) || _digits END FROM ({digits}))"
    );
    applied(&key, column)
}

/// What [`decimal`] gives for a column that holds these digits.
pub(super) fn decimal_key(digits: &Digits) -> String {
    let Digits {
        is_negative,
        significant,
        magnitude,
    } = digits;
    if significant.is_empty() {
        "1".to_owned()
    } else if *is_negative {
        let reversed: String = significant.bytes().map(reversed_digit).collect();
        format!("0{}{reversed}~", MAGNITUDE_BIAS - magnitude)
    } else {
        format!("2{}{significant}", MAGNITUDE_BIAS + magnitude)
    }
}

fn reversed_digit(digit: u8) -> char {
    char::from(b'j' - (digit - b'0'))
}
