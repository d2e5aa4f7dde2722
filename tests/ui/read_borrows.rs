use resourceful::{FromResource, Resource};

#[derive(Resource, FromResource)]
#[resource(type = "ships", create = NewShip)]
struct Ship<'a> {
    id: u64,
    name: &'a str,
}

fn main() {}
