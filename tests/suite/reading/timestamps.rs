//! The shortcuts for timestamps give what each type's own `Deserialize` gives, and refuse what it refuses.

use chrono::{DateTime, FixedOffset, Utc};
use fastrand::Rng;
use jiff::Timestamp;
use resourceful::FromResource;
use serde_json::json;

use super::fleet::read;

/// A timestamp whose parts are mostly in range, with now and then one byte changed.
fn timestamp(rng: &mut Rng) -> String {
    let year = *rng.choice(&[0, 1, 1900, 1969, 1970, 2000, 2023, 2024, 9999]).unwrap();
    let (month, day) = (rng.u8(..14), *rng.choice(&[0, 1, 2, 15, 28, 29, 30, 31, 32]).unwrap());
    let [hour, minute, second] = [25, 61, 62].map(|end| {
        if rng.bool() {
            rng.u8(..end)
        } else {
            rng.u8(end - 4..end)
        }
    });
    let fraction: String = ['.'].into_iter().chain((0..11).map(|_| rng.digit(10))).collect();
    let fraction = &fraction[..rng.usize(..13)];
    let offset = match rng.u8(..8) {
        0..4 => "Z".to_owned(),
        4 => (*rng.choice(&["z", "", "-00:00", "+0200", "+02", " UTC"]).unwrap()).to_owned(),
        _ => format!(
            "{}{:02}:{:02}",
            rng.choice(['+', '-']).unwrap(),
            rng.u8(..27),
            rng.u8(..62)
        ),
    };

    let mut text = format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}{fraction}{offset}");
    if rng.u8(..5) == 0 {
        let at = rng.usize(..text.len());
        text.replace_range(
            at..=at,
            rng.choice(["", " ", "t", "-", ":", "/", "9", "é", ","]).unwrap(),
        );
    }
    text
}

macro_rules! agrees {
    ($name:ident: $ty:ty) => {
        #[test]
        fn $name() {
            #[derive(FromResource)]
            #[resource(type = "events", client)]
            struct Event {
                at: $ty,
            }

            let (mut rng, mut valid) = (Rng::with_seed(1), 0);
            for _ in 0..20_000 {
                let text = timestamp(&mut rng);
                let ours = read::<Event>(&json!({"data": {"type": "events", "attributes": {"at": text}}}));
                let theirs = serde_json::from_value::<$ty>(json!(text)).ok();
                // `Debug` shows the offset, which `==` does not compare.
                assert_eq!(format!("{:?}", ours.ok().map(|it| it.at)), format!("{theirs:?}"), "{text}");
                valid += usize::from(theirs.is_some());
            }
            assert!(valid > 2_000, "{valid}");
        }
    };
}

agrees!(chrono_in_utc: DateTime<Utc>);
agrees!(chrono_with_its_offset: Option<DateTime<FixedOffset>>);
agrees!(jiff_timestamp: Timestamp);
