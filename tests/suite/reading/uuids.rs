//! A UUID is the same id in upper case, by every way in, and is written in lower case.

use std::fmt;
use std::str::FromStr;

use resourceful::http::Exchange;
use resourceful::{Api, Format, Resource};
use uuid::Uuid;

const LOWER: &str = "0190a6f3-7c1e-7b52-9d3a-5e8f1c2b4a6d";
const UPPER: &str = "0190A6F3-7C1E-7B52-9D3A-5E8F1C2B4A6D";

#[derive(Resource)]
#[resource(type = "ships", patch = ShipPatch)]
struct Ship {
    id: Uuid,
    #[resource(relationship = Ship)]
    convoy: Vec<Uuid>,
}

#[derive(Debug, PartialEq)]
struct Prefixed(Uuid);

impl fmt::Display for Prefixed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "usr_{}", self.0)
    }
}

impl FromStr for Prefixed {
    type Err = uuid::Error;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.get(4..).unwrap_or_default().parse().map(Self)
    }
}

#[derive(Resource)]
#[resource(type = "users")]
struct User {
    id: Prefixed,
}

#[derive(Resource)]
#[resource(type = "notes", patch = NotePatch)]
struct Note {
    id: String,
}

#[test]
fn a_url_may_have_either_case() {
    let (head, ()) = http::Request::get("/").body(()).unwrap().into_parts();
    let exchange = Exchange::new(&Api::new().format(Format::Classic), &head).unwrap();
    let uuid: Uuid = LOWER.parse().unwrap();

    assert_eq!(exchange.id::<Ship>(UPPER).unwrap(), uuid);
    assert_eq!(*exchange.ids::<Ship>(&format!("{UPPER},{LOWER}")).unwrap(), [uuid]);
    assert_eq!(exchange.id::<User>(&format!("usr_{UPPER}")).unwrap(), Prefixed(uuid));

    // Nothing else about an id may differ, and text is text.
    assert_eq!(exchange.id::<User>(&format!("USR_{UPPER}")).unwrap_err().status(), 404);
    assert_eq!(exchange.id::<Ship>(&UPPER.replace('-', "")).unwrap_err().status(), 404);
    assert_eq!(
        *exchange.ids::<Note>(&format!("{UPPER},{LOWER}")).unwrap(),
        [UPPER, LOWER]
    );
}
