//! A `Document` is the same document in any serializer.

use ciborium::{Value as Cbor, cbor};
use fastrand::Rng;
use resourceful::Document;
use serde::Serialize;
use serde_json::value::RawValue;

use crate::{Holder, text};

fn to_cbor<T: Serialize>(value: T) -> Result<Cbor, String> {
    let mut bytes = Vec::new();
    ciborium::into_writer(&Document::one(&Holder { id: 1, value }), &mut bytes).map_err(|error| error.to_string())?;
    Ok(ciborium::from_reader(&bytes[..]).unwrap())
}

fn holding(value: impl Serialize) -> Result<Cbor, String> {
    Ok(cbor!({"data" => {"type" => "holders", "id" => "1", "attributes" => {"value" => value}}}).unwrap())
}

fn raw(json: &str) -> Box<RawValue> {
    RawValue::from_string(json.to_owned()).unwrap()
}

#[test]
fn numbers_are_numbers_in_cbor() {
    let values = (
        1.5,
        -0.0,
        1e300,
        2.0,
        u64::MAX,
        i64::MIN,
        u128::MAX,
        i128::MIN,
        "é\n",
        [Some(true), None],
    );
    assert_eq!(to_cbor(values), holding(values));
    assert_eq!(to_cbor(raw("[1.50, 0.10000000000000001]")), holding([1.5, 0.1]));

    let mut rng = Rng::with_seed(3);
    for float in (0..2_000)
        .map(|_| f64::from_bits(rng.u64(..)))
        .filter(|float| float.is_finite())
    {
        assert_eq!(to_cbor(float), holding(float));
    }
}

#[test]
fn a_number_that_only_json_can_hold_is_refused_in_cbor() {
    for json in ["12345678901234567890.123456789012345678", "1e999", "1e-999"] {
        let expected = format!("the number {json} does not fit a float");
        assert!(to_cbor(raw(json)).unwrap_err().contains(&expected));
    }
}

#[test]
fn serde_json_is_given_each_number_as_it_was_written() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..2_000 {
        let holder = Holder {
            id: 1,
            value: (raw(&text::number(&mut rng)), rng.f32() * 1e15),
        };
        let document = Document::one(&holder);
        assert_eq!(serde_json::to_string(&document).unwrap(), document.to_string().unwrap());
    }
}
