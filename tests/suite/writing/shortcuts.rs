//! The types that the writer has quicker ways for, against serde_json, on seeded random values.

use std::fmt::Debug;

use chrono::{DateTime, FixedOffset, NaiveDate, NaiveDateTime, Utc};
use fastrand::Rng;
use resourceful::{Document, Resource};
use rust_decimal::Decimal;
use serde::{Serialize, Serializer};
use time::OffsetDateTime;
use uuid::Uuid;

const ROUNDS: usize = 2000;

/// Panics unless a struct's attributes come out as its `Serialize` writes them, or both fail.
#[track_caller]
fn assert_as_serde_json<T: Resource<Target = T> + Serialize + Debug>(row: &T) {
    let expected = serde_json::to_string(row).ok().map(|json| {
        let attributes = json.replacen(r#""id":1,"#, "", 1);
        format!(r#"{{"data":{{"type":"t","id":"1","attributes":{attributes}}}}}"#)
    });
    assert_eq!(Document::one(row).to_string().ok(), expected, "{row:?}");
}

/// Checks a value alone and in each wrapper. A generic struct would not do, since it takes no shortcut.
macro_rules! check {
    ($ty:ty, $value:expr) => {{
        #[derive(Debug, Resource, Serialize)]
        #[resource(type = "t")]
        struct Row<'a> {
            id: u8,
            own: $ty,
            borrowed: &'a $ty,
            some: Option<$ty>,
            none: Option<$ty>,
            list: Vec<Option<$ty>>,
            empty: &'a [$ty],
        }
        let value: $ty = $value;
        assert_as_serde_json(&Row {
            id: 1,
            own: value,
            borrowed: &value,
            some: Some(value),
            none: None,
            list: vec![Some(value), None],
            empty: &[],
        });
    }};
}

/// A fraction of a second with any number of digits.
fn nanos(rng: &mut Rng) -> u32 {
    let unit = 10_u32.pow(rng.u32(..=9));
    (rng.u32(..1_000_000_000) >> rng.choice([0, 0, 0, 10, 20]).unwrap()) / unit * unit
}

/// Seconds since 1970: recent, around the years 0 and 9999, or anywhere up to `most`.
fn seconds(rng: &mut Rng, most: i64) -> i64 {
    let near = rng.i64(-200_000..200_000);
    match rng.u8(..5) {
        0 => -62_167_219_200 + near,
        1 => 253_402_300_800 + near,
        2 => rng.i64(-most..most),
        _ => rng.i64(0..2_000_000_000),
    }
}

/// Seconds east of UTC: none, whole minutes, or any.
fn offset(rng: &mut Rng, most: i32) -> i32 {
    let any = rng.i32(-most..=most);
    rng.choice([0, any / 60 * 60, any / 60 * 60, any % 120, any]).unwrap()
}

#[test]
fn a_uuid() {
    let rng = &mut Rng::with_seed(1);
    for bits in (0..ROUNDS).map(|_| rng.u128(..)).chain([0, u128::MAX]) {
        check!(Uuid, Uuid::from_u128(bits));
    }
}

#[test]
fn chrono_with_leap_seconds_far_years_and_any_offset() {
    let rng = &mut Rng::with_seed(2);
    for _ in 0..ROUNDS {
        let (seconds, nanos) = (seconds(rng, 8_000_000_000_000), nanos(rng));
        let moment = match rng.u8(..10) {
            0 => DateTime::from_timestamp(seconds.div_euclid(60) * 60 + 59, nanos + 1_000_000_000),
            _ => DateTime::from_timestamp(seconds, nanos),
        };
        let (moment, zone) = (moment.unwrap(), FixedOffset::east_opt(offset(rng, 86_399)).unwrap());
        check!(DateTime<Utc>, moment);
        check!(DateTime<FixedOffset>, moment.with_timezone(&zone));
        check!(NaiveDateTime, moment.naive_utc());
        check!(NaiveDate, moment.date_naive());
    }
    for moment in [DateTime::<Utc>::MIN_UTC, DateTime::<Utc>::MAX_UTC] {
        check!(DateTime<Utc>, moment);
    }
}

#[test]
fn jiff_before_1970_and_before_the_year_0() {
    use jiff::{Timestamp, civil};

    let rng = &mut Rng::with_seed(3);
    let random = (0..ROUNDS).filter_map(|_| Timestamp::new(seconds(rng, 370_000_000_000), nanos(rng) as i32).ok());
    for moment in random.chain([Timestamp::MIN, Timestamp::MAX]) {
        let local = jiff::tz::Offset::UTC.to_datetime(moment);
        check!(Timestamp, moment);
        check!(civil::DateTime, local);
        check!(civil::Date, local.date());
    }
}

#[test]
fn time_by_its_rfc3339_functions_which_refuse_some_values() {
    #[derive(Debug, Resource, Serialize)]
    #[resource(type = "t")]
    struct Row {
        id: u8,
        #[serde(with = "time::serde::rfc3339")]
        own: OffsetDateTime,
        #[serde(serialize_with = "time::serde::rfc3339::option::serialize")]
        optional: Option<OffsetDateTime>,
        bare: OffsetDateTime,
    }

    let rng = &mut Rng::with_seed(4);
    for _ in 0..ROUNDS {
        let Ok(moment) = OffsetDateTime::from_unix_timestamp(seconds(rng, 370_000_000_000)) else {
            continue;
        };
        let zone = time::UtcOffset::from_whole_seconds(offset(rng, 93_599)).unwrap();
        let moment = moment.replace_nanosecond(nanos(rng)).unwrap().replace_offset(zone);
        assert_as_serde_json(&Row {
            id: 1,
            own: moment,
            optional: rng.bool().then_some(moment),
            bare: moment,
        });
    }
}

#[test]
fn a_programs_own_function_is_called_whatever_its_name() {
    mod time {
        pub mod serde {
            pub mod rfc3339 {
                pub fn serialize<T, S: serde::Serializer>(_: &T, serializer: S) -> Result<S::Ok, S::Error> {
                    serializer.serialize_str("mine")
                }

                pub fn length<S: serde::Serializer>(text: &str, serializer: S) -> Result<S::Ok, S::Error> {
                    serializer.serialize_u64(text.len() as u64)
                }
            }
        }
    }
    fn simple<S: Serializer>(id: &Uuid, serializer: S) -> Result<S::Ok, S::Error> {
        id.simple().serialize(serializer)
    }

    #[derive(Debug, Resource, Serialize)]
    #[resource(type = "t")]
    struct Row {
        id: u8,
        #[serde(with = "time::serde::rfc3339")]
        own: OffsetDateTime,
        #[serde(with = "time::serde::rfc3339")]
        optional: Option<OffsetDateTime>,
        #[serde(with = "time::serde::rfc3339")]
        other: DateTime<Utc>,
        #[serde(serialize_with = "time::serde::rfc3339::length")]
        coerced: String,
        #[serde(serialize_with = "simple")]
        key: Uuid,
    }
    assert_as_serde_json(&Row {
        id: 1,
        own: OffsetDateTime::UNIX_EPOCH,
        optional: Some(OffsetDateTime::UNIX_EPOCH),
        other: DateTime::UNIX_EPOCH,
        coerced: "four".into(),
        key: Uuid::max(),
    });
}

#[test]
fn a_decimal_of_any_size_scale_and_sign() {
    let rng = &mut Rng::with_seed(5);
    for round in 0..4 * ROUNDS {
        let mantissa = if round % 50 == 0 {
            0
        } else {
            rng.i128(0..1 << 96) >> rng.u32(..96)
        };
        let most_scale = if rng.bool() { 10 } else { 28 };
        let mut decimal = Decimal::from_i128_with_scale(mantissa, rng.u32(..=most_scale));
        decimal.set_sign_negative(rng.bool());
        check!(Decimal, decimal);
    }
}

#[test]
fn a_float_with_few_decimals_and_its_neighbours() {
    #[derive(Debug, Resource, Serialize)]
    #[resource(type = "t")]
    struct Row {
        id: u8,
        floats: [f64; 4],
    }

    let rng = &mut Rng::with_seed(6);
    let edges = (-8..18)
        .map(|power| 10_f64.powi(power))
        .chain([0.0, 999_999_999.999_999]);
    let random = (0..10 * ROUNDS).map(|_| (rng.u64(..) >> rng.u32(8..64)) as f64 / 10_f64.powi(rng.i32(0..9)));
    for float in edges.chain(random) {
        let floats = [float, -float, float.next_up(), float.next_down()];
        assert_as_serde_json(&Row { id: 1, floats });
    }
}
