//! Which types can be compared, and as what.

use std::borrow::Cow;
use std::error::Error as _;
use std::fmt;
use std::str::FromStr;

use resourceful::query::Scalar;
use resourceful::{Api, Document, Paging, Query, Resource};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::fleet::{faults_of, ids};

/// The ids in the order of `target`, read one page of one row at a time, so that each value goes
/// through a cursor.
fn walk<T: Resource<Target = T>>(rows: &[T], target: &str) -> String {
    let (mut link, mut visited) = (Some(format!("{target}&page[size]=1")), Vec::new());
    while let Some(target) = link {
        let query = Api::new().paging(Paging::Cursor).query::<T>(&target).unwrap();
        let page = query.select(rows).page().unwrap();
        let document = serde_json::to_value(Document::page(&page).query(&query)).unwrap();
        visited.extend(document["data"][0]["id"].as_str().map(str::to_owned));
        assert!(visited.len() <= rows.len());
        link = document["links"]["next"].as_str().map(str::to_owned);
    }
    visited.join(" ")
}

/// A test that the type's `low` sorts before its `high`, that `filter` selects the latter, and that
/// `bad` is refused in these words.
macro_rules! compared {
    ($($name:ident: $ty:ty = $low:expr, $high:expr; $filter:expr; $bad:expr => $expected:expr;)*) => {$(
        #[test]
        fn $name() {
            #[derive(Resource)]
            #[resource(type = "rows")]
            struct Row {
                id: u8,
                #[resource(sort, filter)]
                value: $ty,
            }
            let rows = [Row { id: 1, value: $high }, Row { id: 2, value: $low }];
            assert_eq!([walk(&rows, "sort=value"), walk(&rows, "sort=-value")], ["2 1", "1 2"]);
            assert_eq!(walk(&rows, &format!("filter[value]={}", $filter)), "1");
            assert_eq!(
                faults_of(Query::<Row>::parse(&format!("filter[value]={}", $bad))),
                [format!("filter[value]: \"{}\" is not valid here. Expected {}.", $bad, $expected)]
            );
        }
    )*};
}

#[derive(Serialize, Deserialize)]
struct Wrap<T>(T);

#[derive(Serialize, Deserialize)]
#[serde(transparent)]
struct Clear<T>(T);

#[derive(Serialize, Deserialize)]
struct Rfc3339(#[serde(with = "time::serde::rfc3339")] time::OffsetDateTime);

#[derive(Serialize, Deserialize)]
#[serde(try_from = "String")]
struct Code(String);

impl TryFrom<String> for Code {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        if text.len() == 2 {
            Ok(Self(text.to_uppercase()))
        } else {
            Err("not two letters")
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum State {
    InPort,
    AtSea,
    #[serde(other)]
    Unknown,
}

#[derive(Serialize)]
struct Money {
    cents: i32,
}

impl Scalar for Money {
    type As = i32;

    fn to_scalar(&self) -> i32 {
        self.cents
    }
}

fn of<T: FromStr<Err: fmt::Debug>>(text: &str) -> T {
    text.parse().unwrap()
}

const TIMESTAMP: &str = "a timestamp with an offset, such as 2024-05-17T09:30:00Z";
const DATE_TIME: &str = "a date and time with no offset, such as 2024-05-17T09:30:00";
const DATE: &str = "a date, such as 2024-05-17";
const TIME: &str = "a time, such as 09:30:00";
// As text, these two are in the other order.
const EARLY: &str = "2024-05-17T11:00:00+05:00";
const LATE: &str = "2024-05-17T09:30:00.25Z";

compared! {
    a_small_integer_has_its_range: i8 = -128, 9; "9"; "128" => "an integer from -128 to 127";
    a_wide_integer_keeps_every_digit: u128 = u128::MAX - 1, u128::MAX; u128::MAX; "1.0" => "an integer";
    an_f32_equals_its_own_spelling: f32 = -0.5, 0.1; "0.1"; "1e39" => "a finite number";
    an_option_is_null_when_empty: Option<bool> = Some(true), None; "null"; "1" => "true or false, or null";
    a_non_zero_integer_refuses_zero: std::num::NonZeroU8 = of("9"), of("10"); "10"; "0" => "a value that this field can hold";
    a_newtype_is_the_number_inside: Wrap<u16> = Wrap(9), Wrap(10); "10"; "x" => "an integer from 0 to 65535";
    an_optional_newtype_is_nullable: Option<Clear<f64>> = Some(Clear(1.5)), None; "null"; "x" => "a finite number, or null";
    a_newtype_validates_and_normalises: Code = Code("DE".into()), Code("NO".into()); "no"; "nor" => "a value that this field can hold";
    a_unit_enum_is_its_wire_name: State = State::AtSea, State::InPort; "in-port"; "InPort" => "one of: in-port, at-sea, unknown";
    a_scalar_impl_decides: Option<Money> = Some(Money { cents: 9 }), Some(Money { cents: 10 }); "10";
        "x" => "an integer from -2147483648 to 2147483647, or null";
    a_uuid_is_not_text: Uuid = Uuid::nil(), Uuid::max(); "F".repeat(32); "x" => "a UUID";
    a_wrapped_uuid_is_not_text: Wrap<Uuid> = Wrap(Uuid::nil()), Wrap(Uuid::max()); "F".repeat(32); "x" => "a UUID";

    a_chrono_timestamp_is_an_instant: chrono::DateTime<chrono::FixedOffset> = of(EARLY), of(LATE);
        "2024-05-17T11:30:00.250+02:00"; "2024-05-17T09:30:00" => TIMESTAMP;
    a_wrapped_chrono_timestamp_is_an_instant: Wrap<chrono::DateTime<chrono::FixedOffset>> = Wrap(of(EARLY)), Wrap(of(LATE));
        "2024-05-17T08:30:00.25-01:00"; "9999-12-31T23:59:59-10:00" => "a year from 0001 to 9999";
    a_date_stands_for_its_midnight: chrono::DateTime<chrono::Utc> = of(EARLY), of("2024-05-18T00:00:00Z");
        "2024-05-18"; "2024-05-18T00:00:00.0000000001Z" => TIMESTAMP;
    a_chrono_date_time_has_no_offset: chrono::NaiveDateTime = of("2024-05-17T09:00:00"), of("2024-05-17T09:30:00");
        "2024-05-17T09:30"; "2024-05-17T09:30:00Z" => DATE_TIME;
    a_chrono_date_is_on_the_calendar: chrono::NaiveDate = of("-0044-03-15"), of("2024-02-29"); "2024-02-29"; "2023-02-29" => DATE;
    a_chrono_time_is_on_the_clock: chrono::NaiveTime = of("09:00:00"), of("15:30:00"); "15:30"; "24:00" => TIME;

    a_time_timestamp_is_an_instant: time::OffsetDateTime = time::macros::datetime!(2024-05-17 11:00 +5),
        time::macros::datetime!(2024-05-17 9:30 UTC); "2024-05-17T11:30:00%2B02:00"; "9999-12-31T23:59:59-10:00" => TIMESTAMP;
    a_wrapped_time_timestamp_is_an_instant: Rfc3339 = Rfc3339(time::macros::datetime!(2024-05-17 11:00 +5)),
        Rfc3339(time::macros::datetime!(2024-05-17 9:30 UTC)); "2024-05-17T09:30:00Z"; "x" => TIMESTAMP;
    a_time_date_time_has_no_offset: time::PrimitiveDateTime = time::macros::datetime!(2024-05-17 9:00),
        time::macros::datetime!(2024-05-17 9:30); "2024-05-17+09:30:00"; "2024-13-01" => DATE_TIME;
    a_time_date_has_no_year_zero: time::Date = time::macros::date!(2023-01-01), time::macros::date!(2024-02-29);
        "2024-02-29"; "0000-01-01" => "a year from 0001 to 9999";
    a_time_time_keeps_nanoseconds: time::Time = time::macros::time!(9:00), time::macros::time!(9:00:00.000000001);
        "09:00:00.000000001"; "9:00" => TIME;

    a_jiff_timestamp_is_an_instant: jiff::Timestamp = of(EARLY), of(LATE); LATE; "2024-05-17T09:30:00-99:00" => TIMESTAMP;
    a_wrapped_jiff_timestamp_is_an_instant: Clear<jiff::Timestamp> = Clear(of("2024-05-17T09:30:00Z")), Clear(of(LATE));
        LATE; "x" => TIMESTAMP;
    a_jiff_date_time_has_no_offset: jiff::civil::DateTime = of("2024-05-17T09:00"), of("2024-05-17T09:30");
        "2024-05-17T09:30"; "2024-05-17T" => DATE_TIME;
    a_jiff_date_has_no_time: jiff::civil::Date = of("2023-01-01"), of("2024-02-29"); "2024-02-29"; "2024-02-29T00:00" => DATE;
    a_jiff_time_is_on_the_clock: jiff::civil::Time = of("09:00"), of("15:30"); "15:30:00"; "15:60" => TIME;
}

#[test]
fn an_enums_alias_selects_its_variant() {
    assert_eq!(ids("filter[rig]=bark"), [2]);
}

#[test]
fn borrowed_text_is_text() {
    #[derive(Serialize, Deserialize)]
    struct Name<'a>(&'a str);

    #[derive(Resource)]
    #[resource(type = "rows")]
    struct Row<'a> {
        id: &'a str,
        #[resource(sort, filter)]
        name: Name<'a>,
        #[resource(filter)]
        note: Option<Cow<'a, str>>,
    }
    let rows = [
        Row {
            id: "a",
            name: Name("y"),
            note: None,
        },
        Row {
            id: "b",
            name: Name("x"),
            note: Some("n".into()),
        },
    ];
    assert_eq!(
        ["sort=name", "filter[name]=y", "filter[note]=n"].map(|target| walk(&rows, target)),
        ["b a", "a", "b"]
    );
}

#[test]
fn a_type_whose_order_is_not_known_is_never_compared_as_text() {
    #[derive(Serialize, Deserialize)]
    struct Seconds(#[serde(with = "chrono::serde::ts_seconds")] chrono::DateTime<chrono::Utc>);

    #[derive(Serialize, Deserialize)]
    struct Endless(Option<Box<Endless>>);

    #[derive(Resource)]
    #[resource(type = "rows")]
    struct Row {
        id: u8,
        #[resource(sort)]
        address: std::net::Ipv4Addr,
        #[resource(sort)]
        span: std::time::Duration,
        #[resource(sort)]
        endless: Endless,
        #[resource(sort)]
        seconds: Seconds,
    }
    for field in ["span", "endless", "seconds"] {
        assert_eq!(Query::<Row>::parse(&format!("sort={field}")).unwrap_err().status(), 500);
    }
    assert_eq!(
        Query::<Row>::parse("sort=address")
            .unwrap_err()
            .source()
            .unwrap()
            .to_string(),
        format!(
            "rows.address is marked `sort`, but the order of {} is not known. If it is that of its \
             text, add `sql_type = \"text\"` to the field. Otherwise turn on the feature for its crate, if there is one, or \
             implement `resourceful::query::Scalar` for it.",
            std::any::type_name::<std::net::Ipv4Addr>()
        )
    );
}

/// A test that ids 9 and 10 of a newtype come in this order, and that a filter finds one by its text.
macro_rules! id_types {
    ($($name:ident: [$($derive:ident),*] $prefix:literal $($parsed:ident)? => $order:literal;)*) => {$(
        #[test]
        fn $name() {
            #[derive($($derive),*)]
            struct Key(u64);

            impl fmt::Display for Key {
                fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                    write!(f, "{}{}", $prefix, self.0)
                }
            }

            $(impl $parsed for Key {
                type Err = ();

                fn from_str(text: &str) -> Result<Self, ()> {
                    text.strip_prefix($prefix).and_then(|digits| digits.parse().ok()).map(Self).ok_or(())
                }
            })?

            #[derive(Resource)]
            #[resource(type = "rows")]
            struct Row {
                id: Key,
            }
            let rows = [Row { id: Key(10) }, Row { id: Key(9) }];
            assert_eq!(walk(&rows, ""), $order);
            assert_eq!(walk(&rows, concat!("filter[id]=", $prefix, "9")), concat!($prefix, "9"));
        }
    )*};
}

id_types! {
    an_id_that_is_only_display_is_text: [] "" => "10 9";
    an_id_that_parses_only_digits_is_a_number: [] "" FromStr => "9 10";
    an_id_that_parses_a_prefix_is_text: [] "row_" FromStr => "row_10 row_9";
    an_id_that_serde_shows_to_be_a_number_is_one: [Serialize, Deserialize] "" => "9 10";
    an_id_that_displays_more_than_it_wraps_is_text: [Serialize, Deserialize] "row_" => "row_10 row_9";
    an_id_with_serde_and_from_str_is_what_it_wraps: [Serialize, Deserialize] "row_" FromStr => "row_9 row_10";
}

#[test]
fn a_negative_id_is_a_number() {
    #[derive(Resource)]
    #[resource(type = "rows")]
    struct Row {
        id: i32,
    }
    assert_eq!(walk(&[3, -2, -10].map(|id| Row { id }), ""), "-10 -2 3");
}
