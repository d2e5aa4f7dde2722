//! A type that can hold all the digits of a number is given them all.

use bigdecimal::BigDecimal;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use serde_json::{Number, Value};

use crate::{AFTER, BEFORE, has_arbitrary_precision, read, write};

const LONG: &str = "12345678901234567890.123456789012345678";

#[test]
fn a_decimal_keeps_its_digits_in_any_build() {
    assert_eq!(read::<BigDecimal>(LONG).unwrap().to_string(), LONG);
    assert_eq!(read::<BigDecimal>("0.1").unwrap().to_string(), "0.1");

    for json in ["123456789012345678.91", "9.50", "-79228162514264337593543950335", "7"] {
        assert_eq!(read::<Decimal>(json).unwrap().to_string(), json);
        let nested: Vec<Option<Decimal>> = read(&format!("[{json}]")).unwrap();
        assert_eq!(nested[0].unwrap().to_string(), json);
    }
    assert_eq!(read::<Decimal>("1.5E+3").unwrap(), Decimal::from(1500));
    assert_eq!(read::<Decimal>("1e40").unwrap_err().status(), 422);
}

#[test]
fn numbers_and_values_keep_as_many_digits_as_serde_json_lets_them() {
    let expected = if has_arbitrary_precision() {
        LONG
    } else {
        "1.2345678901234567e+19"
    };
    assert_eq!(write(read::<Number>(LONG).unwrap()), expected);
    assert_eq!(
        write(read::<Value>(&format!(r#"{{"a":[{LONG}]}}"#)).unwrap()),
        format!(r#"{{"a":[{expected}]}}"#)
    );

    let untyped: resourceful::model::Document =
        resourceful::from_slice(format!("{BEFORE}{LONG}{AFTER}").as_bytes()).unwrap();
    assert_eq!(
        serde_json::to_string(&untyped).unwrap(),
        format!("{BEFORE}{expected}{AFTER}")
    );
}

#[test]
fn a_type_that_knows_only_floats_does_not_cost_its_neighbour_any_digits() {
    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    #[serde(untagged)]
    enum Untagged {
        Float(f64),
    }

    let (float, number): (Untagged, Number) = read(&format!("[1.50, {LONG}]")).unwrap();
    assert_eq!((float, number), (Untagged::Float(1.5), LONG.parse().unwrap()));
}
