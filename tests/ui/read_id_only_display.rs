use std::fmt;

use resourceful::{FromResource, Resource};

struct Serial;

impl fmt::Display for Serial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("1")
    }
}

#[derive(Resource, FromResource)]
#[resource(type = "ships")]
struct Ship {
    id: Serial,
}

fn main() {}
