//! Cursors that the first release gave out, for each kind of value that it could sort by.

use resourceful::query::Scalar;
use resourceful::{Api, Paging, Resource};
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

#[derive(Clone, Copy, Serialize, Deserialize)]
enum Size {
    Small,
    Medium,
    Large,
}

#[derive(Serialize, Deserialize)]
struct Ratio(f32);

#[derive(Serialize)]
struct Cents(Decimal);

impl Scalar for Cents {
    type As = i128;

    fn to_scalar(&self) -> i128 {
        self.0.mantissa()
    }
}

#[derive(Resource)]
#[resource(type = "rows")]
struct Row {
    id: Uuid,
    #[resource(sort)]
    single: f32,
    #[resource(sort)]
    ratio: Ratio,
    #[resource(sort)]
    size: Size,
    #[resource(sort)]
    price: Cents,
    #[resource(sort)]
    wide: u128,
    #[resource(sort)]
    note: Option<String>,
    #[resource(sort)]
    seen: jiff::Timestamp,
}

/// Every field ascends with the id.
fn rows() -> Vec<Row> {
    let row = |(nth, size): (u8, Size)| Row {
        id: Uuid::from_u128(0xab0 + u128::from(nth)),
        single: 0.1 * f32::from(nth),
        ratio: Ratio(0.7 * f32::from(nth)),
        size,
        price: Cents(Decimal::new(950 * i64::from(nth), 2)),
        wide: u128::MAX - 3 + u128::from(nth),
        note: (nth == 1).then(|| "é".to_owned()),
        seen: jiff::Timestamp::from_millisecond(1500 * i64::from(nth)).unwrap(),
    };
    (1..).zip([Size::Large, Size::Medium, Size::Small]).map(row).collect()
}

/// By each sort key, the cursor on the second row, as commit c271c0b wrote it.
const RELEASED: &[(&str, &str)] = &[
    ("id", "AS5PPlEwMDAwMDAwMC0wMDAwLTAwMDAtMDAwMC0wMDAwMDAwMDBhYjL_"),
    (
        "single",
        "AVAlBMEwLjIwMDAwMDAwMjk4MDIzMjI0_zAwMDAwMDAwLTAwMDAtMDAwMC0wMDAwLTAwMDAwMDAwMGFiMv8",
    ),
    (
        "ratio",
        "Ac0vvJQxLjM5OTk5OTk3NjE1ODE0Mv8wMDAwMDAwMC0wMDAwLTAwMDAtMDAwMC0wMDAwMDAwMDBhYjL_",
    ),
    (
        "size",
        "AflXXxZNZWRpdW3_MDAwMDAwMDAtMDAwMC0wMDAwLTAwMDAtMDAwMDAwMDAwYWIy_w",
    ),
    (
        "price",
        "AfizvDIxOTAw_zAwMDAwMDAwLTAwMDAtMDAwMC0wMDAwLTAwMDAwMDAwMGFiMv8",
    ),
    (
        "wide",
        "AdnTcdgzNDAyODIzNjY5MjA5Mzg0NjM0NjMzNzQ2MDc0MzE3NjgyMTE0NTT_MDAwMDAwMDAtMDAwMC0wMDAwLTAwMDAtMDAwMDAwMDAwYWIy_w",
    ),
    ("note", "ARjZ8CH-MDAwMDAwMDAtMDAwMC0wMDAwLTAwMDAtMDAwMDAwMDAwYWIy_w"),
    (
        "seen",
        "AcxBChAxOTcwLTAxLTAxVDAwOjAwOjAzWv8wMDAwMDAwMC0wMDAwLTAwMDAtMDAwMC0wMDAwMDAwMDBhYjL_",
    ),
];

#[test]
fn a_released_cursor_still_leads_to_the_next_row() {
    let (api, rows) = (Api::new().paging(Paging::Cursor), rows());
    for (key, cursor) in RELEASED {
        let query = api.query::<Row>(&format!("sort={key}&page[after]={cursor}")).unwrap();
        let page = query.select(&rows).page().unwrap();
        assert_eq!(Vec::from_iter(page.iter().map(|row| row.id)), [rows[2].id], "{key}");
    }
}
